#include "core/ipm/solver_option.hpp"

namespace ipmscope {

void SolverOption::storeIn(SolverSettings& settings, const Options& options) const {
    if (!options.has(parameter.name)) return;
    const Value& value = options.at(parameter.name);
    if (store) return store(value, settings);
    settings.ruleOptions[parameter.name] = toText(value);
}

}  // namespace ipmscope
