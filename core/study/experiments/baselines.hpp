#pragma once

#include <functional>

#include "core/study/requests/request.hpp"

/// The fair rivals of a rule: the tolerances that someone would pick after trying several on this very problem.
namespace ipmscope {

struct Baseline {
    /// The rule, and unless it has its defaults, its tolerance, the residual ceiling and the correctors' limit.
    Options options;
    Summary summary;

    long long products() const { return summary.last.operatorProducts; }
};

struct TunedBaselines {
    /// `fixtol` with its defaults.
    Summary usual;
    /// The runs with the fewest products among those that reached the optimum.
    std::optional<Baseline> fixtol{};
    std::optional<Baseline> vartol{};
    /// The same over both rules, among runs with at most `steadyFactor` times the usual outer iterations.
    std::optional<Baseline> steady{};

    const std::optional<Baseline>& best() const;
    /// Under the names "best fixtol", "best vartol" and, if it is neither of those, "steady best". Where only one
    /// rule reached the optimum, its run is the "best of all".
    std::vector<std::pair<std::string, Baseline>> named() const;
    /// A sentence or two on the best and the steady best, and on how another run fares against them.
    std::string verdictOn(const std::optional<OuterRecord>& rival) const;
};

/// Rough tolerances often take twice the outer iterations, whose cost the products do not show.
constexpr double steadyFactor = 1.3;

/// Told of each run before it starts: its number from 1, how many there are, and its options.
using BaselineProgress = std::function<void(std::size_t, std::size_t, const Options&)>;

/// Tries `fixtol` at its default and five tolerances, and `vartol` from three, with the setup's other options;
/// where there are correctors, each also with those cut to one iteration. A run is given up once it can no longer
/// win. Throws Cancelled, or InputError if there are no inner iterations.
TunedBaselines tuneBaselines(const Setup& setup, const BaselineProgress& progress = {},
                             const std::stop_token& stop = {});

/// Whether the search for baselines chooses this option, although it is no rule's own.
bool isTunedInBaselines(std::string_view option);
/// The request with a baseline's options in place of its own rule and tolerances.
Request asBaseline(Request request, const Options& baseline);

/// Such as "fixtol at 0.1" or "vartol from 1".
std::string baselineText(const Options& baseline);

/// A status of optimal is not enough: the paper's test can pass with the objective still off.
bool reachesOptimum(const Summary& run, const Summary& reference);

std::string baselinesJson(const TunedBaselines& baselines, const Setup& setup);

}  // namespace ipmscope
