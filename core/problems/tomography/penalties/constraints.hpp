#pragma once

#include "core/linalg/grid/differences.hpp"

namespace ipmscope {

/// The equalities of a tomography problem whose variables are (x, p, q, z) ≥ 0. Total variation has Gx − p + q = 0
/// for each edge; volume fractions have a cap x₁ + x₂ + z = 1 for each pixel. H stands for their columns of x.
struct Constraints {
    Constraints(std::size_t level, std::size_t materials, bool hasEdges, bool hasCaps)
        : G(level, materials), n(G.columns()), edges(hasEdges ? G.rows() : 0), caps(hasCaps ? n / 2 : 0) {}

    std::size_t rows() const { return edges + caps; }
    std::size_t variables() const { return firstZ() + caps; }
    std::size_t firstZ() const { return n + 2 * edges; }

    template <class Work>
    void forEdges(const Work& work) const {
        if (edges > 0) G.forRuns(work);
    }

    /// x = Hᵀy
    void applyAdjoint(ConstSpan y, Span x) const {
        edges > 0 ? G.applyAdjoint(y.first(edges), x) : fill(x, 0);
        forEachIndex(caps, [=, ofCaps = y.subspan(edges), other = caps](std::size_t j) {
            x[j] += ofCaps[j];
            x[other + j] += ofCaps[j];
        });
    }

    /// out = −HᵀWH·x
    void applyNegativeGram(ConstSpan W, ConstSpan x, Span out) const {
        fill(out, 0);
        if (edges > 0) G.addLaplacian(-1, W.first(edges), x, out);
        forEachIndex(caps, [=, ofCaps = W.subspan(edges), other = caps](std::size_t j) {
            const double flow = ofCaps[j] * (x[j] + x[other + j]);
            out[j] -= flow;
            out[other + j] -= flow;
        });
    }

    Differences G;
    std::size_t n;
    std::size_t edges;
    std::size_t caps;
};

}  // namespace ipmscope
