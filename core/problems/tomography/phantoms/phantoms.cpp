#include "core/problems/tomography/phantoms/phantoms.hpp"

#include <cmath>

#include "core/support/text.hpp"

namespace ipmscope {
namespace {

using Amounts = std::array<double, 2>;
using Shapes = std::vector<Shape>;

constexpr Amounts body{1, 0};
constexpr Amounts hole{-1, 0};
constexpr Amounts insert{-1, 1};  // takes the body's place

Shape oval(double x, double y, double halfWidth, double halfHeight, double degrees, Amounts amounts) {
    return {Shape::Kind::Ellipse, x, y, halfWidth, halfHeight, degrees, amounts};
}

Shape disc(double x, double y, double radius, Amounts amounts) {
    return oval(x, y, radius, radius, 0, amounts);
}

Shape box(double left, double bottom, double right, double top, Amounts amounts) {
    return {Shape::Kind::Rectangle,
            (left + right) / 2,
            (bottom + top) / 2,
            (right - left) / 2,
            (top - bottom) / 2,
            0,
            amounts};
}

/// A disc with a ring of ever smaller inserts, and two holes.
Shapes inclusions() {
    Shapes shapes{disc(0, 0, 0.9, body), oval(-0.1, 0.06, 0.2, 0.1, 35, hole), disc(0.17, -0.14, 0.08, hole)};
    for (int k = 0; k < 7; ++k) {
        const double angle = (100 - 360.0 * k / 7) * radiansPerDegree;
        shapes.push_back(disc(0.58 * std::cos(angle), 0.58 * std::sin(angle), 0.2 - 0.022 * k, insert));
    }
    return shapes;
}

/// A plate with "IPM" set into it.
Shapes letters() {
    Shapes shapes{box(-0.86, -0.56, 0.86, 0.56, body), disc(-0.72, 0.43, 0.06, hole),
                  disc(0.72, -0.43, 0.06, hole)};
    const std::array<std::string_view, 5> rows{"#.###.#...#", "#.#.#.##.##", "#.###.#.#.#", "#.#...#...#",
                                               "#.#...#...#"};
    constexpr double cell = 0.125;
    for (std::size_t i = 0; i < rows.size(); ++i) {
        for (std::size_t j = 0; j < rows.at(i).size(); ++j) {
            const double left = (static_cast<double>(j) - 5.5) * cell + 1e-3;
            const double top = (2.5 - static_cast<double>(i)) * cell + 1e-3;
            if (rows.at(i)[j] == '#') shapes.push_back(box(left, top - cell, left + cell, top, insert));
        }
    }
    return shapes;
}

/// Groups of ever finer bars: inserts above, holes below.
Shapes bars() {
    Shapes shapes{disc(0, 0, 0.93, body)};
    double left = -0.66;
    for (const double width : {0.085, 0.06, 0.04, 0.025}) {
        for (int k = 0; k < 3; ++k, left += 2 * width) {
            shapes.push_back(box(left, 0.08, left + width, 0.55, insert));
            shapes.push_back(box(-left - width, -0.55, -left, -0.08, hole));
        }
        left += 0.025;
    }
    return shapes;
}

/// A chest in outline: two lungs, with the heart, the spine and ribs as inserts.
Shapes thorax() {
    Shapes shapes{oval(0, 0, 0.93, 0.7, 0, body),
                  oval(-0.44, 0.02, 0.22, 0.4, -10, hole),
                  oval(0.48, -0.02, 0.18, 0.37, 12, hole),
                  oval(0.05, 0.17, 0.17, 0.21, 25, insert),
                  disc(0, -0.42, 0.13, insert),
                  disc(0, -0.42, 0.05, {1, -1}),
                  disc(0.1, -0.17, 0.06, insert)};
    for (const double degrees : {-50, -20, 15, 50, 90, 130, 165, 200, 230}) {
        const double angle = degrees * radiansPerDegree;
        shapes.push_back(oval(0.82 * std::cos(angle), 0.6 * std::sin(angle), 0.035, 0.08, degrees, insert));
    }
    return shapes;
}

/// Loose grains of either material, in a sunflower's pattern.
Shapes grains() {
    Shapes shapes;
    constexpr int count = 34;
    for (int k = 0; k < count; ++k) {
        const double radius = 0.85 * std::sqrt((k + 0.5) / count);
        const double angle = 137.508 * k * radiansPerDegree;
        shapes.push_back(oval(radius * std::cos(angle), radius * std::sin(angle), 0.11, 0.06 + 0.012 * (k % 5),
                              47.0 * k, k % 3 == 0 ? Amounts{0, 1} : body));
    }
    return shapes;
}

constexpr std::array<std::pair<std::string_view, Shapes (*)()>, 5> phantoms{
    {{"inclusions", inclusions}, {"letters", letters}, {"bars", bars}, {"thorax", thorax}, {"grains", grains}}};

}  // namespace

const std::vector<std::string>& phantomNames() {
    static const std::vector<std::string> names = namesIn(phantoms);
    return names;
}

std::vector<Shape> drawPhantom(const std::string& name) {
    for (const auto& [known, draw] : phantoms) {
        if (known == name) return draw();
    }
    return {};
}

}  // namespace ipmscope
