#pragma once

#include <optional>

#include "core/io/dataset.hpp"

namespace ipmscope {

/// How much the views' totals differ, against those of the bins. Far below 1 for a sinogram with its angles first.
double unlikeSinogram(const Array& array);

/// "counts" or "transmission", where a sinogram with its angles first can hardly be anything else.
std::optional<std::string> recogniseDataKind(const Array& sinogram, bool isFromDetector);

// What a plain array most likely is, as the value of the option that says so. Absent where it is not clear.

/// "log", "transmission" or "counts".
std::optional<std::string> guessDataKind(const Array& sinogram);

/// "angles-first" or "detectors-first".
std::optional<std::string> guessLayout(const Array& sinogram);

/// "0:180" or "0:360", for a sinogram with its angles first.
std::optional<std::string> guessAngleRange(const Array& sinogram);

}  // namespace ipmscope
