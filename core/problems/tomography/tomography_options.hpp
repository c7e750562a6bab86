#pragma once

#include "core/problems/family.hpp"
#include "core/problems/tomography/projector/geometry.hpp"

namespace ipmscope {

/// PVC and iodine at 30 and 50 kV, as in the paper.
constexpr const char* paperAttenuation = "1.491,8.561,0.456,12.32";

constexpr std::size_t mostAngles = 20'000;

/// The options that simulated and measured scans share.
std::vector<Parameter> tomographyParameters(int defaultLevel);

/// Their defaults for how they are solved.
Options tomographyDefaults(const Options& chosen, const Dataset& data);

/// Gives the runs of an older study the start that they had.
void upgradeTomography(Options& chosen, Options& inForce);

/// The fan that the options describe, if any.
std::optional<Fan> fanOf(const Options& options);

/// Throws InputError if the source would lie inside the image, or the memory at hand will not do.
void checkTomographySize(const Geometry& geometry, const Grid& grid, std::size_t materials);

}  // namespace ipmscope
