#include "core/study/runs/mechanism/newton_picture.hpp"

#include <fmt/format.h>
#include <cmath>

#include "core/ipm/newton/newton_system.hpp"
#include "core/linalg/sparse_matrix.hpp"
#include "core/problems/explicit/explicit_problem.hpp"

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

std::vector<Vector> augmentedMatrix(const QuadraticProgram& program, ConstSpan D) {
    const std::size_t n = program.variables();
    std::vector K(n + program.equalities(), Vector(n + program.equalities()));
    for (std::size_t i = 0; i < K.size(); ++i) K[i][i] = i < n ? -D[i] : program.dualRegularisation;
    const SparseMatrix Q = program.Q ? SparseMatrix::of(*program.Q) : SparseMatrix();
    const SparseMatrix A = program.equalities() > 0 ? SparseMatrix::of(*program.A) : SparseMatrix();
    for (const Triplet& entry : Q.entries()) K[entry.row][entry.column] -= entry.value;
    for (const Triplet& entry : A.entries())
        K[n + entry.row][entry.column] = K[entry.column][n + entry.row] = entry.value;
    return K;
}

/// Eliminates the first n unknowns, whose block is diagonal.
void addNormalEquations(std::size_t n, NewtonPicture::Numbers& numbers) {
    const std::vector<Vector>& K = numbers.augmented;
    for (std::size_t i = n; i < K.size(); ++i) {
        Vector& row = numbers.normal.emplace_back(K[i].begin() + static_cast<std::ptrdiff_t>(n), K[i].end());
        double& rhs = numbers.normalRightHandSide.emplace_back(numbers.rightHandSide[i]);
        for (std::size_t j = 0; j < n; ++j) {
            addScaled(-K[i][j] / K[j][j], ConstSpan(K[j]).subspan(n), row);
            rhs -= K[i][j] / K[j][j] * numbers.rightHandSide[j];
        }
    }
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

    picture.numbers = {augmentedMatrix(trial.program, D), oneAfterOther(rhs.h, rhs.rP),
                       unknownsOf(trial.direction)};
    if (before) addScaled(-1, unknownsOf(*before), picture.numbers->solution);
    for (std::size_t i = 0; i < n + m; ++i)
        picture.numbers->names.push_back(i < n ? fmt::format("x{}", i + 1) : fmt::format("y{}", i - n + 1));
    if (const auto* own = dynamic_cast<const ExplicitProblem*>(&problem)) useAuthorsTerms(*own, *picture.numbers);
    if (picture.form == NewtonForm::NormalEquations) addNormalEquations(n, *picture.numbers);
    return picture;
}

}  // namespace ipmscope
