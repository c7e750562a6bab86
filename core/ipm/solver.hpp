#pragma once

#include "core/ipm/observer.hpp"
#include "core/ipm/problem.hpp"
#include "core/ipm/stopping_rule.hpp"
#include "core/support/error.hpp"

namespace ipmscope {

/// The optional parts of a call to `solve`. The pointers must stay valid until it returns.
struct SolveControl {
    Observer* observer = nullptr;
    std::stop_token stop{};
    /// Takes the place of the rule that the settings name.
    const StoppingRule* rule = nullptr;
    const Checkpoint* resumeFrom = nullptr;
    /// Whether to look for a certificate after a run without an optimum.
    bool diagnose = true;
};

struct Result {
    Summary summary;
    Point point;
};

/// Runs the interior point method. Throws an InputError, which names the field, if the program is not well
/// formed, or a setting is out of range or does not suit it.
Result solve(const Problem& problem, const SolverSettings& settings, const SolveControl& control = {});

}  // namespace ipmscope
