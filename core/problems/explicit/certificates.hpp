#pragma once

#include <stop_token>

#include "core/ipm/settings.hpp"
#include "core/problems/explicit/standard_form.hpp"

namespace ipmscope {

/// Looks for a proof that there is no optimum: Farkas multipliers for infeasibility, or a ray of unboundedness.
/// Both come from auxiliary LPs, and count only once they are checked against the problem itself.
std::optional<Verdict> findCertificate(const Model& model, const StandardForm& form, Method method,
                                       const std::stop_token& stop);

}  // namespace ipmscope
