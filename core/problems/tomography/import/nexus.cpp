#include "core/problems/tomography/import/nexus.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/io/hdf5/hdf5_file.hpp"
#include "core/io/table/headings.hpp"
#include "core/linalg/vector.hpp"
#include "core/support/text.hpp"

namespace ipmscope {
namespace {

/// NXtomo's image_key.
enum FrameKind { Projection, Flat, Dark };

std::string groupOf(const std::string& name) {
    return name.substr(0, name.rfind('/') + 1);
}

std::string leafOf(const std::string& name) {
    return name.substr(name.rfind('/') + 1);
}

/// The lists of this length that are named as angles and do vary: NXtomo's own first, then those beside the frames.
std::vector<std::string> angleLists(const ArrayFile& file, const std::string& frames, std::size_t length) {
    std::vector<std::string> names;
    for (const auto& [name, shape] : file.shapes()) {
        if (shape != std::vector{length}) continue;
        const std::string own = leafOf(name) == "value" ? leafOf(name.substr(0, name.rfind('/'))) : leafOf(name);
        if (!table::namesAngle(own)) continue;
        const Vector values = file.read(name).values;
        if (std::ranges::count(values, values.front()) < std::ssize(values)) names.push_back(name);
    }
    const auto entryOf = [](const std::string& name) { return name.substr(0, name.find('/')); };
    std::ranges::stable_sort(names, {}, [&](const std::string& name) {
        return std::tuple(entryOf(name) != entryOf(frames), leafOf(name) != "rotation_angle",
                          groupOf(name) != groupOf(frames));
    });
    return names;
}

std::vector<NexusScan> scansWithKeys(const ArrayFile& file, const std::string& wanted) {
    std::vector<NexusScan> found;
    std::string unreadable;
    for (const auto& [keys, shape] : file.shapes()) {
        if (leafOf(keys) != "image_key" || shape.size() != 1) continue;
        const std::string frames = wanted.empty() ? groupOf(keys) + "data" : wanted;
        if (file.contents().unreadable.contains(frames)) unreadable = frames;
        const auto stack = file.shapes().find(frames);
        if (stack != file.shapes().end() && stack->second.size() > 1 && stack->second.front() == shape.front())
            found.push_back({frames, keys, {}});
    }
    // NXdata links the frames and their keys too, but what else is known of them lies in the detector's group.
    std::ranges::stable_partition(found, [&](const NexusScan& scan) {
        return file.shapes().contains(groupOf(scan.keys) + "x_pixel_size") ||
               file.shapes().contains(scan.keys + "_control");
    });
    // The frames are behind a link that leads nowhere, which this names.
    if (found.empty() && !unreadable.empty()) file.holds(unreadable);
    return found;
}

std::vector<NexusScan> scansInNxData(const ArrayFile& file, const Hdf5File& attributes, const std::string& wanted) {
    std::vector<NexusScan> found;
    for (const auto& [name, shape] : file.shapes()) {
        if (shape.size() < 2 || shape.size() > 3 || groupOf(name).empty() || (!wanted.empty() && name != wanted))
            continue;
        const std::string group = name.substr(0, name.rfind('/'));
        if (attributes.attribute(group, "NX_class") != "NXdata" ||
            attributes.attribute(group, "signal").value_or("data") != leafOf(name))
            continue;
        const std::vector<std::string> angles = angleLists(file, name, shape.front());
        if (std::ranges::count(angles, groupOf(name), groupOf) > 0) found.push_back({name, {}, {}});
    }
    return found;
}

Array meanOfKind(const Array& plane, const Vector& kinds, double kind) {
    const std::size_t bins = plane.shape[1];
    const double share = 1 / static_cast<double>(std::ranges::count(kinds, kind));
    Array mean = Array::zeros({bins});
    for (std::size_t frame = 0; frame < kinds.size(); ++frame) {
        if (kinds[frame] == kind)
            addScaled(share, ConstSpan(plane.values).subspan(frame * bins, bins), mean.values);
    }
    return mean;
}

void takeBinSize(const ArrayFile& file, const Hdf5File& attributes, const std::string& name, Dataset& scan) {
    const Vector values = file.shapes().contains(name) ? file.read(name).values : Vector();
    if (values.empty() || !(values[0] > 0) || !std::isfinite(values[0])) return;
    scan.arrays["bin-size"] = Array::scalar(values[0]);
    scan.texts["length-unit"] = {attributes.attribute(name, "units").value_or("units")};
}

}  // namespace

std::optional<NexusScan> NexusScan::find(const ArrayFile& file, const std::string& path,
                                         const std::string& wanted) {
    if (file.format() != FileFormat::Hdf5) return std::nullopt;
    std::vector<NexusScan> found = scansWithKeys(file, wanted);
    if (found.empty()) found = scansInNxData(file, Hdf5File(path), wanted);
    if (found.empty()) return std::nullopt;
    std::vector<std::string> names(found.size());
    std::ranges::transform(found, names.begin(), &NexusScan::frames);
    if (names = file.withoutAliases(names); names.size() > 1)
        throw InputError("it holds several scans; name one as --sinogram FILE:NAME: " + join(names, ", "));
    NexusScan& scan = found.front();
    std::vector<std::string> angles = angleLists(file, scan.frames, file.shapes().at(scan.frames).front());
    // Some give an angle only to the projections.
    if (angles.empty() && !scan.keys.empty()) {
        const auto projections = std::ranges::count(file.read(scan.keys).values, double{Projection});
        if (projections > 0) angles = angleLists(file, scan.frames, static_cast<std::size_t>(projections));
    }
    if (!angles.empty()) scan.angles = angles.front();
    return scan;
}

void NexusScan::take(const ArrayFile& file, const std::string& path, const Array& plane, const std::string& energy,
                     Dataset& scan, std::vector<std::string>& notices) const {
    const std::size_t bins = plane.shape[1];
    Vector kinds = keys.empty() ? Vector(plane.shape[0]) : file.read(keys).values;
    // It marks the frames that only served to align the sample with −1.
    if (const std::string control = keys + "_control";
        file.shapes().contains(control) && file.shapes().at(control) == std::vector{kinds.size()})
        kinds = file.read(control).values;
    const Vector allAngles = angles.empty() ? Vector() : file.read(angles).values;

    Vector projections;
    Vector kept;
    for (std::size_t frame = 0; frame < kinds.size(); ++frame) {
        if (kinds[frame] != double{Projection}) continue;
        std::ranges::copy(ConstSpan(plane.values).subspan(frame * bins, bins), std::back_inserter(projections));
        if (!angles.empty()) kept.push_back(allAngles.at(allAngles.size() == kinds.size() ? frame : kept.size()));
    }
    if (projections.empty()) throw InputError(inQuotes(keys) + " marks no frame as a projection");
    std::size_t used = projections.size() / bins;
    scan.arrays["sinogram" + energy] = {{used, bins}, std::move(projections)};
    for (const auto& [kind, field] : {std::pair<double, std::string>(Flat, "white"), {Dark, "dark"}}) {
        const auto count = std::ranges::count(kinds, kind);
        if (count == 0) continue;
        used += static_cast<std::size_t>(count);
        scan.arrays[field + energy] = meanOfKind(plane, kinds, kind);
    }
    if (used < kinds.size())
        notices.push_back(
            fmt::format("Frames that are marked as invalid are left out ({} of them).", kinds.size() - used));
    scan.texts["layout"] = {"angles-first"};
    scan.texts["from-detector"] = {};

    const Hdf5File attributes(path);
    takeBinSize(file, attributes, groupOf(keys.empty() ? frames : keys) + "x_pixel_size", scan);
    if (angles.empty()) return;
    const bool inThousandths = attributes.attribute(angles, "units") == "mrad";
    if (inThousandths) scale(1e-3, kept);
    scan.arrays["angles"] = Array::list(std::move(kept));
    if (const std::string unit = inThousandths ? "rad" : angleUnitOf(attributes, angles); !unit.empty())
        scan.texts["angle-unit"] = {unit};
    if (leafOf(angles) != "rotation_angle")
        notices.push_back(fmt::format("The angles are taken from {}.", inQuotes(angles)));
}

}  // namespace ipmscope
