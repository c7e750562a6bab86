#pragma once

#include <string>

namespace ipmscope::tiff {

/// What ImageJ, tifffile or an OME writer says of a whole file, in the description of its first page.
struct Description {
    bool byImageJ = false;
    /// How many pages there should be; 0 if it does not say.
    double pages = 0;
    /// A true value is offset + slope × the stored one.
    double offset = 0;
    double slope = 1;
    double channels = 1;
    /// ImageJ's lengths; zero where it gives none.
    std::string unit{};
    double spacing = 0;
    double zOrigin = 0;
    double pixelSize = 0;
    bool isOwnVolume = false;
};

/// A line of the description that tells our volumes from stacks of projections.
constexpr std::string_view ownVolumeMark = "ipmscope=volume";

/// Throws an InputError if the pages are no plain stack, or their calibration is not a straight line.
Description parseDescription(const std::string& text, double pixels, double samplesInPixel, bool allowsChannels);

}  // namespace ipmscope::tiff
