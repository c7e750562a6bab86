#pragma once

#include "core/io/dataset.hpp"
#include "core/ipm/stopping_rule.hpp"
#include "core/problems/presentation.hpp"
#include "core/support/options.hpp"

namespace ipmscope {

/// One solve of another solver, as a rule would have seen it.
struct RecordedSolve {
    /// As the file numbers it. The context's own numbers count from outer iteration 1 and solve 0, without gaps.
    SolveId inFile;
    SolveContext context;
    std::vector<InnerRecord> records{};
};

/// From what `parseTrace` gives, with each `var` and the gain worked out.
std::vector<RecordedSolve> solvesOfTrace(const Dataset& trace, const SolverSettings& settings);

/// Throws an InputError that names the columns which the rule needs and the trace lacks. `chosen` are the options
/// that the user gave.
Description describeTrace(const Dataset& trace, const SolverSettings& settings, const Options& chosen);

}  // namespace ipmscope
