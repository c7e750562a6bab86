#pragma once

#include <cmath>

#include "core/io/npy.hpp"
#include "core/problems/quality.hpp"
#include "core/problems/tomography/phantoms/shape.hpp"
#include "core/study/runs/run.hpp"
#include "core/support/random.hpp"

namespace ipmscope::test {

/// An ellipse with three others in it, whose `radius` is in bins. A beam loses about 1.5 in log data across it.
struct Body {
    double radius = 36;

    /// In an image of this width.
    std::vector<Shape> shapesIn(double width) const {
        const double size = 2 * radius / width;
        std::vector<Shape> shapes;
        for (const auto& [x, y, a, b, tilt, value] :
             std::initializer_list<std::array<double, 6>>{{0, 0, 1, 0.85, 20, 1},
                                                          {0.35, 0.2, 0.25, 0.16, 50, -0.6},
                                                          {-0.4, 0.25, 0.15, 0.15, 0, 0.8},
                                                          {0, -0.45, 0.3, 0.12, 0, 0.3}})
            shapes.push_back(
                {Shape::Kind::Ellipse, x * size, y * size, a * size, b * size, tilt, {0.75 * value / radius, 0}});
        return shapes;
    }

    /// Exact line integrals, with a little noise.
    Array sinogram(const Geometry& geometry, double noise = 0.004) const {
        Array lines{{geometry.angles.size(), geometry.bins}, lineIntegrals(shapesIn(256), geometry, {256}, 1)};
        addScaled(noise, Random(7).normals(lines.values.size()), lines.values);
        return lines;
    }

    /// Of a run's image, within so many bins of the axis.
    double errorOf(const Run& run, double within = infinity) const {
        const Grid grid{run.solution->shape[1], run.setup.inForce.real("pixel-size")};
        Vector truth = rasterise(shapesIn(grid.width()), grid.level, 1);
        Vector image = run.solution->values;
        for (std::size_t k = 0; k < truth.size(); ++k) {
            if (std::hypot(grid.coordinate(k / grid.level), grid.coordinate(k % grid.level)) > within)
                truth[k] = image[k] = 0;
        }
        return relativeError(image, truth);
    }
};

inline Geometry halfTurn() {
    return {evenAngles(72, 0, 180), 96, 1, 3.5};
}

/// Angles × slices × bins, in which slice k is the sinogram times `weights[k]`.
inline Array stackOf(const Array& sinogram, const Vector& weights) {
    const std::size_t bins = sinogram.shape[1];
    Array stack = Array::zeros({sinogram.shape[0], weights.size(), bins});
    for (std::size_t k = 0; k < stack.values.size(); ++k)
        stack.values[k] =
            weights[k / bins % weights.size()] * sinogram.values[k / bins / weights.size() * bins + k % bins];
    return stack;
}

/// With `change(value, view, bin)` in place of each value.
template <class Change>
Array changed(Array sinogram, const Change& change) {
    const std::size_t bins = sinogram.shape.back();
    const std::size_t inView = sinogram.values.size() / sinogram.shape.front();
    for (std::size_t k = 0; k < sinogram.values.size(); ++k)
        sinogram.values[k] = change(sinogram.values[k], k / inView, k % bins);
    return sinogram;
}

}  // namespace ipmscope::test
