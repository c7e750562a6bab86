#pragma once

#include "core/study/jobs/jobs.hpp"
#include "core/study/jobs/origin.hpp"
#include "core/study/jobs/result_log.hpp"

namespace ipmscope {

/// A folder that keeps each job as it is finished, so that a stop or a kill loses one at most, and separate
/// processes can share the work. A job's file is JSON, or a line of a ResultLog; if its name ends in .h5, it holds
/// an image too. Each names the file of its Origin. A plan is a JSON file that says which jobs belong together.
class JobStore {
public:
    /// Makes the folder if need be. Throws InputError.
    static JobStore open(const std::string& folder);
    /// The one in which a plan lies.
    static JobStore around(const std::string& plan);

    const std::string& folder() const { return folder_; }
    std::string pathOf(const std::string& file) const;

    /// Does nothing if the attempt has no result. Throws InputError.
    void keep(const std::string& file, const Attempt& attempt);
    /// Takes up the results that this build made from the files as they are now.
    void resume(Jobs& jobs);
    /// Takes up all results, wherever they were made, and returns `compareOrigins`.
    std::vector<std::string> gather(Jobs& jobs);
    /// Absent if it is missing or damaged.
    std::optional<JobResult> find(const std::string& file, bool mustBeCurrent = false);
    /// Notices on where the results that were found came from. Throws InputError if they were made from two
    /// versions of a file.
    std::vector<std::string> compareOrigins() const;
    /// The files from which the results that were found had been made.
    std::vector<std::string> inputs() const;

    /// Stands, in a plan's "marks", for this command as given in the working folder.
    std::string markOf(const std::string& command) const;
    /// The path of a plan with that mark, unless all its "files" are there and out of date. Work that was finished
    /// before its input changed is kept apart; work that was not is carried on.
    std::optional<std::string> unfinishedPlan(std::string_view ending, const std::string& command) const;

    /// Empty for a job that has none. Throws InputError.
    Array imageOf(const std::string& file) const;
    /// Removes the jobs' files, and the folder if that leaves it empty.
    void remove(const Jobs& jobs) const;

private:
    explicit JobStore(std::string folder) : folder_(std::move(folder)), log_(folder_) {}

    struct KnownOrigin {
        /// Absent for the results of a release that kept none.
        std::optional<Origin> origin{};
        std::optional<bool> isCurrent{};
    };
    KnownOrigin& originNamed(const std::string& file);
    bool has(const std::string& file);

    std::string folder_;
    ResultLog log_;
    /// By file. Many jobs share one, so each is read and checked once.
    std::map<std::string, KnownOrigin> origins_;
    /// The files of the last job that was kept, and the name of their origin.
    std::optional<std::pair<std::vector<FileStamp>, std::string>> lastKept_;
};

/// The paths in a folder whose names end so, in order.
std::vector<std::string> filesIn(const std::string& folder, std::string_view ending);

/// `path` if it is no folder; else the only plan in it whose name ends so, or nothing if it has none. Throws
/// InputError if there are several. `kinds` is a plural, such as "sweeps".
std::optional<std::string> planIn(const std::string& path, std::string_view ending, const std::string& kinds);

/// Hands a plan to `take`. Throws an InputError that names the file if it is damaged.
void readPlan(const std::string& path, const std::function<void(const Json&)>& take);

/// Such as "afiro-5e1f09c2", from a file's name or a title, and a checksum.
std::string planName(const std::string& stem, std::uint32_t checksum);
/// The `planName` with which a plan's file begins.
std::string nameOfPlan(const std::string& path);

}  // namespace ipmscope
