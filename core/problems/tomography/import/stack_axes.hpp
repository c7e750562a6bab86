#pragma once

#include <array>

#include "core/io/array_file.hpp"

namespace ipmscope {

/// Which axis of a three-dimensional array is which.
struct StackAxes {
    /// From such as "slices,angles,bins". Throws InputError.
    static StackAxes parse(const std::string& text);

    std::string text() const;
    /// Throws an InputError unless the shape has three axes.
    static void requireFit(const std::vector<std::size_t>& shape);
    /// With the angles first.
    Array sinogram(const ArrayFile& file, const std::string& name, std::size_t slice) const;

    bool operator==(const StackAxes&) const = default;

    std::size_t angles = 0;
    std::size_t slices = 1;
    std::size_t bins = 2;
};

/// How stored frames are mirrored, left to right and upside down.
struct Flips {
    bool bins = false;
    bool slices = false;

    /// Where a slice is stored among so many.
    std::size_t storedSlice(std::size_t slice, std::size_t count) const {
        return slices && slice < count ? count - 1 - slice : slice;
    }
    /// Puts the bins of each row in their true order.
    Array withTrueBins(Array plane) const;
};

/// Another order, if the usual one gives no sinogram and that does. `angleCount` is 0 if it is not known.
std::optional<StackAxes> likelierAxes(const ArrayFile& file, const std::string& name, std::size_t angleCount);

}  // namespace ipmscope
