#include "core/problems/tomography/tomography_options.hpp"

#include <fmt/format.h>

#include "core/ipm/rules/named_rule.hpp"
#include "core/support/error.hpp"
#include "core/support/limits.hpp"

namespace ipmscope {

const OptionTable<ClassicalOptions>& classicalOptions() {
    static const OptionTable<ClassicalOptions> table{
        {&ClassicalOptions::classical,
         {.name = "classical",
          .label = "FBP and SIRT",
          .help = "After the run, also reconstruct by FBP with a Hann filter and by SIRT, to compare with.",
          .fallback = false,
          .affectsProblem = false,
          .inOlderStudies = false}},
        {&ClassicalOptions::sirtIterations,
         {.name = "sirt-iterations",
          .label = "SIRT iterations",
          .help = "More iterations sharpen SIRT's image, but let more noise into it.",
          .fallback = 100,
          .least = 1,
          .most = 1e5,
          .affectsProblem = false,
          .inOlderStudies = 100,
          .lacks = [](const Options& inForce) -> std::string {
              return inForce.is("classical", "true") ? "" : "--classical";
          }}},
    };
    return table;
}

OptionTable<TomographyOptions> tomographyOptions(int defaultLevel) {
    using Kind = Parameter::Kind;
    const OptionTable<TomographyOptions> own{
        {&TomographyOptions::level,
         {.name = "level",
          .label = "Image size",
          .help = "Pixels along each side of the image.",
          .fallback = defaultLevel,
          .least = 16,
          .most = 1024,
          .prominent = true}},
        {&TomographyOptions::attenuation,
         {.name = "attenuation",
          .label = "Attenuation",
          .kind = Kind::Text,
          .help = "The attenuation coefficients c11,c12,c21,c22: a row for each energy, low first, and a column "
                  "for each material.",
          .whenAbsent = "for two energies",
          .lacks = lackOfTwoEnergies}},
        {&TomographyOptions::sourceOrigin,
         {.name = "source-origin",
          .label = "Source to axis",
          .help = "For a fan beam: the distance from the source to the rotation axis.",
          .least = 1e-12,
          .most = 1e12,
          .whenAbsent = "for a fan beam"}},
        {&TomographyOptions::sourceDetector,
         {.name = "source-detector",
          .label = "Source to detector",
          .help = "For a fan beam: the distance from the source to the detector.",
          .least = 1e-12,
          .most = 1e12,
          .whenAbsent = "for a fan beam"}},
        {&TomographyOptions::detector,
         {.name = "detector",
          .label = "Detector",
          .help = "For a fan beam: flat, or an arc around the source, along which the bins are measured.",
          .whenAbsent = "flat",
          .lacks = [](const Options& inForce) -> std::string {
              return inForce.has("source-origin") ? "" : "a fan beam";
          }}},
        Option<TomographyOptions>(
            {.name = "start",
             .label = "Start",
             .kind = Kind::Choice,
             .help = "The starting image: the paper's fixed values, the flat image that fits best, the filtered "
                     "back-projection (fbp), or a blurred fbp, which suits total variation.",
             .choices = wordsOf(ImageStart()),
             .affectsProblem = false}),
        {&TomographyOptions::outerStep,
         {.name = "outer-step",
          .label = "Outer step",
          .help = "The ordinary step is shortened so that no pixel reaches its bound. Under clipped, each pixel "
                  "takes its whole step but keeps at least a tenth of its value; if progress stalls, the ordinary "
                  "step takes over.",
          .affectsProblem = false,
          .inOlderStudies = "ordinary"}},
        Option<TomographyOptions>({.name = "precision",
                                   .label = "Precision",
                                   .kind = Kind::Choice,
                                   .help = "The floating-point precision of the projector in the inner solves. The "
                                           "outer test is always in double precision.",
                                   .choices = {"double", "single"},
                                   .affectsProblem = false,
                                   .inOlderStudies = "double"}),
        Option<TomographyOptions>({.name = "image-tol",
                                   .label = "Image tolerance",
                                   .help = "The run also ends as optimal once the image is estimated to be within "
                                           "this relative distance of the converged one. 0 turns this test off.",
                                   .least = 0,
                                   .most = 0.1,
                                   .affectsProblem = false,
                                   .inOlderStudies = 0.0}),
    };
    const std::vector<Parameter> ofPreconditioners = TomographyProblem::preconditioners().parameters(
        {.help = "Total variation uses a preconditioner of its own, unless you choose none.",
         .inOlderStudies = "paper"});
    return own.with(ofPreconditioners, 5).with(penaltyOptions(), 1).with(classicalOptions());
}

Options tomographyDefaults(const TomographyOptions& options, const SolverChoices& chosen, bool hasTwoEnergies) {
    const bool isPaper = chosen.wantsPaperDefaults();
    const bool isQuick = chosen.preset.defaults == FamilyDefaults::Quick;
    const bool isTotalVariation = options.penalty == Penalty::TotalVariation;
    // Total variation has nine pairs for each pixel, and one of them always blocks the ordinary step.
    const bool clips =
        !isPaper && (isQuick || isTotalVariation) && (!chosen.rule || ruleKind(*chosen.rule).step == &longStep());
    // Telling two materials apart multiplies a back-projection's noise.
    const ImageStart backProjected = isTotalVariation ? ImageStart::Blurred : ImageStart::BackProjection;
    const ImageStart tunedStart = isQuick && !hasTwoEnergies ? backProjected : ImageStart::Flat;
    const char* tunedPreconditioner = isQuick ? "fourier" : "coarse";
    constexpr double withinTwoInAThousand = 0.0018;
    Options defaults{{"preconditioner", isPaper ? "paper" : tunedPreconditioner},
                     {"start", wordOf(isPaper ? ImageStart::Paper : tunedStart)},
                     {"outer-step", wordOf(clips ? ImageStep::Clipped : ImageStep::Ordinary)},
                     {"precision", isQuick ? "single" : "double"},
                     // Whoever names a tolerance wants it met.
                     {"image-tol", isQuick && !chosen.hasTol ? withinTwoInAThousand : 0.0}};
    // A corrector costs as much as a predictor here, and saves less than that. A common step length or another ε
    // gains nothing across the phantoms.
    if (!isPaper) defaults.set("correctors", 0);
    // Among so many pairs, M_x and M_s settle slowly, and a clipped step does not wait for them.
    if (isTotalVariation && clips && options.outerStep != ImageStep::Ordinary) defaults.set("eps", 0.1);
    if (isQuick && chosen.method != Method::Minres) defaults.set("rule", "energy");
    return defaults;
}

void upgradeTomography(Options& /*chosen*/, Options& inForce) {
    inForce.setDefault("start",
                       wordOf(SolverChoices(inForce).wantsPaperDefaults() ? ImageStart::Paper : ImageStart::Flat));
}

std::optional<Fan> fanOf(const TomographyOptions& options) {
    const bool isArc = options.detector == DetectorShape::Arc;
    if (!options.sourceOrigin && !options.sourceDetector) {
        if (!isArc) return std::nullopt;
        throw InputError("--detector arc is for a fan beam; give --source-origin and --source-detector",
                         "detector");
    }
    if (!options.sourceOrigin || !options.sourceDetector) {
        throw InputError("a fan beam needs both --source-origin and --source-detector",
                         options.sourceOrigin ? "source-detector" : "source-origin");
    }
    const Fan fan{*options.sourceOrigin, *options.sourceDetector, isArc};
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
    if (geometry.fan && geometry.fan->isArc) {
        const double edge = std::max(-geometry.position(0), geometry.position(geometry.bins - 1));
        if (const double degrees = geometry.fan->angleAt(edge) / radiansPerDegree; degrees >= 90) {
            throw InputError(fmt::format("the arc reaches {:.0f}° from its central ray, but must stay below 90°; "
                                         "check --bin-size and --source-detector",
                                         degrees),
                             "detector");
        }
    }
    const auto bytes =
        static_cast<double>(grid.pixels() * materials * 300 + geometry.rays() * (150 + 100 * materials));
    requireMemory(bytes, fmt::format("level {} with {} angles", grid.level, geometry.angles.size()), "level");
}

}  // namespace ipmscope
