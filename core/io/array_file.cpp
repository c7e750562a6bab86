#include "core/io/array_file.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <filesystem>

#include "core/io/csv.hpp"
#include "core/io/hdf5_file.hpp"
#include "core/io/mat.hpp"
#include "core/io/matrix_market.hpp"
#include "core/io/npy.hpp"
#include "core/io/picture.hpp"
#include "core/io/text_file.hpp"
#include "core/io/tiff.hpp"
#include "core/support/text.hpp"

namespace ipmscope {

ArrayAddress::ArrayAddress(const std::string& text) : path(text) {
    const std::size_t colon = text.rfind(':');
    if (std::error_code ignored; colon == std::string::npos || std::filesystem::exists(text, ignored)) return;
    path = text.substr(0, colon);
    name = text.substr(colon + 1);
}

ArrayFile::ArrayFile(const std::string& path) : path_(path), format_(formatOf(path)) {
    switch (format_) {
    case FileFormat::Hdf5: shapes_ = Hdf5File(path).numericDatasets(); break;
    case FileFormat::Tiff: shapes_[""] = tiffShape(path); break;
    case FileFormat::Mat: contents_ = readMat(path); break;
    case FileFormat::Npy: contents_.arrays[""] = parseNpy(readBytes(path)); break;
    case FileFormat::Picture: contents_.arrays[""] = parsePicture(readBytes(path)); break;
    case FileFormat::MatrixMarket: contents_.sparse[""] = parseMatrixMarket(readText(path)); break;
    case FileFormat::Text: contents_.arrays[""] = parseNumberTable(readText(path)); break;
    }
    for (const auto& [name, array] : contents_.arrays) shapes_[name] = array.shape;
    for (const auto& [name, matrix] : contents_.sparse) shapes_[name] = {matrix.rows, matrix.columns};
}

std::vector<std::string> ArrayFile::candidates(std::size_t leastAxes, std::size_t mostAxes) const {
    std::vector<std::string> names;
    for (const auto& [name, shape] : shapes_) {
        const std::size_t axes = Array{shape, {}}.extents().size();
        if (axes >= leastAxes && axes <= mostAxes && std::ranges::count(shape, 0) == 0) names.push_back(name);
    }
    return names;
}

std::string ArrayFile::choose(const std::string& wanted, std::size_t leastAxes, std::size_t mostAxes) const {
    std::string bare = wanted.starts_with('/') ? wanted.substr(1) : wanted;
    std::vector<std::string> names = candidates(leastAxes, mostAxes);
    if (!bare.empty()) {
        if (std::ranges::count(names, bare) > 0) return bare;
        std::erase_if(names, [&](const std::string& name) {
            return !name.ends_with("." + bare) && !name.ends_with("/" + bare);
        });
    }
    if (names.size() == 1) return names.front();

    const bool several = !names.empty();
    std::vector<std::string> listed;
    for (const auto& [name, shape] : shapes_) {
        if ((several && std::ranges::count(names, name) == 0) || listed.size() >= 20) continue;
        listed.push_back(name.empty() ? "an array of " + shapeText(shape)
                                      : fmt::format("{} ({})", name, shapeText(shape)));
    }
    if (several) throw InputError("several arrays would do; name one as FILE:NAME: " + join(listed, ", "));
    throw InputError(fmt::format(
        "there is no {}{}; the file holds {}", mostAxes <= 1 ? "list of numbers" : "matrix",
        bare.empty() ? "" : " called " + inQuotes(bare), listed.empty() ? "no real numbers" : join(listed, ", ")));
}

Array ArrayFile::read(const std::string& name) const {
    if (format_ == FileFormat::Hdf5) return Hdf5File(path_).read(name);
    if (format_ == FileFormat::Tiff) return readTiff(path_);
    if (!contents_.sparse.contains(name)) return contents_.array(name);
    const SparseArray& matrix = contents_.sparse.at(name);
    Array dense = Array::zeros({matrix.rows, matrix.columns});
    for (const Triplet& entry : matrix.entries)
        dense.values[entry.row * matrix.columns + entry.column] += entry.value;
    return dense;
}

Array ArrayFile::readSlice(const std::string& name, std::size_t index) const {
    const std::vector<std::size_t>& shape = shapes_.at(name);
    if (shape.size() != 3 || index >= shape[1]) {
        throw InputError(
            fmt::format("the array is {}, so there is no slice {}; they count from 0 along the middle axis",
                        shapeText(shape), index),
            "slice");
    }
    if (format_ == FileFormat::Hdf5) return Hdf5File(path_).readSlice(name, index);
    Array plane = Array::zeros({shape[0], shape[2]});
    for (std::size_t i = 0; i < shape[0]; ++i) {
        if (format_ != FileFormat::Tiff) {
            std::copy_n(&contents_.array(name).values[(i * shape[1] + index) * shape[2]], shape[2],
                        &plane.values[i * shape[2]]);
            continue;
        }
        const Array page = readTiff(path_, i);
        if (page.shape != std::vector{shape[1], shape[2]}) throw InputError("the TIFF file's pages differ in size");
        std::copy_n(&page.values[index * shape[2]], shape[2], &plane.values[i * shape[2]]);
    }
    return plane;
}

std::vector<double> readList(const std::string& address, const std::string& option) {
    const ArrayAddress place(address);
    const auto read = [&] {
        const ArrayFile file(place.path);
        const bool single = file.shapes().size() == 1;
        std::vector<double> values =
            file.read(file.choose(place.name, single || !place.name.empty() ? 0 : 1, 1)).values;
        const auto bad = std::ranges::find_if(values, [](double value) { return !std::isfinite(value); });
        if (bad != values.end()) throw InputError(fmt::format("number {} is not finite", bad - values.begin() + 1));
        return values;
    };
    return namingFile(place.path, read, option);
}

}  // namespace ipmscope
