#include "core/problems/operators/operator_rows.hpp"

#include <cmath>

#include "core/io/models/model.hpp"
#include "core/problems/operators/probes.hpp"

namespace ipmscope {
namespace {

/// Absent where they are not known, and too dear to find.
std::optional<SparseMatrix> entriesOf(const LinearOperator& matrix, const std::string& name) {
    if (const auto* given = dynamic_cast<const SparseMatrix*>(&matrix)) return *given;
    // A wrong adjoint would move the optimum, so only single precision's rounding passes.
    constexpr double mostMismatch = 1e-4;
    checkAdjoint(matrix, name, mostMismatch);
    return writtenOutIfCheap(matrix);
}

Vector rowNormsOf(const LinearOperator& matrix, const std::optional<SparseMatrix>& entries) {
    Vector norms = entries ? Vector(matrix.rows()) : estimateGramDiagonal(matrix, Vector(matrix.columns(), 1));
    for (const Triplet& entry : entries ? entries->entries() : std::span<const Triplet>())
        norms[entry.row] += entry.value * entry.value;
    for (double& each : norms) each = each > 0 ? std::sqrt(each) : 1;
    return norms;
}

}  // namespace

OperatorPtr matrixIn(const Dataset& data, const std::string& name) {
    if (data.operators.contains(name)) return data.operators.at(name);
    if (!data.has(name)) return nullptr;
    SparseArray given = data.matrix(name);
    return std::make_shared<SparseMatrix>(given.rows, given.columns, std::move(given.entries));
}

OperatorRows::OperatorRows(const Dataset& data, std::size_t variables)
    : G_(matrixIn(data, "G")), A_(matrixIn(data, "A")), variables_(variables), inequalities_(G_ ? G_->rows() : 0) {
    std::vector<Triplet> all;
    bool areAllKnown = true;
    const auto add = [&](const LinearOperator& matrix, const char* name, const char* side, std::size_t first) {
        const std::optional<SparseMatrix> entries = entriesOf(matrix, name);
        areAllKnown = areAllKnown && entries;
        const Vector norms = rowNormsOf(matrix, entries);
        const Vector& given = data.list(side, matrix.rows());
        for (std::size_t i = 0; i < given.size(); ++i) {
            if (boundFromFile(given[i]) == infinity) continue;
            for (const Triplet& entry : entries ? entries->row(i) : std::span<const Triplet>())
                all.emplace_back(origin.size(), entry.column, entry.value / norms[i]);
            origin.push_back(first + i);
            unit.push_back(norms[i]);
            sides.push_back(given[i] / norms[i]);
        }
    };
    if (G_) add(*G_, "G", "h", 0);
    slacks = origin.size();
    if (A_) add(*A_, "A", "b", inequalities_);
    for (std::size_t k = 0; k < slacks; ++k) all.emplace_back(k, variables + k, -1);
    if (areAllKnown) stored.emplace(origin.size(), variables + slacks, std::move(all));
}

void OperatorRows::apply(ConstSpan x, Span y) const {
    Vector users(usersRows());
    if (G_) G_->apply(x.first(variables_), Span(users).first(inequalities_));
    if (A_) A_->apply(x.first(variables_), Span(users).subspan(inequalities_));
    for (std::size_t i = 0; i < y.size(); ++i)
        y[i] = users[origin[i]] / unit[i] - (i < slacks ? x[variables_ + i] : 0);
}

void OperatorRows::applyAdjoint(ConstSpan y, Span x) const {
    Vector users(usersRows());
    for (std::size_t i = 0; i < y.size(); ++i) users[origin[i]] = y[i] / unit[i];
    const Span own = x.first(variables_);
    A_ ? A_->applyAdjoint(ConstSpan(users).subspan(inequalities_), own) : fill(own, 0);
    if (G_) addScaled(1, G_->adjointTimes(ConstSpan(users).first(inequalities_)), own);
    for (std::size_t k = 0; k < slacks; ++k) x[variables_ + k] = -y[k];
}

std::vector<std::string> OperatorRows::usersNames() const {
    std::vector<std::string> names(usersRows());
    for (std::size_t i = 0; i < names.size(); ++i)
        names[i] = i < inequalities_ ? "G" + std::to_string(i + 1) : "A" + std::to_string(i - inequalities_ + 1);
    return names;
}

}  // namespace ipmscope
