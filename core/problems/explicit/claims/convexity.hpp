#pragma once

#include <optional>

#include "core/problems/explicit/claims/model_check.hpp"
#include "core/problems/explicit/standard_form.hpp"

namespace ipmscope {

/// Throws InputError if Q is not symmetric, or clearly not convex. Returns a notice if it is only as far from
/// convex as a file's rounding could have made it.
std::optional<std::string> checkCurvature(const ModelCheck& check, const StandardForm& form);

}  // namespace ipmscope
