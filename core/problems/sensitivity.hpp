#pragma once

#include <stop_token>
#include <string>

#include "core/linalg/vector.hpp"
#include "core/support/random.hpp"

namespace ipmscope {

/// How the noise in the data reaches a solution, to first order. One thread may use it at a time, and both of its
/// solves throw Cancelled when asked to stop.
class Sensitivity {
public:
    virtual ~Sensitivity() = default;

    /// For each datum, how far mᵀx moves when that datum moves by its noise's standard deviation. The 2-norm of
    /// these is the standard error of mᵀx.
    virtual Vector responseOf(ConstSpan m, const std::stop_token& stop) const = 0;
    /// How the solution would move under one more draw of the noise.
    virtual Vector drawChange(Random& random, const std::stop_token& stop) const = 0;
    /// A sentence on how large the noise is, and how that is known.
    virtual std::string describeNoise() const = 0;
};

}  // namespace ipmscope
