#include "core/problems/tomography/penalties/edge_preconditioner.hpp"

#include <cmath>
#include <numeric>

#include "core/linalg/grid/grid_factor.hpp"
#include "core/problems/tomography/preconditioners/coarse_preconditioner.hpp"
#include "core/support/error.hpp"

namespace ipmscope {
namespace {

/// Sets of pixels that can be joined.
class Patches {
public:
    explicit Patches(std::size_t pixels) : parent_(pixels), size_(pixels, 1) {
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
Vector patchWidths(const Differences& G, ConstSpan W, ConstSpan nu) {
    Vector strength(G.columns());
    Vector widths(G.columns());
    const auto forEachEdge = [&](const auto& visit) {
        for (std::size_t line = 0; line < G.level(); ++line) {
            for (const auto& [edge, from, to, count, omega] : G.runsFrom(line)) {
                for (std::size_t k = 0; k < count; ++k)
                    visit(from + k, to + k, omega * omega * W[edge + k] / nu[from + k]);
            }
        }
    };
    const auto addStrengths = [&] {
        forEachEdge([&](std::size_t i, std::size_t j, double weight) {
            strength[i] += weight;
            strength[j] += weight;
        });
    };
    const auto measurePatches = [&] {
        Patches patches(G.columns());
        forEachEdge([&](std::size_t i, std::size_t j, double weight) {
            if (weight > 1) patches.join(i, j);
        });
        for (std::size_t j = 0; j < widths.size(); ++j) widths[j] = static_cast<double>(patches.sizeAround(j));
    };
    forTasks(
        2, [&](std::size_t task) { task == 0 ? measurePatches() : addStrengths(); }, G.level() > 256);
    // A wave of length l costs ν·l in the data and strength/l² in the edges.
    constexpr double reachPerRoot = 3;
    forEachIndex(widths.size(), [&](std::size_t j) {
        widths[j] = std::max(1.0, std::min(reachPerRoot * std::cbrt(strength[j]), std::sqrt(widths[j])));
    });
    return widths;
}

/// For each pixel of each material, about the data term's diagonal.
Vector dataDiagonalOfPixels(const TomographyProblem& smooth) {
    const Vector means = smooth.dataDiagonal();
    const Vector& certainty = smooth.dataTerm().certainty();
    const std::size_t pixels = smooth.data().grid.pixels();
    Vector diagonal(means.size() * pixels);
    forEachIndex(diagonal.size(),
                 [&](std::size_t j) { diagonal[j] = means[j / pixels] * (certainty.empty() ? 1 : certainty[j]); });
    return diagonal;
}

/// One factor of both materials costs four times as much as one of each. Above this q, it halves the iterations.
constexpr double worthOneFactor = 0.8;

class FactorPreconditioner final : public EdgePreconditioner {
public:
    FactorPreconditioner(const TomographyProblem& smooth, const Constraints& H, std::stop_token stop)
        : H_(H),
          q_(smooth.dataTerm().q()),
          ofFactor_(H.G.level(), H.caps > 0 || q_ > worthOneFactor ? 2 : 1),
          nu_(dataDiagonalOfPixels(smooth)),
          rho_(smooth.penalty().rho),
          stop_(std::move(stop)) {
        const auto dissection = std::make_shared<const Dissection>(ofFactor_.level(), ofFactor_.images());
        for (std::size_t k = 0; k < H.n / ofFactor_.columns(); ++k) factors_.emplace_back(dissection);
    }

    void update(ConstSpan D, ConstSpan W) override {
        const Differences G(H_.G.level(), 1);
        const std::size_t n = G.columns();
        Vector diagonal(H_.n);
        for (std::size_t m = 0; m < H_.G.images(); ++m) {
            const Vector widths =
                patchWidths(G, W.subspan(m * G.rows(), G.rows()), ConstSpan(nu_).subspan(m * n, n));
            forEachIndex(n, [&](std::size_t j) { diagonal[m * n + j] = nu_[m * n + j] * widths[j]; });
        }
        Vector ties(ofFactor_.images() == 2 ? n : 0);
        forEachIndex(ties.size(), [&](std::size_t j) {
            // The fit's own tie is an edge too, once it is taken off the diagonal.
            const double mixed = q_ * std::sqrt(diagonal[j] * diagonal[n + j]);
            diagonal[j] -= mixed;
            diagonal[n + j] -= mixed;
            ties[j] = mixed + (H_.caps > 0 ? W[H_.edges + j] : 0);
        });
        forEachIndex(H_.n, [&](std::size_t j) { diagonal[j] = diagonal[j] + rho_ + D[j]; });
        for (std::size_t k = 0; k < factors_.size(); ++k) {
            throwIfCancelled(stop_);
            factors_[k].factor(ofFactor_, partOf(ConstSpan(diagonal), k),
                               W.subspan(k * ofFactor_.rows(), ofFactor_.rows()), ties);
        }
    }

    void apply(ConstSpan r, Span z) const override {
        if (ofFactor_.images() == 1) {
            for (std::size_t k = 0; k < factors_.size(); ++k) factors_[k].solve(partOf(r, k), partOf(z, k));
            return;
        }
        // With the sign of x₂ changed, a tie between the materials is one more edge: W(x₁ − (−x₂))².
        flipped_.assign(r.begin(), r.end());
        scale(-1, Span(flipped_).last(H_.n / 2));
        factors_.front().solve(flipped_, z);
        scale(-1, z.last(H_.n / 2));
    }

private:
    template <class View>
    View partOf(View all, std::size_t factor) const {
        return all.subspan(factor * ofFactor_.columns(), ofFactor_.columns());
    }

    const Constraints& H_;
    double q_;
    /// Each material has its own factor, unless they are tied.
    Differences ofFactor_;
    Vector nu_;
    double rho_;
    std::stop_token stop_;
    std::vector<GridFactor> factors_;
    mutable Vector flipped_;
};

/// Q's 2 × 2 block for each pixel, plus D and W·[1, 1; 1, 1].
class CappedBlocks final : public Preconditioner {
public:
    CappedBlocks(const TomographyProblem& smooth, const ConstSpan& W)
        : diagonal_(dataDiagonalOfPixels(smooth)), mixed_(diagonal_.size() / 2), W_(W) {
        const Attenuation& gram = smooth.dataTerm().gram();
        const double cosine = gram(0, 1) / std::sqrt(gram(0, 0) * gram(1, 1));
        forEachIndex(mixed_.size(), [&, half = mixed_.size()](std::size_t j) {
            mixed_[j] = cosine * std::sqrt(diagonal_[j] * diagonal_[half + j]) + smooth.penalty().mixed();
            diagonal_[j] += smooth.penalty().diagonal(0);
            diagonal_[half + j] += smooth.penalty().diagonal(1);
        });
    }

    void update(ConstSpan D, double /*mu*/, double /*tuning*/) override { D_ = D; }

    void applyToPrimal(ConstSpan r, Span z) const override {
        forEachIndex(mixed_.size(), [&, half = mixed_.size()](std::size_t j) {
            const double a = diagonal_[j] + D_[j];
            const double b = mixed_[j];
            const double c = diagonal_[half + j] + D_[half + j];
            // Expanded, so that W² does not cancel.
            const double determinant = a * c - b * b + W_[j] * (a + c - 2 * b);
            const double ofCap = W_[j] * (r[j] - r[half + j]);
            const double first = (c * r[j] - b * r[half + j] + ofCap) / determinant;
            z[half + j] = (a * r[half + j] - b * r[j] - ofCap) / determinant;
            z[j] = first;
        });
    }

private:
    Vector diagonal_;
    Vector mixed_;
    const ConstSpan& W_;
    ConstSpan D_;
};

class CapPreconditioner final : public EdgePreconditioner {
public:
    CapPreconditioner(const TomographyProblem& smooth, const std::stop_token& stop)
        : whole_(withCoarseTerm(std::make_unique<CappedBlocks>(smooth, W_),
                                CoarseSpace(smooth.data().geometry, smooth.data().grid),
                                smooth.dataTerm().projection().coarseGram(stop), smooth.dataTerm().gram())) {}

    void update(ConstSpan D, ConstSpan W) override {
        W_ = W;
        whole_->update(D, 0, 1);
    }
    void apply(ConstSpan r, Span z) const override { whole_->applyToPrimal(r, z); }

private:
    ConstSpan W_;
    std::unique_ptr<Preconditioner> whole_;
};

}  // namespace

std::unique_ptr<EdgePreconditioner> makeEdgePreconditioner(const TomographyProblem& smooth, const Constraints& H,
                                                           const std::stop_token& stop) {
    if (H.edges == 0) return std::make_unique<CapPreconditioner>(smooth, stop);
    return std::make_unique<FactorPreconditioner>(smooth, H, stop);
}

}  // namespace ipmscope
