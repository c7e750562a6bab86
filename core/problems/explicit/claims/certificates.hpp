#pragma once

#include "core/ipm/problem.hpp"
#include "core/problems/explicit/claims/model_check.hpp"

namespace ipmscope {

/// Looks for a proof that there is no optimum: Farkas multipliers for infeasibility, or a feasible point and a ray
/// for unboundedness. Guesses come from the run's last point and from auxiliary LPs.
std::optional<Verdict> findCertificate(const ModelCheck& check, const StandardForm& form, const Search& search);

}  // namespace ipmscope
