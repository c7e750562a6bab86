#include "ui/style/colour_map.hpp"

#include <cmath>
#include <numbers>

namespace ipmscope {
namespace {

/// From Ottosson's Oklab space, in polar form. Chroma gives way until the colour can be shown, so lightness is
/// kept.
QRgb fromOklch(double lightness, double chroma, double degrees) {
    std::array<double, 3> linear{};
    for (int attempt = 0; attempt < 100; ++attempt, chroma *= 0.97) {
        const double a = chroma * std::cos(degrees * std::numbers::pi / 180);
        const double b = chroma * std::sin(degrees * std::numbers::pi / 180);
        const double l = std::pow(lightness + 0.3963377774 * a + 0.2158037573 * b, 3);
        const double m = std::pow(lightness - 0.1055613458 * a - 0.0638541728 * b, 3);
        const double s = std::pow(lightness - 0.0894841775 * a - 1.2914855480 * b, 3);
        linear = {4.0767416621 * l - 3.3077115913 * m + 0.2309699292 * s,
                  -1.2684380046 * l + 2.6097574011 * m - 0.3413193965 * s,
                  -0.0041960863 * l - 0.7034186147 * m + 1.7076147010 * s};
        if (std::ranges::min(linear) >= 0 && std::ranges::max(linear) <= 1) break;
    }
    const auto encoded = [](double light) {
        light = std::clamp(light, 0.0, 1.0);
        return qRound(255 * (light < 0.0031308 ? 12.92 * light : 1.055 * std::pow(light, 1 / 2.4) - 0.055));
    };
    return qRgb(encoded(linear[0]), encoded(linear[1]), encoded(linear[2]));
}

QRgb mapColour(ColourMap map, double t) {
    const double arch = std::sin(std::numbers::pi * t);
    const double distance = std::abs(2 * t - 1);
    switch (map) {
    case ColourMap::Grey: return fromOklch(0.1 + 0.9 * t, 0, 0);
    case ColourMap::Ocean: return fromOklch(0.27 + 0.66 * t, 0.11 + 0.06 * t * t * t, 300 - 195 * t);
    case ColourMap::Ember: return fromOklch(0.13 + 0.84 * t, 0.04 + 0.15 * arch, 280 + 180 * t);
    case ColourMap::Diverging: break;
    }
    return fromOklch(0.97 - 0.52 * distance, 0.16 * distance, t < 0.5 ? 255 : 35);
}

}  // namespace

const ColourTable& tableOf(ColourMap map) {
    static const std::array<ColourTable, 4> tables = [] {
        std::array<ColourTable, 4> all{};
        for (std::size_t which = 0; which < all.size(); ++which) {
            for (std::size_t k = 0; k < 256; ++k)
                all.at(which).at(k) = mapColour(static_cast<ColourMap>(which), static_cast<double>(k) / 255);
        }
        return all;
    }();
    return tables.at(static_cast<std::size_t>(map));
}

}  // namespace ipmscope
