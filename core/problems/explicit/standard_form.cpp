#include "core/problems/explicit/standard_form.hpp"
#include "core/problems/explicit/claims/careful_sum.hpp"
#include "core/problems/explicit/redundant_equations.hpp"
#include "core/support/random.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace ipmscope {
namespace {

/// The value that `share` of the finite, nonzero magnitudes lie below; 1 if there are none.
double typicalSize(Vector values, double share) {
    std::erase_if(values, [](double value) { return value == 0 || !std::isfinite(value); });
    if (values.empty()) return 1;
    for (double& value : values) value = std::abs(value);
    const auto place = values.begin() + static_cast<std::ptrdiff_t>(share * static_cast<double>(values.size() - 1));
    std::ranges::nth_element(values, place);
    return *place;
}

/// A penalty or a loose capacity lies this far above the low quantile of its kind, or the high one of the demands.
constexpr double farAbove = 1e3;
constexpr double lowQuantile = 0.1;
constexpr double highQuantile = 0.9;
constexpr double median = 0.5;

// The scaled program's, as QuadraticProgram explains them.
constexpr double smallVariable = 1e-2;
constexpr double smallObjective = 1e-4;

/// The median, unless that is a penalty or a loose capacity, far above the numbers that decide the solution.
double unitFor(const Vector& values) {
    return std::min(typicalSize(values, median), farAbove * typicalSize(values, lowQuantile));
}

/// A program that computes a model leaves numbers such as 1e-16 where it means zero, and a modeller writes 1e-9 for
/// "just above". Neither says anything of the model's scale.
double noiseLevel(std::initializer_list<ConstSpan> lists) {
    double largest = 0;
    for (const ConstSpan list : lists) {
        for (const double value : list)
            largest = std::isfinite(value) ? std::max(largest, std::abs(value)) : largest;
    }
    // Just below the 1e-6 that people still write for a real quantity.
    constexpr double noiseShare = 5e-7;
    return noiseShare * std::min(1.0, largest);
}

/// Appends the scaled `values`, with zero for those that are below `noise` in the user's units.
void appendSizes(ConstSpan values, ConstSpan units, double noise, Vector& sizes) {
    for (std::size_t k = 0; k < values.size(); ++k)
        sizes.push_back(std::abs(values[k] * units[k]) < noise ? 0 : values[k]);
}

/// One round of factors that bring each row's and each column's `size(least, most)` toward 1.
template <class Size>
std::pair<Vector, Vector> balancingFactors(const SparseMatrix& A, const Size& size) {
    using Extremes = std::vector<std::pair<double, double>>;
    Extremes rows(A.rows(), {infinity, 0});
    Extremes columns(A.columns(), {infinity, 0});
    for (const Triplet& entry : A.entries()) {
        for (auto* extremes : {&rows[entry.row], &columns[entry.column]}) {
            *extremes = {std::min(extremes->first, std::abs(entry.value)),
                         std::max(extremes->second, std::abs(entry.value))};
        }
    }
    const auto factors = [&](const Extremes& all) {
        Vector result;
        for (const auto& [least, most] : all) result.push_back(most > 0 ? 1 / std::sqrt(size(least, most)) : 1);
        return result;
    };
    return {factors(rows), factors(columns)};
}

std::vector<std::size_t> orderFor(int seed, std::size_t size) {
    if (seed != 0) return Random(static_cast<std::uint64_t>(seed)).sample(size, size);
    std::vector<std::size_t> order(size);
    std::iota(order.begin(), order.end(), 0);
    return order;
}

}  // namespace

StandardForm::StandardForm(const Model& model, const FormChoices& choices)
    : forced_(model, choices.presolve == FormChoices::Switch::On),
      boundNoise_(noiseLevel({model.rowLower, model.rowUpper, model.lower, model.upper})),
      costNoise_(noiseLevel({model.c})) {
    removeFixedVariables(model, choices.seed);
    equilibrate();
    if (choices.presolve == FormChoices::Switch::On) removeRedundantEquations();
    addSlacks();
    normaliseVariables();
    moveLooseBoundsToSlacks();
    normaliseObjective();
    Q->keepDenseIfFull();
    program.A = A;
    if (!Q->entries().empty()) program.Q = Q;
    if (Q->isDiagonal()) program.diagonalQ = Q->diagonal();
    program.primalRegularisation = choices.primalRegularisation;
    program.dualRegularisation = choices.dualRegularisation;
    program.smallVariable = smallVariable;
    program.smallObjective = smallObjective;
}

void StandardForm::removeFixedVariables(const Model& model, int seed) {
    objectiveUnit = model.maximise ? -1 : 1;
    program.constant = objectiveUnit * model.constant;
    std::vector<std::size_t> column(model.c.size(), removed);
    for (const std::size_t j : orderFor(seed, model.c.size())) {
        if (const std::optional<double>& value = forced_.valueOf(j)) {
            program.constant += objectiveUnit * model.c[j] * *value;
            continue;
        }
        column[j] = variableOrigin.size();
        variableOrigin.push_back(j);
        program.c.push_back(objectiveUnit * model.c[j]);
        program.lower.push_back(model.lower[j]);
        program.upper.push_back(model.upper[j]);
    }

    std::vector<Triplet> entries;
    entries.reserve(model.Q.size());
    for (const auto& [i, j, value] : model.Q) {
        const double q = objectiveUnit * value;
        if (column[i] == removed && column[j] == removed)
            program.constant += q * *forced_.valueOf(i) * *forced_.valueOf(j) / 2;
        if (column[i] != removed && column[j] == removed) program.c[column[i]] += q * *forced_.valueOf(j);
        if (column[i] != removed && column[j] != removed) entries.emplace_back(column[i], column[j], q);
    }
    Q = std::make_shared<SparseMatrix>(variableOrigin.size(), variableOrigin.size(), std::move(entries));
    keepRowsThatBind(model, column, seed);
}

void StandardForm::keepRowsThatBind(const Model& model, const std::vector<std::size_t>& column, int seed) {
    std::vector<Triplet> entries;
    const SparseMatrix whole(model.rowLower.size(), model.c.size(), model.A);
    for (const std::size_t i : orderFor(seed, whole.rows())) {
        if (model.rowLower[i] == -infinity && model.rowUpper[i] == infinity) continue;
        const std::size_t entriesBefore = entries.size();
        CarefulSum fixed;
        for (const auto& [row, j, value] : whole.row(i)) {
            if (column[j] != removed) entries.emplace_back(rowOrigin.size(), column[j], value);
            if (column[j] == removed) fixed.add(value, *forced_.valueOf(j));
        }
        const double fixedPart = fixed.value();
        const double violation = std::max(model.rowLower[i] - fixedPart, fixedPart - model.rowUpper[i]);
        // A tenth of the default `tol`. A row that is violated by more stays, and is proved infeasible.
        constexpr double metWithin = 1e-9;
        if (entries.size() == entriesBefore && violation <= metWithin * fixed.terms()) continue;
        rowOrigin.push_back(i);
        rowLower_.push_back(model.rowLower[i] - fixedPart);
        rowUpper_.push_back(model.rowUpper[i] - fixedPart);
    }
    A = std::make_shared<SparseMatrix>(rowOrigin.size(), variableOrigin.size(), std::move(entries));
    variableUnit.assign(variableOrigin.size(), 1);
    rowUnit.assign(rowOrigin.size(), 1);
}

void StandardForm::rescaleVariables(ConstSpan units) {
    for (std::size_t j = 0; j < units.size(); ++j) {
        variableUnit[j] *= units[j];
        program.c[j] *= units[j];
        program.lower[j] /= units[j];
        program.upper[j] /= units[j];
    }
}

/// Ruiz's rounds toward largest entries of 1. An LP first gets a few toward geometric means of 1.
void StandardForm::equilibrate() {
    constexpr int geometricRoundsOfLp = 4;
    constexpr int ruizRounds = 12;
    // Entries further below the largest of their row or column do not count in its mean.
    constexpr double leastEntry = 1e-6;
    const int geometricRounds = Q->entries().empty() ? geometricRoundsOfLp : 0;
    const Vector diagonalQ = Q->diagonal();
    for (int round = 0; round < geometricRounds + ruizRounds; ++round) {
        auto [rows, columns] = balancingFactors(*A, [&](double least, double most) {
            return round < geometricRounds ? std::sqrt(std::max(least, leastEntry * most) * most) : most;
        });
        // Curvature fixes a variable's scale, however small its entries in A are.
        Vector curvature = diagonalQ;
        for (std::size_t j = 0; j < curvature.size(); ++j) curvature[j] *= variableUnit[j] * variableUnit[j];
        const double typical = typicalSize(curvature, median);
        for (std::size_t j = 0; j < columns.size(); ++j) {
            if (curvature[j] > 0) columns[j] = std::min(columns[j], std::pow(typical / curvature[j], 0.25));
        }
        A->scale(rows, columns);
        rescaleVariables(columns);
        for (std::size_t i = 0; i < rows.size(); ++i) rowUnit[i] /= rows[i];
    }
}

/// They make the normal equations singular, and their multipliers drift until rounding hides the reduced costs.
void StandardForm::removeRedundantEquations() {
    std::vector<std::optional<double>> rightHandSides(A->rows());
    for (std::size_t i = 0; i < A->rows(); ++i) {
        if (rowLower_[i] == rowUpper_[i]) rightHandSides[i] = rowLower_[i] / rowUnit[i];
    }
    const std::vector<bool> isRedundant = redundantEquations(*A, rightHandSides);
    std::vector<Triplet> entries;
    std::size_t kept = 0;
    for (std::size_t i = 0; i < A->rows(); ++i) {
        if (isRedundant[i]) continue;
        for (const Triplet& entry : A->row(i)) entries.emplace_back(kept, entry.column, entry.value);
        rowOrigin[kept] = rowOrigin[i];
        for (Vector* each : {&rowLower_, &rowUpper_, &rowUnit}) (*each)[kept] = (*each)[i];
        ++kept;
    }
    rowOrigin.resize(kept);
    for (Vector* each : {&rowLower_, &rowUpper_, &rowUnit}) each->resize(kept);
    A = std::make_shared<SparseMatrix>(kept, A->columns(), std::move(entries));
}

void StandardForm::addSlacks() {
    std::vector<Triplet> entries(A->entries().begin(), A->entries().end());
    for (std::size_t i = 0; i < rowOrigin.size(); ++i) {
        const double least = rowLower_[i] / rowUnit[i];
        const double most = rowUpper_[i] / rowUnit[i];
        program.b.push_back(std::abs(least) <= std::abs(most) ? least : most);
        if (least == most) continue;
        entries.emplace_back(i, program.c.size(), -1);
        program.c.push_back(0);
        program.lower.push_back(least - program.b[i]);
        program.upper.push_back(most - program.b[i]);
        variableUnit.push_back(rowUnit[i]);
    }
    const std::size_t n = program.c.size();
    A = std::make_shared<SparseMatrix>(rowOrigin.size(), n, std::move(entries));
    if (n > Q->rows())
        Q = std::make_shared<SparseMatrix>(n, n, std::vector(Q->entries().begin(), Q->entries().end()));
}

void StandardForm::normaliseVariables() {
    Vector sizes;
    appendSizes(program.b, rowUnit, boundNoise_, sizes);
    if (maxAbs(sizes) == 0) sizes = boundSizes();
    // Loose capacities may outnumber all else. What keeps the solution away from zero is never one of them.
    Vector demands;
    const auto addDemand = [&](double usersLower, double usersUpper, double unit) {
        const double demand = std::max(usersLower, -usersUpper);
        demands.push_back(demand >= boundNoise_ ? demand / unit : 0);
    };
    for (std::size_t i = 0; i < rowOrigin.size(); ++i) addDemand(rowLower_[i], rowUpper_[i], rowUnit[i]);
    for (std::size_t j = 0; j < variableOrigin.size(); ++j)
        addDemand(program.lower[j] * variableUnit[j], program.upper[j] * variableUnit[j], variableUnit[j]);
    double unit = unitFor(sizes);
    if (maxAbs(demands) > 0) unit = std::min(unit, farAbove * typicalSize(demands, highQuantile));
    rescaleVariables(Vector(program.c.size(), unit));
    scale(1 / unit, program.b);
    scale(unit, rowUnit);
}

/// In b, a capacity far beyond the other numbers would pull the start out to it, and fill every residual with its
/// rounding. As a far bound on the slack it does neither.
void StandardForm::moveLooseBoundsToSlacks() {
    constexpr double looseBound = 1e4;
    for (const auto& [i, j, entry] : A->entries()) {
        double& b = program.b[i];
        const bool isSlack = j >= variableOrigin.size();
        if (!isSlack || std::abs(b) < looseBound || program.lower[j] + b > 0 || program.upper[j] + b < 0) continue;
        program.lower[j] = rowLower_[i] / rowUnit[i];
        program.upper[j] = rowUpper_[i] / rowUnit[i];
        b = 0;
    }
}

void StandardForm::normaliseObjective() {
    Q->scale(variableUnit, variableUnit);
    Vector gradient = Q->diagonal();
    const Vector costs = costSizes();
    for (std::size_t j = 0; j < gradient.size(); ++j) gradient[j] = std::max(gradient[j], std::abs(costs[j]));
    const double unit = unitFor(gradient);
    objectiveUnit *= unit;
    program.constant /= unit;
    scale(1 / unit, program.c);
    Q->scale(Vector(gradient.size(), 1 / unit), Vector(gradient.size(), 1));
}

Vector StandardForm::boundSizes() const {
    Vector sizes;
    appendSizes(program.b, rowUnit, boundNoise_, sizes);
    for (const Vector* bounds : {&program.lower, &program.upper})
        appendSizes(*bounds, variableUnit, boundNoise_, sizes);
    return sizes;
}

Vector StandardForm::costSizes() const {
    Vector units = variableUnit;
    for (double& unit : units) unit = objectiveUnit / unit;
    Vector sizes;
    appendSizes(program.c, units, costNoise_, sizes);
    return sizes;
}

Vector StandardForm::usersVariables(const Model& model, ConstSpan x) const {
    Vector values(model.c.size());
    for (std::size_t j = 0; j < values.size(); ++j) values[j] = forced_.valueOf(j).value_or(0);
    for (std::size_t j = 0; j < variableOrigin.size(); ++j) {
        const std::size_t own = variableOrigin[j];
        values[own] = variableUnit[j] * x[j];
        // Times a large coefficient, even the rounding of a variable at its bound would show.
        constexpr double rounding = 4e-15;
        for (const double bound : {model.lower[own], model.upper[own]}) {
            if (std::abs(values[own] - bound) < rounding * std::abs(values[own])) values[own] = bound;
        }
    }
    return values;
}

Vector StandardForm::usersMultipliers(const Model& model, ConstSpan y, ConstSpan x) const {
    Vector values(model.rowLower.size());
    for (std::size_t i = 0; i < rowOrigin.size(); ++i)
        values[rowOrigin[i]] = y[i] * std::abs(objectiveUnit) / rowUnit[i];
    if (!forced_.hasRows()) return values;
    Vector gradient = x.empty() ? Vector(model.c.size()) : model.c;
    for (const auto& [i, j, value] : x.empty() ? std::span<const Triplet>() : model.Q) gradient[i] += value * x[j];
    scale(model.maximise ? -1 : 1, gradient);
    forced_.completeMultipliers(std::move(gradient), values);
    return values;
}

}  // namespace ipmscope
