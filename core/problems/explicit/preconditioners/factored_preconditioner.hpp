#pragma once

#include "core/ipm/newton/augmented_factor.hpp"
#include "core/ipm/problem.hpp"
#include "core/problems/explicit/preconditioners/schur_factor.hpp"
#include "core/problems/explicit/standard_form.hpp"

namespace ipmscope {

/// With θ = 1/(diag Q + D): θ itself for the primal block, and a SchurFactor for the other. After a long solve it
/// takes more columns, and where Q is not diagonal, at last the whole augmented matrix, as L|D|Lᵀ (Gill, Murray,
/// Ponceleón and Saunders).
class FactoredPreconditioner final : public Preconditioner {
public:
    struct Choice {
        /// A column is factorised if its θ is at least this times min(μ, 1) and the tuning. With infinity there
        /// are only the diagonals, and with zero the factor is exact.
        double threshold = 0.1;
        /// Whether the tuning follows the length of the solves, or stays 1.
        bool adapts = true;
    };

    /// The form must outlive it.
    FactoredPreconditioner(const StandardForm& form, Choice choice);

    void update(ConstSpan D, double mu, double tuning) override;
    void applyToPrimal(ConstSpan r, Span z) const override;
    void applyToSchur(ConstSpan r, Span z) const override;
    void applyToAugmented(ConstSpan r, Span z, std::size_t equalities) const override;
    double retuned(double tuning, int iterationsOfLastSolve) const override;
    double costOfUpdate() const override;
    Effort lastUpdate() const override { return effort_; }

private:
    AugmentedFactor& whole() const;

    const StandardForm& form_;
    Choice choice_;
    Vector diagonalQ_;
    Vector theta_;
    SchurFactor schur_;
    bool isWhole_ = false;
    /// Made when it is first wanted.
    mutable std::optional<AugmentedFactor> whole_;
    Effort effort_;
    double entriesFactored_ = 0;
};

}  // namespace ipmscope
