#include "core/problems/tomography/import/nexus_detector.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "core/io/hdf5/hdf5_file.hpp"
#include "core/support/text.hpp"

namespace ipmscope {

NexusDetector::NexusDetector(const ArrayFile& file, const Hdf5File& attributes, const std::string& frames,
                             const std::string& keys)
    : file_(file), attributes_(attributes), entry_(file, attributes, frames) {
    std::vector<std::string> names = entry_.names();
    if (!keys.empty()) names.push_back(keys);
    std::ranges::stable_sort(names, {}, [&](const std::string& name) { return entry_.distanceTo(name); });
    for (const std::string& name : names) {
        // Another entry may describe the same frames in its own way.
        const bool isOwn = keys.empty() || !entry_.distanceTo(name).first ||
                           entry_.entryOf(name) == entry_.entryOf(keys) || keys.starts_with(entry_.entryOf(name));
        if (isOwn) groups_.push_back(groupOf(name));
    }
}

std::string NexusDetector::field(const std::string& leaf) const {
    const auto found = std::ranges::find_if(groups_, [&](const std::string& group) {
        return attributes_.has(group + leaf) && !file_.contents().unreadable.contains(group + leaf);
    });
    return found == groups_.end() ? "" : *found + leaf;
}

std::optional<bool> NexusDetector::flag(const std::string& leaf) const {
    const std::string name = field(leaf);
    if (name.empty()) return std::nullopt;
    if (file_.shapes().contains(name))
        return std::ranges::any_of(file_.read(name).values, [](double value) { return value != 0; });
    const std::string word = lowerCase(join(attributes_.readTexts(name), ""));
    return word == "true" || word == "yes" || word == "1";
}

std::optional<double> NexusDetector::length(const std::string& name) const {
    if (!file_.shapes().contains(name)) return std::nullopt;
    const std::vector<double> values = file_.read(name).values;
    return !values.empty() && values[0] > 0 && std::isfinite(values[0]) ? std::optional(values[0]) : std::nullopt;
}

/// NeXus has the beam along z and y upwards. The ESRF's files had the beam along x and z upwards, until they began
/// to name their system; they are known by their version, or by the names of their rotations.
bool NexusDetector::hasVerticalZ(const std::string& rotation) const {
    const std::string entry = "/" + entry_.entryOf(rotation);
    if (const auto system = attributes_.attribute(entry, "NeXus_Coordinate_System"))
        return lowerCase(*system) == "esrf";
    const std::string leaf = leafOf(rotation);
    return attributes_.numberAttribute(entry, "version") || leaf == "rx" || leaf == "ry" || leaf == "rz";
}

std::optional<Flips> NexusDetector::flipsOfRotation(const std::string& name,
                                                    std::vector<std::string>& notices) const {
    if (attributes_.attribute(name, "transformation_type") != "rotation") return std::nullopt;
    const std::vector<double> vector = attributes_.numbersAttribute(name, "vector");
    const std::vector<double> values = file_.read(name).values;
    if (vector.size() != 3 || values.empty() || !std::isfinite(values[0])) return std::nullopt;
    const double degrees = values[0] * (angleUnitOf(attributes_, name) == "rad" ? 180 / std::numbers::pi : 1);
    const double turn = std::abs(std::remainder(degrees, 360));
    constexpr double slack = 1;
    if (turn < slack) return Flips();
    const auto longest = std::ranges::max_element(vector, {}, [](double part) { return std::abs(part); });
    if (turn < 180 - slack || !(std::abs(*longest) > 0.999 * std::hypot(vector[0], vector[1], vector[2]))) {
        notices.push_back(fmt::format("{} turns the detector by {:g}°, which is not taken into account.",
                                      inQuotes(name), degrees));
        return std::nullopt;
    }
    // Half a turn reverses the two directions across its axis.
    const std::ptrdiff_t axis = longest - vector.begin();
    const std::ptrdiff_t upwards = hasVerticalZ(name) ? 2 : 1;
    return Flips{.bins = axis != upwards - 1, .slices = axis != upwards};
}

std::optional<Flips> NexusDetector::flips(std::vector<std::string>& notices) const {
    std::optional<Flips> found;
    const std::string turns = field("transformations") + "/";
    for (auto each = file_.shapes().lower_bound(turns);
         each != file_.shapes().end() && each->first.starts_with(turns); ++each) {
        if (const std::optional<Flips> more = flipsOfRotation(each->first, notices)) {
            const Flips before = found.value_or(Flips());
            found = Flips{before.bins != more->bins, before.slices != more->slices};
        }
    }
    // Older files have two flags, and some have both ways of saying it.
    const std::optional<bool> x = flag("x_flipped");
    const std::optional<bool> y = flag("y_flipped");
    if (!x && !y) return found;
    const Flips turned = found.value_or(Flips());
    return Flips{turned.bins || x.value_or(false), turned.slices || y.value_or(false)};
}

void NexusDetector::takeBinSize(const StackAxes& axes, Dataset& scan, std::vector<std::string>& notices) const {
    // Behind a magnifying lens or beam, the detector's own pixels are larger than those at the sample.
    const auto withSample = std::ranges::find_if(groups_, [&](const std::string& group) {
        return length(entry_.entryOf(group) + "sample/x_pixel_size").has_value();
    });
    const bool isAtSample = withSample != groups_.end();
    const std::string name =
        isAtSample ? entry_.entryOf(*withSample) + "sample/x_pixel_size" : field("x_pixel_size");
    const std::optional<double> size = length(name);
    if (!size) return;
    scan.arrays["bin-size"] = Array::scalar(*size);
    scan.texts["length-unit"] = {
        attributes_.attribute(name, "units").value_or(attributes_.attribute(name, "unit").value_or("units"))};
    scan.texts.erase("bin-size-at-axis");
    if (isAtSample) scan.texts["bin-size-at-axis"] = {};
    if (const auto other = length(groupOf(name) + "y_pixel_size");
        axes.bins < axes.slices && other && other != size) {
        notices.push_back(fmt::format(
            "The bin size is x_pixel_size, {:g}. If the bins run along y, give --bin-size {:g}.", *size, *other));
    }
}

}  // namespace ipmscope
