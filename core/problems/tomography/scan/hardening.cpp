#include "core/problems/tomography/scan/hardening.hpp"

#include "core/problems/tomography/projector/back_projection.hpp"
#include "core/problems/tomography/scan/extent.hpp"
#include "core/problems/tomography/scan/parallel_views.hpp"
#include "core/problems/tomography/scan/robust.hpp"

namespace ipmscope {
namespace {

using Basis = HardeningEstimate::Basis;

constexpr std::size_t finestLevel = 128;
constexpr std::size_t coarseLevel = 48;

/// Something linear in the data, of w and of w². Under the right a, the values linear + a·square are alike.
struct Samples {
    Vector linear;
    Vector square;

    void add(double ofLinear, double ofSquare) {
        linear.push_back(ofLinear);
        square.push_back(ofSquare);
    }
};

/// The least relative deviation of any `share` of the values that begins above the lowest `skipped` of them.
double tightestSpread(Vector values, double share, double skipped) {
    std::ranges::sort(values);
    const auto size = static_cast<double>(values.size());
    const auto count = static_cast<std::size_t>(share * size);
    const auto first = static_cast<std::size_t>(skipped * size);
    double sum = 0;
    double squares = 0;
    double least = infinity;
    for (std::size_t k = first; k < values.size(); ++k) {
        sum += values[k];
        squares += values[k] * values[k];
        if (k + 1 < first + count) continue;
        if (sum > 0) least = std::min(least, static_cast<double>(count) * squares / (sum * sum) - 1);
        sum -= values[k + 1 - count];
        squares -= values[k + 1 - count] * values[k + 1 - count];
    }
    return std::sqrt(std::max(least, 0.0));
}

/// The a under which a `share` of the samples are most alike. The others may be of other materials.
std::optional<HardeningEstimate> mostAlike(Basis basis, const Samples& samples, double share, double skipped = 0) {
    constexpr std::size_t leastSamples = 12;
    constexpr double mostGain = 1.5;
    if (share * static_cast<double>(samples.linear.size()) < leastSamples) return std::nullopt;
    const double usual = meanOf(samples.square) / meanOf(samples.linear);
    if (!(usual > 0 && usual < infinity)) return std::nullopt;
    const auto spreadAt = [&](double gain) {
        Vector values = samples.linear;
        addScaled(gain / usual, samples.square, values);
        return std::pair(tightestSpread(std::move(values), share, skipped), gain);
    };
    const std::pair asMeasured = spreadAt(0);
    std::pair best = asMeasured;
    constexpr int steps = 15;
    for (int k = 1; k <= steps; ++k) best = std::min(best, spreadAt(mostGain * k / steps));
    // At the end of the range, something else is being evened out.
    if (best.second >= mostGain) return std::nullopt;
    for (const double step : {0.05, 0.025, 0.012, 0.006})
        best = std::min({best, spreadAt(best.second + step), spreadAt(std::max(0.0, best.second - step))});
    return HardeningEstimate{basis, best.second / usual, asMeasured.first, best.first, best.second};
}

/// `of` the nine pixels around each; zero at the border.
template <class Of>
Vector filtered(const Vector& image, std::size_t level, const Of& of) {
    Vector result(image.size());
    for (std::size_t row = 1; row + 1 < level; ++row) {
        for (std::size_t k = row * level + 1; k + 1 < (row + 1) * level; ++k) {
            std::array<double, 9> near{};
            for (std::size_t n = 0; n < near.size(); ++n) near.at(n) = image[k + n / 3 * level + n % 3 - level - 1];
            result[k] = of(near);
        }
    }
    return result;
}

/// The pixels of the object that lie away from its edges.
Samples flatPixels(const ParallelViews& views, const Grid& grid) {
    constexpr double faintestMaterial = 0.25;
    constexpr double leastEdge = 0.08;
    const auto imageOf = [&](const Vector& sinogram) {
        return filteredBackProjection(sinogram, views.geometry, grid, {}, RampWindow::Hann);
    };
    const Vector linear = imageOf(views.linear);
    const Vector square = imageOf(views.square);
    const Vector smooth = filtered(linear, grid.level, [](const auto& near) { return meanOf(near); });
    const Vector steps = filtered(smooth, grid.level,
                                  [](const auto& near) { return std::ranges::max(near) - std::ranges::min(near); });
    // The level of a usual bit of mass, which neither a wide air nor a small dense part moves far.
    Vector rising = smooth;
    std::erase_if(rising, [](double value) { return value <= 0; });
    std::ranges::sort(rising);
    Vector mass(rising.size());
    std::partial_sum(rising.begin(), rising.end(), mass.begin());
    if (mass.empty()) return {};
    const double usual =
        rising[static_cast<std::size_t>(std::ranges::lower_bound(mass, mass.back() / 2) - mass.begin())];
    const auto isObject = [&](std::size_t k) {
        return smooth[k] > faintestMaterial * usual &&
               std::hypot(grid.coordinate(k / grid.level), grid.coordinate(k % grid.level)) < grid.width() / 2;
    };
    Vector stepsInObject;
    for (std::size_t k = 0; k < smooth.size(); ++k) {
        if (isObject(k)) stepsInObject.push_back(steps[k]);
    }
    // In a noisy image, even the flat parts have steps.
    const double edge = std::max(leastEdge * usual, 2 * quantileOf(std::move(stepsInObject), 0.25));
    Vector isFlat(smooth.size());
    for (std::size_t k = 0; k < smooth.size(); ++k) isFlat[k] = isObject(k) && steps[k] < edge ? 1 : 0;
    isFlat = filtered(isFlat, grid.level, [](const auto& near) { return std::ranges::min(near); });
    const Vector smoothSquare = filtered(square, grid.level, [](const auto& near) { return meanOf(near); });
    Samples samples;
    for (std::size_t k = 0; k < smooth.size(); ++k) {
        if (isFlat[k] > 0) samples.add(smooth[k], smoothSquare[k]);
    }
    constexpr std::size_t leastPixels = 100;
    return samples.linear.size() < leastPixels ? Samples() : samples;
}

/// Of groups of neighbouring views, which have less noise.
Samples totalsOf(const ParallelViews& views) {
    constexpr std::size_t leastGroups = 20;
    const std::size_t size =
        views.geometry.bins * std::max<std::size_t>(1, views.geometry.angles.size() / leastGroups);
    Samples totals;
    for (std::size_t first = 0; first + size <= views.linear.size(); first += size)
        totals.add(meanOf(ConstSpan(views.linear).subspan(first, size)),
                   meanOf(ConstSpan(views.square).subspan(first, size)));
    return totals;
}

/// Each ray's reading over its chord through the object's outline. None unless that is round.
Samples readingsPerChord(const ParallelViews& views, double contrast) {
    constexpr double inShadow = 0.15;
    constexpr double shortestChord = 0.25;
    constexpr double mostOutOfRound = 0.01;
    const std::size_t bins = views.geometry.bins;
    Samples samples;
    Vector radii;
    for (std::size_t first = 0; first < views.linear.size(); first += bins) {
        const ConstSpan view = ConstSpan(views.linear).subspan(first, bins);
        // A disc's squared shadow falls to its edge along a straight line.
        const auto distanceToEdge = [&](auto from, auto to) {
            const auto inside = std::find_if(from, to, [&](double value) { return value > inShadow * contrast; });
            if (to - inside < 4) return infinity;
            return static_cast<double>(inside + 1 - from) -
                   inside[1] * inside[1] / (inside[2] * inside[2] - inside[1] * inside[1]);
        };
        const double left = distanceToEdge(view.begin(), view.end());
        const double radius =
            (static_cast<double>(bins - 1) - distanceToEdge(view.rbegin(), view.rend()) - left) / 2;
        if (!(radius > 0 && radius < static_cast<double>(bins))) return {};
        radii.push_back(radius);
        for (std::size_t bin = 0; bin < bins; ++bin) {
            const double across = (static_cast<double>(bin) - left) / radius - 1;
            if (const double chord = std::sqrt(std::max(0.0, 1 - across * across)); chord > shortestChord)
                samples.add(view[bin] / chord, views.square[first + bin] / chord);
        }
    }
    return !radii.empty() && tightestSpread(radii, 1, 0) < mostOutOfRound ? samples : Samples();
}

double spreadOfTotals(const Samples& totals, double a) {
    Vector mended = totals.linear;
    addScaled(a, totals.square, mended);
    return tightestSpread(std::move(mended), 1, 0);
}

}  // namespace

Vector withoutHardening(ConstSpan sinogram, double a) {
    Vector mended(sinogram.begin(), sinogram.end());
    for (double& value : mended) value += a * value * std::max(value, 0.0);
    return mended;
}

std::optional<HardeningEstimate> estimateHardening(ConstSpan sinogram, const Geometry& geometry) {
    // A few views tell the outline as well as all do.
    constexpr std::size_t enoughViews = 180;
    Geometry fewer = geometry;
    fewer.angles = someViews(geometry.angles, 1, enoughViews);
    const Extent extent(someViews(sinogram, geometry.bins, enoughViews), fewer);
    if (extent.isTruncated || !(extent.radius > 0) || geometry.angles.size() < 2) return std::nullopt;
    const double binAtAxis = geometry.binSize / geometry.magnification();
    const double width = 2 * extent.radius + 4 * binAtAxis;
    const auto level = static_cast<std::size_t>(std::min(static_cast<double>(finestLevel), width / binAtAxis));
    const Grid grid{level, width / static_cast<double>(level)};
    const ParallelViews views(sinogram, geometry, grid);

    // Shares of the spread that a must leave to be believed, and to be beyond doubt.
    constexpr double clear = 0.75;
    constexpr double plain = 0.5;
    constexpr double leastPlainGain = 0.08;
    const Samples totals = totalsOf(views);
    std::optional<HardeningEstimate> flat;
    if (views.coverHalfTurn) flat = mostAlike(Basis::FlatMaterial, flatPixels(views, grid), 0.5);
    // Noise may hide the shading of fine pixels.
    if (views.coverHalfTurn && level > coarseLevel && !(flat && flat->after < plain * flat->before)) {
        const auto coarse =
            mostAlike(Basis::FlatMaterial, flatPixels(views, {coarseLevel, width / coarseLevel}), 0.7);
        if (coarse && (!flat || coarse->after * flat->before < flat->after * coarse->before)) flat = coarse;
    }
    // Where the rim really is denser, flattening it leaves the totals less alike.
    constexpr double alike = 0.002;
    const double unequal = spreadOfTotals(totals, 0);
    if (flat && spreadOfTotals(totals, flat->a) > 1.5 * unequal + alike) flat.reset();
    if (flat && flat->after < clear * flat->before) {
        constexpr double leastCupping = 0.003;
        const bool isBorneOut =
            flat->after < plain * flat->before || spreadOfTotals(totals, flat->a) < clear * unequal;
        flat->isPlain = isBorneOut && flat->gain > leastPlainGain && flat->before > leastCupping;
        return flat;
    }
    if (auto equal = mostAlike(Basis::EqualTotals, totals, 1); equal && equal->after < plain * equal->before) {
        constexpr double leastSpread = 0.003;
        equal->isPlain = views.coverHalfTurn && equal->gain > leastPlainGain &&
                         equal->after < plain * plain * equal->before && equal->before > leastSpread;
        return equal;
    }
    if (!views.coverHalfTurn) {
        const auto round = mostAlike(Basis::RoundOutline, readingsPerChord(views, extent.contrast), 0.15, 0.7);
        return round && round->after < clear * round->before ? round : std::nullopt;
    }
    // A material that is flat as it is needs nothing.
    constexpr double flatEnough = 0.01;
    if (!flat || flat->before > flatEnough) return std::nullopt;
    return HardeningEstimate{Basis::FlatMaterial, 0, flat->before, flat->before};
}

}  // namespace ipmscope
