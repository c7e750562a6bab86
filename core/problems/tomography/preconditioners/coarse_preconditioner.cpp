#include "core/problems/tomography/preconditioners/coarse_preconditioner.hpp"

#include <Eigen/Cholesky>

namespace ipmscope {
namespace {

/// By Woodbury's identity, (B + UGUᵀ)⁻¹ = B⁻¹(I − U(G⁻¹ + UᵀB⁻¹U)⁻¹UᵀB⁻¹).
class CoarsePreconditioner final : public Preconditioner {
public:
    CoarsePreconditioner(std::unique_ptr<Preconditioner> pixelwise, CoarseSpace space, const Vector& projectedGram,
                         const Attenuation& gram)
        : pixelwise_(std::move(pixelwise)),
          space_(std::move(space)),
          inverseGram_(gram.inverse()),
          modes_(static_cast<Eigen::Index>(space_.modes())),
          coefficients_(gram.materials() * space_.modes()) {
        Eigen::MatrixXd projected = square(projectedGram);
        // A short arc of angles leaves some modes unseen. This bounds the condition number of what is inverted.
        constexpr double leastEigenvalue = 1e-6;
        projected.diagonal().array() += leastEigenvalue * projected.diagonal().maxCoeff();
        inverseProjected_ = projected.llt().solve(Eigen::MatrixXd::Identity(modes_, modes_));
    }

    void update(ConstSpan D, double mu, double tuning) override {
        pixelwise_->update(D, mu, tuning);
        work_.resize(D.size());
        Vector weights(D.size());
        Eigen::MatrixXd capacitance = Eigen::MatrixXd::Zero(std::ssize(coefficients_), std::ssize(coefficients_));
        for (std::size_t column = 0; column < materials(); ++column) {
            fill(work_, 0);
            fill(part(Span(work_), column), 1);
            pixelwise_->applyToPrimal(work_, weights);
            for (std::size_t row = column; row < materials(); ++row) {
                capacitance.block(static_cast<Eigen::Index>(row) * modes_,
                                  static_cast<Eigen::Index>(column) * modes_, modes_, modes_) =
                    inverseGram_(row, column) * inverseProjected_ +
                    square(space_.weightedGram(part(ConstSpan(weights), row)));
            }
        }
        factors_.compute(capacitance);
        isSound_ = factors_.info() == Eigen::Success && factors_.matrixLLT().allFinite();
    }

    void applyToPrimal(ConstSpan r, Span z) const override {
        pixelwise_->applyToPrimal(r, z);
        if (!isSound_) return;
        for (std::size_t m = 0; m < materials(); ++m) space_.analyse(part(z, m), part(Span(coefficients_), m));
        Eigen::Map<Eigen::VectorXd> solved(coefficients_.data(), std::ssize(coefficients_));
        solved = factors_.solve(solved);
        for (std::size_t m = 0; m < materials(); ++m)
            space_.subtract(part(r, m), part(Span(coefficients_), m), part(Span(work_), m));
        pixelwise_->applyToPrimal(work_, z);
    }

private:
    std::size_t materials() const { return inverseGram_.materials(); }

    template <class View>
    View part(View all, std::size_t material) const {
        return all.subspan(material * all.size() / materials(), all.size() / materials());
    }

    Eigen::MatrixXd square(const Vector& entries) const {
        return Eigen::Map<const Eigen::MatrixXd>(entries.data(), modes_, modes_);
    }

    std::unique_ptr<Preconditioner> pixelwise_;
    CoarseSpace space_;
    Attenuation inverseGram_;
    Eigen::Index modes_;
    Eigen::MatrixXd inverseProjected_;
    Eigen::LLT<Eigen::MatrixXd> factors_;
    /// If the factorisation fails, as where no coarse ray meets the image, B does alone.
    bool isSound_ = false;
    mutable Vector coefficients_;
    mutable Vector work_;
};

}  // namespace

std::unique_ptr<Preconditioner> withCoarseTerm(std::unique_ptr<Preconditioner> pixelwise, CoarseSpace space,
                                               const Vector& projected, const Attenuation& gram) {
    return std::make_unique<CoarsePreconditioner>(std::move(pixelwise), std::move(space), projected, gram);
}

}  // namespace ipmscope
