#pragma once

#include <limits>

#include "core/ipm/stopping_rule.hpp"
#include "core/study/runs/run.hpp"

namespace ipmscope {

/// Of a name that means something, but has no value here or yet.
constexpr double unknownValue = std::numeric_limits<double>::quiet_NaN();

/// Such as "inner", or "outer12.kappa" for that outer iteration and its predictor. Absent for a name that means
/// nothing. The run may be null.
std::optional<double> runValue(const Run* run, const std::string& name);

/// The same at the last of these records, of which there may be none.
std::optional<double> iterationValue(History records, const std::string& name);

}  // namespace ipmscope
