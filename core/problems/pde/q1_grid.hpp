#pragma once

#include "core/linalg/operator.hpp"

namespace ipmscope {

/// Bilinear finite elements on the unit square, with h = 2^−nc and the boundary nodes dropped.
class Q1Grid {
public:
    explicit Q1Grid(int nc);

    /// Interior nodes along each side.
    std::size_t side() const { return side_; }
    std::size_t nodes() const { return side_ * side_; }
    double h() const { return h_; }
    double massDiagonal() const { return 4 * h_ * h_ / 9; }

    /// out = keep·out + (stiffness·K + mass·M)·in
    void apply(double stiffness, double mass, ConstSpan in, double keep, Span out) const;

    /// The eigenvalue of stiffness·K + mass·M for each pair of frequencies of the sine transform.
    Vector eigenvalues(double stiffness, double mass) const;

private:
    std::size_t side_;
    double h_;
    Vector boundaryRow_;
};

}  // namespace ipmscope
