#include "core/problems/tomography/frames/frame_remarks.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/problems/tomography/frames/cone_beam.hpp"
#include "core/problems/tomography/frames/frame_survey.hpp"
#include "core/support/error.hpp"
#include "core/support/text.hpp"

namespace ipmscope {
namespace {

Notice turningNotice(double degrees, bool wasFound, double rows, double bins) {
    std::string sentence =
        wasFound ? fmt::format("The rotation axis was found to lean by {:g}°, and the frames are turned upright.",
                               degrees)
                 : fmt::format("The frames are turned upright for an axis that leans by {:g}°.", degrees);
    const double lean = std::abs(degrees) * radiansPerDegree;
    const double margin = std::ceil((rows - 1) / 2 - (rows - (bins - 1) * std::sin(lean)) / 2 / std::cos(lean));
    if (margin > 0) {
        sentence += fmt::format(" {} the frames at one side, where the nearest row stands in.",
                                2 * margin < rows
                                    ? fmt::format("Slices outside {:g} to {:g} leave", margin, rows - 1 - margin)
                                    : "Every slice leaves");
    }
    if ((rows - 1) / 2 * std::sin(lean) > 1) sentence += " Bins that come to lie beside them count as missing.";
    return {Notice::Kind::AxisTilt, sentence, {{"axis-tilt", degrees}}};
}

std::optional<Doubt> doubtOfLean(const std::optional<LeanFit>& fit, double turned, bool wasAuto,
                                 double longerSide) {
    if (!fit && !wasAuto) return std::nullopt;
    if (!fit) {
        return Doubt{
            Doubt::Kind::TiltedAxis,
            "The frames say little about how the rotation axis leans. Check the image, or give --axis-tilt "
            "in degrees."};
    }
    // Less than this is within the error of the fit, or moves the frames' edges by less than a third of a pixel.
    const double least = std::max({fit->spread, 0.1, 2 / (3 * longerSide) / radiansPerDegree});
    if (std::abs(fit->degrees - turned) <= least) return std::nullopt;
    const double degrees = std::round(100 * fit->degrees) / 100 + 0.0;
    return Doubt{Doubt::Kind::TiltedAxis,
                 fmt::format("The rotation axis leans by about {:.2g}° in the frames{}, so a slice mixes different "
                             "heights of the object.",
                             degrees, turned == 0 ? "" : fmt::format(", and not by {:g}°", turned)),
                 {{"axis-tilt", wasAuto ? Value(degrees) : Value("auto")}}};
}

void addDoubtOfLean(const Doubt& doubt, std::vector<Doubt>& doubts) {
    using enum Doubt::Kind;
    const auto isOfReading = [](const Doubt& other) {
        return other.kind == Axes || other.kind == DataKind || other.kind == AngleUnit ||
               other.kind == OtherReading;
    };
    // Either makes the frames look lopsided, and has to be mended first.
    const auto feignsLean = [](const Doubt& other) {
        return other.kind == UnevenBeam || other.remedy.has("angle-range");
    };
    if (doubt.remedy != Options()) {
        if (std::ranges::any_of(doubts, feignsLean)) return;
        std::erase_if(doubts, [](const Doubt& other) {
            return other.remedy == Options() &&
                   (other.kind == PoorFit || other.kind == OtherReading || other.kind == UnclearAxis);
        });
    }
    doubts.insert(std::ranges::find_if_not(doubts, isOfReading), doubt);
}

}  // namespace

void remarkOnFrames(ScanOptions& options, const Dataset& scan, const Geometry& geometry, Description& description) {
    if (!scan.has("frames-rows") || !scan.has("slice")) return;
    const double rows = scan.number("frames-rows");
    const double slice = scan.number("slice");
    if (const auto notice = ConeRows(geometry, rows).noticeFor(slice, slice))
        description.notices.push_back(*notice);

    if (!options.hasAnglesFirst()) {
        if (!options.axisTilt) return;
        throw InputError("--axis-tilt must know the order of the array's axes; give --axes bins,slices,angles",
                         "axis-tilt");
    }
    const auto bins = static_cast<double>(scan.array("sinogram1").shape[1]);
    const bool wasAuto = options.axisTilt && options.axisTilt->isAuto();
    const double turned = scan.has("axis-tilt") ? scan.number("axis-tilt") : 0;
    const std::optional<FrameSurvey> survey = FrameSurvey::keptIn(scan);
    const std::optional<LeanFit> fit = survey ? survey->lean(&geometry) : std::nullopt;
    for (const std::string& why : scan.lines("frames-unseen"))
        description.notices.push_back(
            {Notice::Kind::AxisTilt, fmt::format("Whether the rotation axis leans was not checked: {}.", why)});
    if (wasAuto) options.axisTilt->number = turned;
    if (turned != 0 || (wasAuto && fit)) description.notices.push_back(turningNotice(turned, wasAuto, rows, bins));

    if (survey && survey->liesAlongRows(geometry)) {
        // All else seems wrong too in a slice along the axis.
        description.doubts = {
            {Doubt::Kind::Axes,
             "The rotation axis seems to lie along the frames' rows, so slices and bins are swapped.",
             {{"axes", join(scan.lines("frames-transposed"), "")}}}};
    } else if (const auto doubt = doubtOfLean(fit, turned, wasAuto, std::max(rows, bins))) {
        addDoubtOfLean(*doubt, description.doubts);
    }
}

}  // namespace ipmscope
