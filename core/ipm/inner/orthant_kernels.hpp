#pragma once

#include "core/ipm/inner/indicators.hpp"

namespace ipmscope {

/// A stretch of the variables of a problem whose bounds are x ≥ 0.
struct OrthantSlice {
    const double* x;
    const double* s;
    const double* dx;
    const double* rMu;
    const double* Qdx;
    const double* rD;
    std::size_t size;
    /// Null without equalities.
    const double* ATdy;
};

Ratios orthantRatios(const OrthantSlice& slice);
TrialSums orthantSums(const OrthantSlice& slice, Steps steps);

}  // namespace ipmscope
