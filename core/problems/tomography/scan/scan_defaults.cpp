#include "core/problems/tomography/scan/scan_defaults.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/io/file.hpp"
#include "core/problems/tomography/scan/scan_angles.hpp"
#include "core/support/text.hpp"

namespace ipmscope {
namespace {

/// At the detector, which in a fan beam is larger than what some files give.
std::optional<double> binSizeInFiles(const ScanOptions& options, const Dataset& scan) {
    if (!scan.has("bin-size")) return std::nullopt;
    const std::optional<Fan> fan = scan.has("bin-size-at-axis") ? fanOf(options) : std::nullopt;
    return scan.number("bin-size") * (fan ? fan->sourceDetector / fan->sourceOrigin : 1);
}

}  // namespace

std::string lengthUnitOf(const ScanOptions& options, const Dataset& scan) {
    if (options.lengthUnit) return *options.lengthUnit;
    const bool keepsLength = options.binSize == binSizeInFiles(options, scan) ||
                             (scan.has("source-origin") && options.sourceOrigin == scan.number("source-origin"));
    if (std::string unit = join(scan.lines("length-unit"), ""); keepsLength && !unit.empty()) return unit;
    return *options.binSize == 1 ? "bins" : "units";
}

std::optional<Notice> noticeOnLengthUnit(const ScanOptions& options, const Dataset& scan) {
    ScanOptions unnamed = options;
    unnamed.lengthUnit.reset();
    const std::string own = lengthUnitOf(unnamed, scan);
    if (!options.lengthUnit || own == "units" || own == options.lengthUnit) return std::nullopt;
    return Notice{
        Notice::Kind::Other,
        fmt::format("--length-unit converts nothing: a bin of {:g} {} now counts as {:g} {}. --bin-size gives "
                    "its true width.",
                    *options.binSize, own == "bins" ? "bin" : own, *options.binSize, *options.lengthUnit)};
}

void takeDefaultsFromFiles(ScanOptions& options, const Dataset& scan) {
    const auto number = [&](const char* name) {
        return scan.has(name) ? std::optional(scan.number(name)) : std::nullopt;
    };
    const auto word = [&](const char* name) { return join(scan.lines(name), ""); };
    if (!options.sourceOrigin) options.sourceOrigin = number("source-origin");
    if (!options.sourceDetector) options.sourceDetector = number("source-detector");
    if (!options.binSize) options.binSize = binSizeInFiles(options, scan).value_or(1);
    if (!options.axisOffset) options.axisOffset = NumberOrAuto{number("axis-offset")};
    if (!options.slice && scan.has("slice")) options.slice = static_cast<int>(scan.number("slice"));
    if (!options.layout) options.layout = choiceNamed<SinogramLayout>(word("layout"));
    if (!options.axes && scan.has("axes")) options.axes = word("axes");
    if (!options.data) options.data = choiceNamed<DataKind>(word("data"));
    if (!options.data && (scan.has("white1") || options.white)) options.data = DataKind::Counts;
    if (!options.weighting) options.weighting = Weighting::None;
}

void settleLayout(ScanOptions& options, const Dataset& scan) {
    const Array& sinogram = scan.array("sinogram1");
    if (scan.has("sinogram2") && scan.array("sinogram2").shape != sinogram.shape) {
        throw InputError(fmt::format("the two sinograms differ in shape: {} and {}", shapeText(sinogram.shape),
                                     shapeText(scan.array("sinogram2").shape)),
                         "sinogram");
    }
    if (!usesAngleList(options, scan)) {
        if (!options.layout) options.layout = SinogramLayout::AnglesFirst;
        return;
    }
    const std::size_t count = scan.array("angles").values.size();
    const bool fitsOnlyColumns = count != sinogram.shape[0] && count == sinogram.shape[1];
    if (!options.layout)
        options.layout = fitsOnlyColumns ? SinogramLayout::DetectorsFirst : SinogramLayout::AnglesFirst;
    if (count == sinogram.shape[options.hasAnglesFirst() ? 0 : 1]) return;
    const bool fitsOther = std::ranges::count(sinogram.shape, count) > 0;
    throw InputError(
        fmt::format("there are {} angles, but the sinogram is {}{}{}", count, shapeText(sinogram.shape),
                    fitsOther ? " and --layout is " + wordOf(*options.layout) : ", so they fit neither axis",
                    asAfterword(scan.lines("notices"))),
        fitsOther ? "layout" : "angle-file");
}

}  // namespace ipmscope
