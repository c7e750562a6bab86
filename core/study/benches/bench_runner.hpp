#pragma once

#include "core/study/benches/bench.hpp"
#include "core/study/experiments/baselines.hpp"

namespace ipmscope {

/// Makes the runs of one bench. Those of one problem share its data and its search for tolerances.
class BenchRunner {
public:
    /// Whatever befalls the run is its result. Throws only Cancelled.
    BenchResult run(const Bench& bench, std::size_t cell, const std::stop_token& stop);

private:
    BenchResult runOnce(const Bench& bench, std::size_t cell, const std::stop_token& stop);
    Prepared prepareSharing(const Request& request, const std::stop_token& stop);
    Options pickedByHindsight(const Bench& bench, std::size_t cell, const std::stop_token& stop);

    std::optional<Setup> last_;
    std::optional<std::pair<Request, TunedBaselines>> baselines_;
};

/// Runs the cells that have no result yet, and tells `done` each one's index. Returns early if asked to stop.
void runBench(Bench& bench, const std::function<void(std::size_t)>& done, const std::stop_token& stop = {});

}  // namespace ipmscope
