#include "core/problems/explicit/claims/convexity.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/linalg/sparse/sparse_ldlt.hpp"
#include "core/support/error.hpp"
#include "core/support/text.hpp"

namespace ipmscope {
namespace {

void checkSymmetry(const Model& model, const SparseMatrix& Q) {
    const SparseMatrix transposed = Q.transposed();
    if (std::ranges::equal(Q.entries(), transposed.entries())) return;
    std::vector<Triplet> entries(Q.entries().begin(), Q.entries().end());
    for (const auto& [i, j, value] : transposed.entries()) entries.emplace_back(i, j, -value);
    const auto placeOf = [](const Triplet& entry) { return std::pair(entry.row, entry.column); };
    std::ranges::inplace_merge(entries, entries.begin() + std::ssize(Q.entries()), {}, placeOf);
    const SparseMatrix skew(Q.rows(), Q.rows(), std::move(entries));
    const Vector diagonal = Q.diagonal();
    // Above the rounding of a file with twelve digits.
    constexpr double mostAsymmetry = 1e-9;
    for (const auto& [i, j, difference] : skew.entries()) {
        if (std::abs(difference) <= mostAsymmetry * std::sqrt(std::abs(diagonal[i] * diagonal[j]))) continue;
        throw InputError(
            fmt::format("Q is not symmetric: its entries for {} and {} differ by {:g}",
                        inQuotes(model.variableNames[i]), inQuotes(model.variableNames[j]), std::abs(difference)),
            "Q");
    }
}

/// Whether Q is positive definite once each diagonal entry has grown by the share `room`, and by `floor`.
bool isConvexWithin(const SparseMatrix& Q, double room, double floor) {
    constexpr double pivotOfEmptyRow = 1e-300;
    const Vector diagonal = Q.diagonal();
    std::vector<Triplet> lower = Q.belowDiagonal();
    for (std::size_t j = 0; j < diagonal.size(); ++j)
        lower.emplace_back(j, j, diagonal[j] + room * std::abs(diagonal[j]) + floor + pivotOfEmptyRow);
    SparseLdlt ldlt;
    if (Q.isKeptDense()) {
        Indices asTheyAre(diagonal.size());
        std::iota(asTheyAre.begin(), asTheyAre.end(), 0);
        ldlt.keepOrder(std::move(asTheyAre));
    }
    return ldlt.factor(diagonal.size(), lower);
}

}  // namespace

std::optional<std::string> checkCurvature(const ModelCheck& check, const StandardForm& form) {
    const Model& model = check.model();
    checkSymmetry(model, check.Q());
    // The first allows for the factorisation's own rounding. The second is for files of six digits, such as
    // Maros and Mészáros's VALUES.
    constexpr double ofDoubles = 1e-12;
    constexpr double ofFiles = 1e-4;
    constexpr double roundedZero = 1e-14;
    if (!form.program.Q || isConvexWithin(*form.Q, ofDoubles, 0)) return std::nullopt;
    const std::string cause = model.maximise ? "Q has a positive eigenvalue, and the objective is maximised"
                                             : "Q has a negative eigenvalue";
    if (!isConvexWithin(*form.Q, ofFiles, roundedZero * maxAbs(form.Q->diagonal())))
        throw InputError("the problem is not convex: " + cause, "Q");
    return "The problem is not quite convex: " + cause +
           ". It is small enough to be the rounding of its entries, so the problem is solved. But “optimal” then "
           "means only a stationary point, and a better one may exist.";
}

}  // namespace ipmscope
