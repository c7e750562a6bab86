#pragma once

#include <functional>

#include "core/io/tiff/tiff.hpp"

/// Volumes of slices × materials × rows × columns, in NPY, TIFF or HDF5. Only one slice is in memory at a time.
namespace ipmscope {

struct VolumeLayout {
    std::size_t slices = 0;
    std::size_t materials = 1;
    std::size_t level = 0;
    PixelScale scale{};

    std::vector<std::size_t> sliceShape() const { return {materials, level, level}; }
    std::vector<std::size_t> shape() const { return {slices, materials, level, level}; }
};

/// Throws InputError for an ending that promises a format which cannot be written slice by slice.
void checkVolumeFormat(const std::string& path);

/// In the format that the ending says, and otherwise as NPY. A failure leaves an earlier file whole.
void writeVolume(const std::string& path, const VolumeLayout& layout,
                 const std::function<Array(std::size_t index)>& sliceAt);

/// A file that `writeVolume` has made. Errors do not name the file.
class VolumeReader {
public:
    explicit VolumeReader(const std::string& path);

    /// Whether the file is plainly a volume, and no stack of projections.
    static bool recognises(const std::string& path);

    /// Whether it is a volume with a slice of NaN.
    static bool isUnfinished(const std::string& path);

    const VolumeLayout& layout() const { return layout_; }
    /// Quickest in order.
    Array slice(std::size_t index) const { return {layout_.sliceShape(), valuesOf_(index)}; }

private:
    void takeShape(const std::vector<std::size_t>& shape);
    void openTiff(const std::string& path);
    void openHdf5(const std::string& path);
    void openNpy(const std::string& path);

    VolumeLayout layout_;
    std::function<std::vector<double>(std::size_t)> valuesOf_;
};

}  // namespace ipmscope
