#pragma once

#include "core/study/sweeps/sweep.hpp"

namespace ipmscope {

struct Gathered {
    /// A job that is missing, or was cancelled, has a cell without a result.
    Sweep sweep;
    /// The files that it was made from.
    std::vector<std::string> files;
    std::vector<std::string> notices;
};

/// Makes a sweep of saved runs. Takes studies, folders of them, and the plans of jobs. Throws InputError unless
/// they are all of one sweep.
Gathered gatherSweep(const std::vector<std::string>& paths, const std::stop_token& stop = {});

}  // namespace ipmscope
