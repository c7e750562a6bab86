#include "core/problems/tomography/projector_family.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/problems/operators/operator_rows.hpp"
#include "core/problems/operators/probes.hpp"
#include "core/problems/supplied_data.hpp"
#include "core/problems/tomography/scan/scan_options.hpp"

namespace ipmscope {
namespace {

Options projectorDefaults(const Options& chosen, const Dataset& scan) {
    Options defaults = tomographyDefaults(scanOptions().read(chosen), SolverChoices(chosen), scan.has("sinogram2"));
    defaults.erase("precision");
    if (isInSingle(scan)) defaults.set("tol", tolInSingle);
    return defaults;
}

void noteMismatch(const LinearOperator& R, std::vector<Notice>& notices) {
    // Projectors for graphics cards often pair two ways of interpolating.
    constexpr double mostMismatch = 0.05;
    constexpr double rounding = 1e-4;
    if (const double mismatch = checkAdjoint(R, "projector", mostMismatch); mismatch > rounding) {
        notices.push_back(
            {Notice::Kind::Reading,
             fmt::format("The projector's rmatvec differs from its transpose by about {:.2g}%, so the run "
                         "may stall short of the outer tolerance.",
                         100 * mismatch)});
    }
}

/// What was not measured stays infinite.
Vector logDataIn(const Dataset& scan, const std::string& energy, ScanOptions& options, Description& description) {
    const Array& given = scan.array("sinogram" + energy);
    Readings readings{withGapsFilled(given), {}, {}};
    if (scan.has("white" + energy)) readings.white = scan.array("white" + energy).values;
    if (scan.has("dark" + energy)) readings.dark = scan.array("dark" + energy).values;
    if (options.white) readings.white.assign(given.shape[1], *options.white);
    if (!options.data && !readings.white.empty()) options.data = DataKind::Counts;
    if (!options.data) {
        // Another kind of operator may have such data, so they are not converted unasked.
        options.data = DataKind::Log;
        if (const auto guess = guessDataKind(readings.values); guess && guess != DataKind::Log) {
            description.doubts.push_back(
                {Doubt::Kind::DataKind,
                 fmt::format(
                     "The sinogram is read as log data, but is highest at the detector's ends, so it looks like "
                     "{}; --data says which it is.",
                     wordOf(*guess)),
                 {{"data", wordOf(*guess)}}});
        }
    }
    if (options.data == DataKind::Log) return given.values;
    Vector w = logData(std::move(readings), *options.data, description.notices);
    for (std::size_t ray = 0; ray < w.size(); ++ray) {
        if (!std::isfinite(given.values[ray])) w[ray] = infinity;
    }
    return w;
}

void takeSinograms(const Dataset& scan, ScanOptions& options, TomographyData& data) {
    const std::size_t rays = data.geometry.rays();
    data.w = logDataIn(scan, "1", options, data.description);
    if (scan.has("sinogram2"))
        std::ranges::copy(logDataIn(scan, "2", options, data.description), std::back_inserter(data.w));
    for (std::size_t ray = 0; ray < rays; ++ray) {
        double& last = data.w[data.w.size() - rays + ray];
        if (std::isfinite(data.w[ray] + last)) continue;
        data.w[ray] = last = 0;
        data.missingRays.push_back(ray);
    }
    if (data.missingRays.size() == rays) throw InputError("the sinogram has no finite reading", "sinogram");
    if (data.missingRays.empty()) return;
    data.description.notices.push_back(
        {Notice::Kind::MissingReadings,
         fmt::format("Readings that are NaN or infinite are left out of the fit ({} of them).",
                     data.missingRays.size())});
}

TomographyData dataOfProjector(ScanOptions& options, const Dataset& scan) {
    TomographyData data;
    data.projector = matrixIn(scan, "projector");
    if (!data.projector) throw InputError("this kind of problem needs a projector, which only a program can give");
    data.grid = {imageRowsOf(scan), options.pixelSize.value_or(1)};
    data.geometry = {scan.array("angles").values, scan.array("sinogram1").shape.at(1)};
    scale(radiansPerDegree, data.geometry.angles);
    data.geometry.binSize = data.grid.width() / static_cast<double>(data.geometry.bins);
    data.description = {fmt::format("{}, level {}", suppliedTitleOf(scan), data.grid.level),
                        noticesOnPrecision(scan)};
    data.description.lengthUnit = options.lengthUnit.value_or(options.pixelSize ? "units" : "pixels");
    data.materialNames = {"Attenuation"};
    if (scan.has("sinogram2")) {
        if (!options.attenuation)
            throw InputError("two energies with your own projector need --attenuation", "attenuation");
        data.C = Attenuation(*options.attenuation);
        data.materialNames = {"Material 1", "Material 2"};
    }
    noteMismatch(*data.projector, data.description.notices);
    takeSinograms(scan, options, data);
    return data;
}

std::unique_ptr<Instance> buildOfProjector(Options& inForce, const Dataset& scan, const std::stop_token& stop) {
    return scanOptions().settle(inForce, [&](ScanOptions& options) {
        return makeTomography(dataOfProjector(options, scan), options, stop);
    });
}

}  // namespace

Family projectorFamily() {
    std::vector<Parameter> parameters = tomographyOptions(0).parameters();
    constexpr std::array ofOurProjector{"level", "source-origin", "source-detector", "detector", "precision"};
    std::erase_if(parameters,
                  [&](const Parameter& each) { return std::ranges::count(ofOurProjector, each.name) > 0; });
    for (const Parameter& parameter : scanOptions().parameters()) {
        constexpr std::array ofAnyScan{"data", "white", "pixel-size", "length-unit"};
        if (std::ranges::count(ofAnyScan, parameter.name) > 0) parameters.push_back(parameter);
    }
    std::ranges::find(parameters, "pixel-size", &Parameter::name)->help =
        "The width of a pixel, for scale bars and areas.";
    return {.name = "supplied-projector",
            .title = "Your projector",
            .parameters = parameters,
            .solvingDefaults = projectorDefaults,
            .build = buildOfProjector,
            .can = {.giveErrorBars = true}};
}

}  // namespace ipmscope
