#include "core/problems/explicit/redundant_equations.hpp"

#include <algorithm>
#include <cmath>

#include "core/problems/explicit/claims/careful_sum.hpp"
#include "core/problems/explicit/preconditioners/schur_factor.hpp"
#include "core/support/random.hpp"

namespace ipmscope {
namespace {

/// An equation with a variable of its own follows from no others, and takes no part in making one redundant.
/// Setting it aside may leave another such.
std::vector<std::size_t> entangledEquations(const SparseMatrix& A,
                                            std::span<const std::optional<double>> rightHandSides) {
    std::vector<bool> isLeft(A.rows());
    std::vector<std::size_t> uses(A.columns());
    for (std::size_t i = 0; i < A.rows(); ++i) isLeft[i] = rightHandSides[i].has_value();
    for (const Triplet& entry : A.entries()) uses[entry.column] += isLeft[entry.row] ? 1 : 0;
    std::vector<std::size_t> alone;
    for (std::size_t j = 0; j < uses.size(); ++j) {
        if (uses[j] == 1) alone.push_back(j);
    }
    const SparseMatrix columns = A.transposed();
    for (std::size_t next = 0; next < alone.size(); ++next) {
        for (const Triplet& use : columns.row(alone[next])) {
            if (!isLeft[use.column]) continue;
            isLeft[use.column] = false;
            for (const Triplet& entry : A.row(use.column)) {
                if (--uses[entry.column] == 1) alone.push_back(entry.column);
            }
        }
    }
    std::vector<std::size_t> left;
    for (std::size_t i = 0; i < A.rows(); ++i) {
        if (isLeft[i] && !A.row(i).empty()) left.push_back(i);
    }
    return left;
}

SparseMatrix rowsOf(const SparseMatrix& A, const std::vector<std::size_t>& rows) {
    std::vector<Triplet> entries;
    for (std::size_t k = 0; k < rows.size(); ++k) {
        for (const Triplet& entry : A.row(rows[k])) entries.emplace_back(k, entry.column, entry.value);
    }
    return {rows.size(), A.columns(), std::move(entries)};
}

}  // namespace

std::vector<bool> redundantEquations(const SparseMatrix& A, std::span<const std::optional<double>> rightHandSides) {
    std::vector<bool> isRedundant(A.rows());
    const std::vector<std::size_t> rows = entangledEquations(A, rightHandSides);
    const SparseMatrix B = rowsOf(A, rows);
    // A pivot is the square of a row's distance from those before it, so this only finds the suspects.
    constexpr double suspectBelow = 1e-10;
    const SchurFactor gram = SchurFactor::ofGram(B, 0, suspectBelow);

    // A solution of the other equations must meet a suspect: for the right-hand side, and for one made at random.
    Vector b(rows.size());
    std::ranges::transform(rows, b.begin(), [&](std::size_t i) { return *rightHandSides[i]; });
    for (std::size_t k = 0; k < rows.size(); ++k) isRedundant[rows[k]] = gram.isLeftOut(k);
    for (const Vector& target : {b, B.times(Random(1).normals(B.columns()))}) {
        const Vector x = gram.leastNormSolution(target);
        const double size = maxAbs(x);
        for (std::size_t k = 0; k < rows.size(); ++k) {
            constexpr double metWithin = 1e-12;
            const CarefulSum activity(B.row(k), x);
            if (!(std::abs(activity.value() - target[k]) <= metWithin * (activity.terms() + size)))
                isRedundant[rows[k]] = false;
        }
    }
    return isRedundant;
}

}  // namespace ipmscope
