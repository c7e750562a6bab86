#pragma once

#include "core/io/dataset.hpp"
#include "core/problems/notice.hpp"

namespace ipmscope {

enum class DataKind { Log, Transmission, Counts };
inline std::vector<std::string> wordsOf(DataKind /*any*/) {
    return {"log", "transmission", "counts"};
}

/// One energy's readings, with the angles first.
struct Readings {
    Array values;
    /// For each bin, with the beam open and shut; empty if they were not measured.
    std::vector<double> white;
    std::vector<double> dark;
};

/// What log data no longer tell of the readings.
struct Exposure {
    /// For each bin, the counts of the open beam; 1 where the data are not counts.
    std::vector<double> beam;
    /// For each reading, whether it was zero or less, and whether it was not measured. Both are filled in.
    std::vector<bool> isZero;
    std::vector<bool> isMissing;
};

/// With what is not finite filled in from its neighbours on the detector, or from another view.
Array withGapsFilled(Array readings);

/// Turns readings of any kind into line integrals. Zero counts and dead pixels
/// are filled in from their neighbours on the detector, with a notice. A view without any positive reading is left
/// not finite. `exposure` gets the beam and the zeros.
std::vector<double> logData(Readings readings, DataKind kind, std::vector<Notice>& notices,
                            Exposure* exposure = nullptr);

}  // namespace ipmscope
