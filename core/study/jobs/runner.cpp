#include "core/study/jobs/runner.hpp"

#include <fmt/format.h>

#include <condition_variable>

#include "core/support/stop_scope.hpp"

namespace ipmscope {

std::size_t Jobs::countDone() const {
    std::size_t done = 0;
    for (std::size_t job = 0; job < count(); ++job) done += isDone(job) ? 1 : 0;
    return done;
}

Deadline::Deadline(double seconds, const std::stop_token& stop)
    : passOn_(stop, [this] { source_.request_stop(); }) {
    if (seconds == infinity) return;
    timer_ = std::jthread([this, seconds](const std::stop_token& over) {
        std::mutex mutex;
        std::unique_lock lock(mutex);
        std::condition_variable_any().wait_for(lock, over, std::chrono::duration<double>(seconds),
                                               [] { return false; });
        source_.request_stop();
    });
}

double parseTimeLimit(std::string_view text) {
    return std::get<double>(
        Parameter{.name = "time-limit", .label = {}, .help = {}, .least = 1e-6, .most = 1e7}.parse(text));
}

Attempt attempt(std::size_t job, const std::function<void(Attempt&)>& make, double timeLimit,
                const std::stop_token& stop) {
    Attempt tried{job};
    Verdict& verdict = tried.result.summary.verdict;
    const auto refuse = [&](const std::string& cause, bool isPassing) {
        verdict = {Status::Refused, cause};
        tried.hasFailedInPassing = isPassing;
    };
    try {
        const ReadLog log(tried.files);
        make(tried);
    } catch (const Cancelled&) {
        verdict.status = Status::Cancelled;
    } catch (const InputError& error) {
        refuse(error.what(), error.fault().isPassing());
    } catch (const std::bad_alloc&) {
        refuse("there is not enough memory for this problem", true);
    } catch (const std::exception& error) {
        refuse(error.what(), true);
    }
    if (verdict.status == Status::Cancelled && !stop.stop_requested())
        verdict = {Status::TimeLimit, fmt::format("Reached the time limit of {:g} s.", timeLimit)};
    return tried;
}

Attempt runJob(Jobs& jobs, std::size_t job, const std::stop_token& stop) {
    const auto make = [&](Attempt& tried) {
        // What a run that timed out has left behind would slow this one down.
        waitForAbandonedWork(stop);
        jobs.make(tried, stop);
    };
    Attempt tried = attempt(job, make, jobs.timeLimit(), stop);
    if (tried.hasResult()) jobs.take(job, tried.result);
    return tried;
}

void runJobs(Jobs& jobs, const JobProgress& progress, const std::stop_token& stop) {
    for (std::size_t job = 0; job < jobs.count() && !stop.stop_requested(); ++job) {
        if (jobs.isDone(job)) continue;
        const Attempt tried = runJob(jobs, job, stop);
        if (progress && tried.result.status() != Status::Cancelled) progress(tried);
    }
}

void finishJobs(Jobs& jobs, const JobProgress& progress, const std::stop_token& stop) {
    std::optional<Attempt> failed;
    const auto sort = [&](const Attempt& tried) {
        if (tried.hasResult() && progress) progress(tried);
        if (!tried.hasResult() && !failed) failed = tried;
    };
    runJobs(jobs, sort, stop);
    throwIfCancelled(stop);
    if (failed) throw failureOf(jobs, *failed);
}

InputError failureOf(const Jobs& jobs, const Attempt& attempt) {
    return {{Fault::Kind::System},
            fmt::format("{} could not be solved: {}", jobs.titleOf(attempt.job),
                        attempt.result.summary.verdict.message)};
}

std::string timeLeft(std::size_t left, std::size_t made, double seconds) {
    const double time = made == 0 ? 0 : seconds / static_cast<double>(made) * static_cast<double>(left);
    if (time < 10) return {};
    if (time < 100) return fmt::format("about {:.0f} s left", time);
    return time < 6000 ? fmt::format("about {:.0f} min left", time / 60)
                       : fmt::format("about {:.1f} h left", time / 3600);
}

}  // namespace ipmscope
