#include "core/problems/explicit/certificates.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/ipm/solver.hpp"
#include "core/problems/explicit/explicit_problem.hpp"
#include "core/support/error.hpp"
#include "core/support/text.hpp"

namespace ipmscope {
namespace {

/// The least effect, on the scaled problem, that counts as more than rounding.
constexpr double clearly = 1e-6;

struct AuxiliarySolution {
    double objective = 0;
    Vector x;
    Vector y;
};

AuxiliarySolution solveAuxiliary(const Model& model, Method method, const std::stop_token& stop) {
    const ExplicitProblem problem(model, {});
    SolverSettings settings;
    settings.method = method == Method::Direct ? Method::Direct : Method::Cg;
    settings.rule = "fixtol";
    settings.innerTol = 1e-10;
    settings.tol = 1e-10;
    settings.maxInner = 300;
    const Result result = solve(problem, settings, {.stop = stop, .diagnose = false});
    throwIfCancelled(stop);

    const StandardForm& form = problem.form();
    Vector y(model.rowLower.size());
    for (std::size_t i = 0; i < form.rowOrigin.size(); ++i)
        y[form.rowOrigin[i]] = result.point.y[i] * form.objectiveUnit / form.rowUnit[i];
    return {result.summary.last.objective, problem.solution(result.point.x).values, y};
}

/// The names that go with the largest weights.
std::string mainNames(ConstSpan weights, const std::vector<std::size_t>& origin,
                      const std::vector<std::string>& names) {
    std::vector<std::pair<double, std::size_t>> ranked;
    const double largest = maxAbs(weights.first(origin.size()));
    for (std::size_t i = 0; i < origin.size(); ++i) {
        if (std::abs(weights[i]) > 1e-4 * largest) ranked.emplace_back(-std::abs(weights[i]), origin[i]);
    }
    std::ranges::sort(ranked);
    constexpr std::size_t mostNamed = 6;
    std::vector<std::string> named;
    for (std::size_t k = 0; k < std::min(ranked.size(), mostNamed); ++k)
        named.push_back(inQuotes(names[ranked[k].second]));
    return join(named, ", ") +
           (ranked.size() > mostNamed ? fmt::format(" and {} more", ranked.size() - mostNamed) : "");
}

std::optional<Verdict> crossedBounds(const char* kind, const Vector& lower, const Vector& upper,
                                     const std::vector<std::string>& names) {
    for (std::size_t i = 0; i < lower.size(); ++i) {
        if (lower[i] <= upper[i]) continue;
        return Verdict{Status::PrimalInfeasible,
                       fmt::format("Infeasible: the {} {} has the lower bound {}, above its upper bound {}.", kind,
                                   inQuotes(names[i]), lower[i], upper[i])};
    }
    return std::nullopt;
}

/// minimise Σ(p + q) subject to Ax + p − q = b and the bounds.
Model elasticProblem(const StandardForm& form) {
    const QuadraticProgram& program = form.program;
    Model elastic;
    for (std::size_t j = 0; j < program.variables(); ++j)
        elastic.addVariable({}, 0, program.lower[j], program.upper[j]);
    elastic.A.assign(form.A->entries().begin(), form.A->entries().end());
    for (const double b : program.b) {
        const std::size_t row = elastic.addRow({}, b, b);
        for (const double sign : {1, -1})
            elastic.A.emplace_back(row, elastic.addVariable({}, 1, 0, infinity), sign);
    }
    return elastic;
}

/// Farkas: no x within the bounds has yᵀAx as large as yᵀb.
bool provesInfeasible(const StandardForm& form, const AuxiliarySolution& elastic) {
    const QuadraticProgram& program = form.program;
    const Vector g = form.A->adjointTimes(elastic.y);
    double margin = dot(program.b, elastic.y);
    double terms = 0;
    double unbounded = 0;
    for (std::size_t j = 0; j < g.size(); ++j) {
        // Where the bound is missing or far away, the entry should be zero; allow for x far larger than it is.
        const double reach = 1e3 * (1 + std::abs(elastic.x[j]));
        const double bound = g[j] > 0 ? program.upper[j] : program.lower[j];
        if (std::abs(bound) > reach) unbounded = std::max(unbounded, std::abs(g[j]));
        margin -= g[j] * std::clamp(bound, -reach, reach);
        terms += std::abs(g[j] * elastic.x[j]);
    }
    const double size = maxAbs(elastic.y);
    return margin > clearly * size && margin > 1e-10 * terms && unbounded <= 1e-7 * std::min(size, margin);
}

/// minimise cᵀd subject to Ad = 0, Qd = 0, |d| ≤ 1 and the signs that the bounds allow.
Model rayProblem(const StandardForm& form) {
    const QuadraticProgram& program = form.program;
    Model ray;
    for (std::size_t j = 0; j < program.variables(); ++j) {
        ray.addVariable({}, program.c[j], std::isfinite(program.lower[j]) ? 0 : -1,
                        std::isfinite(program.upper[j]) ? 0 : 1);
    }
    for (const SparseMatrix* matrix : {form.A.get(), form.Q.get()}) {
        for (std::size_t i = 0; i < matrix->rows(); ++i) {
            const std::size_t row = ray.addRow({}, 0, 0);
            for (const Triplet& entry : matrix->row(i)) ray.A.emplace_back(row, entry.column, entry.value);
        }
    }
    return ray;
}

bool provesUnbounded(const Model& ray, Vector& d) {
    double terms = 0;
    for (std::size_t j = 0; j < d.size(); ++j) {
        d[j] = std::clamp(d[j], ray.lower[j], ray.upper[j]);
        terms += std::abs(ray.c[j] * d[j]);
    }
    const double descent = -dot(ray.c, d);
    const SparseMatrix rows(ray.rowLower.size(), d.size(), ray.A);
    const Vector drift = rows.times(d);
    const Vector rowSizes = rows.absoluteTimes(Vector(d.size(), 1));
    for (std::size_t i = 0; i < drift.size(); ++i) {
        if (std::abs(drift[i]) > std::min(1e-9, 1e-7 * descent) * rowSizes[i]) return false;
    }
    return descent > clearly * std::max(1.0, terms) && maxAbs(d) > 0.5;
}

}  // namespace

std::optional<Verdict> findCertificate(const Model& model, const StandardForm& form, Method method,
                                       const std::stop_token& stop) {
    if (auto verdict = crossedBounds("variable", model.lower, model.upper, model.variableNames)) return verdict;
    if (auto verdict = crossedBounds("row", model.rowLower, model.rowUpper, model.rowNames)) return verdict;

    const AuxiliarySolution elastic = solveAuxiliary(elasticProblem(form), method, stop);
    if (provesInfeasible(form, elastic)) {
        return Verdict{Status::PrimalInfeasible,
                       "Infeasible: a checked certificate shows that these rows cannot all hold within "
                       "the bounds: " +
                           mainNames(elastic.y, form.rowOrigin, model.rowNames) + "."};
    }
    if (!(std::abs(elastic.objective) < clearly)) return std::nullopt;

    const Model ray = rayProblem(form);
    AuxiliarySolution found = solveAuxiliary(ray, method, stop);
    if (!provesUnbounded(ray, found.x)) return std::nullopt;
    return Verdict{Status::DualInfeasible,
                   "Unbounded: the objective improves for ever along a checked ray that moves " +
                       mainNames(found.x, form.variableOrigin, model.variableNames) + "."};
}

}  // namespace ipmscope
