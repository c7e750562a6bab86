#include "core/problems/explicit/claims/convexity.hpp"

#include <fmt/core.h>

#include <cmath>

#include "core/linalg/factorisation.hpp"
#include "core/support/error.hpp"
#include "core/support/text.hpp"

namespace ipmscope {
namespace {

void checkSymmetry(const Model& model) {
    const std::size_t n = model.c.size();
    std::vector<Triplet> entries = model.Q;
    for (const Triplet& entry : model.Q) entries.emplace_back(entry.column, entry.row, -entry.value);
    const SparseMatrix skew(n, n, std::move(entries));
    const Vector diagonal = SparseMatrix(n, n, model.Q).diagonal();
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
    std::vector<Triplet> lower;
    for (const Triplet& entry : Q.entries()) {
        if (entry.row >= entry.column) lower.push_back(entry);
    }
    for (std::size_t j = 0; j < diagonal.size(); ++j)
        lower.emplace_back(j, j, room * std::abs(diagonal[j]) + floor + pivotOfEmptyRow);
    return SparseLdlt().factor(diagonal.size(), lower);
}

}  // namespace

std::optional<std::string> checkCurvature(const Model& model, const StandardForm& form) {
    checkSymmetry(model);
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
           ". It is small enough to be the file's rounding, so the problem is solved. But “optimal” then "
           "means only a stationary point, and a better one may exist.";
}

}  // namespace ipmscope
