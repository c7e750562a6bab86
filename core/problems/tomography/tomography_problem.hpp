#pragma once

#include "core/problems/family.hpp"
#include "core/problems/tomography/attenuation.hpp"
#include "core/problems/tomography/projection.hpp"

namespace ipmscope {

/// A scan, simulated or measured, with the grid to reconstruct it on.
struct TomographyData {
    Geometry geometry;
    Grid grid;
    Attenuation C;
    Vector w;      ///< the log data, one sinogram for each energy
    Vector truth;  ///< empty if it is not known
    std::vector<std::string> materialNames;
    Description description;
    /// The rays that were not measured. They are left out of the fit; `w` has a guess for them, to show.
    std::vector<std::size_t> missingRays{};
    /// In lengths; zero unless the grid reaches beyond what every view saw.
    double seenRadius = 0;
    /// Of a measured scan: each view's number in the file.
    std::vector<std::size_t> views{};
};

/// minimise ½‖(C ⊗ R)x − w‖² + ½ρ‖x‖² + η·x₁ᵀx₂ over x ≥ 0.
class TomographyProblem final : public Instance {
public:
    /// Takes ρ and η from `options`, and sets those that are missing from the size of RᵀR.
    TomographyProblem(TomographyData data, Options& options);

    const QuadraticProgram& program() const override { return program_; }
    std::unique_ptr<Preconditioner> preconditioner(const SolverSettings& settings) const override;
    Start start(const BoundPairs& pairs, const SolverSettings& settings) const override;
    void prepareFor(const SolverSettings& settings, const std::stop_token& stop) const override;

    Description describe() const override { return data_.description; }
    Array solution(ConstSpan x) const override;
    std::vector<Field> show(ConstSpan x) const override;
    std::vector<Figure> quality(ConstSpan x) const override;
    std::optional<double> misfit(ConstSpan x) const override;
    std::vector<Field> references(const std::stop_token& stop) const override;
    std::vector<Field> layOut(const std::string& layer, ConstSpan perVariable) const override;

private:
    void chooseWeights(Options& options);
    std::unique_ptr<Preconditioner> pixelwisePreconditioner() const;
    void leaveOutMissing(Span sinograms) const;
    /// w − (C ⊗ R)x
    Vector residualOf(ConstSpan x) const;
    void applyQ(ConstSpan x, Span Qx) const;
    void addSinograms(std::vector<Field>& fields, const std::string& layer, ConstSpan sinograms) const;

    TomographyData data_;
    std::shared_ptr<const Projection> projection_;
    Attenuation gram_;
    double nu_;
    double rho_ = 0;
    double eta_ = 0;
    /// Under the projection's lock.
    mutable Vector sinograms_;
    QuadraticProgram program_;
};

}  // namespace ipmscope
