#include "core/problems/tomography/import/stack_axes.hpp"

#include <algorithm>

#include "core/problems/tomography/scan/log_data.hpp"
#include "core/problems/tomography/scan/scan_guess.hpp"
#include "core/support/text.hpp"

namespace ipmscope {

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

Array StackAxes::sinogram(const ArrayFile& file, const std::string& name, std::size_t slice) const {
    const Array plane = file.readSlice(name, slice, slices);
    return angles < bins ? plane : plane.transposed();
}

std::optional<StackAxes> likelierAxes(const ArrayFile& file, const std::string& name, std::size_t angleCount) {
    // A sinogram scores below the first. Another order must score below the second times the usual one.
    constexpr double mostOfSinogram = 0.2;
    constexpr double clearlyBetter = 0.25;
    constexpr std::size_t leastLength = 8;
    const std::vector<std::size_t>& shape = file.shapes().at(name);
    std::optional<StackAxes> best;
    double least = infinity;
    for (const std::size_t slices : {1U, 0U, 2U}) {
        const StackAxes inOrder{slices == 0 ? 1U : 0U, slices, slices == 2 ? 1U : 2U};
        std::optional<Array> plane;
        for (const StackAxes axes : {inOrder, StackAxes{inOrder.bins, slices, inOrder.angles}}) {
            if (angleCount > 0 && shape[axes.angles] != angleCount) continue;
            if (std::min(shape[axes.angles], shape[axes.bins]) < leastLength && slices != 1) continue;
            if (!plane) plane = withGapsFilled(file.readSlice(name, (shape[slices] - 1) / 2, slices));
            const double score = unlikeSinogram(axes == inOrder ? *plane : plane->transposed());
            // The other planes of a large file take long to read.
            if (slices == 1 && score < mostOfSinogram) return std::nullopt;
            if (least < infinity && !(score < (best ? 1 : clearlyBetter) * least)) continue;
            least = std::min(score, std::numeric_limits<double>::max());
            if (slices != 1) best = axes;
        }
    }
    return best;
}

}  // namespace ipmscope
