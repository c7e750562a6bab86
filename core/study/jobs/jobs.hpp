#pragma once

#include <functional>
#include <stop_token>

#include "core/study/requests/request.hpp"

namespace ipmscope {

/// What is kept of a run that belongs to a sweep, a bench or a volume.
struct JobResult {
    Summary summary{};
    /// The options that were settled for it: a sweep's rule, or the tolerance that hindsight picked for a bench.
    Options chosen{};
    /// Where the truth is known: the relative L2 error, as a mean over the materials.
    std::optional<double> error{};

    /// The rest is for a slice. One without a misfit poses no problem, and has no image.
    std::optional<double> misfit{};
    /// ‖w‖, by which the misfits add up.
    double dataNorm = 0;
    std::vector<Notice> notices{};
    std::vector<Doubt> doubts{};

    Status status() const { return summary.verdict.status; }
    bool operator==(const JobResult&) const = default;
};

/// A job that has just been tried.
struct Attempt {
    std::size_t job = 0;
    JobResult result{};
    /// Empty unless it is a slice's.
    Array image{};
    /// All that it read or tried to, as they were then.
    std::vector<FileStamp> files{};
    /// The machine failed it, and its verdict has the cause. That is no result, since another attempt may succeed.
    bool hasFailedInPassing = false;

    bool hasResult() const { return !hasFailedInPassing && result.status() != Status::Cancelled; }
};

class JobStore;

/// Runs that belong together, of which each can be made alone: a sweep's cells, a bench's runs, a volume's slices.
class Jobs {
public:
    virtual ~Jobs() = default;

    virtual std::size_t count() const = 0;
    /// Such as "eps 0.01, seed 2".
    virtual std::string titleOf(std::size_t job) const = 0;
    /// Under which a store keeps its result. The name must differ if any of the job's options does.
    virtual std::string fileOf(std::size_t job) const = 0;
    virtual bool isDone(std::size_t job) const = 0;
    /// For each run, in seconds.
    virtual double timeLimit() const { return infinity; }

    /// Fills in the attempt's result, and may throw. It holds the time limit by a Deadline.
    virtual void make(Attempt& attempt, const std::stop_token& stop) = 0;
    virtual void take(std::size_t job, const JobResult& result) = 0;
    /// A word for how a job that has been taken ended.
    virtual std::string outcomeOf(std::size_t /*job*/, const JobResult& result) const {
        return statusName(result.status());
    }
    /// For jobs that are named after their input: takes the name of the store's `unfinishedPlan` for the same
    /// command, if the input has changed since.
    virtual void carryOn(const JobStore& /*store*/) {}
    /// Writes into the store the plan by which its results are gathered. Returns independent shell commands of
    /// `program` that make what is not done yet.
    virtual std::vector<std::string> shareOut(const JobStore& store, const std::string& program) = 0;

    std::size_t countDone() const;
};

}  // namespace ipmscope
