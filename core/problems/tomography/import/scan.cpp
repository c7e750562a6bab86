#include "core/problems/tomography/import/scan.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/io/file.hpp"
#include "core/problems/tomography/import/log_data.hpp"
#include "core/problems/tomography/import/rotation_axis.hpp"
#include "core/problems/tomography/import/scan_guess.hpp"
#include "core/problems/tomography/tomography_options.hpp"
#include "core/support/text.hpp"

namespace ipmscope {
namespace {

using Notices = std::vector<std::string>;

void takeDefaultsFromFiles(Options& options, const Dataset& scan) {
    for (const char* name : {"bin-size", "source-origin", "source-detector", "axis-offset"}) {
        if (scan.has(name)) options.setDefault(name, scan.number(name));
    }
    if (scan.has("slice")) options.setDefault("slice", static_cast<std::int64_t>(scan.number("slice")));
    for (const char* name : {"layout", "data", "angle-unit"}) {
        if (scan.has(name)) options.setDefault(name, join(scan.lines(name), ""));
    }
    options.setDefaults({{"bin-size", 1.0}, {"axis-offset", "auto"}, {"data", "log"}, {"angle-unit", "deg"}});
}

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

void settleLayout(Options& options, const Dataset& scan, Notices& notices) {
    const Array& sinogram = scan.array("sinogram1");
    if (scan.has("sinogram2") && scan.array("sinogram2").shape != sinogram.shape) {
        throw InputError(fmt::format("the two sinograms differ in shape: {} and {}", shapeText(sinogram.shape),
                                     shapeText(scan.array("sinogram2").shape)),
                         "sinogram");
    }
    if (!usesAngleList(options, scan)) {
        options.setDefault("layout", "angles-first");
        if (const auto guess = guessLayout(sinogram); guess && !options.is("layout", *guess)) {
            notices.push_back(fmt::format("The sinogram is read as {}, but looks {}; see --layout.",
                                          options.text("layout"), *guess));
        }
        return;
    }
    const std::size_t count = scan.array("angles").values.size();
    options.setDefault(
        "layout", count != sinogram.shape[0] && count == sinogram.shape[1] ? "detectors-first" : "angles-first");
    if (count == sinogram.shape[options.is("layout", "angles-first") ? 0 : 1]) return;
    const bool fitsOther = std::ranges::count(sinogram.shape, count) > 0;
    throw InputError(
        fmt::format("there are {} angles, but the sinogram is {}{}{}", count, shapeText(sinogram.shape),
                    fitsOther ? " and --layout is " + options.text("layout") : ", so they fit neither axis",
                    asAfterword(scan.lines("notices"))),
        fitsOther ? "layout" : "angle-file");
}

void compareWithOwnAngles(ConstSpan angles, const Options& options, const Dataset& scan, Notices& notices) {
    if (!scan.has("angles") || angles.size() < 2 || scan.array("angles").values.size() != angles.size()) return;
    Vector own = scan.array("angles").values;
    if (!options.is("angle-unit", "rad")) scale(radiansPerDegree, own);
    Vector difference = own;
    addScaled(-1, angles, difference);
    if (maxAbs(difference) <= std::abs(angles[1] - angles[0]) / 2) return;
    notices.push_back(
        fmt::format("--angle-range is used, but the file's own angles differ: they run from {:.4g}° to {:.4g}°.",
                    own.front() / radiansPerDegree, own.back() / radiansPerDegree));
}

Vector anglesOf(const Options& options, const Dataset& scan, std::size_t count, Notices& notices) {
    if (count > mostAngles) {
        throw InputError(fmt::format("the sinogram has {} angles, past the limit of {}", count, mostAngles),
                         "sinogram");
    }
    Vector angles;
    const bool inRadians = usesAngleList(options, scan) && options.is("angle-unit", "rad");
    if (usesAngleList(options, scan)) {
        angles = scan.array("angles").values;
        if (!inRadians) scale(radiansPerDegree, angles);
    } else {
        const Vector range = numbersOf(options, "angle-range", 2, ':');
        angles = evenAngles(count, range[0], range[1]);
        compareWithOwnAngles(angles, options, scan, notices);
    }
    const std::string option = options.has("angle-range") ? "angle-range" : "angle-file";
    const auto [least, most] = std::ranges::minmax(angles);
    if (!(norm(angles) < 1e12)) throw InputError("the angles must be finite, and of a sensible size", option);
    if (least == most) throw InputError("all the angles are the same; see --" + option, option);
    const double degrees = (most - least) / radiansPerDegree;
    if (!inRadians && degrees < 7) {
        notices.push_back(
            fmt::format("The angles span only {:.3g}°. Are they in radians? See --angle-unit.", degrees));
    } else if (inRadians && degrees > 1000) {
        notices.push_back(
            fmt::format("The angles span {:.0f} turns. Are they in degrees? See --angle-unit.", degrees / 360));
    }
    return angles;
}

Vector logDataOfEnergy(const Options& options, const Dataset& scan, const std::string& energy, Notices& notices) {
    const Array& stored = scan.array("sinogram" + energy);
    Readings readings{options.is("layout", "angles-first") ? stored : stored.transposed(), {}, {}};
    if (scan.has("white" + energy)) readings.white = scan.array("white" + energy).values;
    if (scan.has("dark" + energy)) readings.dark = scan.array("dark" + energy).values;
    if (options.has("white")) readings.white.assign(readings.values.shape[1], options.real("white"));
    if (const auto guess = guessDataKind(stored); guess && !scan.has("data") && !options.is("data", *guess)) {
        notices.push_back(fmt::format("The sinogram is read as {} data, but looks like {}; see --data.",
                                      options.text("data"), *guess));
    }
    return logData(std::move(readings), options.text("data"), notices);
}

void settleAxis(Options& options, TomographyData& data) {
    if (options.is("axis-offset", "auto")) {
        const AxisEstimate axis = findRotationAxis(ConstSpan(data.w).first(data.geometry.rays()), data.geometry);
        data.geometry.axisOffset = std::round(100 * axis.offset) / 100 + 0.0;
        options.set("axis-offset", data.geometry.axisOffset);
        data.description.notices.push_back(fmt::format(
            "The rotation axis was found at column {:.2f}, counted from 0: an offset of {:.2f} bins.{}",
            data.geometry.axisIndex(), data.geometry.axisOffset,
            axis.trustworthy ? "" : " This scan says little about it; check it, or give --axis-offset."));
    }
    data.geometry.axisOffset = options.real("axis-offset");
}

/// Keeps every `every`th angle, and averages the bins in groups of `binning`.
void thinOut(TomographyData& data, std::size_t every, std::size_t binning) {
    const Geometry full = data.geometry;
    Geometry& kept = data.geometry;
    kept.bins = full.bins / binning;
    if (kept.bins < 2)
        throw InputError(fmt::format("--binning is {}, but there are only {} bins", binning, full.bins), "binning");
    const auto factor = static_cast<double>(binning);
    kept.binSize *= factor;
    kept.axisOffset = (full.axisOffset + static_cast<double>(full.bins % binning) / 2) / factor;
    kept.angles.clear();
    for (std::size_t k = 0; k < full.angles.size(); k += every) kept.angles.push_back(full.angles[k]);

    Vector w(data.w.size() / full.rays() * kept.rays());
    for (std::size_t at = 0; at < w.size(); ++at) {
        const std::size_t row = at / kept.rays() * full.angles.size() + at % kept.rays() / kept.bins * every;
        for (std::size_t k = 0; k < binning; ++k)
            w[at] += data.w[row * full.bins + at % kept.bins * binning + k] / factor;
    }
    data.w = std::move(w);
}

}  // namespace

TomographyData prepareScan(Options& options, const Dataset& scan) {
    TomographyData data;
    Notices& notices = data.description.notices;
    notices = scan.lines("notices");
    takeDefaultsFromFiles(options, scan);
    settleLayout(options, scan, notices);
    const std::vector<std::size_t>& shape = scan.array("sinogram1").shape;
    const std::size_t angleAxis = options.is("layout", "angles-first") ? 0 : 1;
    data.geometry = {anglesOf(options, scan, shape.at(angleAxis), notices), shape.at(1 - angleAxis),
                     options.real("bin-size"), 0, fanOf(options)};

    data.w = logDataOfEnergy(options, scan, "1", notices);
    data.materialNames = {"Attenuation"};
    if (scan.has("sinogram2")) {
        const Vector high = logDataOfEnergy(options, scan, "2", notices);
        data.w.insert(data.w.end(), high.begin(), high.end());
        if (!options.has("attenuation"))
            notices.emplace_back("Without --attenuation, the materials are taken to be PVC and iodine.");
        options.setDefault("attenuation", paperAttenuation);
        data.C = Attenuation(options);
        data.materialNames = {"Material 1", "Material 2"};
    }
    settleAxis(options, data);

    const double detectorWidth =
        static_cast<double>(data.geometry.bins) * data.geometry.binSize / data.geometry.magnification();
    options.setDefault("pixel-size", detectorWidth / options.real("level"));
    data.grid = {static_cast<std::size_t>(options.integer("level")), options.real("pixel-size")};
    thinOut(data, static_cast<std::size_t>(options.integer("every")),
            static_cast<std::size_t>(options.integer("binning")));
    checkTomographySize(data.geometry, data.grid, data.C.materials());

    const std::string source = options.texts(options.has("file") ? "file" : "sinogram").front();
    data.description.title = fmt::format("{}, level {}", fileName(source), data.grid.level);
    data.description.lengthUnit = join(scan.lines("length-unit"), "");
    if (data.description.lengthUnit.empty())
        data.description.lengthUnit = options.real("bin-size") == 1 ? "bins" : "units";
    return data;
}

}  // namespace ipmscope
