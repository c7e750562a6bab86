#include "ui/control/volume_stack.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

#include "core/problems/tomography/scan/robust.hpp"

namespace ipmscope {
namespace {

std::size_t reductionFor(const VolumeLayout& layout) {
    // 512 MB.
    constexpr double mostValues = 128.0 * 1024 * 1024;
    const auto values = static_cast<double>(layout.slices * layout.materials * layout.level * layout.level);
    const auto side = static_cast<std::size_t>(std::ceil(std::sqrt(values / mostValues)));
    return std::clamp<std::size_t>(side, 1, layout.level / 2);
}

}  // namespace

VolumeStack::VolumeStack(const VolumeLayout& layout)
    : layout_(layout), reduction_(reductionFor(layout)), slices_(layout.slices) {}

std::vector<float> VolumeStack::reduced(const Array& slice, const VolumeLayout& layout) {
    if (slice.values.empty()) return {};
    const std::size_t reduction = reductionFor(layout);
    const std::size_t side = layout.level / reduction;
    std::vector<float> values(layout.materials * side * side);
    for (std::size_t m = 0; m < layout.materials; ++m) {
        for (std::size_t i = 0; i < side * reduction; ++i) {
            for (std::size_t j = 0; j < side * reduction; ++j)
                values[(m * side + i / reduction) * side + j / reduction] +=
                    static_cast<float>(slice.values[(m * layout.level + i) * layout.level + j] /
                                       static_cast<double>(reduction * reduction));
        }
    }
    return std::isnan(values.front()) ? std::vector<float>() : values;
}

void VolumeStack::put(std::size_t index, std::vector<float> values) {
    const std::size_t pixels = side() * side();
    // An odd stride does not keep to the same columns.
    const std::size_t stride = (pixels / 5000) | 1U;
    for (std::size_t m = 0; m < values.size() / pixels; ++m) {
        Vector sample;
        for (std::size_t k = 0; k < pixels; k += stride) {
            if (std::isfinite(values[m * pixels + k])) sample.push_back(values[m * pixels + k]);
        }
        brightest_.at(m) = std::max(brightest_.at(m), quantileOf(std::move(sample), 0.998));
    }
    slices_.at(index) = std::move(values);
}

Field VolumeStack::emptyField(std::size_t rows) const {
    Field field(layers::solution, {}, rows, {}, layout_.scale.size * static_cast<double>(reduction_));
    field.values.assign(rows * side(), std::numeric_limits<float>::quiet_NaN());
    return field;
}

Field VolumeStack::slice(std::size_t index, std::size_t material) const {
    Field field = emptyField(side());
    if (has(index)) std::copy_n(&slices_[index][material * side() * side()], side() * side(), field.values.begin());
    return field;
}

Field VolumeStack::section(std::size_t start, std::size_t stride) const {
    Field field = emptyField(slices_.size());
    for (std::size_t index = 0; index < slices_.size(); ++index) {
        for (std::size_t k = 0; k < side() && has(index); ++k)
            field.values[index * side() + k] = slices_[index][start + k * stride];
    }
    return field;
}

Field VolumeStack::sectionAtRow(std::size_t row, std::size_t material) const {
    return section((material * side() + row) * side(), 1);
}

Field VolumeStack::sectionAtColumn(std::size_t column, std::size_t material) const {
    return section(material * side() * side() + column, side());
}

Field VolumeStack::sample(std::size_t material) const {
    const std::size_t pixels = side() * side();
    std::size_t stride = 1 + pixels * slices_.size() / 2'000'000;
    // Or it would keep to the same columns.
    while (std::gcd(stride, side()) > 1) ++stride;
    Field field = emptyField(0);
    field.rows = 1;
    for (std::size_t index = 0; index < slices_.size(); ++index) {
        for (std::size_t k = index % stride; k < pixels && has(index); k += stride)
            field.values.push_back(slices_[index][material * pixels + k]);
    }
    return field;
}

std::size_t VolumeStack::missing() const {
    return static_cast<std::size_t>(std::ranges::count(slices_, std::vector<float>()));
}

}  // namespace ipmscope
