#pragma once

#include "core/study/run.hpp"
#include "core/study/sweep.hpp"

namespace ipmscope {

/// A run with what the user has said about it.
struct KeptRun {
    Run run;
    /// Empty until the user renames it.
    std::string name{};
    bool pinned = false;
    bool hidden = false;
    /// Which colour it has in every plot.
    int colour = 0;
    /// Tells runs apart while a study is open. It is not saved.
    int id = 0;
};

struct Study {
    std::vector<KeptRun> runs;
    std::size_t selected = 0;
    std::optional<Sweep> sweep{};
};

/// For each run, the user's name, or else one made of what sets it apart from the others.
std::vector<std::string> runNames(const std::vector<KeptRun>& runs);

}  // namespace ipmscope
