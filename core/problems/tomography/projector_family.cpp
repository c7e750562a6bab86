#include "core/problems/tomography/projector_family.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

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

void takeSinograms(const Dataset& scan, TomographyData& data) {
    const std::size_t rays = data.geometry.rays();
    data.w = scan.array("sinogram1").values;
    if (scan.has("sinogram2")) std::ranges::copy(scan.array("sinogram2").values, std::back_inserter(data.w));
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

TomographyData dataOfProjector(const ScanOptions& options, const Dataset& scan) {
    if (!scan.operators.contains("projector"))
        throw InputError("this kind of problem needs a projector, which only a program can give");
    TomographyData data;
    data.projector = scan.operators.at("projector");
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
    takeSinograms(scan, data);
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
        if (parameter.name == "pixel-size" || parameter.name == "length-unit") parameters.push_back(parameter);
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
