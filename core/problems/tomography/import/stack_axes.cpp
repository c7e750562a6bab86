#include "core/problems/tomography/import/stack_axes.hpp"

#include <algorithm>
#include <span>

#include "core/problems/tomography/scan/log_data.hpp"
#include "core/problems/tomography/scan/robust.hpp"
#include "core/problems/tomography/scan/scan_guess.hpp"
#include "core/support/text.hpp"

namespace ipmscope {
namespace {

/// Of the usual order: the row of the first frame that is least like the others, since the middle one may be empty.
std::optional<std::size_t> fullestSlice(const ArrayFile& file, const std::string& name) {
    const Array frame = withGapsFilled(file.readSlice(name, 0, 0));
    const Vector byBin = frame.transposed().values;
    const std::size_t slices = frame.shape[0];
    Vector departures(slices);
    for (std::size_t first = 0; first < byBin.size(); first += slices) {
        const double usual = medianOf({&byBin[first], &byBin[first] + slices});
        for (std::size_t slice = 0; slice < slices; ++slice)
            departures[slice] += std::abs(byBin[first + slice] - usual);
    }
    const auto fullest = std::ranges::max_element(departures);
    if (*fullest <= 2 * medianOf(departures)) return std::nullopt;
    return static_cast<std::size_t>(fullest - departures.begin());
}

/// Of orders that have their slices along one axis, the one in which this slice is least unlike a sinogram.
std::pair<double, StackAxes> likeliestOf(const std::vector<StackAxes>& orders, const ArrayFile& file,
                                         const std::string& name, std::size_t slice) {
    const Array plane = withGapsFilled(file.readSlice(name, slice, orders.front().slices));
    std::pair best(infinity, orders.front());
    for (const StackAxes& axes : orders) {
        const double score = unlikeSinogram(axes.angles < axes.bins ? plane : plane.transposed());
        if (score < best.first) best = {score, axes};
    }
    return best;
}

}  // namespace

StackAxes StackAxes::parse(const std::string& text) {
    const std::string lower = lowerCase(text);
    const std::vector<std::string_view> names = split(lower, ',');
    const auto placeOf = [&](std::string_view name) {
        return static_cast<std::size_t>(std::ranges::find(names, name) - names.begin());
    };
    const StackAxes axes{placeOf("angles"), placeOf("slices"), placeOf("bins")};
    if (names.size() != 3 || std::max({axes.angles, axes.slices, axes.bins}) > 2)
        throw InputError(
            "--axes is " + inQuotes(text) + ", but must be angles, slices and bins in some order, with commas",
            "axes");
    return axes;
}

std::string StackAxes::text() const {
    std::vector<std::string> names(3);
    names[angles] = "angles";
    names[slices] = "slices";
    names[bins] = "bins";
    return join(names, ",");
}

void StackAxes::requireFit(const std::vector<std::size_t>& shape) {
    if (shape.size() != 3)
        throw InputError("--axes is for three axes, but the array is " + shapeText(shape) + "; see --layout",
                         "axes");
}

Array StackAxes::sinogram(const ArrayFile& file, const std::string& name, std::size_t slice) const {
    const Array plane = file.readSlice(name, slice, slices);
    return angles < bins ? plane : plane.transposed();
}

Array Flips::withTrueBins(Array plane) const {
    const std::size_t width = plane.shape.back();
    for (std::size_t first = 0; bins && first < plane.values.size(); first += width)
        std::ranges::reverse(std::span(plane.values).subspan(first, width));
    return plane;
}

std::optional<StackAxes> likelierAxes(const ArrayFile& file, const std::string& name, std::size_t angleCount) {
    // A sinogram scores below the first. Another order must score below the second times the usual one.
    constexpr double mostOfSinogram = 0.2;
    constexpr double clearlyBetter = 0.25;
    const std::vector<std::size_t>& shape = file.shapes().at(name);
    const auto scoreAcross = [&](std::size_t slices, std::optional<std::size_t> slice = std::nullopt) {
        constexpr std::size_t leastLength = 8;
        const StackAxes inOrder{slices == 0 ? 1U : 0U, slices, slices == 2 ? 1U : 2U};
        std::vector<StackAxes> orders{inOrder, {inOrder.bins, slices, inOrder.angles}};
        std::erase_if(orders, [&](const StackAxes& axes) {
            return (angleCount > 0 && shape[axes.angles] != angleCount) ||
                   (slices != 1 && std::min(shape[axes.angles], shape[axes.bins]) < leastLength);
        });
        return orders.empty()
                   ? std::nullopt
                   : std::optional(likeliestOf(orders, file, name, slice.value_or((shape[slices] - 1) / 2)));
    };
    const auto usual = scoreAcross(1);
    // The other planes of a large file take long to read.
    if (usual && usual->first < mostOfSinogram) return std::nullopt;
    if (const auto slice = usual ? fullestSlice(file, name) : std::nullopt;
        slice && scoreAcross(1, slice)->first < mostOfSinogram)
        return std::nullopt;
    std::optional<std::pair<double, StackAxes>> best;
    for (const std::size_t slices : {0U, 2U}) {
        if (const auto other = scoreAcross(slices); other && (!best || other->first < best->first)) best = other;
    }
    if (!best || (usual && !(best->first < clearlyBetter * usual->first))) return std::nullopt;
    return best->second;
}

}  // namespace ipmscope
