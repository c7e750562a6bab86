#pragma once

#include "core/problems/tomography/tomography_data.hpp"

namespace ipmscope {

/// The noise of a scan's log data, whose numbers are taken to be independent.
struct DataNoise {
    /// `given` holds for every ray. Without it, the noise follows from the counts, or else from the data.
    DataNoise(const TomographyData& data, std::optional<double> given);

    /// The standard deviation of each number of `w`.
    Vector deviations;
    std::string sentence;
};

}  // namespace ipmscope
