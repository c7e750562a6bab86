#include "core/problems/tomography/tomography_options.hpp"

#include <fmt/core.h>

#include "core/ipm/rules/named_rule.hpp"
#include "core/problems/tomography/penalties/penalty.hpp"
#include "core/support/error.hpp"
#include "core/support/limits.hpp"

namespace ipmscope {

std::vector<Parameter> tomographyParameters(int defaultLevel) {
    using Kind = Parameter::Kind;
    std::vector<Parameter> parameters{
        {.name = "level",
         .label = "Level",
         .kind = Kind::Integer,
         .help = "Pixels along each side of the image.",
         .fallback = defaultLevel,
         .least = 16,
         .most = 1024,
         .prominent = true},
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
         .help = "The paper's block for each pixel; that with a coarse term for the image's smooth part; a "
                 "ramp filter; or none. Total variation has its own in place of the first three.",
         .choices = {"paper", "coarse", "fourier", "none"},
         .affectsProblem = false,
         .inOlderStudies = "paper"},
        {.name = "start",
         .label = "Start",
         .kind = Kind::Choice,
         .help = "The paper's fixed numbers, the flat image that fits best, or the filtered back-projection.",
         .choices = {"paper", "flat", "fbp"},
         .affectsProblem = false},
        {.name = "outer-step",
         .label = "Outer step",
         .kind = Kind::Choice,
         .help =
             "The ordinary step ends before the first bound. Under clipped, each pixel takes its whole step but "
             "keeps a tenth of its value, for as long as that makes progress.",
         .choices = {"ordinary", "clipped"},
         .affectsProblem = false,
         .inOlderStudies = "ordinary"},
        {.name = "precision",
         .label = "Precision",
         .kind = Kind::Choice,
         .help = "Of the projector in the inner solves. The outer test is always in double precision.",
         .choices = {"double", "single"},
         .affectsProblem = false,
         .inOlderStudies = "double"},
        {.name = "image-tol",
         .label = "Image tolerance",
         .help = "The run is also optimal once its steps put the image within this relative distance of the "
                 "converged one. 0 leaves it to the outer tolerance.",
         .least = 0,
         .most = 0.1,
         .affectsProblem = false,
         .inOlderStudies = 0.0},
        {.name = "classical",
         .label = "FBP and SIRT",
         .kind = Kind::Flag,
         .help = "After the run, also reconstruct by FBP with a Hann filter and by SIRT, to compare with.",
         .fallback = false,
         .affectsProblem = false,
         .inOlderStudies = false},
        {.name = "sirt-iterations",
         .label = "SIRT iterations",
         .kind = Kind::Integer,
         .help = "More sharpen SIRT's image, and let more noise into it.",
         .fallback = 100,
         .least = 1,
         .most = 1e5,
         .affectsProblem = false,
         .inOlderStudies = 100},
    };
    const std::vector<Parameter> ofPenalty = penaltyParameters();
    parameters.insert(parameters.begin() + 1, ofPenalty.begin(), ofPenalty.end());
    return parameters;
}

Options tomographyDefaults(const Options& chosen, const Dataset& data) {
    Options defaults{{"preconditioner", "paper"},
                     {"start", "paper"},
                     {"outer-step", "ordinary"},
                     {"precision", "double"},
                     {"image-tol", 0.0}};
    if (wantsPaperDefaults(chosen)) return defaults;
    // A corrector costs as much as a predictor here, and saves less than that. A common step length or another ε
    // gains nothing across the phantoms.
    defaults.set("correctors", 0);
    defaults.set("preconditioner", "coarse");
    defaults.set("start", "flat");
    const bool isQuick = presetOf(chosen).defaults == FamilyDefaults::Quick;
    const bool isTotalVariation = chosen.is("penalty", "tv");
    // Total variation has nine pairs for each pixel, and one of them always blocks the ordinary step.
    if ((isQuick || isTotalVariation) && (!chosen.has("rule") || ruleKind(chosen.text("rule")).step == &longStep()))
        defaults.set("outer-step", "clipped");
    // Among so many pairs, M_x and M_s settle slowly, and a clipped step does not wait for them.
    if (isTotalVariation && defaults.is("outer-step", "clipped") && !chosen.is("outer-step", "ordinary"))
        defaults.set("eps", 0.1);
    if (!isQuick) return defaults;

    defaults.set("preconditioner", "fourier");
    defaults.set("precision", "single");
    // A back-projection's noise is a poor start for total variation, and telling two materials apart multiplies it.
    const bool hasTwoEnergies = data.has("sinogram2") || (chosen.has("phantom") && !chosen.is("energies", "1"));
    if (!isTotalVariation && !hasTwoEnergies) defaults.set("start", "fbp");
    if (!chosen.is("method", "minres")) defaults.set("rule", "energy");
    // Whoever names a tolerance wants it met.
    constexpr double withinTwoInAThousand = 0.0018;
    if (!chosen.has("tol")) defaults.set("image-tol", withinTwoInAThousand);
    return defaults;
}

void upgradeTomography(Options& /*chosen*/, Options& inForce) {
    inForce.setDefault("start", wantsPaperDefaults(inForce) ? "paper" : "flat");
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
