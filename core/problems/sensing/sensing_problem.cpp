#include "core/problems/sensing/sensing_problem.hpp"

#include <cmath>

#include "core/linalg/composite.hpp"
#include "core/problems/pair_preconditioner.hpp"
#include "core/problems/quality.hpp"
#include "core/support/error.hpp"
#include "core/support/random.hpp"

namespace ipmscope {
namespace {

/// ‖A‖²_F / n: exact for a small operator, and from random signs (Hutchinson's estimate) for a large one.
double meanSquaredColumnNorm(const LinearOperator& A, const std::stop_token& stop) {
    const std::size_t n = A.columns();
    // It only scales a preconditioner, which a few per cent do not harm.
    constexpr std::size_t mostForExact = 1024;
    constexpr std::size_t randomProbes = 8;
    const bool exact = n <= mostForExact;
    const std::size_t probes = exact ? n : randomProbes;
    Random random(0);
    Vector probe(n);
    double total = 0;
    for (std::size_t k = 0; k < probes; ++k) {
        throwIfCancelled(stop);
        for (std::size_t j = 0; j < n; ++j) probe[j] = exact ? static_cast<double>(j == k) : random.sign();
        total += std::pow(norm(A.times(probe)), 2);
    }
    return total / static_cast<double>(exact ? n : n * probes);
}

}  // namespace

SensingProblem::SensingProblem(SensingData data, std::optional<double> tau, const std::stop_token& stop)
    : data_(std::move(data)),
      A_(compose(data_.measurement, data_.basis)),
      ATb_(A_->adjointTimes(data_.b)),
      meanSquaredColumn_(meanSquaredColumnNorm(*A_, stop)),
      measured_(A_->rows()) {
    // From max|Aᵀb| on, the solution is zero. The paper gives no τ.
    constexpr double usualShareOfTau = 1e-3;
    tau_ = tau.value_or(maxAbs(ATb_) > 0 ? usualShareOfTau * maxAbs(ATb_) : 1);
    const std::size_t n = A_->columns();
    program_.Q = makeSymmetricOperator(2 * n, [this](ConstSpan z, Span Qz) { applyQ(z, Qz); });
    program_.c.assign(2 * n, tau_);
    addScaled(-1, ATb_, Span(program_.c).first(n));
    addScaled(1, ATb_, Span(program_.c).last(n));
    program_.constant = dot(data_.b, data_.b) / 2;
    program_.lower.assign(2 * n, 0);
    program_.upper.assign(2 * n, infinity);
    if (program_.constant > 0) program_.smallObjective = negligibleMisfit * program_.constant;
}

void SensingProblem::applyQ(ConstSpan z, Span Qz) const {
    const std::scoped_lock lock(scratchMutex_);
    const std::size_t n = A_->columns();
    const Span x = Qz.last(n);
    copy(z.first(n), x);
    addScaled(-1, z.last(n), x);
    A_->apply(x, measured_);
    A_->applyAdjoint(measured_, Qz.first(n));
    combine(-1, Qz.first(n), 0, Qz.last(n));
}

const Preconditioners<SensingProblem>& SensingProblem::preconditioners() {
    static const Preconditioners<SensingProblem> all{
        {"paper", "is the paper's block for each pair of variables",
         [](const SensingProblem& problem, const SolverSettings&) -> std::unique_ptr<Preconditioner> {
             const double column = problem.meanSquaredColumn_;
             return std::make_unique<PairPreconditioner>(column, -column, column);
         }}};
    return all;
}

Start SensingProblem::start(const BoundPairs& pairs, const SolverSettings& settings) const {
    double size = norm(data_.b);
    double multiplier = size;
    if (settings.choices().start == StartChoice::Scaled) {
        multiplier = maxAbs(program_.c);
        size = multiplier / meanSquaredColumn_;
    }
    if (!(size > 0 && std::isfinite(size))) size = multiplier = 1;
    return {interiorPoint(program_, pairs, Vector(program_.variables(), size), multiplier)};
}

Assessment SensingProblem::assess(const BoundPairs& pairs, const Point& point, const Residuals& residuals,
                                  Preset preset) const {
    Assessment result = Instance::assess(pairs, point, residuals, preset);
    // With r = b − Ax, all follows from Aᵀr, which the product with Q has given.
    const Vector x = solution(point.x).values;
    Vector ATr = ATb_;
    addScaled(-1, ConstSpan(residuals.Qx).first(x.size()), ATr);
    const double squaredResidual = std::max(0.0, 2 * program_.constant - dot(x, ATb_) - dot(x, ATr));
    double penalty = 0;
    for (const double entry : x) penalty += tau_ * std::abs(entry);

    // θr is a feasible dual point.
    const double theta = tau_ / std::max(tau_, maxAbs(ATr));
    result.objective = penalty + squaredResidual / 2;
    result.gap = std::max(0.0, penalty - theta * dot(x, ATr) + (1 - theta) * (1 - theta) * squaredResidual / 2);
    result.relativeGap = result.gap / std::max(result.objective, program_.smallObjective);
    if (choicesOf(preset).test == OuterTest::Relative) result.complementarity = result.relativeGap;
    result.residualsCount = false;
    return result;
}

void SensingProblem::adjust(SolverSettings& settings) const {
    // Without correctors, it turns cautious sooner.
    settings.centring = {
        .sigma = 0.1, .cautiousSigma = 0.5, .shortStep = 0.5, .cautiousStart = false, .predictorShare = 1};
}

Array SensingProblem::solution(ConstSpan x) const {
    const std::size_t n = A_->columns();
    Vector difference(x.begin(), x.begin() + static_cast<std::ptrdiff_t>(n));
    addScaled(-1, x.last(n), difference);
    return Array::list(std::move(difference));
}

Vector SensingProblem::signalOf(ConstSpan coefficients) const {
    const std::scoped_lock lock(scratchMutex_);
    return data_.basis->times(coefficients);
}

std::vector<Field> SensingProblem::partsOf(const std::string& layer, ConstSpan signal) const {
    std::vector<Field> fields;
    const std::size_t size = signal.size() / data_.parts.size();
    for (std::size_t k = 0; k < data_.parts.size(); ++k)
        fields.emplace_back(layer, data_.parts[k], data_.rows, signal.subspan(k * size, size));
    return fields;
}

std::vector<Field> SensingProblem::show(ConstSpan x) const {
    const Vector coefficients = solution(x).values;
    std::vector<Field> fields = partsOf(layers::solution, signalOf(coefficients));
    fields.emplace_back("Coefficients", "x", 1, coefficients);
    return fields;
}

std::vector<Figure> SensingProblem::quality(ConstSpan x) const {
    if (data_.signal.empty()) return {};
    const Vector recovered = signalOf(solution(x).values);
    const std::size_t size = recovered.size() / data_.parts.size();
    std::vector<Figure> figures;
    for (std::size_t k = 0; k < data_.parts.size(); ++k) {
        figures.push_back(Figure::of(Figure::Kind::Error, data_.parts[k],
                                     relativeError(ConstSpan(recovered).subspan(k * size, size),
                                                   ConstSpan(data_.signal).subspan(k * size, size))));
    }
    return figures;
}

std::vector<Field> SensingProblem::references(const std::stop_token& /*stop*/) const {
    std::vector<Field> fields = data_.signal.empty() ? std::vector<Field>() : partsOf(layers::truth, data_.signal);
    fields.emplace_back("Measurements", "b", 1, data_.b);
    return fields;
}

}  // namespace ipmscope
