#pragma once

#include "core/ipm/problem.hpp"

namespace ipmscope {

/// [a, b; b, c] ⊗ I + D: a 2 × 2 block for each variable of the first half and its partner in the second.
class PairPreconditioner final : public Preconditioner {
public:
    PairPreconditioner(double a, double b, double c) : a_(a), b_(b), c_(c) {}

    void update(ConstSpan D, double /*mu*/, double /*tuning*/) override { D_ = D; }
    void applyToPrimal(ConstSpan r, Span z) const override;

private:
    double a_;
    double b_;
    double c_;
    ConstSpan D_;
};

}  // namespace ipmscope
