#include "core/problems/tomography/penalties/pilot.hpp"

#include <cmath>

#include "core/linalg/grid/differences.hpp"

namespace ipmscope {
namespace {

// These gave the least error and the truest amounts across the phantoms. docs/materials.md has the formula.

/// β: the share of λ that a clear step gets back. At 1 or more, a step could grow at no cost.
constexpr double refundedShare = 0.95;
/// δ: a step of this share of the material's amount gets back 1/√2 of that.
constexpr double clearStep = 0.06;
/// How much a step of the other material, the other way, counts as one's own.
constexpr double weightOfOther = 2;
/// κ: the cost of a pixel that the other material holds, over λ.
constexpr double costOfTrespass = 0.2;

/// An image over the amount that it has where it has much, which is Σx³/Σx², but no less than `least`.
Vector inSharesOfAmount(ConstSpan image, double least) {
    double cubes = 0;
    for (const double value : image) cubes += value * value * value;
    Vector shares(image.begin(), image.end());
    scale(1 / std::max(least, cubes / dot(image, image)), shares);
    return shares;
}

}  // namespace

Vector costFromPilot(const TomographyProblem& smooth, std::array<double, 2> lambda, ConstSpan pilot) {
    const Differences G(smooth.data().grid.level, 1);
    const std::size_t n = G.columns();
    const auto sharesOf = [&](std::size_t m) {
        // λ over the diagonal is about a pixel's noise. A material that is absent must not make steps of that.
        constexpr double shareOfNoise = 0.3;
        return inSharesOfAmount(pilot.subspan(m * n, n), shareOfNoise * lambda.at(m) / smooth.dataDiagonal()[m]);
    };
    const std::array shares{sharesOf(0), sharesOf(1)};

    Vector cost(2 * n);
    Vector signs(G.rows());
    for (std::size_t m = 0; m < 2; ++m) {
        const Vector& own = shares.at(m);
        const Vector& other = shares.at(1 - m);
        G.forRuns([&](const Differences::Run& run) {
            for (std::size_t k = 0, i = run.from, j = run.to; k < run.count; ++k, ++i, ++j) {
                const double presence = std::min(1.0, own[i] + own[j]);
                const double step = own[i] - own[j] - weightOfOther * presence * (other[i] - other[j]);
                signs[run.edge + k] = step / std::hypot(step, clearStep);
            }
        });
        const Vector refund = G.adjointTimes(signs);
        forEachIndex(n, [&](std::size_t j) {
            cost[m * n + j] =
                lambda.at(m) * (costOfTrespass * std::max(0.0, other[j] - own[j]) - refundedShare * refund[j]);
        });
    }
    return cost;
}

}  // namespace ipmscope
