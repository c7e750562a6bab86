#include "core/problems/tomography/penalties/edge_preconditioner.hpp"

#include <cmath>
#include <numeric>

#include "core/support/error.hpp"

namespace ipmscope {
namespace {

/// Sets of pixels that can be joined.
class Regions {
public:
    explicit Regions(std::size_t pixels) : parent_(pixels), size_(pixels, 1) {
        std::iota(parent_.begin(), parent_.end(), 0);
    }

    void join(std::size_t a, std::size_t b) {
        const auto [first, second] = std::minmax({rootOf(a), rootOf(b)});
        if (first == second) return;
        parent_[second] = first;
        size_[first] += size_[second];
    }

    std::size_t sizeAround(std::size_t pixel) { return size_[rootOf(pixel)]; }

private:
    std::size_t rootOf(std::size_t pixel) {
        while (parent_[pixel] != pixel) pixel = parent_[pixel] = parent_[parent_[pixel]];
        return pixel;
    }

    std::vector<std::size_t> parent_;
    std::vector<std::size_t> size_;
};

/// Edges that outweigh the data make their pixels move as one, and RᵀR's gain on such a patch is ν times its width.
/// That is the width of their region, or as far as their weights reach.
Vector patchWidths(const Differences& G, ConstSpan W, double nu) {
    Vector strength(G.columns());
    Regions regions(G.columns());
    for (std::size_t line = 0; line < G.level(); ++line) {
        for (const auto& [edge, from, to, count, omega] : G.runsFrom(line)) {
            for (std::size_t k = 0; k < count; ++k) {
                const double weight = omega * omega * W[edge + k] / nu;
                strength[from + k] += weight;
                strength[to + k] += weight;
                if (weight > 1) regions.join(from + k, to + k);
            }
        }
    }
    Vector widths(G.columns());
    for (std::size_t j = 0; j < widths.size(); ++j) widths[j] = static_cast<double>(regions.sizeAround(j));
    // A wave of length l costs ν·l in the data and strength/l² in the edges.
    constexpr double reachPerRoot = 3;
    forEachIndex(widths.size(), [&](std::size_t j) {
        widths[j] = std::max(1.0, std::min(reachPerRoot * std::cbrt(strength[j]), std::sqrt(widths[j])));
    });
    return widths;
}

}  // namespace

EdgePreconditioner::EdgePreconditioner(const SmoothPart& smooth, std::stop_token stop)
    : G_(smooth.G.level(), 1), nu_(smooth.nu), rho_(smooth.rho), stop_(std::move(stop)) {
    const auto dissection = std::make_shared<const Dissection>(G_.level());
    for (std::size_t m = 0; m < nu_.size(); ++m) factors_.emplace_back(dissection);
}

void EdgePreconditioner::update(ConstSpan D, ConstSpan W) {
    const std::size_t n = G_.columns();
    for (std::size_t m = 0; m < factors_.size(); ++m) {
        throwIfCancelled(stop_);
        const ConstSpan own = W.subspan(m * G_.rows(), G_.rows());
        Vector diagonal = patchWidths(G_, own, nu_[m]);
        forEachIndex(n, [&](std::size_t j) { diagonal[j] = nu_[m] * diagonal[j] + rho_ + D[m * n + j]; });
        factors_[m].factor(G_, diagonal, own);
    }
}

void EdgePreconditioner::apply(ConstSpan r, Span z) const {
    const std::size_t n = G_.columns();
    for (std::size_t m = 0; m < factors_.size(); ++m) factors_[m].solve(r.subspan(m * n, n), z.subspan(m * n, n));
}

}  // namespace ipmscope
