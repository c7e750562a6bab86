#pragma once

#include <array>
#include <cmath>

#include "core/problems/quality.hpp"
#include "core/problems/tomography/projector/geometry.hpp"
#include "core/study/runs/run.hpp"
#include "core/support/random.hpp"

namespace ipmscope::test {

/// A ball with smaller ones in it, and its exact frames. Lengths are in the detector's pixels at the axis.
class Balls {
public:
    static constexpr std::size_t rows = 40;
    static constexpr std::size_t bins = 48;
    static constexpr std::size_t views = 60;

    struct Stand {
        /// In degrees; the axis lies at a higher column in a later row.
        double lean = 0;
        double span = 180;
        /// From the axis; zero for a parallel beam.
        double source = 0;
    };

    Balls() {
        Random random(3);
        for (int k = 0; k < 14; ++k)
            balls_.push_back({random.uniform(-8, 8), random.uniform(-8, 8), random.uniform(-10, 10),
                              random.uniform(2, 4), random.uniform(0.03, 0.06)});
    }

    /// Views × rows × bins of log data with a little noise.
    Array frames(const Stand& stand) const {
        Array all{{views, rows, bins}, Random(4).normals(views * rows * bins)};
        const double lean = stand.lean * radiansPerDegree;
        for (std::size_t k = 0; k < all.values.size(); ++k) {
            const std::size_t view = k / bins / rows;
            const double angle = static_cast<double>(view) * stand.span / views * radiansPerDegree;
            const double column = static_cast<double>(k % bins) - (bins - 1) / 2.0;
            const double row = heightOf(k / bins % rows);
            all.values[k] =
                0.003 * all.values[k] + along(angle, column * std::cos(lean) - row * std::sin(lean) - 1.5,
                                              column * std::sin(lean) + row * std::cos(lean), stand.source);
        }
        return all;
    }

    double errorOf(ConstSpan image, const Grid& grid, std::size_t slice) const {
        const Grid fine{4 * grid.level, grid.pixelSize / 4};
        Vector truth(grid.pixels());
        for (std::size_t k = 0; k < fine.pixels(); ++k) {
            const std::size_t i = k / fine.level;
            const std::size_t j = k % fine.level;
            for (const auto& [x, y, z, radius, value] : balls_) {
                if (std::hypot(fine.coordinate(j) - x, -fine.coordinate(i) - y, heightOf(slice) - z) < radius)
                    truth[i / 4 * grid.level + j / 4] += value / 16;
            }
        }
        return relativeError(image, truth);
    }

    double errorOf(const Run& run) const {
        const Options& inForce = run.setup.inForce;
        return errorOf(run.solution->values, {run.solution->shape[1], inForce.real("pixel-size")},
                       static_cast<std::size_t>(inForce.integer("slice")));
    }

private:
    static double heightOf(std::size_t row) { return static_cast<double>(row) - (rows - 1) / 2.0; }

    double along(double angle, double u, double v, double source) const {
        const double cosine = std::cos(angle);
        const double sine = std::sin(angle);
        const double du = source > 0 ? u / source : 0;
        const double dv = source > 0 ? v / source : 0;
        double sum = 0;
        for (const auto& [x, y, z, radius, value] : balls_) {
            const double across = x * cosine + y * sine - u;
            const double depth = y * cosine - x * sine;
            const double onRay = across * du + depth + (z - v) * dv;
            const double missed =
                across * across + depth * depth + (z - v) * (z - v) - onRay * onRay / (1 + du * du + dv * dv);
            if (missed < radius * radius) sum += 2 * value * std::sqrt(radius * radius - missed);
        }
        return sum;
    }

    /// The centre, the radius and the attenuation.
    std::vector<std::array<double, 5>> balls_{{1, -0.5, 0, 17, 0.02}};
};

/// With the rows and columns of each frame swapped.
inline Array withFramesTransposed(const Array& stack) {
    Array turned{{stack.shape[0], stack.shape[2], stack.shape[1]}, {}};
    for (std::size_t k = 0; k < stack.shape[0]; ++k)
        std::ranges::copy(stack.plane(0, k).transposed().values, std::back_inserter(turned.values));
    return turned;
}

}  // namespace ipmscope::test
