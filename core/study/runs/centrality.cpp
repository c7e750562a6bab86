#include "core/study/runs/centrality.hpp"

#include <algorithm>
#include <cmath>

namespace ipmscope {

Centrality centralityOf(const Trial& trial, Steps steps) {
    const PairChanges changes(trial);
    const auto count = static_cast<double>(trial.pairs.size());
    double mu = 0;
    for (std::size_t k = 0; k < trial.pairs.size(); ++k) mu += changes.product(k, steps) / count;

    Centrality result{.steps = steps};
    const auto bins = static_cast<double>(result.shares.size());
    for (std::size_t k = 0; k < trial.pairs.size(); ++k) {
        const double ratio = changes.product(k, steps) / mu;
        result.least = std::min(result.least, ratio);
        result.most = std::max(result.most, ratio);
        // The nudge keeps products that equal μ but for rounding in one bin.
        const double place = (std::log10(ratio) + 1e-9 - Centrality::leastExponent) /
                             (Centrality::mostExponent - Centrality::leastExponent);
        result.shares.at(place > 0 ? static_cast<std::size_t>(std::min(place * bins, bins - 1)) : 0) += 1 / count;
    }
    return result;
}

}  // namespace ipmscope
