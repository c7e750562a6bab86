#pragma once

#include "core/ipm/inner/indicators.hpp"

namespace ipmscope {

/// A stretch of the pairs of a problem with any bounds. `dx` is indexed by `variable`, and the rest by pair.
struct PairSlice {
    const std::uint32_t* variable;
    const double* sign;
    const double* t;
    const double* s;
    const double* rB;
    const double* rMu;
    const double* dx;
    std::size_t size;
    /// Where Δt and Δs are kept between the two passes; null if they are not wanted.
    double* dt;
    double* ds;
};

/// Also writes Δt and Δs.
Ratios pairRatios(const PairSlice& slice);
/// The sum of the complementarity products after the steps, from those Δt and Δs.
double pairProducts(const PairSlice& slice, Steps steps);

}  // namespace ipmscope
