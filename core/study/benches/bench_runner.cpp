#include "core/study/benches/bench_runner.hpp"

#include <fmt/core.h>

#include <condition_variable>
#include <thread>

#include "core/ipm/solver.hpp"
#include "core/support/error.hpp"

namespace ipmscope {
namespace {

/// Its token stops when another does, or once the time is up.
class Deadline {
public:
    Deadline(double seconds, const std::stop_token& stop)
        : passOn_(stop, [this] { source_.request_stop(); }), timer_([this, seconds](const std::stop_token& over) {
              std::mutex mutex;
              std::unique_lock lock(mutex);
              std::condition_variable_any().wait_for(lock, over, std::chrono::duration<double>(seconds),
                                                     [] { return false; });
              source_.request_stop();
          }) {}

    std::stop_token token() const { return source_.get_token(); }

private:
    std::stop_source source_;
    std::stop_callback<std::function<void()>> passOn_;
    std::jthread timer_;
};

Verdict outOfTime(const Bench& bench) {
    return {Status::TimeLimit, fmt::format("Reached the time limit of {:g} s.", bench.timeLimit)};
}

}  // namespace

Prepared BenchRunner::prepareSharing(const Request& request, const std::stop_token& stop) {
    Prepared prepared = prepare(request, last_ && shareData(last_->request, request) ? last_->data : nullptr, stop);
    last_ = prepared.setup;
    return prepared;
}

Options BenchRunner::pickedByHindsight(const Bench& bench, std::size_t cell, const std::stop_token& stop) {
    const BenchSetting::Hindsight kind = bench.settingOf(cell).hindsight;
    if (kind == BenchSetting::Hindsight::None) return {};
    const Request request = asBaseline(bench.requestOf(cell), {{"rule", "fixtol"}});
    if (!baselines_ || baselines_->first != request) {
        constexpr double runsOfSearch = 9;
        const Deadline deadline(runsOfSearch * bench.timeLimit, stop);
        baselines_ = {request,
                      tuneBaselines(prepareSharing(request, deadline.token()).setup, {}, deadline.token())};
    }
    const TunedBaselines& found = baselines_->second;
    const std::optional<Baseline>& picked = kind == BenchSetting::Hindsight::Best ? found.best() : found.steady;
    // Where none reaches an optimum, the default's run tells why.
    return picked ? picked->options : Options{{"rule", "fixtol"}};
}

BenchResult BenchRunner::runOnce(const Bench& bench, std::size_t cell, const std::stop_token& stop) {
    BenchResult result;
    Verdict& verdict = result.summary.verdict;
    try {
        result.tuned = pickedByHindsight(bench, cell, stop);
        const Deadline deadline(bench.timeLimit, stop);
        const Request request = bench.requestOf(cell);
        const Prepared prepared = prepareSharing(
            result.tuned == Options() ? request : asBaseline(request, result.tuned), deadline.token());
        result.summary = solve(prepared.instance(), prepared.settings, {.stop = deadline.token()}).summary;
    } catch (const Cancelled&) {
        verdict.status = Status::Cancelled;
    } catch (const std::bad_alloc&) {
        verdict = {Status::Refused, "there is not enough memory for this problem"};
    } catch (const std::exception& error) {
        verdict = {Status::Refused, error.what()};
    }
    throwIfCancelled(stop);
    if (verdict.status == Status::Cancelled) verdict = outOfTime(bench);
    return result;
}

BenchResult BenchRunner::run(const Bench& bench, std::size_t cell, const std::stop_token& stop) {
    BenchResult result = runOnce(bench, cell, stop);
    for (int repeat = 1; repeat < bench.repeats && result.summary.verdict.status < Status::Cancelled; ++repeat) {
        const Summary again = runOnce(bench, cell, stop).summary;
        if (again.verdict == result.summary.verdict)
            result.summary.last.seconds = std::min(result.summary.last.seconds, again.last.seconds);
    }
    return result;
}

void runBench(Bench& bench, const std::function<void(std::size_t)>& done, const std::stop_token& stop) {
    BenchRunner runner;
    for (std::size_t cell = 0; cell < bench.cells.size(); ++cell) {
        if (bench.cells[cell]) continue;
        try {
            bench.cells[cell] = runner.run(bench, cell, stop);
        } catch (const Cancelled&) {
            return;
        }
        done(cell);
    }
}

}  // namespace ipmscope
