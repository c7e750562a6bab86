#include "core/problems/tomography/tomography_options.hpp"

#include <fmt/core.h>

#include "core/support/error.hpp"
#include "core/support/limits.hpp"

namespace ipmscope {

std::vector<Parameter> tomographyParameters(int defaultLevel) {
    using Kind = Parameter::Kind;
    return {
        {.name = "level",
         .label = "Level",
         .kind = Kind::Integer,
         .help = "Pixels along each side of the image.",
         .fallback = defaultLevel,
         .least = 16,
         .most = 1024,
         .prominent = true},
        {.name = "rho",
         .label = "ρ",
         .help = "The weight of ½‖x‖², which smooths the image.",
         .least = 0,
         .most = 1e30,
         .whenAbsent = "from the geometry"},
        {.name = "eta",
         .label = "η",
         .help = "The weight of x₁ᵀx₂, which keeps two materials apart; at most ρ, and 0.8ρ by default.",
         .least = 0,
         .most = 1e30,
         .whenAbsent = "for two energies"},
        {.name = "attenuation",
         .label = "Attenuation",
         .kind = Kind::Text,
         .help = "c11,c12,c21,c22: a row for each energy, low first, and a column for each material.",
         .whenAbsent = "for two energies"},
        {.name = "source-origin",
         .label = "Source to axis",
         .help = "For a fan beam: from the source to the rotation axis.",
         .least = 1e-12,
         .most = 1e12,
         .whenAbsent = "for a fan beam"},
        {.name = "source-detector",
         .label = "Source to detector",
         .help = "For a fan beam: from the source to the detector.",
         .least = 1e-12,
         .most = 1e12,
         .whenAbsent = "for a fan beam"},
        {.name = "preconditioner",
         .label = "Preconditioner",
         .kind = Kind::Choice,
         .help = "The paper's block for each pixel, or that with a coarse term for the image's smooth part.",
         .choices = {"paper", "coarse"},
         .affectsProblem = false,
         .inOlderStudies = "paper"},
    };
}

Options tomographyDefaults(const Options& chosen, const Dataset& /*data*/) {
    if (wantsPaperDefaults(chosen)) return {{"preconditioner", "paper"}};
    // A corrector costs as much as a predictor here, and saves less than that. A common step length or another ε
    // gains nothing across the phantoms.
    return {{"preconditioner", "coarse"}, {"correctors", 0}};
}

std::optional<Fan> fanOf(const Options& options) {
    if (!options.has("source-origin") && !options.has("source-detector")) return std::nullopt;
    for (const char* name : {"source-origin", "source-detector"}) {
        if (!options.has(name))
            throw InputError("a fan beam needs both --source-origin and --source-detector", name);
    }
    const Fan fan{options.real("source-origin"), options.real("source-detector")};
    if (fan.sourceDetector < fan.sourceOrigin) {
        throw InputError(
            fmt::format("--source-detector is {}, but must be at least --source-origin, {}: it is measured "
                        "from the source",
                        fan.sourceDetector, fan.sourceOrigin),
            "source-detector");
    }
    return fan;
}

void checkTomographySize(const Geometry& geometry, const Grid& grid, std::size_t materials) {
    if (const double corner = grid.width() / std::numbers::sqrt2;
        geometry.fan && geometry.fan->sourceOrigin <= corner) {
        throw InputError(
            fmt::format("--source-origin is {}, which puts the source inside the image; its corners are {:.4g} "
                        "from the axis",
                        geometry.fan->sourceOrigin, corner),
            "source-origin");
    }
    const auto bytes =
        static_cast<double>(grid.pixels() * materials * 300 + geometry.rays() * (150 + 100 * materials));
    requireMemory(bytes, fmt::format("level {} with {} angles", grid.level, geometry.angles.size()), "level");
}

}  // namespace ipmscope
