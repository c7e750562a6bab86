#pragma once

#include <QColor>
#include <algorithm>
#include <array>

namespace ipmscope {

/// Each is even in perceived lightness: from dark to light, or for Diverging, from both ends to the middle.
enum class ColourMap { Grey, Ocean, Ember, Diverging };

using ColourTable = std::array<QRgb, 256>;

const ColourTable& tableOf(ColourMap map);

/// The colour at `share`, which is clamped to [0, 1].
inline QRgb colourAt(const ColourTable& table, double share) {
    return table[share > 0 ? static_cast<std::size_t>(std::min(share * 256, 255.0)) : 0];
}

}  // namespace ipmscope
