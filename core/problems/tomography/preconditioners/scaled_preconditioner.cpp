#include "core/problems/tomography/preconditioners/scaled_preconditioner.hpp"

#include <cmath>

#include "core/linalg/parallel.hpp"

namespace ipmscope {
namespace {

class ScaledPreconditioner final : public Preconditioner {
public:
    ScaledPreconditioner(std::unique_ptr<Preconditioner> unscaled, ConstSpan factors)
        : unscaled_(std::move(unscaled)), inverseRoots_(factors.size()), D_(factors.size()), r_(factors.size()) {
        forEachIndex(factors.size(), [&](std::size_t j) { inverseRoots_[j] = 1 / std::sqrt(factors[j]); });
    }

    void update(ConstSpan D, double mu, double tuning) override {
        forEachIndex(D.size(), [&](std::size_t j) { D_[j] = D[j] * inverseRoots_[j] * inverseRoots_[j]; });
        unscaled_->update(D_, mu, tuning);
    }

    void applyToPrimal(ConstSpan r, Span z) const override {
        const ConstSpan inverseRoots = inverseRoots_;
        forEachIndex(r.size(), [=, scaled = Span(r_)](std::size_t j) { scaled[j] = inverseRoots[j] * r[j]; });
        unscaled_->applyToPrimal(r_, z);
        forEachIndex(z.size(), [=](std::size_t j) { z[j] *= inverseRoots[j]; });
    }

private:
    std::unique_ptr<Preconditioner> unscaled_;
    Vector inverseRoots_;
    Vector D_;
    mutable Vector r_;
};

}  // namespace

std::unique_ptr<Preconditioner> withScaledDiagonal(std::unique_ptr<Preconditioner> unscaled, ConstSpan factors) {
    return std::make_unique<ScaledPreconditioner>(std::move(unscaled), factors);
}

}  // namespace ipmscope
