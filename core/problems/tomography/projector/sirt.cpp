#include "core/problems/tomography/projector/sirt.hpp"

#include "core/linalg/parallel.hpp"
#include "core/support/error.hpp"

namespace ipmscope {

Vector sirt(const LinearOperator& R, ConstSpan w, ConstSpan isMeasured, int iterations,
            const std::stop_token& stop) {
    const Vector rowSums = R.times(Vector(R.columns(), 1));
    const Vector columnSums = R.adjointTimes(isMeasured);
    Vector x(R.columns());
    Vector residual(R.rows());
    Vector update(R.columns());
    for (int k = 0; k < iterations; ++k) {
        throwIfCancelled(stop);
        R.apply(x, residual);
        forEachIndex(residual.size(), [&](std::size_t i) {
            residual[i] = rowSums[i] > 0 ? isMeasured[i] * (w[i] - residual[i]) / rowSums[i] : 0;
        });
        R.applyAdjoint(residual, update);
        forEachIndex(x.size(), [&](std::size_t j) {
            if (columnSums[j] > 0) x[j] = std::max(0.0, x[j] + update[j] / columnSums[j]);
        });
    }
    return x;
}

}  // namespace ipmscope
