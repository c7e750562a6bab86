#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "core/support/typed_value.hpp"

namespace ipmscope {

/// In shares of an image's width and height, from the top left, so that it is the same spot at every level.
struct Place {
    double x = 0;
    double y = 0;

    bool operator==(const Place&) const = default;
};

/// The pixels that bear one label in an image of labels.
struct LabelledPixels {
    std::int64_t label = 0;
    std::size_t side = 0;
    /// Row by row, in rising order.
    std::vector<std::uint32_t> pixels{};
    /// Where each material has labels of its own.
    std::optional<std::size_t> material{};
};

/// A named part of an image. It holds the pixels whose centres lie in it.
struct Region {
    enum class Shape { Rectangle, Ellipse, Ring, Polygon, Labelled };
    friend std::vector<std::string> wordsOf(Shape /*any*/) {
        return {"rectangle", "ellipse", "ring", "polygon", "labelled"};
    }

    /// A run's image or a volume's slice, or one of the volume's cross-sections.
    enum class Plane { Slice, AtRow, AtColumn };
    friend std::vector<std::string> wordsOf(Plane /*any*/) { return {"slice", "row", "column"}; }

    /// A ring's hole, as a share of its width.
    static constexpr double hole = 0.7;

    std::string name;
    Shape shape = Shape::Rectangle;
    /// A polygon's corners, or two opposite corners of the box that any other shape fills.
    std::vector<Place> corners{};
    Plane plane = Plane::Slice;
    std::shared_ptr<const LabelledPixels> labelled{};

    bool contains(Place place) const;
    /// The top left and the bottom right corner of the box around it.
    std::pair<Place, Place> bounds() const;
    /// Row by row, in an image of this size.
    std::vector<std::uint32_t> pixelsIn(std::size_t rows, std::size_t columns) const;
    bool appliesTo(std::size_t material) const {
        return !labelled || labelled->material.value_or(material) == material;
    }
    bool hasPixelsOf(const Region& other) const {
        return shape == other.shape && corners == other.corners && labelled == other.labelled;
    }
    bool operator==(const Region&) const = default;
};

/// Each costs a solve.
constexpr std::size_t mostRegions = 255;

/// What the user has marked and set, to measure images by.
struct Measuring {
    std::vector<Region> regions{};
    /// The name of the region that the others are compared with; without one, a region's ring or else the largest.
    std::string reference{};
    /// The standard deviation of a ray's log datum, if the user has given it.
    std::optional<double> noise{};

    bool operator==(const Measuring&) const = default;
};

}  // namespace ipmscope
