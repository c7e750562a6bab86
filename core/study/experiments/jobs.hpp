#pragma once

#include "core/study/experiments/sweep.hpp"

/// A sweep as separate commands, for GNU parallel or a cluster, and the gathering of their studies.
namespace ipmscope {

/// One shell command for each cell, which saves its run as a study in `folder`. The folder gets a list of the jobs,
/// by which `gatherSweep` knows what is missing, and another sweep knows to take other names.
std::vector<std::string> planJobs(const Sweep& sweep, const std::string& folder, const std::string& program);

struct Gathered {
    /// A job that is missing, or was cancelled, has a cell without a result.
    Sweep sweep;
    /// The files that it was made from.
    std::vector<std::string> files;
};

/// Takes studies, folders of them, and lists of jobs. Throws InputError unless they are all of one sweep.
Gathered gatherSweep(const std::vector<std::string>& paths, const std::stop_token& stop = {});

/// A line that counts the cells without a result, then one with the settings of each. Empty if there are none.
std::string missingJobs(const std::vector<SweepCell>& cells);

}  // namespace ipmscope
