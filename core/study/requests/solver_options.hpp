#pragma once

#include "core/ipm/settings.hpp"
#include "core/support/options.hpp"

namespace ipmscope {

/// The options that every family takes.
const std::vector<Parameter>& solverParameters();

/// Fills in the solver options that neither the user nor the family has set.
void addSolverDefaults(Options& options);

/// Enough to ask the rule about its options, even where the rest contradict it.
SolverSettings ruleSettingsOf(const Options& options);

/// Needs every solver option. Throws InputError where they contradict one another.
SolverSettings solverSettingsOf(const Options& options);

}  // namespace ipmscope
