#pragma once

#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "core/ipm/preset.hpp"
#include "core/ipm/records.hpp"

namespace ipmscope {

class Preconditioner;
class StoppingRule;

enum class Method { Cg, Minres, Direct };

/// What follows the predictor: Gondzio's centrality correctors, Mehrotra's second-order one, or his and then those.
enum class CorrectorKind { Centrality, Mehrotra, Both };

/// How far each outer iteration aims to reduce μ. The defaults are those of the authors' tomography code.
struct Centring {
    double sigma = 0.1;
    /// Used after a step shorter than `shortStep`, and at the start if `cautiousStart`.
    double cautiousSigma = 0.7;
    double shortStep = 0.3;
    bool cautiousStart = true;
    /// The predictor aims at this share of the target, and leaves centring to the correctors.
    double predictorShare = 0.05;
    /// μ is not aimed lower than where tᵀs is this share of the gap that `tol` allows. While μ falls, the barrier
    /// fills the right-hand side, and a relative tolerance on it can keep the dual residual from catching up.
    double leastGap = 0;
};

/// The constants of Algorithm IPM-I. The paper gives their ranges, but no values.
struct IpmISettings {
    double M = 5;
    double sigma = 0.5;
    double gamma = 0.01;
    double beta = 10;
    double delta = 0.05;

    double omega() const { return 1 - sigma + delta; }
};

/// The defaults of ε, itstart, the window and the three tolerances are the paper's, for tomography.
struct SolverSettings {
    Preset preset = Preset::Standard;
    Method method = Method::Cg;
    std::string rule = "neighbourhood";
    double eps = 0.01;
    int itstart = 5;
    /// How many relative changes `var` averages.
    int window = 5;
    std::vector<Quantity> indicators{Quantity::VarP, Quantity::VarD, Quantity::VarMx, Quantity::VarMs};
    double innerTol = 1e-6;
    double tol0 = 1e-3;
    double tol = 1e-8;
    int correctors = 3;
    int maxOuter = 200;
    int maxInner = 1000;
    /// 0 means one for each core that OMP_NUM_THREADS and the CPU affinity allow. It changes no result.
    int threads = 0;
    /// Whether the primal and dual variables both take the shorter of their two steps.
    bool commonStep = false;
    Centring centring;
    IpmISettings ipmI;
    /// Whether a solve of the normal equations lowers its tolerance so far that it cannot spoil primal feasibility.
    bool residualCeiling = true;
    /// For a problem that offers several; empty for its first choice.
    std::string preconditioner{};
    /// The options of rules that have no field above, by their names on the command line and as typed there.
    std::map<std::string, std::string> ruleOptions{};
    /// For a problem that offers several; empty for the preset's.
    std::string start{};
    /// Whether each variable takes its whole step but keeps a tenth of its value, for as long as that makes
    /// progress. It is for programs with x ≥ 0 and no equalities.
    bool clippedStep = false;
    /// Unless zero, a run is also optimal once its steps put it within this relative distance of the solution. That
    /// is an estimate, for programs without equalities whose solution is unique.
    double imageTol = 0;
    /// Whether inner solves may multiply by Q in single precision, where the problem can. The residuals never do.
    bool singlePrecision = false;
    /// Takes the place of the preset's.
    std::optional<Safeguard> safeguard{};
    /// The options of the preconditioner, in the manner of `ruleOptions`.
    std::map<std::string, std::string> preconditionerOptions{};
    /// The most iterations in a corrector's solve, under any rule; 0 leaves that to `maxInner`.
    int correctorMaxInner = 0;
    CorrectorKind correctorKind = CorrectorKind::Centrality;
    /// What decides under the rule "own".
    std::shared_ptr<const StoppingRule> ownRule{};
    /// If given, it gets the preconditioner that would have been used, and returns the one to use.
    std::function<std::unique_ptr<Preconditioner>(std::unique_ptr<Preconditioner>)> ownPreconditioner{};

    const PresetChoices& choices() const { return choicesOf(preset); }
    /// The most correctors of either kind in an outer iteration.
    int mostCorrectors() const {
        if (correctorKind == CorrectorKind::Mehrotra) return 1;
        return correctors + (correctorKind == CorrectorKind::Both ? 1 : 0);
    }
    bool usesIpmI() const { return rule == "ipm-i"; }
};

}  // namespace ipmscope
