#pragma once

#include <array>

#include "core/problems/tomography/projector/geometry.hpp"

namespace ipmscope {

/// An ellipse or a rectangle, in units of half the image's width. Where shapes overlap, their amounts add up.
struct Shape {
    enum class Kind { Ellipse, Rectangle };

    Kind kind = Kind::Ellipse;
    double x = 0;
    double y = 0;
    double halfWidth = 0;
    double halfHeight = 0;
    double degrees = 0;
    /// Of each material.
    std::array<double, 2> amounts{};
};

/// Exact line integrals of each material, one sinogram after another.
Vector lineIntegrals(const std::vector<Shape>& shapes, const Geometry& geometry, const Grid& grid,
                     std::size_t materials);

/// The mean amount of each material in each pixel, one image after another.
Vector rasterise(const std::vector<Shape>& shapes, std::size_t level, std::size_t materials);

}  // namespace ipmscope
