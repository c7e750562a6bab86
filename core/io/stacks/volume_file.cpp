#include "core/io/stacks/volume_file.hpp"

#include <cmath>
#include <fstream>
#include <set>

#include "core/io/file.hpp"
#include "core/io/hdf5/hdf5_file.hpp"
#include "core/io/npy.hpp"
#include "core/support/text.hpp"

namespace ipmscope {
namespace {

using SliceAt = std::function<Array(std::size_t)>;

const std::string volumeName = "solution";

void writeSlicesAt(std::ostream& file, std::size_t offset, const VolumeLayout& layout, const SliceAt& sliceAt) {
    file.seekp(static_cast<std::streamoff>(offset));
    for (std::size_t index = 0; index < layout.slices && file; ++index) {
        const Array slice = sliceAt(index);
        const auto bytes = std::as_bytes(std::span(slice.values));
        file.write(reinterpret_cast<const char*>(bytes.data()), std::ssize(bytes));
    }
    if (!file.flush()) failInSystem({}, errno);
}

void writeNpyVolume(const std::string& path, const VolumeLayout& layout, const SliceAt& sliceAt) {
    const std::string header = encodeNpy({layout.shape(), {}});
    std::ofstream file(path, std::ios::binary | std::ios::in);
    writeSlicesAt(file << header, header.size(), layout, sliceAt);
}

/// The library only lays the file out, since it cannot recover from a disk that fills.
void writeHdf5Volume(const std::string& path, const VolumeLayout& layout, const SliceAt& sliceAt) {
    const auto offset = [&] {
        Hdf5File file(path, Hdf5File::Anew());
        const std::size_t start = file.setAside(volumeName, layout.shape());
        const PixelScale& scale = layout.scale;
        file.setAttribute(volumeName, "axes", "slice:material:row:column");
        file.setAttribute(volumeName, "first_slice", static_cast<double>(scale.firstSlice));
        if (scale.size > 0) {
            file.setAttribute(volumeName, "pixel_size", scale.size);
            file.setAttribute(volumeName, "slice_spacing", scale.sliceSpacing);
            file.setAttribute(volumeName, "length_unit", scale.unit);
        }
        file.close();
        return start;
    }();
    std::ofstream file(path, std::ios::binary | std::ios::in);
    writeSlicesAt(file, offset, layout, sliceAt);
}

void writeTiffVolume(const std::string& path, const VolumeLayout& layout, const SliceAt& sliceAt) {
    Array slice;
    const auto pageAt = [&](std::size_t page) {
        if (page % layout.materials == 0) slice = sliceAt(page / layout.materials);
        return slice.plane(0, page % layout.materials);
    };
    writeTiff(path, layout.slices * layout.materials, pageAt, layout.scale, layout.materials);
}

}  // namespace

void checkVolumeFormat(const std::string& path) {
    if (std::set<std::string>{".csv", ".txt", ".dat", ".tsv", ".mat"}.contains(fileExtension(path)) ||
        lowerCase(path).ends_with(".gz"))
        throw InputError("cannot write " + path + ": a volume is written as .npy, .tif or .h5", "solution");
}

void writeVolume(const std::string& path, const VolumeLayout& layout, const SliceAt& sliceAt) {
    checkVolumeFormat(path);
    const std::string ending = fileExtension(path);
    const bool isTiff = ending == ".tif" || ending == ".tiff";
    const bool isHdf5 = ending == ".h5" || ending == ".hdf5" || ending == ".hdf";
    replaceFile(path, [&](const std::string& temporary) {
        constexpr std::size_t headers = 16384;
        const std::size_t count = layout.slices * layout.materials * layout.level * layout.level;
        requireRoom(temporary, headers + count * (isTiff ? sizeof(float) : sizeof(double)));
        if (isTiff) return writeTiffVolume(temporary, layout, sliceAt);
        (isHdf5 ? writeHdf5Volume : writeNpyVolume)(temporary, layout, sliceAt);
    });
}

VolumeReader::VolumeReader(const std::string& path) {
    switch (formatOf(path)) {
    case FileFormat::Tiff: openTiff(path); break;
    case FileFormat::Hdf5: openHdf5(path); break;
    case FileFormat::Npy: openNpy(path); break;
    default: takeShape({});
    }
}

bool VolumeReader::recognises(const std::string& path) {
    try {
        const VolumeReader volume(path);
        return formatOf(path) != FileFormat::Tiff || TiffFile(path, TiffFile::Channels::Apart).isOwnVolume();
    } catch (const InputError&) {
        return false;
    }
}

bool VolumeReader::isUnfinished(const std::string& path) {
    try {
        const VolumeReader volume(path);
        for (std::size_t index = 0; index < volume.layout().slices; ++index) {
            if (std::isnan(volume.slice(index).values.front())) return true;
        }
        return false;
    } catch (const InputError&) {
        return false;
    }
}

void VolumeReader::takeShape(const std::vector<std::size_t>& shape) {
    if (shape.size() != 4 || shape[0] == 0 || shape[1] == 0 || shape[1] > 2 || shape[2] != shape[3] || shape[2] < 2)
        throw InputError(
            "this is not a volume of slices × materials × N × N pixels, with one or two materials, in NPY, TIFF or "
            "HDF5");
    layout_ = {shape[0], shape[1], shape[2]};
}

void VolumeReader::openTiff(const std::string& path) {
    const auto file = std::make_shared<TiffFile>(path, TiffFile::Channels::Apart);
    const std::vector<std::size_t> shape = file->shape();
    const std::size_t materials = file->channels();
    takeShape({(shape.size() == 3 ? shape[0] : 1) / materials, materials, shape[shape.size() - 2], shape.back()});
    layout_.scale = file->scale();
    valuesOf_ = [=](std::size_t index) { return file->readPlanes(0, index * materials, materials).values; };
}

void VolumeReader::openHdf5(const std::string& path) {
    const Hdf5File file(path);
    takeShape(file.has(volumeName) ? file.entries()[volumeName].shape : std::vector<std::size_t>());
    layout_.scale = {file.numberAttribute(volumeName, "pixel_size").value_or(0),
                     file.attribute(volumeName, "length_unit").value_or(""),
                     file.numberAttribute(volumeName, "slice_spacing").value_or(0),
                     PixelScale::sliceNumber(file.numberAttribute(volumeName, "first_slice").value_or(0))};
    valuesOf_ = [path](std::size_t index) { return Hdf5File(path).readPlanes(volumeName, 0, index, 1).values; };
}

void VolumeReader::openNpy(const std::string& path) {
    const std::optional<RawStack> stack = openNpyStack(path, 4);
    takeShape(stack ? stack->shape : std::vector<std::size_t>());
    valuesOf_ = [stack](std::size_t index) { return stack->planes(0, index, 1).values; };
}

}  // namespace ipmscope
