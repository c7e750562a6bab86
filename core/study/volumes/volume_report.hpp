#pragma once

#include "core/study/volumes/volume.hpp"

namespace ipmscope {

/// A volume's slices, summed up.
struct VolumeReport {
    explicit VolumeReport(const Volume& volume);

    /// Optimal only if every slice is. While some are missing it is cancelled, and else the first other status.
    Verdict verdict;
    /// Sums, of the objective and the work.
    OuterRecord totals;
    std::optional<double> misfit;
    /// The volume's own, and then each kind that only slices have, with their numbers.
    std::vector<std::string> notices;
    std::vector<Doubt> doubts;
    /// Such as "3,40-42"; empty if none is.
    std::string missing;
};

/// One JSON object, with the keys of a single run that have a sum, and "slices".
std::string summaryJson(const Volume& volume);

}  // namespace ipmscope
