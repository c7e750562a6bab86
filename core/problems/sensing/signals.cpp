#include "core/problems/sensing/signals.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

namespace ipmscope::signals {
namespace {

constexpr double twoPi = 2 * std::numbers::pi;

/// `shade(x, y)` at the pixels' centres, with x across and y down from 0 to 1.
template <class Shade>
Vector paint(std::size_t side, const Shade& shade) {
    Vector image;
    const auto at = [&](std::size_t index) {
        return (static_cast<double>(index) + 0.5) / static_cast<double>(side);
    };
    for (std::size_t i = 0; i < side; ++i) {
        for (std::size_t j = 0; j < side; ++j) image.push_back(shade(at(j), at(i)));
    }
    return image;
}

}  // namespace

Vector blocks(std::size_t size) {
    constexpr std::array places{.1, .13, .15, .23, .25, .40, .44, .65, .76, .78, .81};
    constexpr std::array heights{4., -5., 3., -4., 5., -4.2, 2.1, 4.3, -3.1, 2.1, -4.2};
    Vector signal(size);
    for (std::size_t i = 0; i < size; ++i) {
        const double t = static_cast<double>(i + 1) / static_cast<double>(size);
        for (std::size_t k = 0; k < places.size(); ++k) {
            if (t >= places.at(k)) signal[i] += heights.at(k) * (t == places.at(k) ? 0.5 : 1);
        }
    }
    return signal;
}

Vector cubicPieces(std::size_t size, std::size_t pieces, Random& random) {
    std::vector<std::size_t> ends = random.sample(pieces - 1, size);
    std::ranges::sort(ends);
    ends.push_back(size);
    Vector signal;
    for (const std::size_t end : ends) {
        const Vector a = random.normals(4);
        for (const std::size_t first = signal.size(); signal.size() < end;) {
            const double t = 2 * static_cast<double>(signal.size() - first) / static_cast<double>(end - first) - 1;
            signal.push_back(a[0] + t * (a[1] + t * (a[2] + t * a[3])));
        }
    }
    return signal;
}

Vector spikes(std::size_t size, std::size_t count, double least, Random& random) {
    Vector signal(size);
    for (const std::size_t place : random.sample(count, size)) {
        const double height = random.normal();
        signal[place] = height + std::copysign(least, height);
    }
    return signal;
}

Vector signField(std::size_t size, double probability, Random& random) {
    Vector signal(size);
    for (double& value : signal) value = random.uniform() < probability ? random.sign() : 0;
    return signal;
}

Vector steppedField(std::size_t side, Random& random) {
    constexpr std::size_t waves = 4;
    const Vector amplitudes = random.normals(waves * waves);
    return paint(side, [&](double x, double y) {
        double value = x >= 15 * std::pow(y - 0.5, 3) + 0.4 ? 1 : 0;
        for (std::size_t p = 0; p < waves; ++p) {
            for (std::size_t q = 0; q < waves; ++q) {
                value += 0.3 * amplitudes[p * waves + q] / static_cast<double>(1 + p + q) *
                         std::cos(std::numbers::pi * static_cast<double>(p) * x) *
                         std::cos(std::numbers::pi * static_cast<double>(q) * y);
            }
        }
        return value;
    });
}

Vector melody(std::size_t size, double pitch, Random& random) {
    Vector signal;
    while (signal.size() < size) {
        const double frequency = pitch * std::exp2(std::floor(random.uniform(0, 12)) / 12);
        const double length = random.uniform(1000, 2500);
        for (int i = 0; i < length && signal.size() < size; ++i) {
            double value = 0;
            for (int overtone = 1; overtone <= 4; ++overtone)
                value += std::sin(twoPi * frequency * overtone * i) / (overtone * overtone);
            signal.push_back(0.5 * value * (1 - std::exp(-i / 40.0)) * std::exp(-3 * i / length));
        }
    }
    return signal;
}

Vector ball(std::size_t side, bool shaded) {
    return paint(side, [&](double x, double y) {
        const double u = (x - 0.5) / 0.42;
        const double v = (y - 0.5) / 0.42;
        if (u * u + v * v >= 1) return 0.0;
        const double height = std::sqrt(1 - u * u - v * v);
        const bool onPatch = std::sin(3 * std::atan2(u, height) + 0.6) * std::sin(3 * std::asin(v) + 0.9) > 0.3;
        if (!shaded) return onPatch ? 0.0 : 1.0;
        return (onPatch ? 0.3 : 1) * (0.35 + 0.65 * std::max(0.0, 0.8 * height - 0.4 * u - 0.45 * v));
    });
}

Vector landscape(std::size_t side, Random& random) {
    Vector r(8);
    for (double& value : r) value = random.uniform();
    return paint(side, [&](double x, double y) {
        for (std::size_t k = 0; k < 3; ++k) {
            const double across = std::abs(x - 0.2 - 0.3 * static_cast<double>(k));
            const double down = y - 0.6 - 0.15 * r[k];
            if (across < 0.02 && down > 0.07 && down < 0.11) return 0.1;
            if (across < 0.08 && down > 0.04 && down < 0.16) return 0.85;
            if (down <= 0.04 && across < 1.2 * (down + 0.05)) return 0.15;
        }
        if (y > 0.68 + 0.05 * std::sin(twoPi * (x + r[3]))) return 0.4 + 0.06 * std::sin(90 * y + 25 * x);
        if (y > 0.45 + 0.08 * std::sin(twoPi * (1.5 * x + r[4])) + 0.02 * std::sin(twoPi * (5 * x + r[5])))
            return 0.5 - 0.4 * y;
        return std::hypot(x - 0.2 - 0.6 * r[6], y - 0.12 - 0.1 * r[7]) < 0.08 ? 1 : 0.55 + 0.5 * y;
    });
}

}  // namespace ipmscope::signals
