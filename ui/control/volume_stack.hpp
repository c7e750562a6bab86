#pragma once

#include <array>

#include "core/io/stacks/volume_file.hpp"
#include "core/problems/presentation.hpp"

namespace ipmscope {

/// A volume's slices in memory, to look at. Those of a large one are averaged over squares of pixels.
class VolumeStack {
public:
    VolumeStack() = default;
    explicit VolumeStack(const VolumeLayout& layout);

    /// What `put` takes, from a slice of the layout.
    static std::vector<float> reduced(const Array& slice, const VolumeLayout& layout);
    void put(std::size_t index, std::vector<float> values);

    const VolumeLayout& layout() const { return layout_; }
    std::size_t first() const { return layout_.scale.firstSlice; }
    /// The side of the squares, and of the images here.
    std::size_t reduction() const { return reduction_; }
    std::size_t side() const { return layout_.level / reduction_; }
    bool has(std::size_t index) const { return !slices_[index].empty(); }

    /// These have NaN where a slice is missing. A section's rows are the slices.
    Field slice(std::size_t index, std::size_t material) const;
    Field sectionAtRow(std::size_t row, std::size_t material) const;
    Field sectionAtColumn(std::size_t column, std::size_t material) const;
    /// All the voxels or, of a large volume, two million from all over it.
    Field sample(std::size_t material) const;
    /// A value that all but the brightest specks of every slice stay below.
    double brightest(std::size_t material) const { return brightest_.at(material); }
    std::size_t missing() const;

private:
    Field emptyField(std::size_t rows) const;
    Field section(std::size_t start, std::size_t stride) const;

    VolumeLayout layout_;
    std::size_t reduction_ = 1;
    std::vector<std::vector<float>> slices_;
    std::array<double, 2> brightest_{};
};

}  // namespace ipmscope
