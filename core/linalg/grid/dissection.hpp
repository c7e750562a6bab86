#pragma once

#include <cstdint>
#include <vector>

namespace ipmscope {

/// George's nested dissection of a square image whose pixels have eight neighbours.
///
/// A line of pixels cuts a box in two. That line, or the whole of a small box, is the pivots of a front; the ring
/// of pixels around the box is the front's border. A front lists its pivots and then its border, in the order of
/// their elimination.
struct Dissection {
    /// Of two `layers`, each pixel is also tied to its partner in the other. Their ties are numbered after the
    /// edges.
    explicit Dissection(std::size_t level, std::size_t layers = 1);

    struct Front {
        std::size_t pivots = 0;
        std::size_t size = 0;
        /// Where its parts begin in `order`, `places` and `links`.
        std::size_t firstPivot = 0;
        std::size_t firstPlace = 0;
        std::size_t firstLink = 0;
        std::size_t endLink = 0;
        std::size_t parent = 0;
        /// It is followed by all the fronts inside its box, up to this one.
        std::size_t end = 0;
        std::size_t depth = 0;
    };

    /// An edge of the image between a pivot, the column, and a later pixel of the same front.
    struct Link {
        std::uint32_t edge;
        std::uint16_t row;
        std::uint16_t column;
    };

    std::vector<Front> fronts;
    /// The pixels, in the order of their elimination.
    std::vector<std::uint32_t> order;
    /// For each pixel of a border, its place in the parent's front.
    std::vector<std::uint16_t> places;
    std::vector<Link> links;
};

}  // namespace ipmscope
