#include "ui/plots/plot_geometry.hpp"

#include <QLineF>
#include <algorithm>
#include <cmath>
#include <functional>
#include <limits>

namespace ipmscope {
namespace {

double roundStep(double least) {
    const double decade = std::pow(10, std::floor(std::log10(least)));
    for (const double multiple : {1, 2, 5}) {
        if (multiple * decade >= least * (1 - 1e-9)) return multiple * decade;
    }
    return 10 * decade;
}

/// The part of the segment from `a` to `b` that lies within `x` and `y`, if any. Exported SVG has no clipping, so
/// the data must not stray.
std::optional<QLineF> clipped(QPointF a, QPointF b, Range x, Range y) {
    Range shares;
    for (const auto& [from, to, range] : {std::tuple(a.x(), b.x(), x), std::tuple(a.y(), b.y(), y)}) {
        if (from == to && !range.contains(from)) return std::nullopt;
        if (from == to) continue;
        const Range along{from, to};
        const double first = along.share(from < to ? range.least : range.most);
        const double last = along.share(from < to ? range.most : range.least);
        shares = {std::max(shares.least, first), std::min(shares.most, last)};
    }
    if (!(shares.span() > 0)) return std::nullopt;
    const auto at = [&](double share) {
        const QPointF point = share == 1 ? b : a + share * (b - a);
        return QPointF(std::clamp(point.x(), x.least, x.most), std::clamp(point.y(), y.least, y.most));
    };
    return QLineF(at(shares.least), at(shares.most));
}

QList<QPointF> thinned(const QList<QPointF>& line, Range x, int columns) {
    if (line.size() <= qsizetype{2} * columns) return line;
    const auto columnOf = [&](QPointF point) { return std::floor(x.share(point.x()) * columns); };
    QList<QPointF> kept;
    for (auto first = line.begin(); first != line.end();) {
        const auto end =
            std::find_if(first, line.end(), [&](QPointF point) { return columnOf(point) != columnOf(*first); });
        const auto [low, high] =
            std::minmax_element(first, end, [](QPointF a, QPointF b) { return a.y() < b.y(); });
        kept << *std::min(low, high) << *std::max(low, high);
        first = end;
    }
    return kept;
}

std::vector<Tick> evenTicks(Range range, int count, bool integers) {
    std::vector<Tick> ticks;
    const double size = std::max(std::abs(range.least), std::abs(range.most));
    if (!(range.span() > 1e-13 * size) || !std::isfinite(range.span())) return ticks;
    const double step = std::max(integers ? 1.0 : 0.0, roundStep(range.span() / std::max(1, count)));
    const int digits = std::max(3, static_cast<int>(std::log10(size / step)) + 2);
    const double first = std::ceil(range.least / step - 1e-9);
    for (int k = 0; (first + k) * step <= range.most + 1e-9 * step; ++k)
        ticks.push_back({(first + k) * step, shortNumber((first + k) * step, digits)});
    return ticks;
}

std::vector<Tick> decadeTicks(Range exponents, int count) {
    std::vector<Tick> ticks;
    if (std::floor(exponents.most) - std::ceil(exponents.least) < 1 || (exponents.span() < 2 && count > 3)) {
        // The roundest multiples first, each only where there is room.
        const double gap = exponents.span() / (count + 0.5);
        for (const double multiple : {1.0, 5.0, 2.0, 3.0, 1.5, 7.0}) {
            for (int decade = static_cast<int>(std::floor(exponents.least)); decade <= exponents.most; ++decade) {
                const double at = decade + std::log10(multiple);
                const auto crowds = [&](const Tick& other) { return std::abs(other.at - at) < gap; };
                if (exponents.contains(at) && std::ranges::none_of(ticks, crowds))
                    ticks.push_back({at, shortNumber(std::pow(10, at))});
            }
        }
        return ticks;
    }
    const int step = static_cast<int>(std::ceil(exponents.span() / std::max(1, count)));
    for (int exponent = step * static_cast<int>(std::ceil(exponents.least / step)); exponent <= exponents.most;
         exponent += step) {
        ticks.push_back({static_cast<double>(exponent), shortNumber(std::pow(10, exponent))});
    }
    return ticks;
}

/// A lone tick gives no scale. The two ends of a finer set do, and have room.
std::vector<Tick> twoOrMore(int count, const std::function<std::vector<Tick>(int)>& ticksFor) {
    std::vector<Tick> ticks = ticksFor(count);
    for (int finer = count + 1; ticks.size() < 2 && finer <= 8; ++finer) {
        ticks = ticksFor(finer);
        if (ticks.size() > 2) ticks.erase(ticks.begin() + 1, ticks.end() - 1);
    }
    return ticks;
}

}  // namespace

std::vector<Tick> linearTicks(Range range, int count, bool integers) {
    return twoOrMore(count, [&](int tried) { return evenTicks(range, tried, integers); });
}

std::vector<Tick> logTicks(Range exponents, int count) {
    return twoOrMore(count, [&](int tried) { return decadeTicks(exponents, tried); });
}

std::vector<Tick> valueTicks(Range range, bool logarithmic, double lines) {
    const int count = std::clamp(static_cast<int>(lines / 1.25), 2, 7);
    return logarithmic ? logTicks(range, count) : linearTicks(range, count);
}

double axisValue(double value, bool logarithmic) {
    constexpr double huge = 1e300;
    return logarithmic ? std::log10(std::clamp(value, 1 / huge, huge)) : std::clamp(value, -huge, huge);
}

Range fittedRange(const PaneModel& pane, Range x) {
    if (pane.yRange)
        return {axisValue(pane.yRange->least, pane.logarithmic), axisValue(pane.yRange->most, pane.logarithmic)};
    Range range{std::numeric_limits<double>::infinity(), -std::numeric_limits<double>::infinity()};
    const auto include = [&](double value) {
        if (!std::isfinite(value) || (pane.logarithmic && value <= 0)) return;
        range = {std::min(range.least, axisValue(value, pane.logarithmic)),
                 std::max(range.most, axisValue(value, pane.logarithmic))};
    };
    for (const Curve& curve : pane.curves) {
        for (const QPointF point : curve.points) {
            if (x.contains(point.x())) include(point.y());
        }
    }
    for (const Guide& level : pane.levels) include(level.at);
    if (range.span() < 0) return {};
    // A quantity that has settled should look flat, so its last wobbles are not magnified.
    const double leastSpan =
        pane.logarithmic ? 0.5 : 1e-3 * std::abs(range.most) + (range.span() == 0 && range.most == 0 ? 1 : 0);
    const double margin = std::max(0.07 * range.span(), (leastSpan - range.span()) / 2);
    return {range.least - margin, range.most + margin};
}

std::vector<QList<QPointF>> visibleLines(const Curve& curve, bool logarithmic, Range x, Range y, int columns) {
    QList<QPointF> placed;
    for (const QPointF point : curve.points) {
        if (std::isnan(point.y())) continue;
        // Of the points outside `x`, only the nearest on each side matters.
        if (point.x() <= x.least) placed.clear();
        placed.append({point.x(), axisValue(point.y(), logarithmic)});
        if (point.x() >= x.most) break;
    }
    placed = thinned(placed, x, columns);

    std::vector<QList<QPointF>> lines;
    for (qsizetype k = 1; k < placed.size(); ++k) {
        const std::optional<QLineF> part = clipped(placed[k - 1], placed[k], x, y);
        if (!part) continue;
        if (lines.empty() || !y.contains(placed[k - 1].y())) {
            const bool isNarrowGap = !lines.empty() &&
                                     std::abs(lines.back().back().y() - part->y1()) < y.span() / 2 &&
                                     part->x1() - lines.back().back().x() <= 2 * x.span() / columns;
            (isNarrowGap ? lines.back() : lines.emplace_back()).append(part->p1());
        }
        lines.back().append(part->p2());
    }
    return lines;
}

std::vector<QPointF> departures(const Curve& curve, bool logarithmic, Range x, Range y) {
    std::vector<QPointF> found;
    std::optional<double> lastEdge;
    for (const QPointF point : curve.points) {
        if (!x.contains(point.x()) || std::isnan(point.y())) continue;
        const double value = axisValue(point.y(), logarithmic);
        const auto edge = y.contains(value) ? std::nullopt : std::optional(std::clamp(value, y.least, y.most));
        if (edge && (edge != lastEdge || curve.style == Curve::Style::Dots)) found.emplace_back(point.x(), *edge);
        lastEdge = edge;
    }
    return found;
}

std::optional<double> valueNear(const Curve& curve, double x, double reach) {
    if (curve.points.empty() || curve.style == Curve::Style::Cloud) return std::nullopt;
    if (curve.isStepped) {
        const auto next = std::upper_bound(curve.points.begin() + 1, curve.points.end(), x,
                                           [](double at, QPointF point) { return at < point.x(); });
        return (next - 1)->y();
    }
    auto nearest = std::lower_bound(curve.points.begin(), curve.points.end() - 1, x,
                                    [](QPointF point, double at) { return point.x() < at; });
    if (nearest != curve.points.begin() && x - (nearest - 1)->x() < nearest->x() - x) --nearest;
    return std::abs(nearest->x() - x) <= reach ? std::optional(nearest->y()) : std::nullopt;
}

}  // namespace ipmscope
