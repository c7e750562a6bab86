#pragma once

#include <stop_token>
#include <utility>

#include "core/problems/tomography/projector/geometry.hpp"

namespace ipmscope {

/// The smoothest cosine modes of an image, as the columns of U. Every angle sees them, so they hold the largest
/// eigenvalues of RᵀR. They are constant on the cells of a coarse grid, which makes a product with U one quick
/// pass.
class CoarseSpace {
public:
    /// Has more modes where a product with R costs more.
    CoarseSpace(Geometry geometry, const Grid& grid);

    std::size_t modes() const { return modes_.size(); }

    /// coefficients = Uᵀ·image
    void analyse(ConstSpan image, Span coefficients) const;
    /// difference = image − U·coefficients
    void subtract(ConstSpan image, ConstSpan coefficients, Span difference) const;
    /// Uᵀ·diag(weights)·U
    Vector weightedGram(ConstSpan weights) const;
    /// About UᵀRᵀRU, from a projector on the coarse grid. Throws Cancelled when asked to stop.
    Vector projectedGram(const std::stop_token& stop) const;

private:
    void sumOverCells(ConstSpan image) const;
    void analyseCells(ConstSpan cells, Span coefficients) const;
    void synthesiseCells(ConstSpan coefficients, Span cells) const;

    Geometry geometry_;
    Grid grid_;
    std::size_t frequencies_;
    /// Cells along each side.
    std::size_t side_;
    /// The first pixel of each cell along a side, and then the level.
    std::vector<std::size_t> edges_;
    /// The frequencies of each mode, across and down.
    std::vector<std::pair<std::size_t, std::size_t>> modes_;
    /// One frequency after another, at each cell of a side.
    Vector cosines_;
    mutable Vector cells_;
    mutable Vector halfway_;
};

}  // namespace ipmscope
