#include "core/problems/tomography/penalties/penalty.hpp"

#include <fmt/core.h>

#include <cmath>

#include "core/problems/tomography/penalties/total_variation_problem.hpp"
#include "core/problems/tomography/penalties/weight_choice.hpp"
#include "core/problems/tomography/scan/robust.hpp"
#include "core/support/error.hpp"
#include "core/support/limits.hpp"

namespace ipmscope {
namespace {

/// The paper's ρ for these data, from which η follows under every penalty.
double usualRho(const TomographyData& data, double nu) {
    // In units of the data term's diagonal, so that the unit of length does not matter. For two materials, this
    // gives 556 on the simulated scan, whose own default is 811.
    constexpr double rhoOfTwo = 0.05;
    constexpr double rhoOfOne = 0.5;
    const Attenuation gram = data.C.gram();
    return data.rho.value_or(data.C.materials() == 2 ? rhoOfTwo * nu * (gram(0, 0) + gram(1, 1)) : rhoOfOne * nu);
}

QuadraticWeights settleRhoAndEta(const TomographyData& data, double nu, Options& options) {
    // Convexity allows up to 1.
    constexpr double etaOverRho = 0.8;
    // Just enough to make the minimiser unique.
    constexpr double leastCurvature = 0.001;
    const bool twoMaterials = data.C.materials() == 2;
    if (options.is("penalty", "norm")) options.setDefault("rho", usualRho(data, nu));
    if (!twoMaterials) options.setDefault("rho", leastCurvature * nu);
    options.setDefault("eta", etaOverRho * (options.has("rho") ? options.real("rho") : usualRho(data, nu)));
    options.setDefault("rho", options.real("eta") + leastCurvature * nu);
    const QuadraticWeights weights{options.real("rho"), twoMaterials ? options.real("eta") : 0};
    if (weights.eta > weights.rho) {
        throw InputError(fmt::format("--eta is {}, but must be at most --rho, {}, for the problem to be convex",
                                     weights.eta, weights.rho),
                         "eta");
    }
    return weights;
}

/// The weight follows the units of the data, of length and of attenuation. The factors are those that gave the
/// least error across the phantoms.
WeightGuess guessWeight(const TomographyData& data, const Projection& projection, bool isTotalVariation) {
    const Attenuation gram = data.C.gram();
    const double weakest = std::min(gram(0, 0), gram(gram.materials() - 1, gram.materials() - 1));
    const double nu = projection.nu();
    // What the object's own edges and the noise bring into a pixel through Rᵀ.
    const double object = nu * std::abs(meanOf(data.w)) / projection.meanChord();
    const double noise = std::sqrt(nu) * noiseOf(data.w, data.geometry.bins);
    if (isTotalVariation) {
        const double weight = std::sqrt(weakest) * (0.15 * object + 1.2 * noise);
        return {.usual = weight > 0 ? weight : 1, .overPredicting = 2};
    }
    constexpr double noisiest = 30;
    const double ratio = noise < noisiest * object ? noise / object : noisiest;
    return {.usual = weakest * nu * (0.6 + 2.5 * ratio * ratio), .overPredicting = 4};
}

std::unique_ptr<Instance> withPenalty(TomographyData data, QuadraticWeights weights, bool isTotalVariation,
                                      double lambda) {
    if (!isTotalVariation) weights.gradient = lambda;
    auto smooth = std::make_unique<TomographyProblem>(std::move(data), weights);
    if (!isTotalVariation || lambda == 0) return smooth;
    return std::make_unique<TotalVariationProblem>(std::move(smooth), lambda);
}

}  // namespace

std::vector<Parameter> penaltyParameters() {
    using Kind = Parameter::Kind;
    return {
        {.name = "penalty",
         .label = "Penalty",
         .kind = Kind::Choice,
         .help = "norm is the paper's ½ρ‖x‖² alone. gradient adds ½λ‖Gx‖², which blurs; tv adds the total "
                 "variation λ‖Gx‖₁, which keeps edges.",
         .fallback = "norm",
         .choices = {"norm", "gradient", "tv"},
         .prominent = true,
         .rivals = {"weight"},
         .inOlderStudies = "norm"},
        {.name = "weight",
         .label = "Weight λ",
         .help = "For gradient and tv: more gives a smoother image. auto takes the weight that best predicts views "
                 "that were left out.",
         .least = 0,
         .most = 1e30,
         .choices = {"auto"},
         .whenAbsent = "for gradient, tv",
         .prominent = true,
         .slider = {{0.01, 100}}},
        {.name = "rho",
         .label = "ρ",
         .help = "The weight of ½‖x‖², which smooths the image.",
         .least = 0,
         .most = 1e30,
         .whenAbsent = "from the geometry"},
        {.name = "eta",
         .label = "η",
         .help = "The weight of x₁ᵀx₂, which keeps two materials apart; at most ρ. By default 0.8 times --rho, or "
                 "times the default ρ of norm.",
         .least = 0,
         .most = 1e30,
         .whenAbsent = "for two energies"},
    };
}

std::unique_ptr<Instance> makeTomography(TomographyData data, Options& options, const std::stop_token& stop) {
    options.setDefault("penalty", "norm");
    const bool isTotalVariation = options.is("penalty", "tv");
    if (options.is("penalty", "norm") && options.has("weight"))
        throw InputError("--weight is for --penalty gradient or tv; the weight of norm is --rho", "weight");
    if (isTotalVariation) {
        constexpr double bytesOfPixel = 2300;
        requireMemory(bytesOfPixel * static_cast<double>(data.grid.pixels() * data.C.materials()),
                      fmt::format("total variation at level {}", data.grid.level), "level");
    }
    const std::shared_ptr<const Projection> projection =
        Projection::of(data.geometry, data.grid, data.C.materials());
    if (projection->nu() == 0)
        throw InputError("no ray passes through the image; check the axis offset and the sizes", "axis-offset");
    const QuadraticWeights weights = settleRhoAndEta(data, projection->nu(), options);
    if (options.is("penalty", "norm")) return std::make_unique<TomographyProblem>(std::move(data), weights);

    if (options.is("weight", "auto")) {
        const auto pose = [&](TomographyData fewer, double lambda) {
            return withPenalty(std::move(fewer), weights, isTotalVariation, lambda);
        };
        options.set("weight", chooseWeight(data, guessWeight(data, *projection, isTotalVariation), pose, stop));
    }
    if (!options.has("weight")) options.set("weight", guessWeight(data, *projection, isTotalVariation).usual);
    return withPenalty(std::move(data), weights, isTotalVariation, options.real("weight"));
}

}  // namespace ipmscope
