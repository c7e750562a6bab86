#include "core/problems/quality.hpp"

#include <algorithm>
#include <array>

namespace ipmscope {
namespace {

/// Sums of x, y, x², y² and xy.
struct Moments {
    void add(double x, double y, double sign) { addMoments({{x, y, x * x, y * y, x * y}}, sign); }

    void addMoments(const Moments& other, double sign) {
        for (std::size_t k = 0; k < sums.size(); ++k) sums[k] += sign * other.sums[k];
    }

    double similarity(double count, double range) const {
        const double meanX = sums[0] / count;
        const double meanY = sums[1] / count;
        const double variances = (sums[2] + sums[3] - count * (meanX * meanX + meanY * meanY)) / (count - 1);
        const double covariance = (sums[4] - count * meanX * meanY) / (count - 1);
        // 0.01² and 0.03², as Wang, Bovik, Sheikh and Simoncelli define SSIM.
        constexpr double squaredK1 = 1e-4;
        constexpr double squaredK2 = 9e-4;
        const double c1 = squaredK1 * range * range;
        const double c2 = squaredK2 * range * range;
        return (2 * meanX * meanY + c1) * (2 * covariance + c2) /
               ((meanX * meanX + meanY * meanY + c1) * (variances + c2));
    }

    std::array<double, 5> sums{};
};

}  // namespace

double relativeError(ConstSpan x, ConstSpan truth) {
    Vector error(x.begin(), x.end());
    addScaled(-1, truth, error);
    return norm(error) / (norm(truth) > 0 ? norm(truth) : 1);
}

double structuralSimilarity(ConstSpan image, ConstSpan truth, std::size_t level) {
    constexpr std::size_t window = 7;
    const auto [least, most] = std::ranges::minmax(truth);
    const double range = most > least ? most - least : 1;
    std::vector<Moments> columns(level);
    double total = 0;
    for (std::size_t i = 0; i < level; ++i) {
        Moments box;
        for (std::size_t j = 0; j < level; ++j) {
            const std::size_t at = i * level + j;
            columns[j].add(image[at], truth[at], 1);
            if (i >= window) columns[j].add(image[at - window * level], truth[at - window * level], -1);
            box.addMoments(columns[j], 1);
            if (j >= window) box.addMoments(columns[j - window], -1);
            if (i + 1 >= window && j + 1 >= window) total += box.similarity(window * window, range);
        }
    }
    return total / static_cast<double>((level - window + 1) * (level - window + 1));
}

double meanInside(ConstSpan image, ConstSpan truth, std::size_t level) {
    const double most = std::ranges::max(truth);
    const auto isFlat = [&](std::size_t j) {
        if (j < level || j + level >= truth.size() || j % level == 0 || j % level + 1 == level) return false;
        return std::ranges::all_of(std::array{j - level, j - 1, j + 1, j + level},
                                   [&](std::size_t k) { return std::abs(truth[k] - truth[j]) < most / 100; });
    };
    for (const bool needsFlat : {true, false}) {
        double found = 0;
        double due = 0;
        for (std::size_t j = 0; j < truth.size(); ++j) {
            if (truth[j] < most / 2 || (needsFlat && !isFlat(j))) continue;
            found += image[j];
            due += truth[j];
        }
        if (due > 0) return found / due;
    }
    return 0;
}

double misclassifiedShare(ConstSpan image, ConstSpan truth) {
    const double half = std::ranges::max(truth) / 2;
    const auto count = std::ranges::count_if(truth, [&](double value) { return value > half; });
    if (count == 0) return 0;
    Vector sorted(image.begin(), image.end());
    std::ranges::nth_element(sorted, sorted.end() - count);
    const double threshold = *(sorted.end() - count);
    double wrong = 0;
    for (std::size_t i = 0; i < image.size(); ++i) wrong += (image[i] >= threshold) != (truth[i] > half) ? 1 : 0;
    return wrong / static_cast<double>(image.size());
}

}  // namespace ipmscope
