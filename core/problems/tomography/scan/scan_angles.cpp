#include "core/problems/tomography/scan/scan_angles.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/problems/tomography/tomography_options.hpp"
#include "core/support/error.hpp"
#include "core/support/text.hpp"

namespace ipmscope {
namespace {

std::string unitOfList(const Dataset& scan) {
    return scan.has("angle-unit") ? join(scan.lines("angle-unit"), "") : "deg";
}

Vector anglesOfRange(Options& options, std::size_t count, Description& description) {
    // The unit that a file gives is that of its own list.
    options.setDefault("angle-unit", "deg");
    Vector range = numbersOf(options, "angle-range", 2, ':');
    constexpr double mostRadians = 4.01 * std::numbers::pi;
    if (options.is("angle-unit", "rad") && std::abs(range[1] - range[0]) > mostRadians) {
        options.set("angle-unit", "deg");
        description.notices.push_back(
            fmt::format("--angle-range {} is far more than a turn in radians, so it is taken in degrees.",
                        options.text("angle-range")));
    }
    if (options.is("angle-unit", "rad")) scale(1 / radiansPerDegree, range);
    if (options.flag("include-stop") && count > 1)
        range[1] += (range[1] - range[0]) / static_cast<double>(count - 1);
    return evenAngles(count, range[0], range[1]);
}

void compareWithOwnAngles(ConstSpan angles, const Dataset& scan, Description& description) {
    if (!scan.has("angles") || angles.size() < 2 || scan.array("angles").values.size() != angles.size()) return;
    Vector own = scan.array("angles").values;
    if (unitOfList(scan) != "rad") scale(radiansPerDegree, own);
    Vector difference = own;
    addScaled(-1, angles, difference);
    if (maxAbs(difference) <= std::abs(angles[1] - angles[0]) / 2) return;
    description.notices.push_back(
        fmt::format("--angle-range is used, but the file's own angles differ: they run from {:.4g}° to {:.4g}°.",
                    own.front() / radiansPerDegree, own.back() / radiansPerDegree));
}

void doubtSpan(double degrees, bool inRadians, Description& description) {
    // A full turn in radians, read as degrees; and half a turn in degrees, read as radians, is far more.
    constexpr double leastDegrees = 7;
    constexpr double mostDegrees = 1000;
    if (!inRadians && degrees < leastDegrees) {
        description.doubts.push_back(
            {fmt::format("The angles span only {:.3g}°. Are they in radians? Try --angle-unit rad.", degrees),
             {{"angle-unit", "rad"}}});
    } else if (inRadians && degrees > mostDegrees) {
        description.doubts.push_back(
            {fmt::format("The angles span {:.0f} turns. Are they in degrees? Try --angle-unit deg.", degrees / 360),
             {{"angle-unit", "deg"}}});
    } else if (degrees > mostDegrees) {
        description.doubts.push_back(
            {fmt::format("The angles span {:.0f} turns. Check --angle-range or --angle-file.", degrees / 360)});
    }
}

}  // namespace

bool usesAngleList(const Options& options, const Dataset& scan) {
    if (options.has("angle-range") && options.has("angle-file")) {
        throw InputError("give either --angle-range or --angle-file, not both", "angle-range");
    }
    if (!options.has("angle-range") && !scan.has("angles")) {
        throw InputError(
            "this sinogram does not carry its angles; give --angle-range START:STOP, such as 0:180, or "
            "--angle-file",
            "angle-range");
    }
    return !options.has("angle-range");
}

Vector settleAngles(Options& options, const Dataset& scan, std::size_t count, Description& description) {
    if (count > mostAngles) {
        throw InputError(fmt::format("the sinogram has {} angles, past the limit of {}", count, mostAngles),
                         "sinogram");
    }
    Vector angles;
    if (usesAngleList(options, scan)) {
        options.setDefault("angle-unit", unitOfList(scan));
        angles = scan.array("angles").values;
        if (!options.is("angle-unit", "rad")) scale(radiansPerDegree, angles);
    } else {
        angles = anglesOfRange(options, count, description);
        compareWithOwnAngles(angles, scan, description);
    }
    if (options.is("turn", "reversed")) scale(-1, angles);
    const std::string option = options.has("angle-range") ? "angle-range" : "angle-file";
    const auto [least, most] = std::ranges::minmax(angles);
    if (!(norm(angles) < 1e12)) throw InputError("the angles must be finite, and of a sensible size", option);
    if (least == most) throw InputError("all the angles are the same; see --" + option, option);
    doubtSpan((most - least) / radiansPerDegree, options.is("angle-unit", "rad"), description);
    return angles;
}

}  // namespace ipmscope
