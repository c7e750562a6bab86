#include "core/problems/explicit/claims/model_check.hpp"

#include <functional>
#include <utility>
#include "core/ipm/problem.hpp"
#include "core/problems/explicit/claims/careful_sum.hpp"

namespace ipmscope {
namespace {

/// Large terms that cancel make it harder to be accurate, but they may loosen a test only by this factor: at the
/// default `tol`, to a third of 1e-6.
constexpr double mostLoosening = 30;

/// Far enough out, rounding would excuse anything. So it never excuses more than this share of a bound or a cost.
constexpr double mostExcusedShare = 1e-3;

/// Far out along a flat direction of Q, the rounding of Qx can hide the whole slope. It gets this share of that.
constexpr double flatShare = 1e-4;

/// An error relative to the bound or cost that it is `about`, or if that is zero, to the model's small numbers.
double relative(double error, double about, double small, double terms) {
    const double own = std::abs(about) + std::min(1.0, small);
    return std::abs(error) / std::min(own + terms, mostLoosening * own);
}

double mostExcused(double about, double small) {
    return mostExcusedShare * (std::abs(about) + small);
}

double violation(const CarefulSum& value, double lower, double upper, double small) {
    if (value.value() >= lower && value.value() <= upper) return 0;
    const double bound = value.value() < lower ? lower : upper;
    // A shortfall of one in a hundred million is still a shortfall, so a large bound counts only in part.
    constexpr double countsInFull = 1e3;
    constexpr double shareOfRest = 1e-4;
    const double about = std::min(std::abs(bound), countsInFull + shareOfRest * std::abs(bound));
    return relative(value.clearOf(bound, mostExcused(bound, small)), about, small, value.terms());
}

/// The least and the largest of the finite, nonzero magnitudes and 1.
std::pair<double, double> spreadOf(ConstSpan values) {
    std::pair spread(1.0, 1.0);
    for (const double value : values) {
        if (value == 0 || std::isinf(value)) continue;
        spread = {std::min(spread.first, std::abs(value)), std::max(spread.second, std::abs(value))};
    }
    return spread;
}

/// In a scaled program most numbers are near 1. But where most are penalties or loose capacities, the ones that
/// matter lie far below, and they must not count as zero.
double smallSize(double least) {
    // At the default `tol`, the least number is then resolved to five digits, if doubles can do so beside 1.
    constexpr double aboveLeast = 1e3;
    constexpr double leastResolved = 1e-12;
    return std::min(1.0, aboveLeast * std::max(least, leastResolved));
}

CarefulSum single(double value) {
    CarefulSum sum;
    sum.add(value);
    return sum;
}

}  // namespace

ModelCheck::ModelCheck(const Model& model, const StandardForm& form)
    : model_(model),
      A_(model.rowLower.size(), model.c.size(), model.A),
      AT_(A_.transposed()),
      Q_(model.c.size(), model.c.size(), model.Q),
      smallActivity_(A_.rows(), 1),
      smallValue_(A_.columns(), 1),
      smallCost_(A_.columns(), 1),
      smallObjective_(std::min(1.0, form.program.smallObjective * std::abs(form.objectiveUnit))),
      horizon_(A_.columns()) {
    const auto [leastSize, largestSize] = spreadOf(form.boundSizes());
    const double smallCost = smallSize(spreadOf(form.costSizes()).first) * std::abs(form.objectiveUnit);
    for (std::size_t i = 0; i < form.rowOrigin.size(); ++i)
        smallActivity_[form.rowOrigin[i]] = smallSize(leastSize) * form.rowUnit[i];
    for (std::size_t j = 0; j < form.variableOrigin.size(); ++j) {
        const double unit = form.variableUnit[j];
        smallValue_[form.variableOrigin[j]] = smallSize(leastSize) * unit;
        smallCost_[form.variableOrigin[j]] = smallCost / unit;
        horizon_[form.variableOrigin[j]] = largestSize * unit;
    }
}

ModelCheck::Feasibility ModelCheck::feasibility(ConstSpan x) const {
    Feasibility worst;
    for (std::size_t i = 0; i < A_.rows(); ++i) {
        worst.rows = std::max(worst.rows,
                              violation({A_.row(i), x}, model_.rowLower[i], model_.rowUpper[i], smallActivity_[i]));
    }
    for (std::size_t j = 0; j < x.size(); ++j) {
        worst.bounds =
            std::max(worst.bounds, violation(single(x[j]), model_.lower[j], model_.upper[j], smallValue_[j]));
    }
    return worst;
}

CarefulSum ModelCheck::reducedCost(std::size_t j, CarefulSum Qx, ConstSpan y) const {
    Qx.add(model_.c[j]);
    Qx.add(AT_.row(j), y, -sense());
    return Qx;
}

Vector ModelCheck::moveToStationary(ConstSpan x, ConstSpan y) const {
    // Conjugate gradients with Jacobi's preconditioner, whose zeros hold the other variables.
    Vector inverse = Q_.diagonal();
    Vector r(x.size());
    for (std::size_t j = 0; j < x.size(); ++j) {
        r[j] = -reducedCost(j, {Q_.row(j), x}, y).value();
        const double room = std::min(x[j] - model_.lower[j], model_.upper[j] - x[j]);
        inverse[j] = std::abs(r[j]) < room * std::abs(inverse[j]) ? 1 / inverse[j] : 0;
    }
    Vector move(x.size());
    Vector z(x.size());
    Vector direction(x.size());
    constexpr int mostSteps = 200;
    constexpr double enoughFall = 1e-20;
    double first = 0;
    double before = infinity;
    for (int step = 0; step < mostSteps; ++step) {
        std::ranges::transform(r, inverse, z.begin(), std::multiplies());
        const double rho = dot(r, z);
        if (step == 0) first = rho;
        if (!(rho / first > enoughFall)) break;
        combine(1, z, rho / std::exchange(before, rho), direction);
        const Vector product = Q_.times(direction);
        const double alpha = rho / dot(direction, product);
        if (!std::isfinite(alpha)) break;
        addScaled(alpha, direction, move);
        addScaled(-alpha, product, r);
    }
    return move;
}

ModelCheck::Optimality ModelCheck::optimality(ConstSpan x, Vector y) const {
    for (std::size_t i = 0; i < y.size(); ++i) {
        // A multiplier of the wrong sign proves nothing. Without it, its share shows in the reduced costs.
        if (std::isinf(y[i] > 0 ? model_.rowLower[i] : model_.rowUpper[i])) y[i] = 0;
    }
    Optimality result = against(x, y, {});
    // Where the objective's terms cancel, even the slope that the rounding of x leaves is a wide gap, if it is
    // taken to hold all the way to a bound. But the curvature ends it at once.
    if (!result.hasCancelled || Q_.entries().empty()) return result;
    // After an exact fit the multipliers are only rounding, and the bound is better without them.
    for (const Vector& tried : {y, Vector(y.size())}) {
        if (const double gap = against(x, tried, moveToStationary(x, tried)).gap; gap < result.gap)
            result.gap = gap;
    }
    return result;
}

ModelCheck::Optimality ModelCheck::against(ConstSpan x, ConstSpan y, ConstSpan move) const {
    Optimality result;
    // The gap's parts must not cancel. What rounding explains is left out of them, but times a large penalty it can
    // still move the objective, so their plain sum is kept in bounds too.
    double plainGap = 0;
    const auto addToGap = [&](double multiplier, const CarefulSum& value, double bound) {
        result.gap += std::abs(multiplier * value.clearOf(bound));
        plainGap += multiplier * value.clearOf(bound, 0);
    };
    for (std::size_t i = 0; i < y.size(); ++i) {
        if (y[i] != 0) addToGap(y[i], {A_.row(i), x}, y[i] > 0 ? model_.rowLower[i] : model_.rowUpper[i]);
    }
    CarefulSum objective = single(model_.constant);
    CarefulSum curvature;
    for (std::size_t j = 0; j < x.size(); ++j) {
        CarefulSum gradient(Q_.row(j), x);
        objective.add(model_.c[j], x[j]);
        objective.add(gradient, x[j] / 2);

        const double cancelledInQx = gradient.terms() - std::abs(gradient.value());
        gradient = reducedCost(j, gradient, y);
        if (!move.empty()) {
            const CarefulSum change(Q_.row(j), move);
            gradient.add(change, 1);
            curvature.add(change, move[j] / 2);
        }
        const double most = mostExcused(model_.c[j], smallCost_[j]);
        const double excused = CarefulSum::rounding * (gradient.terms() - cancelledInQx) + flatShare * most;
        const double z = sense() * gradient.clearOf(0, std::min(most, excused));
        plainGap += (sense() * gradient.value() - z) * x[j];
        const double bound = z > 0 ? model_.lower[j] : model_.upper[j];
        if (std::isfinite(bound)) {
            addToGap(z, single(x[j]), bound);
        } else {
            result.gap += std::abs(z) * std::max(std::abs(x[j]), horizon_[j]);
            result.signs = std::max(result.signs, relative(z, model_.c[j], smallCost_[j], gradient.terms()));
        }
    }
    result.gap = std::abs(curvature.value()) + std::max(result.gap, std::abs(plainGap) / mostLoosening);
    result.objective = objective.value();
    const double size = std::abs(result.objective);
    result.hasCancelled = cancelledShare * objective.terms() > mostLoosening * (1 + size);
    result.objectiveSize =
        std::max({size, smallObjective_, std::min(cancelledShare * objective.terms(), mostLoosening * (1 + size))});
    return result;
}

}  // namespace ipmscope
