#pragma once

#include "core/study/benches/bench.hpp"
#include "core/study/measure/region.hpp"
#include "core/study/runs/run.hpp"
#include "core/study/sweeps/sweep.hpp"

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
    /// Whether only the user may remove it, as once it has been in a study's file. It is not saved.
    bool isLasting = false;
    /// For a baseline whose tolerance a search chose: what it is the best of, such as "best fixtol".
    std::string tunedAs{};
    /// As JSON, the regions that Python measured. A run whose functions are lost could not get their error bars
    /// again.
    std::string measuredRegions{};
};

/// A volume's settings, and where its slices are. The slices themselves are too large for a study.
struct KeptVolume {
    /// As the user gave it; absent for a volume that was only opened.
    std::optional<Request> request{};
    /// Which slices, as A:B, and the plan in the folder that has the finished ones; both empty likewise.
    std::string slices{};
    std::string plan{};
    /// The file that it was opened from, or last saved as; it may be empty.
    std::string file{};
    /// Where its three pictures cross, in shares of its width, height and slices. The regions were drawn there.
    std::array<double, 3> crossing{0.5, 0.5, 0.5};

    bool operator==(const KeptVolume&) const = default;
};

struct Study {
    std::vector<KeptRun> runs;
    std::size_t selected = 0;
    std::vector<Sweep> sweeps{};
    std::size_t selectedSweep = 0;
    std::vector<Bench> benches{};
    std::size_t selectedBench = 0;
    /// Problems that the user has typed and that no run has, such as those with a fault. The newest is last.
    std::vector<std::string> drafts{};
    Measuring measuring{};
    std::optional<KeptVolume> volume{};

    /// The selected one; null if there is none.
    const Sweep* sweep() const { return sweeps.empty() ? nullptr : &sweeps[selectedSweep]; }
    const Bench* bench() const { return benches.empty() ? nullptr : &benches[selectedBench]; }
};

/// In the window "ε=0.01" is enough, but the reader of an export must be told the rule too.
enum class Naming { Short, WithRule };

/// For each run, the user's name, or else one made of what sets it apart from the others.
std::vector<std::string> runNames(const std::vector<KeptRun>& runs, Naming naming = Naming::Short);

/// The files that its runs, sweeps and benches were read from.
std::vector<std::string> inputFiles(const Study& study);

}  // namespace ipmscope
