#include "core/problems/explicit/claims/proofs.hpp"

#include <utility>

#include "core/problems/explicit/claims/careful_sum.hpp"
#include "core/problems/explicit/preconditioners/schur_factor.hpp"
#include "core/support/error.hpp"

namespace ipmscope {
namespace {

// These only steer the search for a proof; what it finds is checked whatever they are.

/// Entries of a guess below each of these shares of its largest are left out in turn.
constexpr std::array noiseShares{1e-3, 1e-6, 1e-9, 1e-13, 0.0};
/// An entry of which a projection leaves less than this share is dropped.
constexpr double leastRemainder = 1e-4;
constexpr double projectionRegularisation = 1e-14;

/// What a number gains for each unit that it is above zero, and below. Minus infinity forbids that sign.
struct Slopes {
    double above = 0;
    double below = 0;

    double at(double value) const { return value > 0 ? above : below; }
    bool forbids(double value) const { return value != 0 && std::isinf(at(value)); }
};

/// Looks for v whose entries, and those of Mv, gain more than zero in all. Both kinds of proof have this form.
class ProofFinder {
public:
    ProofFinder(const SparseMatrix& M, std::vector<Slopes> ofEntries, std::vector<Slopes> ofSums)
        : M_(M), ofEntries_(std::move(ofEntries)), ofSums_(std::move(ofSums)) {}

    /// Tries the guess's largest entries first, which gives the shortest proof.
    std::optional<Vector> find(ConstSpan guess, ConstSpan units, const std::stop_token& stop) const {
        double largest = 0;
        for (std::size_t k = 0; k < guess.size(); ++k) largest = std::max(largest, std::abs(guess[k] * units[k]));
        if (!std::isfinite(largest)) return std::nullopt;
        Vector tried(guess.size());
        for (const double share : noiseShares) {
            Vector v(guess.size());
            for (std::size_t k = 0; k < v.size(); ++k) {
                if (std::abs(guess[k] * units[k]) > share * largest && !ofEntries_[k].forbids(guess[k]))
                    v[k] = guess[k] / largest;
            }
            if (std::exchange(tried, v) != v && polish(v, stop)) return v;
        }
        return std::nullopt;
    }

private:
    /// A guess from an interior point has sums that are only nearly zero. This makes them zero, while it gains.
    bool polish(Vector& v, const std::stop_token& stop) const {
        constexpr int mostRounds = 12;
        constexpr double nearlyCancelled = 1e-7;
        std::vector<bool> mustVanish(M_.rows());
        for (int round = 0; round < mostRounds; ++round) {
            throwIfCancelled(stop);
            CarefulSum gain;
            for (std::size_t k = 0; k < v.size(); ++k) {
                if (v[k] != 0) gain.add(ofEntries_[k].at(v[k]), std::abs(v[k]));
            }
            double doubt = 0;
            bool isSettled = true;
            for (std::size_t i = 0; i < M_.rows(); ++i) {
                const CarefulSum sum(M_.row(i), v);
                const double value = sum.clearOf(0);
                if (value == 0) continue;
                const double slope = ofSums_[i].at(value);
                if (std::isinf(slope) || mustVanish[i] || std::abs(value) < nearlyCancelled * sum.terms()) {
                    mustVanish[i] = true;
                    isSettled = false;
                } else {
                    gain.add(slope, std::abs(value));
                    doubt += std::abs(slope) * sum.terms();
                }
            }
            // The gain must stand well clear of all that rounding could add to it.
            constexpr double safety = 50;
            if (!(gain.value() > safety * CarefulSum::rounding * (gain.terms() + doubt))) return false;
            if (isSettled) return true;
            project(v, mustVanish);
        }
        return false;
    }

    /// The least relative change of v that makes the chosen sums vanish. An entry that it all but removes is
    /// dropped.
    void project(Vector& v, const std::vector<bool>& chosen) const {
        std::vector<Triplet> entries;
        Vector residual;
        for (std::size_t i = 0; i < M_.rows(); ++i) {
            const CarefulSum sum = chosen[i] ? CarefulSum(M_.row(i), v) : CarefulSum();
            if (sum.terms() == 0) continue;
            for (const Triplet& entry : M_.row(i))
                entries.emplace_back(residual.size(), entry.column, entry.value * v[entry.column] / sum.terms());
            residual.push_back(sum.value() / sum.terms());
        }
        const SparseMatrix B(residual.size(), v.size(), std::move(entries));
        const Vector change = SchurFactor::ofGram(B, projectionRegularisation).leastNormSolution(residual);
        for (std::size_t k = 0; k < v.size(); ++k)
            v[k] = change[k] < 1 - leastRemainder ? v[k] - v[k] * change[k] : 0;
    }

    const SparseMatrix& M_;
    std::vector<Slopes> ofEntries_;
    std::vector<Slopes> ofSums_;
};

/// A ray may go only where there is no bound.
Slopes slopesOfRay(double lower, double upper, double cost) {
    return {std::isinf(upper) ? -cost : -infinity, std::isinf(lower) ? cost : -infinity};
}

}  // namespace

std::optional<Vector> proveInfeasible(const ModelCheck& check, ConstSpan guess, ConstSpan units,
                                      const std::stop_token& stop) {
    // The gain is the least yᵀAx that the rows allow, less the most that the bounds allow.
    const Model& model = check.model();
    std::vector<Slopes> ofRows;
    std::vector<Slopes> ofColumns;
    for (std::size_t i = 0; i < guess.size(); ++i) ofRows.push_back({model.rowLower[i], -model.rowUpper[i]});
    for (std::size_t j = 0; j < model.c.size(); ++j) ofColumns.push_back({-model.upper[j], model.lower[j]});
    return ProofFinder(check.AT(), std::move(ofRows), std::move(ofColumns)).find(guess, units, stop);
}

std::optional<Vector> proveRay(const ModelCheck& check, ConstSpan guess, ConstSpan units,
                               const std::stop_token& stop) {
    const Model& model = check.model();
    const std::size_t m = check.A().rows();
    std::vector<Slopes> ofVariables;
    std::vector<Slopes> ofSums(m + guess.size(), {-infinity, -infinity});
    for (std::size_t j = 0; j < guess.size(); ++j)
        ofVariables.push_back(slopesOfRay(model.lower[j], model.upper[j], check.sense() * model.c[j]));
    for (std::size_t i = 0; i < m; ++i) ofSums[i] = slopesOfRay(model.rowLower[i], model.rowUpper[i], 0);

    std::vector<Triplet> entries(check.A().entries().begin(), check.A().entries().end());
    for (const auto& [i, j, value] : check.Q().entries()) entries.emplace_back(m + i, j, value);
    const SparseMatrix stacked(ofSums.size(), guess.size(), std::move(entries));
    return ProofFinder(stacked, std::move(ofVariables), std::move(ofSums)).find(guess, units, stop);
}

}  // namespace ipmscope
