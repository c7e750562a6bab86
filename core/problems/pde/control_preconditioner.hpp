#pragma once

#include "core/ipm/problem.hpp"
#include "core/problems/pde/q1_grid.hpp"

namespace ipmscope {

/// The paper's block preconditioner: diag(M) and β·diag(M) + D for the state and the control, and
/// S̃ = (K + M/√β)·M⁻¹·(K + M/√β), which the sine transform diagonalises.
///
/// With `chebyshevSteps` above 1, the two mass blocks are solved by that many Chebyshev iterations, not just
/// scaled. If it `followsBarrier`, 1/√β gives way to the mean of 1/√(β + D/h²): a control that is held at its bound
/// adds nothing to the true Schur complement.
class ControlPreconditioner final : public Preconditioner {
public:
    ControlPreconditioner(const Q1Grid& grid, double beta, int chebyshevSteps, bool followsBarrier = false);

    void update(ConstSpan D, double mu, double tuning) override;
    void applyToPrimal(ConstSpan r, Span z) const override;
    void applyToSchur(ConstSpan r, Span z) const override;

private:
    /// S̃ = (K + shift·M)·M⁻¹·(K + shift·M)
    void setSchur(double shift);
    /// z ≈ (weight·M + D)⁻¹r
    void solveMass(double weight, ConstSpan D, ConstSpan r, Span z) const;

    Q1Grid grid_;
    double beta_;
    int chebyshevSteps_;
    bool followsBarrier_;
    OperatorPtr sine_;
    Vector inverseSchur_;
    ConstSpan D_;
    mutable Vector work_;
    mutable Vector change_;
};

}  // namespace ipmscope
