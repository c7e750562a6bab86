#pragma once

#include <array>
#include <compare>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace ipmscope {

/// What is recorded at an inner iteration, for the point that the IPM would reach if the solve stopped there.
enum class Quantity {
    Residual,   ///< relative; the 2-norm for CG, the preconditioned norm for MINRES
    PrimalInf,  ///< ‖p_inf‖₂
    DualInf,    ///< ‖d_inf‖₂
    Mu,
    AlphaX,
    AlphaS,
    Mx,  ///< max |Δt/t|
    Ms,  ///< max |Δs/s|
    VarP,
    VarD,
    VarMx,
    VarMs,
    VarMu,
    Energy,  ///< for CG: j times the fall of its quadratic model in step j, over the fall so far
    Gain,    ///< g_j: the logarithm of the current point's merit over the trial point's
    Payoff,  ///< what one more iteration would gain, over what an iteration has gained on average
};

/// In the order of Quantity: the columns of a trace.
constexpr std::array<std::string_view, 16> quantityNames{
    "residual", "primal_inf", "dual_inf", "mu",     "alpha_x", "alpha_s", "m_x",  "m_s",
    "var_p",    "var_d",      "var_mx",   "var_ms", "var_mu",  "energy",  "gain", "payoff"};

/// A quantity's symbol, such as "M_x"; "_" marks a subscript.
std::string symbolOf(Quantity quantity);

/// A `var`, the quantity whose changes it averages, and its name in `--indicators`.
struct Indicator {
    Quantity var;
    Quantity of;
    std::string_view name;
};

constexpr std::array<Indicator, 5> allIndicators{{{Quantity::VarP, Quantity::PrimalInf, "p"},
                                                  {Quantity::VarD, Quantity::DualInf, "d"},
                                                  {Quantity::VarMx, Quantity::Mx, "mx"},
                                                  {Quantity::VarMs, Quantity::Ms, "ms"},
                                                  {Quantity::VarMu, Quantity::Mu, "mu"}}};

const Indicator& indicatorOf(Quantity var);
/// The quantity that a `var` is made of; any other is its own source.
Quantity sourceOf(Quantity quantity);
/// Its column in a trace.
std::string nameOf(Quantity quantity);

struct SolveId {
    int outer = 0;  ///< from 1
    int solve = 0;  ///< 0 for the predictor, then the correctors

    auto operator<=>(const SolveId&) const = default;
};

struct InnerRecord {
    int inner = 0;  ///< from 1
    bool pastStop = false;
    /// A quantity that does not exist, or was not computed, is absent.
    std::array<std::optional<double>, quantityNames.size()> values{};
    /// The ends of the preconditioned matrix's spectrum, as far as the solve has found them.
    std::optional<double> ritzMin{};
    std::optional<double> ritzMax{};
    /// This iteration's entries of the Lanczos matrix that they come from, and for MINRES the next β too.
    std::optional<double> lanczosAlpha{};
    std::optional<double> lanczosBeta{};
    std::optional<double> lanczosNextBeta{};
    /// For CG: how far this step lowered ½dᵀKd − fᵀd. Twice the sum of all later ones is the squared energy error.
    std::optional<double> fall{};
    /// For another solver's trace: the values in its own further columns, by name.
    std::vector<std::pair<std::string, double>> ownColumns{};

    std::optional<double>& operator[](Quantity quantity) { return values.at(static_cast<std::size_t>(quantity)); }
    const std::optional<double>& operator[](Quantity quantity) const {
        return values.at(static_cast<std::size_t>(quantity));
    }
    bool operator==(const InnerRecord&) const = default;
};

/// One infeasibility as the outer method sees it, in 2-norms.
struct Infeasibility {
    double initial = 0;  ///< at the starting point
    double current = 0;
    double asked = 0;  ///< what the outer test asks for
    /// Its natural size at the start, which a start that is nearly feasible does not make small: ‖r_P⁰‖ + ‖r_B⁰‖,
    /// or ‖r_D⁰‖ + ‖s⁰‖. Zero if it is not known.
    double scale = 0;

    bool operator==(const Infeasibility&) const = default;
};

/// What a stopping rule may know of the outer iteration. It is fixed during a solve.
struct SolveContext {
    SolveId id;
    double mu = 0;
    double initialMu = 0;
    Infeasibility primal;
    Infeasibility dual;
    /// Multiplies ε and the residual tolerances: 1 until the outer iterations stop making progress.
    double tightening = 1;
    /// A residual test may not stop above this; the normal equations' error lands in primal feasibility.
    double residualCeiling = 1;
    /// For a corrector, the gain of the direction that it starts from.
    double gainBefore = 0;
    /// How many inner iterations this outer iteration's preconditioner was worth.
    double costOfUpdate = 0;
    /// Of this solve's right-hand side, in the norm of its residual.
    std::optional<double> rhsNorm{};
    /// Before this outer iteration, in the user's terms.
    std::optional<double> objective{};

    bool operator==(const SolveContext&) const = default;
};

enum class StopReason {
    Residual,
    Rule,
    Limit,
    ZeroRightHandSide,
    ExactSolution,
    NonPositiveCurvature,
    IndefinitePreconditioner,
    NonFinite,
    Factorised,
    Cancelled,
    EndOfTrace,  ///< only for another solver's solve, which ended before the rule would have ended it
    CorrectorLimit,
};

/// In the order of StopReason. A trace shows the rule's own name in place of "rule".
constexpr std::array<std::string_view, 12> stopReasonNames{"residual",
                                                           "rule",
                                                           "limit",
                                                           "zero_rhs",
                                                           "exact",
                                                           "non_positive_curvature",
                                                           "indefinite_preconditioner",
                                                           "non_finite",
                                                           "direct",
                                                           "cancelled",
                                                           "end_of_trace",
                                                           "corrector_limit"};

std::string stopReasonName(StopReason reason, const std::string& rule);

struct SolveRecord {
    int iterations = 0;
    StopReason reason = StopReason::Residual;
    double residual = 0;
    /// The steps that the direction allows, this solve included.
    double alphaX = 0;
    double alphaS = 0;
    /// False for a corrector that did not help and was dropped.
    bool kept = true;

    /// Whether it was chosen to end before its tolerance, so that there is something to see past its stop.
    bool isCutShort() const { return reason == StopReason::Rule || reason == StopReason::CorrectorLimit; }
    bool operator==(const SolveRecord&) const = default;
};

/// The state after an outer iteration; iteration 0 is the starting point.
struct OuterRecord {
    int outer = 0;
    double objective = 0;
    double mu = 0;
    /// Relative, as the outer test measures them. The primal one is absent without equalities.
    std::optional<double> primalInfeasibility;
    double dualInfeasibility = 0;
    double relativeGap = 0;
    /// The steps that led here.
    std::optional<double> alphaX;
    std::optional<double> alphaS;
    /// Under IPM-I: the step that Lemma 1 guarantees, and the M with which it holds.
    std::optional<double> lemmaAlpha;
    std::optional<double> lemmaM;
    /// The factor on the inner tolerances from here on.
    double tightening = 1;
    /// Totals so far. Time spent in observers, and work past a stop, are left out.
    long long innerIterations = 0;
    long long operatorProducts = 0;
    double seconds = 0;
    /// How often the safeguard has begun again from another start.
    int restarts = 0;
    /// Under `imageTol`: the estimate of the relative distance from the converged image.
    std::optional<double> imageDistance{};
    /// The least and the greatest Θ_j = x_j / s_j, as the solver has scaled them. Absent without bounds.
    std::optional<double> thetaMin{};
    std::optional<double> thetaMax{};
    /// The products so far, plus the multiplications in making and applying preconditioners or factors, in units
    /// of a product's. Absent from older studies.
    std::optional<double> work{};
    /// Totals so far: the solves, those that `maxInner` ended, and the preconditioners that could not be made.
    int solves = 0;
    int solvesAtLimit = 0;
    int failedPreconditioners = 0;
    /// The numbers in the preconditioner or factor that led here, where they are counted.
    std::optional<double> preconditionerSize{};

    bool operator==(const OuterRecord&) const = default;
};

/// How far the search for a certificate has come, after a run without an optimum.
struct SearchRecord {
    /// A feasible point or a proof that there is none; then a ray.
    enum class Goal { Feasibility, Ray };

    Goal goal = Goal::Feasibility;
    /// Totals of the search, which are not part of the run's.
    int outer = 0;
    long long innerIterations = 0;

    bool operator==(const SearchRecord&) const = default;
};

/// `solve` returns none of the last three, which are for a run of a sweep or a bench, and for a trace.
enum class Status {
    Optimal,
    PrimalInfeasible,
    DualInfeasible,
    IterationLimit,
    Stalled,
    NumericalError,
    Cancelled,
    TimeLimit,
    Refused,
    Estimate
};

/// In the order of Status.
constexpr std::array<std::string_view, 10> statusNames{
    "optimal",         "primal_infeasible", "dual_infeasible", "iteration_limit", "stalled",
    "numerical_error", "cancelled",         "time_limit",      "input_error",     "estimate"};

std::string statusName(Status status);

struct Verdict {
    Status status = Status::Cancelled;
    std::string message;

    bool operator==(const Verdict&) const = default;
};

/// How a run ended.
struct Summary {
    Verdict verdict;
    /// The last point, with the totals of the whole run.
    OuterRecord last;

    bool operator==(const Summary&) const = default;
};

}  // namespace ipmscope
