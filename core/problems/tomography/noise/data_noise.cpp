#include "core/problems/tomography/noise/data_noise.hpp"

#include <fmt/format.h>

#include "core/problems/tomography/scan/robust.hpp"

namespace ipmscope {
namespace {

/// One energy's log data, with the size that each ray's noise is expected to have, in any unit.
class Scatter {
public:
    Scatter(ConstSpan w, ConstSpan expected, std::size_t bins) : w_(w), expected_(expected), bins_(bins) {
        constexpr std::size_t enoughRays = 60'000;
        const std::size_t views = w.size() / bins;
        for (std::size_t view = 0; view < views; view += 1 + w.size() / enoughRays) {
            for (std::size_t bin = 2; bin + 2 < bins; ++bin) rays_.push_back(view * bins + bin);
        }
        std::ranges::stable_sort(rays_, {}, [this](std::size_t ray) { return levelAt(ray); });
    }

    /// Those that it looks at, from the brightest to the darkest.
    std::span<const std::size_t> rays() const { return rays_; }

    /// Smoothed along the detector. Its own noise is next to independent of the differences below.
    double levelAt(std::size_t ray) const {
        const std::size_t bin = ray % bins_;
        const std::size_t first = ray - std::min<std::size_t>(bin, 2);
        return meanOf(w_.subspan(first, ray + std::min<std::size_t>(bins_ - bin, 3) - first));
    }

    /// The noise of these rays over what is expected. The object adds to every kind of difference, so the least
    /// of them is nearest to the truth.
    double among(std::span<const std::size_t> rays) const {
        const auto view = static_cast<std::ptrdiff_t>(bins_);
        const std::vector<Tap> alongBins{{-2, 1}, {-1, -4}, {0, 6}, {1, -4}, {2, 1}};
        const std::vector<Tap> alongViews{{-2 * view, 1}, {-view, -4}, {0, 6}, {view, -4}, {2 * view, 1}};
        const std::vector<Tap> alongBoth{{-view - 1, 1}, {-view, -2},   {1 - view, 1}, {-1, -2},     {0, 4},
                                         {1, -2},        {view - 1, 1}, {view, -2},    {view + 1, 1}};
        double least = infinity;
        for (const auto* taps : {&alongBins, &alongViews, &alongBoth}) least = std::min(least, under(*taps, rays));
        return std::isfinite(least) ? least : 0;
    }

private:
    struct Tap {
        std::ptrdiff_t offset;
        double weight;
    };

    double under(const std::vector<Tap>& taps, std::span<const std::size_t> rays) const {
        const auto reach = static_cast<std::size_t>(taps.back().offset);
        Vector differences;
        for (const std::size_t ray : rays) {
            if (ray < reach || ray + reach >= w_.size()) continue;
            double sum = 0;
            double variance = 0;
            for (const auto& [offset, weight] : taps) {
                const std::size_t other = ray + static_cast<std::size_t>(offset);
                sum += weight * w_[other];
                variance += std::pow(weight * expected_[other], 2);
            }
            differences.push_back(sum / std::sqrt(variance));
        }
        return 2 * differences.size() > rays.size() ? deviationOf(std::move(differences)) : infinity;
    }

    ConstSpan w_;
    ConstSpan expected_;
    std::size_t bins_;
    std::vector<std::size_t> rays_;
};

/// Dark rays are often noisier, so the noise is found for a few classes of level, and interpolated between them.
void estimateFromData(ConstSpan w, std::size_t bins, Span deviations) {
    const Vector ones(w.size(), 1);
    const Scatter scatter(w, ones, bins);
    const std::size_t count = scatter.rays().size();
    if (count == 0) return;
    constexpr std::size_t leastOfClass = 600;
    const std::size_t classes = std::clamp<std::size_t>(count / leastOfClass, 1, 12);
    Vector levels;
    Vector noises;
    for (std::size_t k = 0; k < classes; ++k) {
        const auto rays = scatter.rays().subspan(k * count / classes, count / classes);
        levels.push_back(scatter.levelAt(rays[rays.size() / 2]));
        noises.push_back(scatter.among(rays));
    }
    for (std::size_t ray = 0; ray < w.size(); ++ray) {
        const double level = scatter.levelAt(ray);
        const auto next = static_cast<std::size_t>(std::ranges::upper_bound(levels, level) - levels.begin());
        deviations[ray] = next == 0 || next == classes
                              ? noises[std::min(next, classes - 1)]
                              : std::lerp(noises[next - 1], noises[next],
                                          (level - levels[next - 1]) / (levels[next] - levels[next - 1]));
    }
}

/// A detector's count is seldom one photon. The brightest rays, which see least of the object, tell by how much.
/// Returns the factor that it has applied.
double takeFromCounts(ConstSpan w, ConstSpan variances, std::size_t bins, Span deviations) {
    // The logarithm of a few photons scatters by no more than 1.
    const auto set = [&](double factor) {
        for (std::size_t k = 0; k < w.size(); ++k) deviations[k] = std::min(1.0, factor * std::sqrt(variances[k]));
    };
    set(1);
    const Scatter scatter(w, deviations, bins);
    const std::size_t count = scatter.rays().size();
    constexpr std::size_t fewestRays = 300;
    const double found = scatter.among(scatter.rays().first(std::max(count / 3, std::min(count, fewestRays))));
    const double factor = found > 0.75 && found < 1.2 ? 1 : found;
    set(factor);
    return factor;
}

}  // namespace

DataNoise::DataNoise(const TomographyData& data, std::optional<double> given)
    : deviations(data.w.size(), given.value_or(data.knownNoise.value_or(0))) {
    if (given || data.knownNoise) {
        sentence = fmt::format("The noise of a ray's log datum is {:.3g}, as {}.", deviations.front(),
                               given ? "given" : "simulated");
        return;
    }
    const std::size_t rays = data.geometry.rays();
    std::string origin = data.countVariances.empty() ? "estimated from the data" : "from the counts";
    for (std::size_t first = 0; first < deviations.size(); first += rays) {
        const ConstSpan w = ConstSpan(data.w).subspan(first, rays);
        const Span own = Span(deviations).subspan(first, rays);
        if (data.countVariances.empty()) {
            estimateFromData(w, data.geometry.bins, own);
        } else if (takeFromCounts(w, ConstSpan(data.countVariances).subspan(first, rays), data.geometry.bins,
                                  own) != 1) {
            origin = "from the counts, scaled to how the brightest rays scatter";
        }
    }
    sentence = fmt::format("The noise of a ray's log datum is typically {:.2g}, {}.", medianOf(deviations), origin);
}

}  // namespace ipmscope
