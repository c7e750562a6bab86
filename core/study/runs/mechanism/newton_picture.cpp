#include "core/study/runs/mechanism/newton_picture.hpp"

#include <fmt/format.h>
#include <cmath>

#include "core/ipm/newton/newton_system.hpp"
#include "core/linalg/sparse_matrix.hpp"
#include "core/problems/explicit/explicit_problem.hpp"
#include "core/support/error.hpp"
#include "core/support/text.hpp"

namespace ipmscope {
namespace {

NewtonRhs rightHandSideOf(const Trial& trial, const std::optional<Direction>& before) {
    const auto& [program, pairs, point, residuals, direction] = trial;
    NewtonRhs rhs = before ? NewtonRhs{Vector(program.variables()), Vector(program.equalities())}
                           : NewtonRhs{residuals.rD, residuals.rP};
    for (std::size_t k = 0; k < pairs.size(); ++k) {
        const double met = before ? before->rMu[k] : point.s[k] * residuals.rB[k];
        rhs.h[pairs.variable[k]] -= pairs.sign[k] * (direction.rMu[k] - met) / point.t[k];
    }
    return rhs;
}

/// [−Q − D, Aᵀ; A, δI]
SparseMatrix augmentedMatrix(const QuadraticProgram& program, ConstSpan D) {
    const std::size_t n = program.variables();
    const std::size_t size = n + program.equalities();
    std::vector<Triplet> entries;
    for (std::size_t i = 0; i < size; ++i) entries.emplace_back(i, i, i < n ? -D[i] : program.dualRegularisation);
    const SparseMatrix Q = program.Q ? SparseMatrix::of(*program.Q) : SparseMatrix();
    const SparseMatrix A = size > n ? SparseMatrix::of(*program.A) : SparseMatrix();
    for (const auto& [i, j, value] : Q.entries()) entries.emplace_back(i, j, -value);
    for (const auto& [i, j, value] : A.entries())
        entries.insert(entries.end(), {Triplet(n + i, j, value), Triplet(j, n + i, value)});
    return {size, size, std::move(entries)};
}

std::vector<Vector> writtenOut(const SparseMatrix& matrix) {
    std::vector rows(matrix.rows(), Vector(matrix.columns()));
    for (const auto& [i, j, value] : matrix.entries()) rows[i][j] = value;
    return rows;
}

/// Eliminates the first n unknowns of the augmented system, whose block is diagonal.
void reduceToNormalEquations(std::size_t n, const SparseMatrix& K, NewtonEquations& equations) {
    const Vector diagonal = K.diagonal();
    const std::size_t m = K.rows() - n;
    equations.K = {m, m, {}};
    Vector row(m);
    for (std::size_t i = 0; i < m; ++i) {
        row[i] = diagonal[n + i];
        for (const Triplet& own : K.row(n + i)) {
            if (own.column >= n) continue;
            const double factor = own.value / diagonal[own.column];
            equations.f[n + i] -= factor * equations.f[own.column];
            for (const Triplet& other : K.row(own.column)) {
                if (other.column >= n) row[other.column - n] -= factor * other.value;
            }
        }
        for (std::size_t k = 0; k < m; ++k) {
            if (row[k] != 0) equations.K.entries.emplace_back(i, k, std::exchange(row[k], 0));
        }
    }
    for (Vector* each : {&equations.f, &equations.d})
        each->erase(each->begin(), each->begin() + static_cast<std::ptrdiff_t>(n));
}

void addNormalEquations(std::size_t n, NewtonPicture::Numbers& numbers) {
    std::vector<Triplet> entries;
    const std::size_t size = numbers.augmented.size();
    for (std::size_t k = 0; k < size * size; ++k)
        entries.emplace_back(k / size, k % size, numbers.augmented[k / size][k % size]);
    NewtonEquations normal{{}, numbers.rightHandSide, numbers.solution};
    reduceToNormalEquations(n, {size, size, std::move(entries)}, normal);
    numbers.normal = writtenOut({size - n, size - n, normal.K.entries});
    numbers.normalRightHandSide = normal.f;
}

/// Undoes the solver's scaling, so that a student finds their own A in the matrix.
void useAuthorsTerms(const ExplicitProblem& problem, NewtonPicture::Numbers& numbers) {
    const StandardForm& form = problem.form();
    const std::size_t n = form.program.variables();
    const double root = std::sqrt(std::abs(form.objectiveUnit));
    const auto factor = [&](std::size_t i) {
        return i < n ? root / form.variableUnit[i] : form.rowUnit[i - n] / root;
    };
    for (std::size_t i = 0; i < numbers.augmented.size(); ++i) {
        for (std::size_t j = 0; j < numbers.augmented.size(); ++j) numbers.augmented[i][j] *= factor(i) * factor(j);
        numbers.rightHandSide[i] *= root * factor(i);
        numbers.solution[i] *= root / factor(i);
    }
    for (std::size_t j = 0; j < form.variableOrigin.size(); ++j)
        numbers.names[j] = problem.model().variableNames[form.variableOrigin[j]];
    for (std::size_t i = 0; i < form.rowOrigin.size(); ++i)
        numbers.names[n + i] = problem.model().rowNames[form.rowOrigin[i]];
    for (const Triplet& entry : form.A->entries()) {
        if (entry.column >= form.variableOrigin.size())
            numbers.names[entry.column] = fmt::format("[{}]", numbers.names[n + entry.row]);
    }
}

Vector oneAfterOther(ConstSpan first, ConstSpan second) {
    Vector both(first.begin(), first.end());
    both.insert(both.end(), second.begin(), second.end());
    return both;
}

Vector unknownsOf(const Direction& direction) {
    return oneAfterOther(direction.parts().dx, direction.parts().dy);
}

}  // namespace

NewtonForm newtonFormOf(const Problem& problem, Method method) {
    if (problem.ownSystem() != nullptr) return NewtonForm::Reduced;
    if (problem.program().equalities() == 0) return NewtonForm::Primal;
    return method == Method::Cg ? NewtonForm::NormalEquations : NewtonForm::Augmented;
}

NewtonPicture newtonPicture(const Problem& problem, Method method, const Trial& trial, ConstSpan D,
                            const std::optional<Direction>& before) {
    const std::size_t n = trial.program.variables();
    const std::size_t m = trial.program.equalities();
    const NewtonRhs rhs = rightHandSideOf(trial, before);
    NewtonPicture picture{.form = newtonFormOf(problem, method),
                          .variables = n,
                          .equalities = m,
                          .bounds = trial.pairs.size(),
                          .unknowns = n + m,
                          .hasQ = trial.program.Q != nullptr,
                          .normOfH = norm(rhs.h),
                          .normOfRp = norm(rhs.rP)};
    if (const auto* own = problem.ownSystem()) picture.unknowns = own->unknowns();
    if (picture.form == NewtonForm::NormalEquations) picture.unknowns = m;
    if (n + m == 0 || n + m > NewtonPicture::mostWrittenOut) return picture;

    picture.numbers = {writtenOut(augmentedMatrix(trial.program, D)), oneAfterOther(rhs.h, rhs.rP),
                       unknownsOf(trial.direction)};
    if (before) addScaled(-1, unknownsOf(*before), picture.numbers->solution);
    for (std::size_t i = 0; i < n + m; ++i)
        picture.numbers->names.push_back(i < n ? fmt::format("x{}", i + 1) : fmt::format("y{}", i - n + 1));
    if (const auto* own = dynamic_cast<const ExplicitProblem*>(&problem)) useAuthorsTerms(*own, *picture.numbers);
    if (picture.form == NewtonForm::NormalEquations) addNormalEquations(n, *picture.numbers);
    return picture;
}

NewtonEquations newtonEquations(const Problem& problem, Method method, const Trial& trial, ConstSpan D,
                                const std::optional<Direction>& before) {
    checkWrittenOutSize(problem);
    const NewtonRhs rhs = rightHandSideOf(trial, before);
    const SparseMatrix K = augmentedMatrix(trial.program, D);
    NewtonEquations equations{{K.rows(), K.rows(), {K.entries().begin(), K.entries().end()}},
                              oneAfterOther(rhs.h, rhs.rP),
                              unknownsOf(trial.direction)};
    if (before) addScaled(-1, unknownsOf(*before), equations.d);
    const NewtonForm form = newtonFormOf(problem, method);
    if (form == NewtonForm::NormalEquations) reduceToNormalEquations(trial.program.variables(), K, equations);
    if (form == NewtonForm::Primal) {
        for (Triplet& entry : equations.K.entries) entry.value = -entry.value;
        scale(-1, equations.f);
    }
    return equations;
}

void checkWrittenOutSize(const Problem& problem) {
    const QuadraticProgram& program = problem.program();
    const std::size_t size = problem.ownSystem() != nullptr ? problem.ownSystem()->unknowns() : program.variables();
    const auto isStored = [](const OperatorPtr& matrix) {
        return !matrix || dynamic_cast<const SparseMatrix*>(matrix.get()) != nullptr;
    };
    // A dense one then takes a fifth of a gigabyte in its file.
    constexpr std::size_t mostVariables = 4096;
    if ((isStored(program.Q) && isStored(program.A)) || size <= mostVariables) return;
    throw InputError(
        fmt::format("this problem's matrix is known only by its products, and is written out for at most {} "
                    "variables; there are {}",
                    grouped(mostVariables), grouped(static_cast<long long>(size))));
}

}  // namespace ipmscope
