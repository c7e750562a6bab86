#include "core/problems/tomography/penalties/penalty.hpp"

#include <fmt/format.h>

#include <cmath>

#include "core/problems/tomography/material_doubts.hpp"
#include "core/problems/tomography/penalties/constrained_problem.hpp"
#include "core/problems/tomography/penalties/default_weights.hpp"
#include "core/problems/tomography/penalties/pilot.hpp"
#include "core/problems/tomography/penalties/rough_solve.hpp"
#include "core/problems/tomography/penalties/weight_choice.hpp"
#include "core/support/error.hpp"
#include "core/support/limits.hpp"

namespace ipmscope {
namespace {

std::string lackOfEdgePenalty(const Options& inForce) {
    return inForce.is("penalty", "norm") ? "--penalty gradient or tv" : "";
}

/// The paper's ρ for these data, from which η follows under every penalty.
double usualRho(const TomographyData& data, double nu) {
    // In units of the data term's diagonal, so that the unit of length does not matter. For two materials, this
    // gives 556 on the simulated scan, whose own default is 811.
    constexpr double rhoOfTwo = 0.05;
    constexpr double rhoOfOne = 0.5;
    const Attenuation gram = data.C.gram();
    return data.rho.value_or(data.C.materials() == 2 ? rhoOfTwo * nu * (gram(0, 0) + gram(1, 1)) : rhoOfOne * nu);
}

/// Throws InputError if the options contradict each other or the data.
void settleSeparation(const TomographyData& data, PenaltyOptions& options) {
    if (data.C.materials() == 1) {
        if (options.fractions == Fractions::On)
            throw InputError("--fractions on is for two materials, and so needs two energies", "fractions");
        return;
    }
    const bool isPapers = options.penalty == Penalty::Norm || options.rho || options.eta;
    if (!options.separation) options.separation = isPapers ? Separation::Paper : Separation::Balanced;
    if (options.separation == Separation::Balanced && options.penalty == Penalty::Norm)
        throw InputError("--separation balanced is for --penalty gradient or tv; norm is the paper's problem",
                         "separation");
}

SmoothPenalty settleRhoAndEta(const TomographyData& data, double nu, const Fit& fit, PenaltyOptions& options) {
    // Convexity allows up to 1.
    constexpr double etaOverRho = 0.8;
    // Just enough to make the minimiser unique.
    const double leastCurvature = 0.001 * nu * fit.B.gram().leastDiagonal();
    const bool twoMaterials = data.C.materials() == 2;
    if (twoMaterials && !options.eta && options.separation == Separation::Balanced) options.eta = 0;
    if (!options.rho && options.penalty == Penalty::Norm) options.rho = usualRho(data, nu);
    if (!options.rho && !twoMaterials) options.rho = leastCurvature;
    if (!options.eta) options.eta = etaOverRho * options.rho.value_or(usualRho(data, nu));
    if (!options.rho) options.rho = *options.eta + leastCurvature;
    SmoothPenalty weights{*options.rho, twoMaterials ? *options.eta : 0};
    if (weights.eta > weights.rho) {
        throw InputError(fmt::format("--eta is {}, but must be at most --rho, {}, for the problem to be convex",
                                     weights.eta, weights.rho),
                         "eta");
    }
    return weights;
}

/// The problems that differ only in λ, and in the rays that are left out.
class Poser {
public:
    Poser(const TomographyData& data, const Projection& projection, PenaltyOptions& options)
        : isTotalVariation_(options.penalty == Penalty::TotalVariation),
          isCapped_(options.fractions == Fractions::On),
          fit_(data.C.materials() == 2 && options.separation == Separation::Balanced ? Fit::ofMaterials(data)
                                                                                     : Fit::ofEnergies(data)),
          smooth_(settleRhoAndEta(data, projection.nu(), fit_, options)) {
        if (options.penalty != Penalty::Norm) defaults_ = defaultWeights(data, fit_, projection, isTotalVariation_);
    }

    const WeightGuess& guess() const { return defaults_.guess; }

    std::unique_ptr<Instance> pose(TomographyData data, double weight, const std::stop_token& stop) const {
        const std::array lambda{weight * defaults_.shares[0], weight * defaults_.shares[1]};
        SmoothPenalty smooth = smooth_;
        Additions additions{.lambda = {}, .isCapped = isCapped_};
        if (!isTotalVariation_) {
            smooth.gradient = lambda;
            // With the shape of the fit, each material is blurred by itself and not into the other.
            smooth.mixedGradient = fit_.q * std::sqrt(lambda[0] * lambda[1]);
        } else if (weight > 0) {
            const Differences G(data.grid.level, data.C.materials());
            for (std::size_t m = 0; m < G.images(); ++m)
                additions.lambda.resize((m + 1) * G.edgesOfImage(), lambda.at(m));
        }
        if (fit_.isOfMaterials && !additions.lambda.empty()) {
            // A closer pilot gives no better image. In single precision, its rounding would differ from unit to
            // unit.
            constexpr double pilotTolerance = 0.05;
            const auto plain = std::make_shared<TomographyProblem>(data, fit_, smooth);
            const Result pilot = solveRoughly(ConstrainedProblem(plain, additions), pilotTolerance, false, stop);
            smooth.cost = costFromPilot(*plain, lambda, pilot.point.x);
            additions.products = pilot.summary.last.operatorProducts;
        }
        auto problem = std::make_unique<TomographyProblem>(std::move(data), fit_, std::move(smooth));
        if (additions.lambda.empty() && !isCapped_) return problem;
        return std::make_unique<ConstrainedProblem>(std::move(problem), additions);
    }

private:
    bool isTotalVariation_;
    bool isCapped_;
    Fit fit_;
    SmoothPenalty smooth_;
    DefaultWeights defaults_;
};

}  // namespace

std::string lackOfTwoEnergies(const Options& inForce) {
    const std::size_t files = inForce.texts("file").size() + inForce.texts("sinogram").size();
    // A scan that a program has supplied names no file. Once it has a ρ, two energies have their attenuations too.
    const bool isOneSupplied = files == 0 && inForce.has("rho") && !inForce.has("attenuation");
    const bool hasOne = inForce.has("phantom") ? inForce.is("energies", "1") : files == 1 || isOneSupplied;
    return hasOne ? "two energies" : "";
}

const OptionTable<PenaltyOptions>& penaltyOptions() {
    static const OptionTable<PenaltyOptions> table{
        {&PenaltyOptions::penalty,
         {.name = "penalty",
          .label = "Penalty",
          .help = "norm is the paper's ½ρ‖x‖² alone. gradient adds ½λ‖Gx‖², which blurs; tv adds the total "
                  "variation λ‖Gx‖₁, which keeps edges.",
          .fallback = "norm",
          .prominent = true,
          .excludes = {"weight", "separation"},
          .inOlderStudies = "norm"}},
        {&PenaltyOptions::weight,
         {.name = "weight",
          .label = "Weight λ",
          .help = "The weight of the penalty gradient or tv; a larger weight gives a smoother image. auto takes "
                  "the weight that best predicts views that were left out.",
          .least = 0,
          .most = 1e30,
          .choices = {"auto"},
          .whenAbsent = "for gradient, tv",
          .prominent = true,
          .slider = {{0.01, 100}},
          .sharedBySlices = true,
          .lacks = lackOfEdgePenalty}},
        {&PenaltyOptions::rho,
         {.name = "rho",
          .label = "ρ",
          .help = "The weight of ½‖x‖², which smooths the image.",
          .least = 0,
          .most = 1e30,
          .whenAbsent = "from the geometry",
          .sharedBySlices = true}},
        {&PenaltyOptions::eta,
         {.name = "eta",
          .label = "η",
          .help = "The weight of x₁ᵀx₂, which keeps two materials apart under --separation paper; at most ρ. The "
                  "default is 0.8ρ, with ρ from --rho or else the default of --penalty norm.",
          .least = 0,
          .most = 1e30,
          .whenAbsent = "for two energies",
          .sharedBySlices = true,
          .lacks = lackOfTwoEnergies}},
        {&PenaltyOptions::separation,
         {.name = "separation",
          .label = "Separation",
          .help = "How two materials are kept apart. paper adds η·x₁ᵀx₂, which shrinks the weaker material. "
                  "balanced gives each material its own weight and keeps their amounts; it is the default for the "
                  "penalties gradient and tv, unless ρ or η is given.",
          .whenAbsent = "for two energies",
          .sharedBySlices = true,
          .lacks =
              [](const Options& inForce) {
                  const std::string lack = lackOfTwoEnergies(inForce);
                  return lack.empty() ? lackOfEdgePenalty(inForce) : lack;
              }}},
        {&PenaltyOptions::fractions,
         {.name = "fractions",
          .label = "Volume fractions",
          .help = "With on, x₁ + x₂ ≤ 1 in each pixel. That sharpens the image if the attenuations are those of "
                  "the pure materials.",
          .whenAbsent = "off",
          .lacks = lackOfTwoEnergies}},
    };
    return table;
}

std::unique_ptr<Instance> makeTomography(TomographyData data, PenaltyOptions& options,
                                         const std::stop_token& stop) {
    const bool isTotalVariation = options.penalty == Penalty::TotalVariation;
    if (options.penalty == Penalty::Norm && options.weight)
        throw InputError("--weight is for --penalty gradient or tv; the weight of norm is --rho", "weight");
    if (isTotalVariation) {
        constexpr double bytesOfPixel = 2300;
        requireMemory(bytesOfPixel * static_cast<double>(data.grid.pixels() * data.C.materials()),
                      fmt::format("total variation at level {}", data.grid.level), "level");
    }
    const std::shared_ptr<const Projection> projection = Projection::of(data);
    if (projection->nu() == 0)
        throw InputError("no ray passes through the image; check the axis offset and the sizes", "axis-offset");
    data.rayWeights = withPixelError(data);
    settleSeparation(data, options);
    if (const auto doubt = doubtAboutEnergies(data)) data.description.doubts.push_back(*doubt);
    const Poser poser(data, *projection, options);
    if (options.penalty == Penalty::Norm) return poser.pose(std::move(data), 0, stop);

    if (options.weight && options.weight->isAuto()) {
        const auto pose = [&](TomographyData fewer, double lambda) {
            return poser.pose(std::move(fewer), lambda, stop);
        };
        options.weight->number = chooseWeight(data, poser.guess(), pose, stop);
    }
    if (!options.weight) options.weight = {poser.guess().usual};
    return poser.pose(std::move(data), *options.weight->number, stop);
}

std::unique_ptr<Instance> makeTomography(TomographyData data, Options& inForce, const std::stop_token& stop) {
    return penaltyOptions().settle(
        inForce, [&](PenaltyOptions& options) { return makeTomography(std::move(data), options, stop); });
}

}  // namespace ipmscope
