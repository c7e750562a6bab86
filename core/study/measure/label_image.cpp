#include "core/study/measure/label_image.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/io/array_file.hpp"
#include "core/io/file.hpp"
#include "core/io/png.hpp"
#include "core/io/tiff/packed_labels.hpp"

namespace ipmscope {
namespace {

Array readLabels(const ArrayAddress& place, std::vector<std::string>& notices) {
    // As a picture, its labels would be scaled to grey values.
    if (PngFrame::isOne(place.path)) {
        PngFrame png(place.path, PngFrame::Use::Labels);
        const std::vector<std::size_t> shape = png.shape();
        return {shape, png.read(1, 0, shape.front())};
    }
    if (formatOf(place.path) == FileFormat::Tiff) {
        if (std::optional<Array> packed = readPackedTiffLabels(place.path)) return std::move(*packed);
    }
    const ArrayFile file(place.path, {TableUse::Kind::Matrix});
    if (file.format() == FileFormat::Picture)
        throw InputError("a BMP picture keeps no labels; save them as PNG or TIFF");
    const std::string name = file.choose(place.name, 2, 3);
    addNotices(place.path, file.notices(name, !place.name.empty()), notices);
    Array labels = file.read(name);
    labels.shape = labels.extents();
    return labels;
}

void checkLabel(double value, std::size_t pixel, std::size_t side) {
    constexpr double largest = 1e15;
    if (value >= 0 && value <= largest && value == std::floor(value)) return;
    throw InputError(fmt::format("labels must be whole numbers, with 0 for none, but row {}, column {} has {:g}",
                                 pixel / side, pixel % side, value));
}

std::vector<Region> regionsOf(const Array& labels, std::size_t side) {
    const std::size_t pixels = side * side;
    const std::span<const double> values = labels.values;
    const bool isShared = std::ranges::equal(values.first(pixels), values.last(pixels));
    std::map<std::pair<double, std::size_t>, std::vector<std::uint32_t>> found;
    for (std::size_t k = 0; k < values.size(); ++k) {
        checkLabel(values[k], k % pixels, side);
        if (values[k] == 0 || (isShared && k >= pixels)) continue;
        found[{values[k], k / pixels}].push_back(static_cast<std::uint32_t>(k % pixels));
        if (found.size() > mostRegions)
            throw InputError(
                fmt::format("it has more than {} labels; is it an image of grey values?", mostRegions));
    }
    if (found.empty()) throw InputError("all its labels are 0, so it marks no region");
    std::vector<Region> regions;
    regions.reserve(found.size());
    for (auto& [key, own] : found) {
        regions.push_back(labelledRegion({static_cast<std::int64_t>(key.first), side, std::move(own),
                                          isShared ? std::nullopt : std::optional(key.second)}));
    }
    return regions;
}

}  // namespace

Region labelledRegion(LabelledPixels labelled) {
    const std::size_t side = labelled.side;
    const auto share = [side](std::size_t index) { return static_cast<double>(index) / static_cast<double>(side); };
    const auto [left, right] =
        std::ranges::minmax(labelled.pixels, {}, [side](std::size_t pixel) { return pixel % side; });
    Region region{std::to_string(labelled.label),
                  Region::Shape::Labelled,
                  {{share(left % side), share(labelled.pixels.front() / side)},
                   {share(right % side + 1), share(labelled.pixels.back() / side + 1)}}};
    region.labelled = std::make_shared<LabelledPixels>(std::move(labelled));
    return region;
}

std::vector<Region> regionsOfLabels(const Array& labels, const std::vector<std::size_t>& shape) {
    if (shape.size() != 3) throw InputError("regions are for an image, and this solution is none");
    if (labels.shape != shape && labels.shape != std::vector{shape[1], shape[2]}) {
        throw InputError(fmt::format("the labels are {}, but the image is {}", shapeText(labels.shape),
                                     shapeText({shape[1], shape[2]})));
    }
    return regionsOf(labels, shape[1]);
}

std::vector<Region> readLabelImage(const std::string& address, const std::vector<std::size_t>& shape,
                                   std::vector<std::string>& notices) {
    const ArrayAddress place(address);
    const auto read = [&] {
        return regionsOfLabels(shape.size() == 3 ? readLabels(place, notices) : Array(), shape);
    };
    return namingFile(place.path, read, "regions");
}

}  // namespace ipmscope
