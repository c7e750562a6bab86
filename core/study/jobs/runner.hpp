#pragma once

#include <thread>

#include "core/study/jobs/jobs.hpp"
#include "core/support/error.hpp"

namespace ipmscope {

/// Its token stops when another does, or once the time is up.
class Deadline {
public:
    Deadline(double seconds, const std::stop_token& stop);

    std::stop_token token() const { return source_.get_token(); }

private:
    std::stop_source source_;
    std::stop_callback<std::function<void()>> passOn_;
    std::jthread timer_;
};

/// In seconds. Throws InputError.
double parseTimeLimit(std::string_view text);

/// Calls `make`, notes the files that it reads, and turns whatever it throws into a verdict. A run that is
/// cancelled without `stop` asking for it has met the time limit.
Attempt attempt(std::size_t job, const std::function<void(Attempt&)>& make, double timeLimit,
                const std::stop_token& stop);

/// Makes one job, which is taken if it has a result.
Attempt runJob(Jobs& jobs, std::size_t job, const std::stop_token& stop);

using JobProgress = std::function<void(const Attempt&)>;

/// Makes the jobs that are not done, in order, and tells `progress` of each. One that fails stops no other. Returns
/// early if asked to stop.
void runJobs(Jobs& jobs, const JobProgress& progress = {}, const std::stop_token& stop = {});

/// The same where all are needed: `progress` hears only of results, and at the end it throws Cancelled, or the
/// `failureOf` the first job that the machine failed.
void finishJobs(Jobs& jobs, const JobProgress& progress, const std::stop_token& stop);

/// Such as "slice 3 could not be solved: there is not enough memory", for one that has failed in passing.
InputError failureOf(const Jobs& jobs, const Attempt& attempt);

/// Such as "about 12 min left", if `made` jobs took so long; empty if it is soon.
std::string timeLeft(std::size_t left, std::size_t made, double seconds);

}  // namespace ipmscope
