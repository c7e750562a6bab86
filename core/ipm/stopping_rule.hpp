#pragma once

#include <memory>
#include <span>

#include "core/ipm/settings.hpp"

namespace ipmscope {

/// The records of one solve so far, the newest last.
using History = std::span<const InnerRecord>;

/// Decides when an inner solve has done enough. It is a pure function of the records, so it can be asked again
/// about a finished trace. The residual tolerance and the iteration limit apply besides.
class StoppingRule {
public:
    virtual ~StoppingRule() = default;

    virtual bool stops(History history, const SolveContext& context) const = 0;
    /// The first iteration whose indicators it reads; absent if the residual is all that it needs.
    virtual std::optional<int> needsIndicatorsFrom() const { return 1; }

    /// Whether it reads `ritzMin` or `ritzMax`, which are otherwise there only while someone watches.
    virtual bool needsRitzValues() const { return false; }
};

const std::vector<std::string>& ruleNames();

/// The rule that `settings` names.
std::unique_ptr<StoppingRule> makeRule(const SolverSettings& settings);

/// The relative residual at which every rule stops.
double residualTolerance(const SolverSettings& settings, const SolveContext& context);

/// Why a solve under these settings ends with the newest record, if it does.
std::optional<StopReason> reasonToStop(const StoppingRule& rule, const SolverSettings& settings, History history,
                                       const SolveContext& context);

}  // namespace ipmscope
