#include "core/study/benches/bench_jobs.hpp"

#include <fmt/format.h>

#include <filesystem>

#include "core/io/file.hpp"
#include "core/ipm/solver.hpp"
#include "core/study/benches/bench_json.hpp"
#include "core/study/benches/bench_report.hpp"
#include "core/study/jobs/job_store.hpp"
#include "core/study/jobs/runner.hpp"

namespace ipmscope {
namespace {

constexpr std::string_view benchPlanEnding = ".bench.json";

}  // namespace

std::string BenchJobs::planIn(const std::string& path) {
    if (const auto plan = ipmscope::planIn(path, benchPlanEnding, "benches"); plan && FileStamp(*plan).isThere)
        return *plan;
    throw InputError(path + " holds no plan of a bench; --print-jobs writes one");
}

BenchJobs BenchJobs::ofPlan(const std::string& plan) {
    BenchJobs jobs({});
    readPlan(plan, [&](const Json& json) {
        jobs.bench = benchOf(json);
        for (const Json& key : json.at("keys")) jobs.plannedKeys_.push_back(fileName(key));
        if (jobs.plannedKeys_.size() != jobs.count()) throw InputError("a bench is damaged");
    });
    return jobs;
}

std::string BenchJobs::titleOf(std::size_t job) const {
    return bench.problemOf(job).name + ", " + bench.settingOf(job).name;
}

std::string BenchJobs::keyOf(std::size_t job) const {
    if (!plannedKeys_.empty()) return plannedKeys_[job];
    const BenchProblem& problem = bench.problemOf(job);
    const BenchSetting& setting = bench.settingOf(job);
    return hashOf(Json{problem.source, problem.flags, problem.folder, setting.flags, setting.hindsight,
                       bench.timeLimit, bench.repeats}
                      .dump(-1, ' ', false, Json::error_handler_t::replace));
}

std::string BenchJobs::outcomeOf(std::size_t job, const JobResult& result) const {
    return isDone(job) ? ipmscope::outcomeOf(bench, job) : Jobs::outcomeOf(job, result);
}

Request BenchJobs::requestOf(std::size_t job) const {
    try {
        return bench.requestOf(job);
    } catch (const InputError&) {
        // The refusal holds only while the file stays absent, or stays as it is.
        if (const std::string& source = bench.problemOf(job).source; findFamily(source) == nullptr)
            ReadLog::note(source);
        throw;
    }
}

Prepared BenchJobs::prepareSharing(const Request& request, const std::stop_token& stop) {
    const bool shares = last_ && shareData(last_->request, request);
    if (shares) ReadLog::note(last_->stamps);
    Prepared prepared = prepare(request, shares ? last_->data : nullptr, stop);
    if (!shares) last_ = prepared.setup;
    return prepared;
}

Options BenchJobs::pickedByHindsight(std::size_t job, const std::stop_token& stop) {
    const BenchSetting::Hindsight kind = bench.settingOf(job).hindsight;
    if (kind == BenchSetting::Hindsight::None) return {};
    const Request request = asBaseline(requestOf(job), {{"rule", "fixtol"}});
    if (!baselines_ || baselines_->first != request) {
        constexpr double runsOfSearch = 18;
        const Deadline deadline(runsOfSearch * bench.timeLimit, stop);
        baselines_ = {request,
                      tuneBaselines(prepareSharing(request, deadline.token()).setup, {}, deadline.token())};
    }
    const TunedBaselines& found = baselines_->second;
    const std::optional<Baseline>& picked = kind == BenchSetting::Hindsight::Best ? found.best() : found.steady;
    // Where none reaches an optimum, the default's run tells why.
    return picked ? picked->options : Options{{"rule", "fixtol"}};
}

void BenchJobs::make(Attempt& attempt, const std::stop_token& stop) {
    const Options& chosen = attempt.result.chosen = pickedByHindsight(attempt.job, stop);
    const auto runOnce = [&] {
        const Deadline deadline(bench.timeLimit, stop);
        const Request request = requestOf(attempt.job);
        const Prepared prepared =
            prepareSharing(chosen == Options() ? request : asBaseline(request, chosen), deadline.token());
        return solve(prepared.instance(), prepared.settings, {.stop = deadline.token()}).summary;
    };
    Summary& summary = attempt.result.summary = runOnce();
    for (int repeat = 1; repeat < bench.repeats && summary.verdict.status < Status::Cancelled; ++repeat) {
        const Summary again = runOnce();
        throwIfCancelled(stop);
        if (again.verdict == summary.verdict)
            summary.last.seconds = std::min(summary.last.seconds, again.last.seconds);
    }
}

std::vector<std::string> BenchJobs::shareOut(const JobStore& store, const std::string& program) {
    Bench empty = bench;
    std::ranges::fill(empty.cells, std::nullopt);
    Json plan = jsonOfBench(empty);
    plan["command"] = benchName(bench);
    for (std::size_t job = 0; job < count(); ++job) plan["keys"].push_back(keyOf(job));
    const std::string text = jsonText(plan) + "\n";
    const std::string path =
        std::filesystem::absolute(store.pathOf(hashOf(text).substr(0, 8) + std::string(benchPlanEnding))).string();
    writeFile(path, text);

    std::vector<std::string> commands;
    for (std::size_t job = 0; job < count(); ++job) {
        if (isDone(job)) continue;
        commands.push_back(fmt::format("{} bench --job {}", os::commandWord(program),
                                       os::commandWord(fmt::format("{}:{}", path, job + 1))));
    }
    return commands;
}

}  // namespace ipmscope
