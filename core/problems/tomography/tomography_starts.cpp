#include <cmath>

#include "core/linalg/parallel.hpp"
#include "core/problems/tomography/projector/back_projection.hpp"
#include "core/problems/tomography/tomography_options.hpp"
#include "core/problems/tomography/tomography_problem.hpp"

namespace ipmscope {
namespace {

/// Four times by (1, 2, 1)/4 along each axis, which is about a Gaussian of deviation √2 pixels.
void blurImages(std::size_t level, Vector& images) {
    Vector other(images.size());
    for (int pass = 0; pass < 8; ++pass) {
        const std::size_t step = pass % 2 == 0 ? 1 : level;
        forEachIndex(images.size(), [&](std::size_t j) {
            const std::size_t place = j / step % level;
            other[j] =
                (images[place > 0 ? j - step : j] + 2 * images[j] + images[place + 1 < level ? j + step : j]) / 4;
        });
        images.swap(other);
    }
}

}  // namespace

double liftOffZero(Span x, double shareOfImage) {
    const double margin = shareOfImage * norm(x) / std::sqrt(static_cast<double>(x.size()));
    forEachIndex(x.size(), [&](std::size_t j) { x[j] = x[j] / 2 + std::sqrt(x[j] * x[j] / 4 + margin * margin); });
    return margin;
}

Start TomographyProblem::start(const BoundPairs& pairs, const SolverSettings& settings) const {
    constexpr double authorsStart = 10;
    const ImageStart ofPreset =
        settings.choices().start == StartChoice::Paper ? ImageStart::Paper : ImageStart::Flat;
    const ImageStart chosen = choiceNamed<ImageStart>(settings.start).value_or(ofPreset);
    if (chosen == ImageStart::Paper)
        return {interiorPoint(program_, pairs, Vector(program_.variables(), authorsStart), authorsStart)};
    std::optional<Vector> x =
        chosen == ImageStart::Flat ? std::nullopt : fittedBackProjection(settings, chosen == ImageStart::Blurred);
    if (!x) return flatStart(pairs);
    // All products x·s are made equal.
    const double margin = liftOffZero(*x, 0.1);
    const double mu = 2 * diagonalOf(0) * margin * margin;
    Point point = interiorPoint(program_, pairs, std::move(*x), 0);
    forEachIndex(point.s.size(), [&](std::size_t j) { point.s[j] = mu / point.t[j]; });
    return {std::move(point), productsOfBackProjection};
}

std::optional<Vector> TomographyProblem::fittedBackProjection(const SolverSettings& settings, bool blurs) const {
    const Geometry& geometry = data_.geometry;
    const Grid& grid = data_.grid;
    Vector filtered;
    for (std::size_t e = 0; e < data_.C.materials(); ++e) {
        const Vector views = rampFiltered(ConstSpan(data_.w).subspan(e * geometry.rays(), geometry.rays()),
                                          geometry, grid, RampWindow::Hann);
        filtered.insert(filtered.end(), views.begin(), views.end());
    }
    data_.C.inverse().mix(filtered);
    Vector x(program_.variables());
    {
        const auto lock = projection().lock();
        projection().R().addAdjointInSingle(filtered, x);
    }
    // Beyond the detector's reach, the filter's negative tails are missing.
    const double reach =
        std::max(-geometry.position(0), geometry.position(geometry.bins - 1)) / geometry.magnification();
    forEachIndex(x.size(), [&](std::size_t j) {
        const double across = grid.coordinate(j % grid.level);
        const double down = grid.coordinate(j / grid.level % grid.level);
        if (across * across + down * down > reach * reach) x[j] = 0;
    });
    if (blurs) blurImages(grid.level, x);
    const double fitted = -dot(program_.c, x) / dot(x, innerQ(settings)->times(x));
    if (!(fitted > 0 && std::isfinite(fitted))) return std::nullopt;
    scale(fitted, x);
    return x;
}

Start TomographyProblem::flatStart(const BoundPairs& pairs) const {
    const std::size_t n = program_.variables();
    // The flat image that fits best, with multipliers a little below the size of its gradient; larger ones gain
    // nothing across the phantoms. The floor is for an object that is itself flat.
    constexpr double shareOfGradient = 0.03;
    constexpr double leastGradient = 1e-3;
    const Vector ones(n, 1);
    Vector gradient = program_.Q->times(ones);
    const double fitted = std::abs(dot(program_.c, ones)) / dot(gradient, ones);
    const double level = fitted > 0 ? fitted : 1;
    combine(1, program_.c, level, gradient);
    const double multiplier = shareOfGradient * std::max(norm(gradient), leastGradient * norm(program_.c)) /
                              std::sqrt(static_cast<double>(n));
    return {interiorPoint(program_, pairs, Vector(n, level), multiplier), 1};
}

}  // namespace ipmscope
