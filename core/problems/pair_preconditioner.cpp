#include "core/problems/pair_preconditioner.hpp"

#include "core/linalg/parallel.hpp"

namespace ipmscope {

void PairPreconditioner::applyToPrimal(ConstSpan r, Span z) const {
    const std::size_t half = r.size() / 2;
    const double constantPart = std::max(0.0, a_ * c_ - b_ * b_);
    forEachIndex(half, [=, a = a_, b = b_, c = c_, D = D_](std::size_t i) {
        const double d1 = D[i];
        const double d2 = D[half + i];
        const double r1 = r[i];
        const double r2 = r[half + i];
        // Expanded, so that nothing cancels where the constant block is singular and D is tiny.
        const double inverseDeterminant = 1 / (constantPart + a * d2 + c * d1 + d1 * d2);
        z[i] = (c * r1 - b * r2 + d2 * r1) * inverseDeterminant;
        z[half + i] = (a * r2 - b * r1 + d1 * r2) * inverseDeterminant;
    });
}

}  // namespace ipmscope
