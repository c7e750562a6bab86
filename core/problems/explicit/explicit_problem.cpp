#include "core/problems/explicit/explicit_problem.hpp"

#include <algorithm>
#include <cmath>

#include "core/problems/explicit/claims/certificates.hpp"
#include "core/problems/explicit/claims/convexity.hpp"
#include "core/problems/explicit/mehrotra_start.hpp"

namespace ipmscope {
namespace {

/// The 2-norm of a vector of the program in the user's units, which are `units` to the `power`.
double usersNorm(ConstSpan values, ConstSpan units, double power) {
    double sum = 0;
    for (std::size_t i = 0; i < values.size(); ++i) sum += std::pow(values[i] * std::pow(units[i], power), 2);
    return std::sqrt(sum);
}

}  // namespace

SolverSettings usualSettingsOfModel(Method method, std::size_t entries) {
    SolverSettings settings;
    settings.method = method;
    // MINRES measures in the preconditioner's norm, which can hide much of the residual, and has no ceiling.
    settings.innerTol = method == Method::Minres ? 1e-10 : 1e-6;
    settings.tol0 = 1e-2;
    settings.maxInner = 300;
    // A fuller factor is quicker at any size, but leaves solves too short to watch. A small model is quick anyway.
    constexpr std::size_t leastLarge = 10'000;
    settings.preconditionerOptions["factor-threshold"] = entries < leastLarge ? "0.1" : "1e-8";
    return settings;
}

ExplicitProblem::ExplicitProblem(Model model, std::string title, const FormChoices& choices, std::size_t imageRows)
    : model_(std::move(model)),
      title_(std::move(title)),
      imageRows_(imageRows),
      form_(model_, choices),
      check_(model_, form_) {
    if (const auto notice = checkCurvature(check_, form_)) {
        model_.notices.push_back(*notice);
        isConvex_ = false;
    }
}

Description ExplicitProblem::describe() const {
    Description description{
        title_, noticesOf(Notice::Kind::Reading, model_.notices), model_.variableNames, {}, true};
    if (!isConvex_) description.notices.back().kind = Notice::Kind::NotQuiteConvex;
    return description;
}

Start ExplicitProblem::start(const BoundPairs& pairs, const SolverSettings& /*settings*/) const {
    return {mehrotraStart(form_, pairs), form_.program.Q ? 1 : 0};
}

std::optional<Start> ExplicitProblem::restart(const BoundPairs& pairs, int attempt) const {
    // Where the rows leave no interior, as in a balanced transport, the multipliers stay as large as they start. At
    // the size of a penalty their rounding hides the gap. In the scaled program, ordinary costs are near 1.
    constexpr double ordinaryCost = 10;
    constexpr double penalty = 1e3;
    if (maxAbs(form_.program.c) > penalty) {
        if (attempt == 1) return Start{mehrotraStart(form_, pairs, ordinaryCost), form_.program.Q ? 1 : 0};
        --attempt;
    }
    // An infeasible IPM is only sure to converge from a start that is larger than the solution.
    if (attempt > 2) return std::nullopt;
    Start further = start(pairs, {});
    constexpr double restartFactor = 1e3;
    const double factor = std::pow(restartFactor, attempt);
    // Curvature keeps a QP's variables near, so its multipliers are the first suspects.
    if (attempt > 1 || !form_.program.Q) scale(factor, further.point.t);
    scale(factor, further.point.s);
    return further;
}

void ExplicitProblem::adjust(SolverSettings& settings) const {
    // A misspelt name is refused even where the method needs no preconditioner.
    preconditioners().chosenBy(settings);
    settings.commonStep = form_.program.Q != nullptr;
}

/// Row by row, so that large rows cannot hide a violated small one.
double ExplicitProblem::worstRowViolation(const Point& point, const Residuals& residuals) const {
    const Vector terms = form_.A->absoluteTimes(point.x);
    // In the user's units: a row whose terms are all smaller is measured against this.
    constexpr double smallActivity = 10;
    double worst = 0;
    for (std::size_t i = 0; i < terms.size(); ++i) {
        const double floor = std::min(1.0, smallActivity / form_.rowUnit[i]);
        worst = std::max(worst, std::abs(residuals.rP[i]) / (terms[i] + std::abs(form_.program.b[i]) + floor));
    }
    return worst;
}

double ExplicitProblem::worstColumnViolation(const Point& point, const Residuals& residuals) const {
    Vector terms = form_.Q->absoluteTimes(point.x);
    for (const Triplet& entry : form_.A->entries())
        terms[entry.column] += std::abs(entry.value * point.y[entry.row]);
    double worst = 0;
    for (std::size_t j = 0; j < terms.size(); ++j) {
        worst = std::max(worst, std::abs(residuals.rD[j]) / (terms[j] + std::abs(form_.program.c[j]) + 1));
    }
    return worst;
}

Assessment ExplicitProblem::assess(const BoundPairs& pairs, const Point& point, const Residuals& residuals,
                                   Preset preset) const {
    const QuadraticProgram& qp = form_.program;
    const double unit = std::abs(form_.objectiveUnit);
    Assessment result = Instance::assess(pairs, point, residuals, preset);
    // Checking a dense Q takes as long as twenty products, and far from the optimum tells nothing new.
    constexpr double farFromOptimum = 1e-3;
    if (form_.Q->isKeptDense() && result.relativeGap > farFromOptimum &&
        choicesOf(preset).test == OuterTest::Relative) {
        result.objective *= form_.objectiveUnit;
        result.mu *= unit;
        result.gap *= unit;
        return result;
    }
    const Vector x = form_.usersVariables(model_, point.x);
    const ModelCheck::Optimality checked = check_.optimality(x, form_.usersMultipliers(model_, point.y, x));
    result.objective = checked.objective;
    result.relativeGap = std::max(unit * dot(point.t, point.s), checked.gap) / checked.objectiveSize;
    result.mu *= unit;
    result.gap *= unit;
    if (choicesOf(preset).test == OuterTest::Relative) {
        // The scaled residuals fall smoothly, and steer the inner solves. The model as it was read has the last
        // word.
        const ModelCheck::Feasibility feasibility = check_.feasibility(x);
        result.primal = std::max(feasibility.rows, worstRowViolation(point, residuals));
        result.bounds = std::max(feasibility.bounds, result.bounds);
        result.dual = std::max(checked.signs, worstColumnViolation(point, residuals));
        result.complementarity = result.relativeGap;
        return result;
    }
    const auto relative = [](double size, double scale) { return scale > 0 ? size / scale : size; };
    result.primal = relative(usersNorm(residuals.rP, form_.rowUnit, 1), usersNorm(qp.b, form_.rowUnit, 1));
    result.dual = relative(unit * usersNorm(residuals.rD, form_.variableUnit, -1),
                           unit * usersNorm(qp.c, form_.variableUnit, -1));
    result.complementarity = result.mu;
    return result;
}

std::optional<Verdict> ExplicitProblem::certify(const Search& search) const {
    return findCertificate(check_, form_, search);
}

UsersForm ExplicitProblem::usersForm() const {
    const double root = std::sqrt(std::abs(form_.objectiveUnit));
    const std::size_t n = form_.variableOrigin.size();
    UsersForm users{{n > 0 ? model_.c.size() : 0, form_.variableOrigin},
                    {form_.rowOrigin.empty() ? 0 : model_.rowLower.size(), form_.rowOrigin},
                    {},
                    form_.program.dualRegularisation};
    for (std::size_t j = 0; j < n; ++j) users.variables.factors.push_back(root / form_.variableUnit[j]);
    for (const double unit : form_.rowUnit) users.rows.factors.push_back(unit / root);
    for (const Triplet& entry : form_.A->entries()) {
        if (entry.column >= n) users.rowOfSlack.push_back(entry.row);
    }
    return users;
}

std::optional<Duals> ExplicitProblem::duals(const Point& last, Status status, ConstSpan certificate) const {
    Vector proof(certificate.begin(), certificate.end());
    if (!proof.empty()) scale(1 / maxAbs(proof), proof);
    if (status == Status::PrimalInfeasible && !proof.empty())
        return Duals{Duals::Kind::Infeasibility, model_.rowNames, proof};
    if (status == Status::DualInfeasible) return Duals{Duals::Kind::Ray, {}, {}, proof};
    if (status != Status::Optimal) return std::nullopt;
    const Vector x = form_.usersVariables(model_, last.x);
    Vector y = form_.usersMultipliers(model_, last.y, x);
    scale(check_.sense(), y);
    Vector reducedCosts = check_.Q().times(x);
    addScaled(1, model_.c, reducedCosts);
    addScaled(-1, check_.AT().times(y), reducedCosts);
    return Duals{Duals::Kind::Multipliers, model_.rowNames, std::move(y), std::move(reducedCosts)};
}

std::vector<Field> ExplicitProblem::show(ConstSpan x) const {
    return {{layers::solution, "Variables", imageRows_, solution(x).values}};
}

}  // namespace ipmscope
