#include "core/problems/explicit/plane.hpp"

#include <Eigen/LU>
#include <algorithm>
#include <cmath>
#include <iterator>

#include "core/linalg/vector.hpp"

namespace ipmscope {
namespace {

// These only shape a picture, and are far finer than its pixels.
constexpr double thicknessOfLine = 1e-12;
constexpr double thinnestInterior = 1e-9;
constexpr double thinnestShown = 1e-6;
constexpr double centred = 1e-7;
constexpr int mostNewtonSteps = 200;
/// The path runs from μ a hundred times the objective's spread over the picture.
constexpr int decadesOfPath = 8;
constexpr int pointsInDecade = 20;
/// Of the region's span, round it.
constexpr double marginShare = 0.1;

/// Where the boundary comes nearest to the origin, and where it meets an axis not far from there.
std::vector<PlanePoint> landmarksOf(const HalfPlane& half) {
    const auto& a = half.normal;
    std::vector<PlanePoint> points{half.foot()};
    if (10 * std::abs(a[0]) > norm(a)) points.push_back({half.limit / a[0], 0});
    if (10 * std::abs(a[1]) > norm(a)) points.push_back({0, half.limit / a[1]});
    return points;
}

}  // namespace

PlanePoint HalfPlane::foot() const {
    const double share = limit / dot(normal, normal);
    return {share * normal[0], share * normal[1]};
}

Plane::Plane(const Model& model)
    : sense_(model.maximise ? -1 : 1), c_{sense_ * model.c.at(0), sense_ * model.c.at(1)} {
    for (const Triplet& entry : model.Q) {
        if (entry.row <= entry.column) Q_.at(entry.row + entry.column) += sense_ * entry.value;
    }
    const auto add = [&](PlanePoint a, double least, double most, const std::string& lower,
                         const std::string& upper, const std::string& name) {
        if (a == PlanePoint{}) return;
        const auto entries = [&](const std::string& own) {
            return least == most ? std::vector{lower, upper} : std::vector{own};
        };
        if (std::isfinite(least)) halfPlanes_.push_back({{-a[0], -a[1]}, -least, -1, entries(lower), name});
        if (std::isfinite(most)) halfPlanes_.push_back({a, most, 1, entries(upper), name});
    };
    std::vector<PlanePoint> rows(model.rowLower.size());
    for (const Triplet& entry : model.A) rows[entry.row].at(entry.column) += entry.value;
    for (std::size_t i = 0; i < rows.size(); ++i) {
        const std::string number = std::to_string(i + 1);
        add(rows[i], model.rowLower[i], model.rowUpper[i], "rl" + number, "ru" + number, model.rowNames[i]);
    }
    add({1, 0}, model.lower[0], model.upper[0], "lb1", "ub1", model.variableNames[0]);
    add({0, 1}, model.lower[1], model.upper[1], "lb2", "ub2", model.variableNames[1]);
}

double Plane::objective(PlanePoint x) const {
    const PlanePoint g = gradient(x);
    return ((g[0] + c_[0]) * x[0] + (g[1] + c_[1]) * x[1]) / 2;
}

PlanePoint Plane::gradient(PlanePoint x) const {
    return {c_[0] + Q_[0] * x[0] + Q_[1] * x[1], c_[1] + Q_[1] * x[0] + Q_[2] * x[1]};
}

PlanePoint Plane::costFor(PlanePoint gradient, PlanePoint x) const {
    const PlanePoint now = this->gradient(x);
    return {sense_ * (c_[0] + gradient[0] - now[0]), sense_ * (c_[1] + gradient[1] - now[1])};
}

std::vector<PlanePoint> Plane::region(const PlaneBox& box) const {
    std::vector<PlanePoint> corners{box.least, {box.most[0], box.least[1]}, box.most, {box.least[0], box.most[1]}};
    for (const HalfPlane& half : halfPlanes_) {
        std::vector<PlanePoint> kept;
        for (std::size_t k = 0; k < corners.size(); ++k) {
            const PlanePoint a = corners[k];
            const PlanePoint b = corners[(k + 1) % corners.size()];
            // The margin keeps the line that an equality leaves.
            const double margin =
                thicknessOfLine * (std::abs(half.slack(a)) + std::abs(half.slack(b)) + std::abs(half.limit));
            const double atA = half.slack(a) + margin;
            const double atB = half.slack(b) + margin;
            if (atA >= 0) kept.push_back(a);
            if ((atA < 0) != (atB < 0))
                kept.push_back(
                    {std::lerp(a[0], b[0], atA / (atA - atB)), std::lerp(a[1], b[1], atA / (atA - atB))});
        }
        corners = std::move(kept);
    }
    return corners;
}

PlaneBox Plane::overview(const std::vector<PlanePoint>& points) const {
    double reach = 1;
    for (const PlanePoint point : points) reach = std::max(reach, maxAbs(point));
    std::vector<PlanePoint> shown = region({{-100 * reach, -100 * reach}, {100 * reach, 100 * reach}});
    if (shown.empty()) {
        for (const HalfPlane& half : halfPlanes_) std::ranges::copy(landmarksOf(half), std::back_inserter(shown));
    }
    // Corners that far out belong to an unbounded region, or as good as one.
    std::erase_if(shown, [&](PlanePoint corner) { return maxAbs(corner) > 99 * reach; });
    shown.insert(shown.end(), points.begin(), points.end());
    if (shown.empty()) shown.push_back({});
    PlaneBox box;
    for (std::size_t axis = 0; axis < 2; ++axis) {
        const auto [least, most] = std::ranges::minmax(shown, {}, [&](PlanePoint point) { return point.at(axis); });
        const double span = most.at(axis) - least.at(axis);
        const double margin = span > thinnestShown * reach ? marginShare * span : reach;
        box.least.at(axis) = least.at(axis) - margin;
        box.most.at(axis) = most.at(axis) + margin;
    }
    return box;
}

PlanePoint Plane::centre(PlanePoint x, double mu) const {
    for (int step = 0; step < mostNewtonSteps; ++step) {
        Eigen::Vector2d g = Eigen::Vector2d(gradient(x).data()) / mu;
        Eigen::Matrix2d H = Eigen::Matrix2d{{Q_[0], Q_[1]}, {Q_[1], Q_[2]}} / mu;
        for (const HalfPlane& half : halfPlanes_) {
            const Eigen::Vector2d a = Eigen::Vector2d(half.normal.data()) / half.slack(x);
            g += a;
            H += a * a.transpose();
        }
        const Eigen::Vector2d newton = -H.inverse() * g;
        const double decrement = std::sqrt(-g.dot(newton));
        if (!(H.determinant() > 0 && decrement > centred)) break;
        Eigen::Map<Eigen::Vector2d>(x.data()) += newton / (1 + decrement);
    }
    return x;
}

std::vector<PlanePoint> Plane::centralPath(const PlaneBox& box) const {
    const std::vector<PlanePoint> corners = region(box);
    PlanePoint x{};
    for (const PlanePoint corner : corners) addScaled(1 / static_cast<double>(corners.size()), corner, x);
    const double size = std::hypot(box.most[0] - box.least[0], box.most[1] - box.least[1]);
    const auto isClearOf = [&](const HalfPlane& half) {
        return half.slack(x) > thinnestInterior * size * norm(half.normal);
    };
    if (corners.empty() || halfPlanes_.empty() || !std::ranges::all_of(halfPlanes_, isClearOf)) return {};

    const double spread =
        size * std::max({norm(gradient(box.least)), norm(gradient(box.most)), std::numeric_limits<double>::min()});
    std::vector<PlanePoint> path;
    for (int k = 0; k <= decadesOfPath * pointsInDecade; ++k)
        path.push_back(x = centre(x, spread * std::pow(10, 2 - static_cast<double>(k) / pointsInDecade)));
    return path;
}

}  // namespace ipmscope
