#pragma once

#include <memory>

#include "core/problems/tomography/projection.hpp"
#include "core/problems/tomography/tomography_data.hpp"

namespace ipmscope {

/// What the image is fitted to: ½ Σ eᵀNe over the rays, where e = (B ⊗ R)x − t has a number for each sinogram, and
/// N = Ω^½·[1, q; q, 1]·Ω^½/(1 − q²).
struct Fit {
    Attenuation B;
    Vector t;
    /// Empty where all rays count alike. Otherwise its mean over the object's shadow is 1, so that the penalties'
    /// weights keep their size.
    Vector Omega;

    double q = 0;
    bool isOfMaterials = false;

    /// B = C and t = w: the energies as they were measured.
    static Fit ofEnergies(const TomographyData& data);
    /// t holds each material's own sinogram, a row of C⁻¹w, in units of its noise; so B is diagonal. The two noises
    /// are correlated, and with q = `correlationOf(C)` this would be the fit of the energies. But then whatever the
    /// pixels or a penalty miss of a strong material passes into a weak one, many times over. A smaller q limits
    /// that.
    static Fit ofMaterials(const TomographyData& data);
};

/// The cosine of the angle between C's columns.
double correlationOf(const Attenuation& C);

/// Sinograms as the misfit counts them: each ray times the root of its weight, and zero where it was not measured.
Vector weighed(const TomographyData& data, Vector sinograms);

/// A fit as a quadratic function of the image. Several threads may use it at once.
class DataTerm {
public:
    DataTerm(const TomographyData& data, const Fit& fit);

    const Projection& projection() const { return *projection_; }
    /// BᵀNB where Ω is 1.
    const Attenuation& gram() const { return gram_; }
    bool isOfMaterials() const { return isOfMaterials_; }
    double q() const { return q_; }
    /// Its value and its gradient at x = 0.
    double constant() const { return constant_; }
    const Vector& linear() const { return linear_; }
    /// out += its Hessian times x.
    void addProduct(ConstSpan x, Span out, bool inSingle) const;
    /// For each pixel of each material, the mean Ω of the rays through it; empty where Ω is.
    const Vector& certainty() const { return certainty_; }

    /// Sets the rays that were not measured to zero.
    void leaveOutMissing(Span sinograms) const;

    /// Multiplies by BᵀNB.
    void weigh(Span sinograms) const;

private:
    void findBlocks(const Fit& fit);
    void findCertainty();

    std::shared_ptr<const Projection> projection_;
    std::size_t rays_;
    std::vector<std::size_t> missingRays_;
    bool isOfMaterials_;
    double q_;
    Attenuation gram_;
    /// Under Ω, for each ray the diagonal of BᵀNB, material by material, and then the entry beside it.
    Vector blocks_;
    double constant_ = 0;
    Vector linear_;
    Vector certainty_;
    /// Under the projection's lock.
    mutable Vector sinograms_;
};

}  // namespace ipmscope
