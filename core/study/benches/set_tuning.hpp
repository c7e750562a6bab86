#pragma once

#include "core/study/benches/bench.hpp"

namespace ipmscope {

struct SetTuning {
    /// The best of the search, and what is advised: the same if it held up, and else nothing.
    Options candidate{};
    Options advised{};
    /// The candidate's products over the given setting's, as geometric means; infinite if it fails where that
    /// solves.
    double onSearch = 1;
    double onHeldOut = 1;
    std::vector<BenchProblem> searched{};
    /// The held-out problems under both, with the advice in a sentence.
    Bench evidence{};
};

/// Searches the options of the first setting's rule on every other problem of the plan, one option at a time, and
/// confirms the best on the rest. `progress` is told what is being tried. Throws Cancelled or InputError.
SetTuning tuneOverSet(const Bench& plan, const std::function<void(const std::string&)>& progress,
                      const std::stop_token& stop = {});

std::string setTuningJson(const SetTuning& tuning);

}  // namespace ipmscope
