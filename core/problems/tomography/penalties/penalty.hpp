#pragma once

#include "core/problems/tomography/tomography_problem.hpp"

namespace ipmscope {

enum class Penalty { Norm, Gradient, TotalVariation };
inline std::vector<std::string> wordsOf(Penalty /*any*/) {
    return {"norm", "gradient", "tv"};
}

/// How two materials are kept apart: by η·x₁ᵀx₂, or by `Fit::ofMaterials`, a weight for each, and a pilot.
enum class Separation { Paper, Balanced };
inline std::vector<std::string> wordsOf(Separation /*any*/) {
    return {"paper", "balanced"};
}

enum class Fractions { Off, On };
inline std::vector<std::string> wordsOf(Fractions /*any*/) {
    return {"off", "on"};
}

struct PenaltyOptions {
    Penalty penalty;
    std::optional<NumberOrAuto> weight;
    std::optional<double> rho;
    std::optional<double> eta;
    std::optional<Separation> separation;
    std::optional<Fractions> fractions;
};

const OptionTable<PenaltyOptions>& penaltyOptions();

/// The `lacks` of an option that is only for two energies.
std::string lackOfTwoEnergies(const Options& inForce);

/// The problem that `options` pose for these data. It sets the weights that are missing or left to it, which for
/// the weight "auto" takes several rough solves. Throws InputError or Cancelled.
std::unique_ptr<Instance> makeTomography(TomographyData data, PenaltyOptions& options,
                                         const std::stop_token& stop = {});
std::unique_ptr<Instance> makeTomography(TomographyData data, Options& inForce, const std::stop_token& stop = {});

}  // namespace ipmscope
