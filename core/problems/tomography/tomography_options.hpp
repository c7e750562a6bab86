#pragma once

#include "core/problems/tomography/penalties/penalty.hpp"
#include "core/problems/tomography/projector/geometry.hpp"

namespace ipmscope {

/// PVC and iodine at 30 and 50 kV, as in the paper.
constexpr const char* paperAttenuation = "1.491,8.561,0.456,12.32";

constexpr std::size_t mostAngles = 20'000;

enum class ImageStart { Paper, Flat, BackProjection, Blurred };
inline std::vector<std::string> wordsOf(ImageStart /*any*/) {
    return {"paper", "flat", "fbp", "blurred"};
}

enum class ImageStep { Ordinary, Clipped };
inline std::vector<std::string> wordsOf(ImageStep /*any*/) {
    return {"ordinary", "clipped"};
}

enum class DetectorShape { Flat, Arc };
inline std::vector<std::string> wordsOf(DetectorShape /*any*/) {
    return {"flat", "arc"};
}

/// The images to compare with.
struct ClassicalOptions {
    bool classical;
    int sirtIterations;
};

const OptionTable<ClassicalOptions>& classicalOptions();

/// What simulated and measured scans share.
struct TomographyOptions : PenaltyOptions, ClassicalOptions {
    int level;
    std::optional<std::string> attenuation;
    std::optional<double> sourceOrigin;
    std::optional<double> sourceDetector;
    std::optional<ImageStep> outerStep;
    std::optional<DetectorShape> detector;
};

OptionTable<TomographyOptions> tomographyOptions(int defaultLevel);

/// Their defaults for how they are solved.
Options tomographyDefaults(const TomographyOptions& options, const SolverChoices& chosen, bool hasTwoEnergies);

/// Gives the runs of an older study the start that they had.
void upgradeTomography(Options& chosen, Options& inForce);

/// The fan that the options describe, if any.
std::optional<Fan> fanOf(const TomographyOptions& options);

/// Throws InputError if the source would lie inside the image, an arc would reach behind it, or the memory at hand
/// will not do.
void checkTomographySize(const Geometry& geometry, const Grid& grid, std::size_t materials);

}  // namespace ipmscope
