#include "core/problems/operators/operator_problem.hpp"

#include <algorithm>
#include <cmath>

#include "core/io/models/model.hpp"
#include "core/linalg/parallel.hpp"
#include "core/problems/explicit/preconditioners/schur_factor.hpp"
#include "core/problems/operators/probes.hpp"
#include "core/problems/supplied_data.hpp"

namespace ipmscope {
namespace {

/// With θ = 1/(diag Q + D): θ itself for the primal block. For the other, a factor of CθCᵀ where the rows C have
/// entries, and else an estimate of its diagonal.
class ProbedPreconditioner final : public Preconditioner {
public:
    ProbedPreconditioner(ConstSpan diagonalQ, const OperatorRows& rows, double delta, long long productsOfProbes)
        : diagonalQ_(diagonalQ), rows_(rows), delta_(delta), once_{productsOfProbes}, theta_(diagonalQ.size()) {
        if (rows.stored) factor_.emplace(*rows.stored, delta);
    }

    void update(ConstSpan D, double /*mu*/, double /*tuning*/) override {
        for (std::size_t j = 0; j < D.size(); ++j) theta_[j] = 1 / (diagonalQ_[j] + D[j]);
        if (rows_.rows() == 0) return;
        if (factor_) {
            const bool isFactored = factor_->factor(theta_, 0);
            effort_ = {0, factor_->work().ofFactorising, factor_->work().ofSolving, factor_->work().entries,
                       !isFactored};
            return;
        }
        ofRows_ = estimateGramDiagonal(rows_, theta_);
        // A product has one with C and one with its transpose.
        effort_ = {probeCount / 2};
    }

    void applyToPrimal(ConstSpan r, Span z) const override {
        forEachIndex(r.size(), [&](std::size_t j) { z[j] = theta_[j] * r[j]; });
    }

    void applyToSchur(ConstSpan r, Span z) const override {
        if (factor_) return factor_->solve(r, z);
        for (std::size_t i = 0; i < r.size(); ++i) z[i] = r[i] / (ofRows_[i] + delta_);
    }

    Effort lastUpdate() const override { return effort_; }
    Effort onlyOnce() const override { return once_; }

private:
    ConstSpan diagonalQ_;
    const OperatorRows& rows_;
    double delta_;
    Effort once_;
    Vector theta_;
    std::optional<SchurFactor> factor_;
    Vector ofRows_;
    Effort effort_;
};

/// A product such as an FFT spreads the rounding of its largest terms over all entries. At the default tolerance,
/// this share of them allows for that.
double roundingShare(bool isSingle) {
    return isSingle ? 0.1 : cancelledShare;
}

double worstShare(ConstSpan residual, ConstSpan terms) {
    double worst = 0;
    for (std::size_t k = 0; k < terms.size(); ++k) worst = std::max(worst, std::abs(residual[k]) / terms[k]);
    return worst;
}

/// For each row, about the 2-norm of the terms that form its entry of Cx.
Vector sizesOfProducts(const LinearOperator& C, Vector x) {
    for (double& entry : x) entry *= entry;
    Vector sizes = estimateGramDiagonal(C, x);
    for (double& size : sizes) size = std::sqrt(size);
    return sizes;
}

double rootMeanSquare(ConstSpan values) {
    return values.empty() ? 0 : norm(values) / std::sqrt(static_cast<double>(values.size()));
}

}  // namespace

OperatorProblem::OperatorProblem(const Dataset& data)
    : n_(data.array("q").values.size()),
      imageRows_(imageRowsOf(data)),
      isInSingle_(isInSingle(data)),
      description_{suppliedTitleOf(data), noticesOnPrecision(data)},
      rows_(std::make_shared<OperatorRows>(data, n_)) {
    program_.c = data.array("q").values;
    program_.lower = data.list("lb", n_);
    program_.upper = data.list("ub", n_);
    for (Vector* bounds : {&program_.lower, &program_.upper})
        std::ranges::transform(*bounds, bounds->begin(), boundFromFile);
    program_.b = rows_->sides;
    for (std::size_t k = 0; k < rows_->slacks; ++k) {
        program_.c.push_back(0);
        program_.lower.push_back(-infinity);
        program_.upper.push_back(std::exchange(program_.b[k], 0));
    }
    if (rows_->rows() > 0) program_.A = rows_;
    takeP(matrixIn(data, "P"));
    findSizes();
}

void OperatorProblem::takeP(const OperatorPtr& P) {
    if (P) {
        checkSemidefinite(*P, "P", productsOfProbes_);
        const auto* stored = dynamic_cast<const SparseMatrix*>(P.get());
        diagonalQ_ = stored != nullptr ? stored->diagonal() : estimateDiagonal(*P, productsOfProbes_);
        for (double& entry : diagonalQ_) entry = std::max(0.0, entry);
        const auto withSlacks = [P, n = n_](ConstSpan x, Span Qx) {
            P->apply(x.first(n), Qx.first(n));
            fill(Qx.subspan(n), 0);
        };
        program_.Q = rows_->slacks == 0 ? P : makeSymmetricOperator(program_.variables(), withSlacks);
    }
    diagonalQ_.resize(program_.variables());
    if (!P || (program_.A && equalsDiagonal(*program_.Q, diagonalQ_))) program_.diagonalQ = diagonalQ_;
}

void OperatorProblem::findSizes() {
    Vector x(program_.variables());
    Vector widths;
    for (std::size_t j = 0; j < x.size(); ++j) {
        x[j] = std::clamp(0.0, program_.lower[j], program_.upper[j]);
        for (const double width : {program_.upper[j] - x[j], x[j] - program_.lower[j]}) {
            if (width > 0 && width < infinity) widths.push_back(width);
        }
    }
    // How far the rows, or the objective's curvature, would have x move from the nearest point within its bounds.
    const double gradient = rootMeanSquare(ConstSpan(program_.c).first(n_));
    const double curvature = rootMeanSquare(ConstSpan(diagonalQ_).first(n_));
    const double demanded = std::max(rootMeanSquare(x), rootMeanSquare(program_.b));
    std::ranges::sort(widths);
    double allowed = curvature > 0 ? gradient / curvature : 0;
    if (!widths.empty() && (curvature == 0 || widths[widths.size() / 2] < allowed))
        allowed = widths[widths.size() / 2];
    sizeOfX_ = std::max(demanded, allowed) > 0 ? std::max(demanded, allowed) : 1;
    sizeOfS_ = gradient + curvature * sizeOfX_ > 0 ? gradient + curvature * sizeOfX_ : 1;

    // One large number can inflate the guesses, so what counts as zero is never large in the user's own units.
    program_.smallVariable = std::min(1.0, 1e-2 * sizeOfX_);
    program_.smallObjective = std::min(1e-4, 1e-10 * sizeOfX_ * sizeOfS_);
    program_.primalRegularisation = 1e-10 * sizeOfS_ / sizeOfX_;
    program_.dualRegularisation = 1e-14 * sizeOfX_ / sizeOfS_;
}

const Preconditioners<OperatorProblem>& OperatorProblem::preconditioners() {
    static const Preconditioners<OperatorProblem> all{
        {"diagonal", "estimates P's diagonal from a few products",
         [](const OperatorProblem& problem, const SolverSettings&) -> std::unique_ptr<Preconditioner> {
             return std::make_unique<ProbedPreconditioner>(problem.diagonalQ_, *problem.rows_,
                                                           problem.program_.dualRegularisation,
                                                           problem.productsOfProbes_);
         }}};
    return all;
}

Start OperatorProblem::startAt(const BoundPairs& pairs, double furtherX, double furtherS) const {
    const double distance = furtherX * sizeOfX_;
    Vector x(program_.variables());
    for (std::size_t j = 0; j < x.size(); ++j) {
        const double margin = std::min(distance, (program_.upper[j] - program_.lower[j]) / 2);
        x[j] = std::min(std::max(0.0, program_.lower[j] + margin), program_.upper[j] - margin);
    }
    Point point = interiorPoint(program_, pairs, std::move(x), 0);
    for (std::size_t k = 0; k < pairs.size(); ++k) {
        // Narrow bounds would block the first steps of an infeasible run, so such a slack starts apart from x.
        if (program_.A || point.t[k] == 0) point.t[k] = std::max(point.t[k], distance);
        point.s[k] = furtherS * sizeOfS_ * std::min(1.0, distance / point.t[k]);
    }
    return {std::move(point)};
}

std::optional<Start> OperatorProblem::restart(const BoundPairs& pairs, int attempt) const {
    // An infeasible IPM is only sure to converge from a start that is larger than the solution.
    if (attempt > 2) return std::nullopt;
    const double factor = std::pow(1e3, attempt);
    return startAt(pairs, factor, factor);
}

void OperatorProblem::adjust(SolverSettings& settings) const {
    settings.commonStep = program_.Q != nullptr;
    // The dual residual is the last to meet its test, and cannot once μ has fallen to rounding.
    constexpr double leastGap = 0.1;
    settings.centring.leastGap = leastGap;
}

Vector OperatorProblem::termsOfRows(const Point& point) const {
    Vector terms = rows_->stored ? rows_->stored->absoluteTimes(point.x) : sizesOfProducts(*rows_, point.x);
    for (std::size_t i = 0; i < terms.size(); ++i)
        terms[i] += std::abs(program_.b[i]) + std::min(program_.smallVariable, 1 / rows_->unit[i]);
    return terms;
}

Vector OperatorProblem::termsOfColumns(const BoundPairs& pairs, const Point& point,
                                       const Residuals& residuals) const {
    const double floor = std::min(1.0, sizeOfS_) + roundingShare(isInSingle_) * (rootMeanSquare(residuals.Qx) +
                                                                                 rootMeanSquare(residuals.ATy));
    Vector terms(point.x.size());
    forEachIndex(terms.size(), [&](std::size_t j) {
        terms[j] =
            floor + std::abs(program_.c[j]) + std::abs(residuals.Qx[j]) + diagonalQ_[j] * std::abs(point.x[j]);
    });
    for (std::size_t k = 0; k < pairs.size(); ++k) terms[pairs.variable[k]] += point.s[k];
    for (const Triplet& entry : rows_->stored ? rows_->stored->entries() : std::span<const Triplet>())
        terms[entry.column] += std::abs(entry.value * point.y[entry.row]);
    return terms;
}

Assessment OperatorProblem::assess(const BoundPairs& pairs, const Point& point, const Residuals& residuals,
                                   Preset preset) const {
    Assessment result = Instance::assess(pairs, point, residuals, preset);
    if (choicesOf(preset).test == OuterTest::Paper) return result;
    // P's own terms may cancel where we cannot see them. As for a file, that loosens the gap only so far.
    constexpr double mostLoosening = 30;
    double terms = 0;
    for (std::size_t j = 0; j < n_; ++j)
        terms += std::abs(program_.c[j] * point.x[j]) + diagonalQ_[j] * point.x[j] * point.x[j];
    const double size = std::abs(result.objective);
    const double cancelled = std::min(roundingShare(isInSingle_) * terms, mostLoosening * (1 + size));
    result.complementarity = result.relativeGap = result.gap / std::max({size, cancelled, program_.smallObjective});
    if (program_.A) result.primal = worstShare(residuals.rP, termsOfRows(point));
    result.dual = worstShare(residuals.rD, termsOfColumns(pairs, point, residuals));
    return result;
}

Array OperatorProblem::solution(ConstSpan x) const {
    Vector values(n_);
    for (std::size_t j = 0; j < n_; ++j) values[j] = std::clamp(x[j], program_.lower[j], program_.upper[j]);
    return Array::list(std::move(values));
}

UsersForm OperatorProblem::usersForm() const {
    UsersForm users{
        {n_}, {program_.A ? rows_->usersRows() : 0, rows_->origin, rows_->unit}, {}, program_.dualRegularisation};
    for (std::size_t k = 0; k < rows_->slacks; ++k) users.rowOfSlack.push_back(k);
    return users;
}

std::optional<Duals> OperatorProblem::duals(const Point& last, Status status, ConstSpan /*certificate*/) const {
    if (status != Status::Optimal) return std::nullopt;
    Duals found{Duals::Kind::Multipliers, rows_->usersNames(), Vector(rows_->usersRows()),
                Vector(program_.variables())};
    const BoundPairs pairs(program_);
    for (std::size_t k = 0; k < pairs.size(); ++k)
        found.ofVariables[pairs.variable[k]] += pairs.sign[k] * last.s[k];
    // A slack's multiplier equals its row's, and has surely the right sign.
    for (std::size_t i = 0; i < rows_->rows(); ++i)
        found.ofRows[rows_->origin[i]] =
            (i < rows_->slacks ? found.ofVariables[n_ + i] : last.y[i]) / rows_->unit[i];
    found.ofVariables.resize(n_);
    return found;
}

}  // namespace ipmscope
