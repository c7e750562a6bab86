#pragma once

#include "core/study/benches/bench.hpp"

namespace ipmscope {

struct ProblemSet {
    std::vector<BenchProblem> problems{};
    /// The lists and tables that were read to make it.
    std::vector<std::string> files{};
    std::vector<std::string> notices{};
};

/// Whether it is a folder, or a list with a problem and its options on each line.
bool isProblemSet(const std::string& path);

/// Each of `sources` is a problem, a folder of them or a list. `flags` hold for all, before their own. Throws
/// InputError only for a fault in `flags` or in a list; a problem that cannot be read is one of the set.
ProblemSet collectProblems(const std::vector<std::string>& sources, const std::string& flags = {});

/// From a table with the columns `file` and `objective`. A row is for the file that its path leads to, from the
/// table's folder or from ours; or else for the one whose path ends as it does. Throws InputError where that is
/// ambiguous.
void addOptima(ProblemSet& set, const std::string& path);

}  // namespace ipmscope
