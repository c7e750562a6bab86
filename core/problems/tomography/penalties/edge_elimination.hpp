#pragma once

#include "core/ipm/newton/newton_system.hpp"
#include "core/linalg/grid/differences.hpp"

namespace ipmscope {

/// Takes p, q and y out of Newton's equations for the variables (x, p, q) with Gx − p + q = 0. What is left is
/// (Q + D + GᵀWG)Δx = f, with W = 1/(p/s_p + q/s_q). Whatever Δx is, the equations of p, q and y then hold exactly.
class EdgeElimination {
public:
    explicit EdgeElimination(const Differences& G)
        : G_(G), n_(G.columns()), edges_(G.rows()), W_(edges_), offset_(edges_), products_(2 * n_) {}

    /// `D` is that of all the variables, and must outlive the solves.
    void update(ConstSpan D);
    ConstSpan W() const { return W_; }

    /// Begins a solve that adds to `direction`, and sets `f`.
    void begin(const NewtonRhs& rhs, Direction& direction, Span f);
    /// The parts of the direction that a solver must add to: Δx, and QΔx followed by −GᵀWGΔx.
    Span dx() const { return direction_->parts().dx.first(n_); }
    Span products() { return products_; }

    /// Brings the rest of the direction up to date with those.
    void complete();
    /// The indicators, from those alone.
    void measure(const Trial& trial, bool commonStep, InnerRecord& record) const;

private:
    const Differences& G_;
    std::size_t n_;
    std::size_t edges_;
    ConstSpan D_;
    Direction* direction_ = nullptr;
    Vector W_;
    /// Δy = offset − WGΔx
    Vector offset_;
    /// QΔx and GᵀΔy
    Vector products_;
};

}  // namespace ipmscope
