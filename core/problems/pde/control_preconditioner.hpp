#pragma once

#include "core/ipm/problem.hpp"
#include "core/problems/pde/q1_grid.hpp"

namespace ipmscope {

/// The paper's block preconditioner: diag(M) and β·diag(M) + D for the state and the control, and
/// S̃ = (K + M/√β)·M⁻¹·(K + M/√β), which the sine transform diagonalises.
///
/// With `chebyshevSteps` above 1, the two mass blocks are solved by that many Chebyshev iterations, not just
/// scaled.
class ControlPreconditioner final : public Preconditioner {
public:
    ControlPreconditioner(const Q1Grid& grid, double beta, int chebyshevSteps);

    void update(ConstSpan D, double /*mu*/, double /*tuning*/) override { D_ = D; }
    void applyToPrimal(ConstSpan r, Span z) const override;
    void applyToSchur(ConstSpan r, Span z) const override;

private:
    /// z ≈ (weight·M + D)⁻¹r
    void solveMass(double weight, ConstSpan D, ConstSpan r, Span z) const;

    Q1Grid grid_;
    double beta_;
    int chebyshevSteps_;
    OperatorPtr sine_;
    Vector inverseSchur_;
    ConstSpan D_;
    mutable Vector work_;
    mutable Vector change_;
};

}  // namespace ipmscope
