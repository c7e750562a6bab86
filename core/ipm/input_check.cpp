#include "core/ipm/input_check.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/ipm/rules/named_rule.hpp"
#include "core/linalg/dense_matrix.hpp"
#include "core/linalg/sparse_matrix.hpp"
#include "core/support/error.hpp"
#include "core/support/random.hpp"
#include "core/support/text.hpp"

namespace ipmscope {
namespace {

/// Above the rounding of a product that was formed in single precision.
constexpr double mostRounding = 1e-6;

[[noreturn]] void refuse(const std::string& field, const std::string& fault) {
    throw InputError(field + fault, field);
}

void requireWithin(const std::string& field, double value, double least, double most = infinity) {
    if (value >= least && value <= most) return;
    refuse(field, fmt::format(" is {}, but must be {}", value,
                              most < infinity ? fmt::format("from {} to {}", least, most)
                                              : fmt::format("at least {}", least)));
}

void requireBetween(const std::string& field, double value, double below, double above = infinity) {
    if (value > below && value < above) return;
    refuse(field, fmt::format(" is {}, but must be above {} and {}", value, below,
                              above < infinity ? fmt::format("below {}", above) : "finite"));
}

void requireSize(const std::string& field, ConstSpan values, std::size_t size, const std::string& because) {
    if (values.size() != size)
        refuse(field, fmt::format(" has {} entries, but {} {}", values.size(), because, size));
}

template <class Holds>
void requireOfEach(const std::string& field, ConstSpan values, const std::string& rule, const Holds& holds) {
    const auto odd = std::ranges::find_if_not(values, holds);
    if (odd != values.end())
        refuse(field, fmt::format("[{}] is {}, but must be {}", odd - values.begin(), *odd, rule));
}

void requireFinite(const std::string& field, ConstSpan values) {
    requireOfEach(field, values, "finite", [](double value) { return std::isfinite(value); });
}

bool isStored(const OperatorPtr& matrix) {
    return dynamic_cast<const SparseMatrix*>(matrix.get()) != nullptr ||
           dynamic_cast<const DenseMatrix*>(matrix.get()) != nullptr;
}

/// Other solvers take one triangle of Q, which here would give another optimum without a word.
void checkStoredQ(const QuadraticProgram& program) {
    const Vector v = Random(0).normals(program.variables());
    const Vector Qv = program.Q->times(v);
    const auto differsFrom = [&](Vector other) {
        addScaled(-1, Qv, other);
        return norm(other) > mostRounding * norm(Qv);
    };
    if (differsFrom(program.Q->adjointTimes(v))) refuse("Q", " is not symmetric; give both of its triangles");
}

void checkMatrices(const QuadraticProgram& program) {
    const std::size_t n = program.variables();
    if (const OperatorPtr& Q = program.Q; Q && (Q->rows() != n || Q->columns() != n))
        refuse("Q", fmt::format(" is {} × {}, but c has {} entries", Q->rows(), Q->columns(), n));
    if (program.diagonalQ) {
        requireSize("diagonalQ", *program.diagonalQ, n, "c has");
        requireOfEach("diagonalQ", *program.diagonalQ, "finite and at least 0",
                      [](double value) { return value >= 0 && value < infinity; });
        if (!program.Q && maxAbs(*program.diagonalQ) > 0) refuse("diagonalQ", " is given, but Q is null");
    }
    if (!program.A && !program.b.empty())
        refuse("A", fmt::format(" is null, but b has {} entries", program.b.size()));
    if (program.A) {
        requireSize("b", program.b, program.A->rows(), "the rows of A number");
        if (program.A->columns() != n)
            refuse("A", fmt::format(" has {} columns, but c has {} entries", program.A->columns(), n));
    }
    if (isStored(program.A)) checkEntries(program.A, "A");
    if (!isStored(program.Q)) return;
    checkEntries(program.Q, "Q");
    checkStoredQ(program);
}

void checkChoices(const SolverSettings& settings) {
    requireWithin("preset", static_cast<int>(settings.preset), 0, presets.size() - 1);
    requireWithin("method", static_cast<int>(settings.method), 0, static_cast<int>(Method::Direct));
    requireWithin("correctorKind", static_cast<int>(settings.correctorKind), 0,
                  static_cast<int>(CorrectorKind::Both));
    const RuleKind& rule = ruleKind(settings.rule);
    if (settings.rule == ownChoice && !settings.ownRule) refuse("ownRule", " is null, but the rule is own");
    for (const auto& [name, text] : settings.ruleOptions) {
        const auto declaredBy = [&wanted = name](const RuleKind& kind) -> const Parameter* {
            for (const auto& [parameter, store] : kind.options) {
                if (!store && parameter.name == wanted) return &parameter;
            }
            return nullptr;
        };
        if (const Parameter* own = declaredBy(rule)) own->parse(text);
        if (std::ranges::none_of(ruleKinds(), declaredBy))
            refuse("ruleOptions", " has " + inQuotes(name) + ", which no rule reads from there");
    }
    for (const Quantity var : settings.indicators) {
        if (std::ranges::count(allIndicators, var, &Indicator::var) == 0)
            refuse("indicators", " may hold only VarP, VarD, VarMx, VarMs and VarMu");
    }
}

}  // namespace

void checkSettings(const SolverSettings& settings) {
    checkChoices(settings);
    checkRuleReadsOwnRecords(settings);
    requireWithin("eps", settings.eps, 0);
    requireWithin("itstart", settings.itstart, 0);
    requireWithin("window", settings.window, 1);
    // A tolerance of zero is never met, which leaves the stop to a rule or a limit.
    requireWithin("innerTol", settings.innerTol, 0, 1);
    requireWithin("tol0", settings.tol0, 0, 1);
    requireWithin("tol", settings.tol, 0, 1);
    requireWithin("imageTol", settings.imageTol, 0, 1);
    requireWithin("correctors", settings.correctors, 0);
    requireWithin("maxOuter", settings.maxOuter, 0);
    requireWithin("maxInner", settings.maxInner, 1);
    requireWithin("correctorMaxInner", settings.correctorMaxInner, 0);
    requireWithin("threads", settings.threads, 0);
    requireWithin("centring.sigma", settings.centring.sigma, 0, 1);
    requireWithin("centring.cautiousSigma", settings.centring.cautiousSigma, 0, 1);
    requireWithin("centring.shortStep", settings.centring.shortStep, 0, 1);
    requireWithin("centring.predictorShare", settings.centring.predictorShare, 0, 1);
    requireBetween("ipmI.M", settings.ipmI.M, 0);
    requireBetween("ipmI.sigma", settings.ipmI.sigma, 0, 1);
    requireBetween("ipmI.gamma", settings.ipmI.gamma, 0, 1);
    requireWithin("ipmI.beta", settings.ipmI.beta, 1);
    requireBetween("ipmI.delta", settings.ipmI.delta, 0,
                   ruleKind(settings.rule).takes("ipmi-delta") ? settings.ipmI.sigma : 1);
}

void checkBounds(ConstSpan lower, ConstSpan upper, std::size_t size, const std::string& prefix) {
    requireSize(prefix + "lower", lower, size, "must have");
    requireSize(prefix + "upper", upper, size, "must have");
    requireOfEach(prefix + "lower", lower, "finite or −infinity", [](double bound) { return bound < infinity; });
    requireOfEach(prefix + "upper", upper, "finite or +infinity", [](double bound) { return bound > -infinity; });
    for (std::size_t j = 0; j < size; ++j) {
        if (lower[j] > upper[j])
            refuse(prefix + "lower",
                   fmt::format("[{0}] is {1}, above {2}upper[{0}], {3}", j, lower[j], prefix, upper[j]));
    }
}

void checkProgram(const QuadraticProgram& program) {
    requireFinite("c", program.c);
    requireFinite("b", program.b);
    if (!std::isfinite(program.constant))
        refuse("constant", fmt::format(" is {}, but must be finite", program.constant));
    requireSize("lower", program.lower, program.variables(), "c has");
    requireSize("upper", program.upper, program.variables(), "c has");
    checkBounds(program.lower, program.upper, program.variables(), "");
    checkMatrices(program);
    requireWithin("primalRegularisation", program.primalRegularisation, 0);
    requireWithin("dualRegularisation", program.dualRegularisation, 0);
    requireBetween("smallVariable", program.smallVariable, 0);
    requireWithin("smallObjective", program.smallObjective, 0);
}

void checkPoint(const QuadraticProgram& program, const BoundPairs& pairs, const Point& point) {
    requireSize("start.x", point.x, program.variables(), "c has");
    requireSize("start.y", point.y, program.equalities(), "b has");
    requireSize("start.t", point.t, pairs.size(), "the finite bounds number");
    requireSize("start.s", point.s, pairs.size(), "the finite bounds number");
    if (!std::isfinite(norm(point.x) + norm(point.y) + norm(point.s))) {
        // A start may have been worked out from the operators.
        checkEntries(program.Q, "Q");
        checkEntries(program.A, "A");
    }
    requireFinite("start.x", point.x);
    requireFinite("start.y", point.y);
    const auto isInterior = [](double value) { return value > 0 && value < infinity; };
    requireOfEach("start.t", point.t, "finite and above 0", isInterior);
    requireOfEach("start.s", point.s, "finite and above 0", isInterior);
}

void checkDiagonal(const QuadraticProgram& program) {
    if (!program.diagonalQ || !isStored(program.Q)) return;
    Vector v = Random(0).normals(program.variables());
    const Vector Qv = program.Q->times(v);
    for (std::size_t j = 0; j < v.size(); ++j) v[j] = Qv[j] - (*program.diagonalQ)[j] * v[j];
    if (norm(v) > mostRounding * norm(Qv))
        refuse("diagonalQ", " is not the whole of Q, which CG needs where there are equalities; use MINRES");
}

void OperatorWatch::check(const QuadraticProgram& program, const Point& point, const Residuals& residuals) {
    // Far above what a projector and its approximate adjoint leave.
    constexpr double mostMismatch = 0.02;
    const auto disagree = [&](ConstSpan u, ConstSpan v, ConstSpan w, ConstSpan z, double rounding) {
        return std::abs(dot(u, v) - dot(w, z)) > mostMismatch * (norm(u) * norm(v) + norm(w) * norm(z)) + rounding;
    };
    if (program.equalities() > 0) {
        Vector Ax = program.b;
        addScaled(-1, residuals.rP, Ax);
        if (disagree(point.y, Ax, residuals.ATy, point.x,
                     mostRounding * norm(point.y) * (norm(program.b) + norm(point.x))))
            refuse("A", "'s applyAdjoint is not the transpose of its apply");
    }
    if (firstX_.empty()) std::tie(firstX_, firstQx_) = std::tie(point.x, residuals.Qx);
    if (disagree(point.x, firstQx_, firstX_, residuals.Qx, mostRounding * norm(point.x) * norm(firstX_)))
        refuse("Q", " is not symmetric");
}

void checkEntries(const OperatorPtr& matrix, const std::string& name) {
    if (!matrix) return;
    const Vector sums = matrix->times(Vector(matrix->columns(), 1));
    const auto odd = std::ranges::find_if(sums, [](double sum) { return !std::isfinite(sum); });
    if (odd != sums.end())
        refuse(name, fmt::format(" has an entry that is NaN or infinite, in row {}", odd - sums.begin()));
}

}  // namespace ipmscope
