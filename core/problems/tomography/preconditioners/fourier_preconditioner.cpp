#include "core/problems/tomography/preconditioners/fourier_preconditioner.hpp"

#include <cmath>

#include "core/linalg/grid/differences.hpp"
#include "core/linalg/transforms.hpp"

namespace ipmscope {
namespace {

class FourierPreconditioner final : public Preconditioner {
public:
    explicit FourierPreconditioner(const IdealScan& scan)
        : scan_(scan),
          pixels_(scan.level * scan.level),
          transform_(cosineTransform(scan.level)),
          inverse_((2 * materials() - 1) * pixels_),
          S_(materials() * pixels_),
          image_(pixels_),
          coefficients_(materials() * pixels_) {
        Vector cosines(scan.level);
        for (std::size_t k = 0; k < scan.level; ++k) cosines[k] = std::cos(2 * std::numbers::pi * frequencyOf(k));
        forEachIndex(pixels_, [&](std::size_t mode) {
            invertAt(mode, cosines[mode / scan.level], cosines[mode % scan.level]);
        });
    }

    void update(ConstSpan D, double /*mu*/, double /*tuning*/) override {
        for (std::size_t m = 0; m < materials(); ++m) {
            forEachIndex(pixels_, [q = diagonalOf(m), S = part(Span(S_), m), own = part(D, m)](std::size_t j) {
                S[j] = q / (q + own[j]);
            });
        }
    }

    void applyToPrimal(ConstSpan r, Span z) const override {
        const Span image = image_;
        for (std::size_t m = 0; m < materials(); ++m) {
            forEachIndex(pixels_, [=, S = part(ConstSpan(S_), m), own = part(r, m)](std::size_t j) {
                image[j] = S[j] * own[j];
            });
            transform_->apply(image, part(Span(coefficients_), m));
        }
        divideCoefficients();
        for (std::size_t m = 0; m < materials(); ++m) {
            transform_->applyAdjoint(part(Span(coefficients_), m), image);
            forEachIndex(pixels_, [=, S = part(ConstSpan(S_), m), own = part(r, m), out = part(z, m),
                                   inverse = 1 / diagonalOf(m)](std::size_t j) {
                out[j] = S[j] * (image[j] + (1 - S[j]) * inverse * own[j]);
            });
        }
    }

private:
    std::size_t materials() const { return scan_.gram.materials(); }
    /// In cycles for each pixel.
    double frequencyOf(std::size_t index) const {
        return static_cast<double>(index) / static_cast<double>(2 * scan_.level);
    }

    double diagonalOf(std::size_t m) const {
        return scan_.gram(m, m) * scan_.nu + scan_.rho + scan_.gradient.at(m) * Differences::squaredLength;
    }

    template <class View>
    View part(View all, std::size_t material) const {
        return all.subspan(material * pixels_, pixels_);
    }

    void invertAt(std::size_t mode, double cosDown, double cosAcross) {
        const double k = std::hypot(frequencyOf(mode / scan_.level), frequencyOf(mode % scan_.level));
        // A ray's linear interpolation damps the fine detail.
        const double damping = k > 0 ? std::sin(std::numbers::pi * k) / (std::numbers::pi * k) : 1;
        const double K = damping * damping / (2 * k / scan_.nu + 1 / scan_.flatGain);
        const auto penalty = [&](std::size_t m) {
            return scan_.rho + scan_.gradient.at(m) * Differences::gainAt(cosDown, cosAcross);
        };
        const double first = scan_.gram(0, 0) * K + penalty(0);
        if (materials() == 1) {
            inverse_[mode] = 1 / first;
            return;
        }
        const double mixed =
            scan_.gram(0, 1) * K + (scan_.eta + scan_.mixedGradient * Differences::gainAt(cosDown, cosAcross));
        const double second = scan_.gram(1, 1) * K + penalty(1);
        const double determinant = first * second - mixed * mixed;
        inverse_[mode] = second / determinant;
        inverse_[pixels_ + mode] = -mixed / determinant;
        inverse_[2 * pixels_ + mode] = first / determinant;
    }

    void divideCoefficients() const {
        const ConstSpan inverse = inverse_;
        const Span c = coefficients_;
        if (materials() == 1) return forEachIndex(pixels_, [=](std::size_t k) { c[k] *= inverse[k]; });
        forEachIndex(pixels_, [=, n = pixels_](std::size_t k) {
            const double first = c[k];
            c[k] = inverse[k] * first + inverse[n + k] * c[n + k];
            c[n + k] = inverse[n + k] * first + inverse[2 * n + k] * c[n + k];
        });
    }

    IdealScan scan_;
    std::size_t pixels_;
    OperatorPtr transform_;
    /// For each mode, the inverse of a number or of a symmetric 2 × 2 block.
    Vector inverse_;
    Vector S_;
    mutable Vector image_;
    mutable Vector coefficients_;
};

}  // namespace

std::unique_ptr<Preconditioner> makeFourierPreconditioner(const IdealScan& scan) {
    return std::make_unique<FourierPreconditioner>(scan);
}

}  // namespace ipmscope
