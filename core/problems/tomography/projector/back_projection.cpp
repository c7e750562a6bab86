#include "core/problems/tomography/projector/back_projection.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>

#include "core/linalg/composite.hpp"
#include "core/linalg/parallel.hpp"
#include "core/linalg/transforms.hpp"
#include "core/support/error.hpp"

namespace ipmscope {
namespace {

using std::numbers::pi;

/// The ramp, from its sampled kernel so that flat regions keep their level, rolled off above what the pixels can
/// show. `arcStep` is the angle between the bins of an arc, and otherwise zero.
OperatorPtr rampFilter(std::size_t size, double spacing, double arcStep, double pixelSize, RampWindow window) {
    Vector ramp(size);
    ramp[0] = 0.25 / spacing;
    for (std::size_t n = 1; n < size / 2; n += 2) {
        const double angle = arcStep * static_cast<double>(n);
        // Toward half a turn an arc's kernel grows again, but no pixel lies so far from a ray.
        if (angle > 0.8 * pi) break;
        const double distance = pi * (arcStep > 0 ? std::sin(angle) / arcStep : static_cast<double>(n));
        ramp[n] = ramp[size - n] = -1 / (distance * distance * spacing);
    }
    const double cutoff = std::min(1.0, spacing / pixelSize);
    const double windowEnd = window == RampWindow::Hann ? 1 : 1.5;
    Vector rollOff(size / 2 + 1);
    for (std::size_t k = 0; k < rollOff.size(); ++k) {
        const double frequency = 2 * static_cast<double>(k) / static_cast<double>(size);
        if (frequency > windowEnd * cutoff) break;
        rollOff[k] = std::cos(pi * frequency / (2 * windowEnd * cutoff));
        if (window == RampWindow::Hann) rollOff[k] *= rollOff[k];
    }
    return compose(evenFilter(size, rollOff), cyclicConvolution(1, size, ramp));
}

/// Each direction's share of half a turn. A wedge that was not measured is given to nobody.
Vector angleWeights(const Geometry& geometry) {
    const std::size_t count = geometry.angles.size();
    const auto folded = [&](std::size_t k) {
        return geometry.angles[k] - pi * std::floor(geometry.angles[k] / pi);
    };
    const auto [least, most] = std::ranges::minmax(geometry.angles);
    if (geometry.fan || count == 1) {
        Vector evenShares(count, (count == 1 ? pi : std::min(pi, most - least)) / static_cast<double>(count));
        return evenShares;
    }

    std::vector<std::size_t> order(count);
    std::iota(order.begin(), order.end(), 0);
    std::ranges::sort(order, {}, folded);
    const double widestGap = 4 * (most - least) / static_cast<double>(count - 1);
    Vector weights(count);
    for (std::size_t i = 0; i < count; ++i) {
        const std::size_t next = order[(i + 1) % count];
        const double gap = std::min(widestGap, folded(next) - folded(order[i]) + (i + 1 == count ? pi : 0));
        weights[order[i]] += gap / 2;
        weights[next] += gap / 2;
    }
    return weights;
}

bool hasArc(const Geometry& geometry) {
    return geometry.fan && geometry.fan->isArc;
}

class ViewFilter {
public:
    ViewFilter(const Geometry& geometry, const Grid& grid, RampWindow window)
        : geometry_(geometry),
          // Filtered projections reach beyond the detector, and the image's corners need that part.
          padded_(std::bit_ceil(3 * geometry.bins)),
          filtered_(padded_.size()),
          filter_(rampFilter(padded_.size(), geometry.binSize / geometry.magnification(),
                             hasArc(geometry) ? geometry.fan->angleAt(geometry.binSize) : 0, grid.pixelSize,
                             window)),
          weights_(angleWeights(geometry)) {}

    /// Where the detector begins in a filtered view.
    std::size_t margin() const { return (padded_.size() - geometry_.bins) / 2; }

    const Vector& filter(ConstSpan sinogram, std::size_t view) {
        const double inverseDistance = geometry_.fan ? 1 / geometry_.fan->sourceOrigin : 0;
        for (std::size_t bin = 0; bin < geometry_.bins; ++bin) {
            const double slant = geometry_.position(bin) / geometry_.magnification() * inverseDistance;
            const double secant = hasArc(geometry_) ? 1 / std::cos(slant) : std::sqrt(1 + slant * slant);
            padded_[margin() + bin] = weights_[view] * sinogram[view * geometry_.bins + bin] / secant;
        }
        filter_->apply(padded_, filtered_);
        return filtered_;
    }

private:
    const Geometry& geometry_;
    Vector padded_;
    Vector filtered_;
    OperatorPtr filter_;
    Vector weights_;
};

}  // namespace

Vector rampFiltered(ConstSpan sinogram, const Geometry& geometry, const Grid& grid, RampWindow window) {
    ViewFilter views(geometry, grid, window);
    Vector filtered(sinogram.size());
    for (std::size_t k = 0; k < geometry.angles.size(); ++k)
        std::copy_n(&views.filter(sinogram, k)[views.margin()], geometry.bins, &filtered[k * geometry.bins]);
    return filtered;
}

Vector filteredBackProjection(ConstSpan sinogram, const Geometry& geometry, const Grid& grid,
                              const std::stop_token& stop, RampWindow window) {
    ViewFilter views(geometry, grid, window);
    const double inverseDistance = geometry.fan ? 1 / geometry.fan->sourceOrigin : 0;
    const double inverseSpacing = 1 / (geometry.binSize / geometry.magnification());
    const double axis = geometry.axisIndex() + static_cast<double>(views.margin());
    const bool isArc = hasArc(geometry);

    Vector image(grid.pixels());
    for (std::size_t k = 0; k < geometry.angles.size(); ++k) {
        throwIfCancelled(stop);
        const Vector& filtered = views.filter(sinogram, k);
        const std::size_t size = filtered.size();
        const double cosine = std::cos(geometry.angles[k]);
        const double sine = std::sin(geometry.angles[k]);
        const auto spreadRow = [&](std::size_t i) {
            const double y = -grid.coordinate(i);
            for (std::size_t j = 0; j < grid.level; ++j) {
                const double x = grid.coordinate(j);
                const double zoom = geometry.fan ? 1 / (1 + (y * cosine - x * sine) * inverseDistance) : 1;
                const double flat = (x * cosine + y * sine) * zoom;
                const double slant = flat * inverseDistance;
                const double at = axis + (isArc ? std::atan(slant) / inverseDistance : flat) * inverseSpacing;
                if (!(at >= 0 && at < static_cast<double>(size - 1))) continue;
                const auto left = static_cast<std::size_t>(at);
                const double sample =
                    filtered[left] + (at - static_cast<double>(left)) * (filtered[left + 1] - filtered[left]);
                image[i * grid.level + j] += zoom * zoom * (isArc ? sample / (1 + slant * slant) : sample);
            }
        };
        forTasks(grid.level, spreadRow, grid.level > 256);
    }
    return image;
}

}  // namespace ipmscope
