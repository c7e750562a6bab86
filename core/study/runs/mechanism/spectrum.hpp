#pragma once

#include <optional>

#include "core/ipm/stopping_rule.hpp"
#include "core/krylov/ritz.hpp"

namespace ipmscope {

/// Of as many of the records, from the first, as have their coefficients.
LanczosMatrix lanczosMatrixOf(History records);

/// Where a solve has found the spectrum of its preconditioned matrix to lie. The true one reaches at least as far.
struct Spectrum {
    std::optional<Interval> negative;
    std::optional<Interval> positive;

    /// The greatest size of an eigenvalue over the least.
    std::optional<double> kappa() const;
};

/// After the last of these records that has an estimate. The outer ends are Ritz values; where the spectrum has two
/// sides, the inner ends are harmonic Ritz values.
Spectrum spectrumOf(History records);

/// Whether the estimate of κ has grown by less than a tenth in the last quarter of the solve, and in at least two
/// iterations; or the solve has ended exactly. If not, it tells more of the solve's length than of the matrix.
bool hasKappaSettled(History records);

}  // namespace ipmscope
