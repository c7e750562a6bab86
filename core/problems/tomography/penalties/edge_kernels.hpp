#pragma once

#include "core/ipm/inner/indicators.hpp"

namespace ipmscope {

/// One of the two pairs of each edge in a run: p or q, with its multiplier and r_μ.
struct EdgePairs {
    const double* t;
    const double* s;
    const double* rMu;
};

/// A run of edges, with Δy = offset − W·ω(Δx_from − Δx_to). Δs is Δy for p, and −Δy for q.
struct EdgeSlice {
    const double* dxFrom;
    const double* dxTo;
    const double* W;
    const double* offset;
    EdgePairs p;
    EdgePairs q;
    double omega;
    std::size_t size;
};

/// What the indicators need of some pairs, whatever the steps will be.
struct EdgeSums {
    Ratios ratios;
    /// Σ t·s, Σ s·Δt, Σ t·Δs and Σ Δt·Δs
    double ts = 0, sDt = 0, tDs = 0, dtDs = 0;

    EdgeSums& operator+=(const EdgeSums& other) {
        ratios += other.ratios;
        ts += other.ts;
        sDt += other.sDt;
        tDs += other.tDs;
        dtDs += other.dtDs;
        return *this;
    }

    double complementarity(Steps steps) const { return ts + steps.x * sDt + steps.s * (tDs + steps.x * dtDs); }
};

/// In one pass, without storing Δy, Δp or Δq.
EdgeSums edgeSums(const EdgeSlice& slice);

}  // namespace ipmscope
