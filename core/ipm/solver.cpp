#include "core/ipm/solver.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/ipm/image_test.hpp"
#include "core/ipm/input_check.hpp"
#include "core/ipm/rules/named_rule.hpp"
#include "core/ipm/steps/clipped_step.hpp"
#include "core/ipm/steps/direction_finder.hpp"
#include "core/ipm/steps/outer_step.hpp"
#include "core/linalg/parallel.hpp"
#include "core/support/error.hpp"
#include "core/support/stop_scope.hpp"

namespace ipmscope {
namespace {

/// The accuracy to which public collections of LPs and QPs give their optima.
constexpr double gapWorthAWarning = 1e-6;

SolverSettings settledFor(const Problem& problem, SolverSettings settings) {
    problem.adjust(settings);
    settleForRule(settings);
    return settings;
}

void takeOrdinaryStep(const Trial& trial, Steps steps, Point& point) {
    const auto parts = trial.direction.parts();
    const PairChanges changes(trial);
    forEachIndex(trial.pairs.size(), [&](std::size_t k) {
        point.s[k] += steps.s * changes.ds(k);
        point.t[k] += steps.x * changes.dt(k);
    });
    // The same arithmetic as for t, so that t = x holds to the last digit where it held at the start.
    forEachIndex(point.x.size(), [&](std::size_t j) { point.x[j] += steps.x * parts.dx[j]; });
    addScaled(steps.s, parts.dy, point.y);
}

/// Its sum is the widest range.
struct ThetaRange {
    double least = infinity;
    double most = 0;

    ThetaRange& operator+=(const ThetaRange& other) {
        least = std::min(least, other.least);
        most = std::max(most, other.most);
        return *this;
    }
};

void noteTheta(const Point& point, OuterRecord& record) {
    if (point.t.empty()) return;
    const ThetaRange whole = sumChunks(point.t.size(), [&](std::size_t first, std::size_t end) {
        ThetaRange range;
        for (std::size_t k = first; k < end; ++k) range += {point.t[k] / point.s[k], point.t[k] / point.s[k]};
        return range;
    });
    record.thetaMin = whole.least;
    record.thetaMax = whole.most;
}

/// What went wrong in the solves, which the status does not show.
std::string remarksOnSolves(const OuterRecord& totals, const SolverSettings& settings) {
    std::string remarks;
    if (totals.solvesAtLimit > 0)
        remarks += fmt::format(" {} of {} solves ended at the inner limit of {}.", totals.solvesAtLimit,
                               totals.solves, settings.maxInner);
    if (totals.failedPreconditioners > 0)
        remarks += fmt::format(
            " In {} of the outer iterations the preconditioner could not be built, and a diagonal one was used "
            "instead.",
            totals.failedPreconditioners);
    return remarks;
}

class OuterLoop {
public:
    OuterLoop(const Problem& problem, const SolverSettings& settings, const SolveControl& control)
        : problem_(problem),
          settings_(settledFor(problem, settings)),
          step_(outerStepOf(settings)),
          control_(control),
          observer_(control.observer != nullptr ? *control.observer : unwatched_),
          namedRule_(makeRule(settings)),
          pairs_(problem.program()) {
        if (settings_.clippedStep) checkClippingSuits(problem, pairs_);
        if (settings_.imageTol > 0 && problem.program().canBeInfeasible())
            throw InputError("imageTol needs a program without equalities", "imageTol");
    }

    Result run() {
        Verdict verdict;
        try {
            verdict = iterate();
            if (verdict.status != Status::Optimal && control_.diagnose) verdict = afterSearch(verdict);
        } catch (const Cancelled&) {
            verdict = {Status::Cancelled, "Stopped on request."};
        }
        updateTotals();
        verdict.message += remarksOnSolves(state_.record, settings_);
        return {{verdict, state_.record}, problem_.asResult(std::move(state_.point))};
    }

private:
    Verdict iterate() {
        begin();
        while (true) {
            restartIfStuck();
            if (const auto verdict = verdictSoFar()) return *verdict;
            throwIfCancelled(control_.stop);

            const SolveContext context = contextOfNextIteration();
            const std::optional<Steps> allowed = finder().find(context, targetMu(), state_.preconditionerTuning);
            if (!allowed) return breakdownVerdict();
            if (!takeStep(step_.choose(finder_->trial(), *allowed, context, settings_, state_.record)))
                return {Status::NumericalError, "The next iterate was not finite, so the last finite one is kept."};
            measure();
            report();
        }
    }

    Verdict afterSearch(Verdict verdict) {
        bool searched = false;
        const auto progress = [&](const SearchRecord& record) {
            searched = true;
            clock_.exclude([&] { observer_.searchIteration(record); });
        };
        const auto found = [&](ConstSpan certificate) { observer_.certificateFound(certificate); };
        if (auto proved = problem_.certify({settings_, state_.point, control_.stop, progress, found}))
            return *proved;
        if (searched) verdict.message += " A search found no proof that the problem is infeasible or unbounded.";
        return verdict;
    }

    void begin() {
        if (control_.resumeFrom != nullptr) {
            state_ = *control_.resumeFrom;
            if (!problem_.checksItself() || state_.point.x.size() != problem_.program().variables())
                checkPoint(problem_.program(), pairs_, state_.point);
            clock_.rewindTo(state_.record.seconds);
            measure();
            otherProducts_ = 0;
            return;
        }
        startFrom(problem_.start(pairs_, settings_));
        report();
    }

    /// From a start whose multipliers are far below the solution's, a QP creeps there in ever shorter steps. An
    /// LP's two step lengths let it catch up.
    bool hasOutgrownStart() const {
        constexpr int mostShortSteps = 6;
        constexpr double growth = 10;
        return state_.shortSteps >= mostShortSteps && settings_.commonStep &&
               ProgressWatch::isSafeguarded(settings_) && assessment_.primal > settings_.tol &&
               maxAbs(state_.point.s) > growth * state_.largestFirstS;
    }

    void restartIfStuck() {
        if (!(state_.progress.isStuck(settings_) || hasOutgrownStart()) || assessment_.meets(settings_.tol) ||
            state_.record.outer >= settings_.maxOuter)
            return;
        // Clipping may have left a point too far from the central path for the ordinary step.
        const bool mayHaveStrayed = settings_.clippedStep && state_.restarts == 0;
        if (std::optional<Start> start = mayHaveStrayed ? problem_.start(pairs_, settings_)
                                                        : problem_.restart(pairs_, state_.restarts + 1)) {
            state_.moves.clear();
            state_.record.imageDistance.reset();
            ++state_.restarts;
            state_.progress.beginAgain();
            startFrom(std::move(*start));
        }
    }

    void startFrom(Start start) {
        state_.point = std::move(start.point);
        otherProducts_ += start.products;
        if (!problem_.checksItself()) checkPoint(problem_.program(), pairs_, state_.point);
        step_.adaptStart(state_.point, settings_);
        measure();
        if (!problem_.checksItself() && !std::isfinite(residuals_.primalNorm + residuals_.dualNorm)) {
            checkEntries(problem_.program().Q, "Q");
            checkEntries(problem_.program().A, "A");
        }
        state_.shortSteps = 0;
        state_.largestFirstS = settings_.commonStep ? maxAbs(state_.point.s) : 0;
        state_.initialMu = mu_;
        state_.initialPrimalNorm = residuals_.primalNorm;
        state_.initialDualNorm = residuals_.dualNorm;
        state_.primalScale = residuals_.primalNorm + residuals_.boundNorm;
        state_.dualScale = residuals_.dualNorm + norm(state_.point.s);
    }

    DirectionFinder& finder() {
        if (!finder_) {
            const StoppingRule& rule = control_.rule != nullptr ? *control_.rule : *namedRule_;
            finder_.emplace(problem_, pairs_, state_.point, residuals_, settings_, rule, observer_, clock_,
                            control_.stop);
        }
        return *finder_;
    }

    void measure() {
        residuals_.compute(problem_.program(), pairs_, state_.point);
        if (problem_.program().Q) ++otherProducts_;
        if (!problem_.checksItself()) operatorWatch_.check(problem_.program(), state_.point, residuals_);
        mu_ = state_.point.mu();
        assessment_ = problem_.assess(pairs_, state_.point, residuals_, settings_.preset);
    }

    void report() {
        state_.progress.note(assessment_, residuals_, settings_);
        OuterRecord& record = state_.record;
        record.objective = assessment_.objective;
        record.mu = assessment_.mu;
        if (problem_.program().canBeInfeasible())
            record.primalInfeasibility = std::max(assessment_.primal, assessment_.bounds);
        record.dualInfeasibility = assessment_.dual;
        record.relativeGap = assessment_.relativeGap;
        record.restarts = state_.restarts;
        record.tightening = state_.progress.tightening();
        noteTheta(state_.point, record);
        updateTotals();
        clock_.exclude([&] { observer_.outerIteration(state_); });
    }

    void updateTotals() {
        state_.record.operatorProducts += otherProducts_;
        state_.record.work = state_.record.work.value_or(0) + static_cast<double>(std::exchange(otherProducts_, 0));
        if (finder_) finder_->addTotalsTo(state_.record);
        state_.record.seconds = clock_.seconds();
    }

    bool clips() const { return settings_.clippedStep && !state_.progress.hasFaltered(); }

    double targetMu() const {
        const Centring& centring = settings_.centring;
        const OuterRecord& last = state_.record;
        const bool cautious =
            last.alphaX ? std::min(*last.alphaX, *last.alphaS) < centring.shortStep : centring.cautiousStart;
        const double target = (cautious ? centring.cautiousSigma : centring.sigma) * mu_;
        if (centring.leastGap == 0 || settings_.choices().test == OuterTest::Paper) return target;
        const double allowedGap = settings_.tol * assessment_.gap / assessment_.relativeGap;
        return std::max(target, std::min(mu_, centring.leastGap * allowedGap / static_cast<double>(pairs_.size())));
    }

    SolveContext contextOfNextIteration() const {
        const auto asked = [&](double size, double measure) {
            return measure > 0 ? size * settings_.tol / measure : 0;
        };
        return {.id = {state_.record.outer + 1, 0},
                .mu = mu_,
                .initialMu = state_.initialMu,
                .primal = {state_.initialPrimalNorm, residuals_.primalNorm,
                           asked(residuals_.primalNorm, assessment_.primal), state_.primalScale},
                .dual = {state_.initialDualNorm, residuals_.dualNorm, asked(residuals_.dualNorm, assessment_.dual),
                         state_.dualScale},
                .tightening = state_.progress.tightening(),
                .objective = assessment_.objective};
    }

    bool takeStep(Steps steps) {
        const Trial& trial = finder_->trial();
        const auto parts = trial.direction.parts();
        const PairChanges changes(trial);
        if (clips()) steps = {1, 1};
        const double products = sumChunks(pairs_.size(), [&](std::size_t first, std::size_t end) {
            double sum = 0;
            for (std::size_t k = first; k < end; ++k) sum += changes.product(k, steps);
            return sum;
        });
        if (!std::isfinite(products + norm(parts.dx) + norm(parts.dy))) return false;

        if (settings_.imageTol > 0) {
            const long long inner = finder_->iterationsToAdd();
            state_.moves.push_back(moveOf(problem_, trial, inner));
            state_.record.imageDistance = distanceAfter(state_.moves);
        }
        clips() ? takeClippedStep(problem_, trial, state_.point) : takeOrdinaryStep(trial, steps, state_.point);
        constexpr double shortStep = 0.4;
        state_.shortSteps = std::max(steps.x, steps.s) < shortStep ? state_.shortSteps + 1 : 0;
        ++state_.record.outer;
        state_.record.alphaX = steps.x;
        state_.record.alphaS = steps.s;
        return true;
    }

    std::optional<Verdict> verdictSoFar() const {
        if (!std::isfinite(assessment_.objective + assessment_.gap + assessment_.primal + assessment_.dual)) {
            return Verdict{Status::NumericalError,
                           "The objective or a residual is too large for double precision."};
        }
        if (assessment_.meets(settings_.tol)) return Verdict{Status::Optimal, optimalMessage() + tighteningNote()};
        if (hasImageSettled(problem_, state_.record, settings_.imageTol))
            return Verdict{Status::Optimal, settledMessage() + tighteningNote()};
        if (state_.progress.hasStalled(settings_)) {
            return Verdict{Status::Stalled,
                           fmt::format("No progress in {} outer iterations. {}{}", state_.progress.idleIterations(),
                                       shortfall(), tighteningNote())};
        }
        if (state_.record.outer >= settings_.maxOuter) {
            return Verdict{Status::IterationLimit, fmt::format("Reached the limit of {} outer iterations. {}{}",
                                                               settings_.maxOuter, shortfall(), tighteningNote())};
        }
        return std::nullopt;
    }

    Verdict breakdownVerdict() const {
        return {Status::NumericalError,
                fmt::format("The predictor's solve broke down at once ({}). {}",
                            stopReasonName(finder_->lastReason(), settings_.rule), shortfall())};
    }

    std::string optimalMessage() const {
        if (settings_.choices().test == OuterTest::Paper && assessment_.relativeGap > gapWorthAWarning) {
            return fmt::format("The paper's test is met, but the relative gap is still {:.1e}.",
                               assessment_.relativeGap);
        }
        return fmt::format("Optimal to a relative gap of {:.1e}.", assessment_.relativeGap);
    }

    std::string settledMessage() const {
        return fmt::format("The image has settled, by estimate to within {:.2g}%, at a relative gap of {:.1e}.",
                           100 * *state_.record.imageDistance, assessment_.relativeGap);
    }

    std::string shortfall() const {
        const std::optional<double>& infeasibility = state_.record.primalInfeasibility;
        const std::string primal =
            infeasibility ? fmt::format("primal infeasibility {:.1e}, ", *infeasibility) : "";
        return fmt::format("Left: {}dual infeasibility {:.1e}, relative gap {:.1e}.", primal, assessment_.dual,
                           assessment_.relativeGap);
    }

    std::string tighteningNote() const {
        std::string note =
            settings_.clippedStep && !clips() ? " The ordinary step took over from the clipped one." : "";
        if (state_.progress.tightening() == 1)
            return state_.restarts > 0
                       ? " Progress slowed on the way, so the run began again from another point." + note
                       : note;
        return fmt::format(
            " Progress slowed on the way, so the inner solves were tightened by a factor of {:g}{}.{}",
            1 / state_.progress.tightening(),
            state_.restarts > 0 ? ", and the run began again from another point" : "", note);
    }

    const Problem& problem_;
    const SolverSettings settings_;
    const OuterStep& step_;
    const SolveControl& control_;
    Observer unwatched_;
    Observer& observer_;
    const std::unique_ptr<StoppingRule> namedRule_;
    Stopwatch clock_;
    const BoundPairs pairs_;

    OperatorWatch operatorWatch_;
    Checkpoint state_;
    Residuals residuals_;
    Assessment assessment_;
    /// Of the program as it is solved; the assessment's may be in the caller's terms.
    double mu_ = 0;
    std::optional<DirectionFinder> finder_;
    /// Those outside the solves that the record does not have yet.
    long long otherProducts_ = 0;
};

}  // namespace

Result solve(const Problem& problem, const SolverSettings& settings, const SolveControl& control) {
    checkSettings(settings);
    setThreadCount(settings.threads);
    const StopScope scope(control.stop);
    if (!problem.checksItself()) {
        checkProgram(problem.program());
        if (settings.method == Method::Cg && problem.program().equalities() > 0) checkDiagonal(problem.program());
    }
    return OuterLoop(problem, settings, control).run();
}

}  // namespace ipmscope
