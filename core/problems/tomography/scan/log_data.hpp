#pragma once

#include "core/io/dataset.hpp"

namespace ipmscope {

/// One energy's readings, with the angles first.
struct Readings {
    Array values;
    /// For each bin, with the beam open and shut; empty if they were not measured.
    std::vector<double> white;
    std::vector<double> dark;
};

/// With what is not finite filled in from its neighbours on the detector, or from another view.
Array withGapsFilled(Array readings);

/// Turns readings of the kind "log", "transmission" or "counts" into line integrals. Zero counts and dead pixels
/// are filled in from their neighbours on the detector, with a notice. A view without any positive reading is left
/// not finite.
std::vector<double> logData(Readings readings, const std::string& kind, std::vector<std::string>& notices);

}  // namespace ipmscope
