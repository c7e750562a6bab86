#include "core/problems/tomography/scan/scan_angles.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/support/error.hpp"
#include "core/support/text.hpp"

namespace ipmscope {
namespace {

AngleUnit unitOfList(const Dataset& scan) {
    return choiceNamed<AngleUnit>(join(scan.lines("angle-unit"), "")).value_or(AngleUnit::Degrees);
}

Vector anglesOfRange(ScanOptions& options, std::size_t count, Description& description) {
    // The unit that a file gives is that of its own list.
    if (!options.angleUnit) options.angleUnit = AngleUnit::Degrees;
    Vector range = options.endsOfRange();
    constexpr double mostRadians = 4.01 * std::numbers::pi;
    if (options.isInRadians() && std::abs(range[1] - range[0]) > mostRadians) {
        options.angleUnit = AngleUnit::Degrees;
        description.notices.push_back(
            {Notice::Kind::AngleUnit,
             fmt::format("--angle-range {} is far more than a turn in radians, so it is taken in degrees.",
                         *options.angleRange),
             {{"angle-unit", "deg"}}});
    }
    if (options.isInRadians()) scale(1 / radiansPerDegree, range);
    if (options.includeStop && count > 1) range[1] += (range[1] - range[0]) / static_cast<double>(count - 1);
    return evenAngles(count, range[0], range[1]);
}

void compareWithOwnAngles(ConstSpan angles, const Dataset& scan, Description& description) {
    if (!scan.has("angles") || angles.size() < 2 || scan.array("angles").values.size() != angles.size()) return;
    Vector own = scan.array("angles").values;
    if (unitOfList(scan) != AngleUnit::Radians) scale(radiansPerDegree, own);
    Vector difference = own;
    addScaled(-1, angles, difference);
    if (maxAbs(difference) <= std::abs(angles[1] - angles[0]) / 2) return;
    description.notices.push_back(
        {Notice::Kind::OwnAngles,
         fmt::format("--angle-range is used, but the file's own angles differ: they run from {:.4g}° to {:.4g}°.",
                     own.front() / radiansPerDegree, own.back() / radiansPerDegree),
         {{"first", own.front() / radiansPerDegree}, {"last", own.back() / radiansPerDegree}}});
}

void doubtSpan(double degrees, bool inRadians, Description& description) {
    // A full turn in radians, read as degrees; and half a turn in degrees, read as radians, is far more.
    constexpr double leastDegrees = 7;
    constexpr double mostDegrees = 1000;
    if (!inRadians && degrees < leastDegrees) {
        description.doubts.push_back({Doubt::Kind::AngleUnit,
                                      fmt::format("The angles span only {:.3g}°. Are they in radians?", degrees),
                                      {{"angle-unit", "rad"}}});
    } else if (inRadians && degrees > mostDegrees) {
        description.doubts.push_back(
            {Doubt::Kind::AngleUnit,
             fmt::format("The angles span {:.0f} turns. Are they in degrees?", degrees / 360),
             {{"angle-unit", "deg"}}});
    } else if (degrees > mostDegrees) {
        description.doubts.emplace_back(
            Doubt::Kind::ManyTurns,
            fmt::format("The angles span {:.0f} turns. Check --angle-range or --angle-file.", degrees / 360));
    }
}

}  // namespace

bool usesAngleList(const ScanOptions& options, const Dataset& scan) {
    if (options.angleRange && options.angleFile) {
        throw InputError("give either --angle-range or --angle-file, not both", "angle-range");
    }
    if (!options.angleRange && !scan.has("angles")) {
        throw InputError(
            "this sinogram does not carry its angles; give --angle-range START:STOP, such as 0:180, or "
            "--angle-file",
            "angle-range");
    }
    return !options.angleRange;
}

Vector settleAngles(ScanOptions& options, const Dataset& scan, std::size_t count, Description& description) {
    if (count > mostAngles) {
        throw InputError(fmt::format("the sinogram has {} angles, past the limit of {}", count, mostAngles),
                         "sinogram");
    }
    Vector angles;
    if (usesAngleList(options, scan)) {
        if (!options.angleUnit) options.angleUnit = unitOfList(scan);
        angles = scan.array("angles").values;
        if (!options.isInRadians()) scale(radiansPerDegree, angles);
    } else {
        angles = anglesOfRange(options, count, description);
        compareWithOwnAngles(angles, scan, description);
    }
    if (options.turn == Turn::Reversed) scale(-1, angles);
    const std::string option = options.angleRange ? "angle-range" : "angle-file";
    const auto [least, most] = std::ranges::minmax(angles);
    if (!(norm(angles) < 1e12)) throw InputError("the angles must be finite, and of a sensible size", option);
    if (least == most) throw InputError("all the angles are the same; see --" + option, option);
    doubtSpan((most - least) / radiansPerDegree, options.isInRadians(), description);
    return angles;
}

}  // namespace ipmscope
