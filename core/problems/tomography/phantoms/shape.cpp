#include "core/problems/tomography/phantoms/shape.hpp"

#include <algorithm>
#include <cmath>

namespace ipmscope {
namespace {

/// The coordinates in which a shape is the unit disc, or the square from −1 to 1.
class UnitFrame {
public:
    explicit UnitFrame(const Shape& shape)
        : shape_(shape),
          cosine_(std::cos(shape.degrees * radiansPerDegree)),
          sine_(std::sin(shape.degrees * radiansPerDegree)) {}

    bool contains(double x, double y) const {
        const auto [u, v] = turn(x - shape_.x, y - shape_.y);
        return shape_.kind == Shape::Kind::Ellipse ? u * u + v * v <= 1 : std::max(std::abs(u), std::abs(v)) <= 1;
    }

    double chord(const Ray& ray) const {
        const auto [u, v] = turn(ray.x - shape_.x, ray.y - shape_.y);
        const auto [du, dv] = turn(ray.dx, ray.dy);
        if (shape_.kind == Shape::Kind::Ellipse) {
            const double speed = du * du + dv * dv;
            const double miss = u * dv - v * du;
            return 2 * std::sqrt(std::max(0.0, speed - miss * miss)) / speed;
        }
        double enter = -infinity;
        double leave = infinity;
        for (const auto& [place, rate] : {std::pair(u, du), std::pair(v, dv)}) {
            if (rate == 0 && std::abs(place) > 1) return 0;
            if (rate == 0) continue;
            enter = std::max(enter, -place / rate - 1 / std::abs(rate));
            leave = std::min(leave, -place / rate + 1 / std::abs(rate));
        }
        return std::max(0.0, leave - enter);
    }

private:
    std::pair<double, double> turn(double x, double y) const {
        return {(cosine_ * x + sine_ * y) / shape_.halfWidth, (cosine_ * y - sine_ * x) / shape_.halfHeight};
    }

    Shape shape_;
    double cosine_;
    double sine_;
};

double coverage(const UnitFrame& frame, double x, double y, double pixelSize) {
    constexpr std::array offsets{-0.375, -0.125, 0.125, 0.375};
    int inside = 0;
    for (const double across : offsets) {
        for (const double down : offsets)
            inside += frame.contains(x + across * pixelSize, y + down * pixelSize) ? 1 : 0;
    }
    return inside / 16.0;
}

}  // namespace

Vector lineIntegrals(const std::vector<Shape>& shapes, const Geometry& geometry, const Grid& grid,
                     std::size_t materials) {
    const std::vector<UnitFrame> frames(shapes.begin(), shapes.end());
    const double unit = grid.width() / 2;
    Vector sinograms(materials * geometry.rays());
    for (std::size_t index = 0; index < geometry.rays(); ++index) {
        const Ray ray = geometry.ray(index);
        for (std::size_t k = 0; k < shapes.size(); ++k) {
            const double length = unit * frames[k].chord({ray.x / unit, ray.y / unit, ray.dx, ray.dy});
            for (std::size_t m = 0; m < materials; ++m)
                sinograms[m * geometry.rays() + index] += shapes[k].amounts.at(m) * length;
        }
    }
    return sinograms;
}

Vector rasterise(const std::vector<Shape>& shapes, std::size_t level, std::size_t materials) {
    const Grid grid{level, 2 / static_cast<double>(level)};
    Vector images(materials * grid.pixels());
    for (const Shape& shape : shapes) {
        const UnitFrame frame(shape);
        const double reach = std::hypot(shape.halfWidth, shape.halfHeight) + grid.pixelSize;
        for (std::size_t i = 0; i < level; ++i) {
            if (std::abs(-grid.coordinate(i) - shape.y) > reach) continue;
            for (std::size_t j = 0; j < level; ++j) {
                if (std::abs(grid.coordinate(j) - shape.x) > reach) continue;
                const double share = coverage(frame, grid.coordinate(j), -grid.coordinate(i), grid.pixelSize);
                for (std::size_t m = 0; m < materials; ++m)
                    images[m * grid.pixels() + i * level + j] += shape.amounts.at(m) * share;
            }
        }
    }
    return images;
}

}  // namespace ipmscope
