#pragma once

#include "core/problems/tomography/scan/log_data.hpp"

namespace ipmscope {

enum class SinogramLayout { AnglesFirst, DetectorsFirst };
inline std::vector<std::string> wordsOf(SinogramLayout /*any*/) {
    return {"angles-first", "detectors-first"};
}

/// How much the views' totals differ, against those of the bins. Far below 1 for a sinogram with its angles first.
double unlikeSinogram(const Array& array);

/// Counts or transmission, where a sinogram with its angles first can hardly be anything else.
std::optional<DataKind> recogniseDataKind(const Array& sinogram, bool isFromDetector);

// What a plain array most likely is, as the value of the option that says so. Absent where it is not clear.

std::optional<DataKind> guessDataKind(const Array& sinogram);
std::optional<SinogramLayout> guessLayout(const Array& sinogram);

/// "0:180" or "0:360", for a sinogram with its angles first.
std::optional<std::string> guessAngleRange(const Array& sinogram);

}  // namespace ipmscope
