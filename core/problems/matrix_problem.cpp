#include "core/problems/matrix_problem.hpp"

#include <fmt/format.h>

#include "core/ipm/input_check.hpp"
#include "core/ipm/newton/newton_system.hpp"
#include "core/problems/explicit/explicit_problem.hpp"
#include "core/support/error.hpp"

namespace ipmscope {
namespace {

void addRows(const OperatorPtr& matrix, const std::string& name, ConstSpan lower, ConstSpan upper, Model& model) {
    if (!matrix) return;
    const auto stored = std::make_shared<SparseMatrix>(SparseMatrix::of(*matrix));
    checkEntries(stored, name == "G" ? "inequalities.G" : name);
    const std::size_t first = model.rowLower.size();
    for (std::size_t i = 0; i < stored->rows(); ++i)
        model.addRow(fmt::format("{}[{}]", name, i), lower[i], upper[i]);
    for (const auto& [i, j, value] : stored->entries()) model.A.emplace_back(first + i, j, value);
}

Model modelOfMatrices(const QuadraticProgram& program, const Inequalities& inequalities) {
    checkProgram(program);
    const auto& [G, lower, upper] = inequalities;
    checkBounds(lower, upper, G ? G->rows() : 0, "inequalities.");
    if (G && G->columns() != program.variables()) {
        throw InputError(
            fmt::format("inequalities.G has {} columns, but c has {} entries", G->columns(), program.variables()),
            "inequalities.G");
    }
    Model model;
    model.constant = program.constant;
    for (std::size_t j = 0; j < program.variables(); ++j)
        model.addVariable(fmt::format("x[{}]", j), program.c[j], program.lower[j], program.upper[j]);
    addRows(program.A, "A", program.b, program.b, model);
    addRows(G, "G", lower, upper, model);
    if (!program.Q) return model;
    const auto Q = std::make_shared<SparseMatrix>(SparseMatrix::of(*program.Q));
    checkEntries(Q, "Q");
    model.Q.assign(Q->entries().begin(), Q->entries().end());
    return model;
}

}  // namespace

MatrixProblem::MatrixProblem(const QuadraticProgram& program, const Inequalities& inequalities)
    : scaled_(std::make_shared<ExplicitProblem>(modelOfMatrices(program, inequalities))), pairs_(program) {}

SolverSettings MatrixProblem::usualSettings() const {
    return usualSettingsOfModel(program().Q && program().equalities() > 0 ? Method::Minres : Method::Cg,
                                scaled_->model().A.size());
}

const std::vector<std::string>& MatrixProblem::notices() const {
    return scaled_->model().notices;
}

const QuadraticProgram& MatrixProblem::program() const {
    return scaled_->program();
}

std::unique_ptr<Preconditioner> MatrixProblem::preconditioner(const SolverSettings& settings) const {
    return scaled_->preconditioner(settings);
}

Start MatrixProblem::start(const BoundPairs& pairs, const SolverSettings& settings) const {
    return scaled_->start(pairs, settings);
}

Assessment MatrixProblem::assess(const BoundPairs& pairs, const Point& point, const Residuals& residuals,
                                 Preset preset) const {
    return scaled_->assess(pairs, point, residuals, preset);
}

std::optional<Start> MatrixProblem::restart(const BoundPairs& pairs, int attempt) const {
    return scaled_->restart(pairs, attempt);
}

std::optional<Verdict> MatrixProblem::certify(const Search& search) const {
    return scaled_->certify(search);
}

void MatrixProblem::adjust(SolverSettings& settings) const {
    scaled_->adjust(settings);
    if (settings.method == Method::Cg && !suitsCg(program())) settings.method = Method::Minres;
}

Point MatrixProblem::asResult(Point last) const {
    // A run that was stopped before its start has no point.
    if (last.x.size() < program().variables()) return last;
    const Model& model = scaled_->model();
    Point point{scaled_->form().usersVariables(model, last.x), {}, {}, {}};
    point.y = scaled_->form().usersMultipliers(model, last.y, point.x);
    Vector reducedCosts = model.c;
    for (const auto& [i, j, value] : model.Q) reducedCosts[i] += value * point.x[j];
    for (const auto& [i, j, value] : model.A) reducedCosts[j] -= value * point.y[i];
    for (std::size_t k = 0; k < pairs_.size(); ++k) {
        const std::size_t j = pairs_.variable[k];
        point.t.push_back(std::max(0.0, pairs_.sign[k] * (point.x[j] - pairs_.bound[k])));
        point.s.push_back(std::max(0.0, pairs_.sign[k] * reducedCosts[j]));
    }
    return point;
}

}  // namespace ipmscope
