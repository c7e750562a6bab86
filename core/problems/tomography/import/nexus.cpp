#include "core/problems/tomography/import/nexus.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/io/hdf5/hdf5_file.hpp"
#include "core/io/table/headings.hpp"
#include "core/linalg/vector.hpp"
#include "core/problems/tomography/import/nexus_detector.hpp"
#include "core/support/text.hpp"

namespace ipmscope {
namespace {

double numberOfKey(NexusScan::Key key) {
    return static_cast<int>(key);
}

class NexusSearch {
public:
    NexusSearch(const ArrayFile& file, const std::string& path, std::size_t frameAxis)
        : file_(file), attributes_(path), frameAxis_(frameAxis) {}

    /// The best first.
    std::vector<NexusScan> scansWithKeys(const std::string& wanted) const {
        std::vector<NexusScan> found;
        std::string unreadable;
        for (const auto& [keys, shape] : file_.shapes()) {
            if (leafOf(keys) != "image_key" || shape.size() != 1) continue;
            const std::string frames = wanted.empty() ? groupOf(keys) + "data" : wanted;
            if (file_.contents().unreadable.contains(frames)) unreadable = frames;
            if (frameCount(frames) == shape.front() && areKeysOf(keys, frames)) found.push_back({frames, keys, {}});
        }
        std::ranges::stable_sort(found, {}, [&](const NexusScan& scan) {
            const NexusEntry entry = entryOf(scan.frames);
            // NXdata links the frames and their keys too, but what else is known of them lies in the detector's
            // group.
            const bool isOfDetector = file_.shapes().contains(groupOf(scan.keys) + "x_pixel_size") ||
                                      file_.shapes().contains(scan.keys + "_control");
            const auto [isInOtherEntry, distance] = entry.distanceTo(scan.keys);
            return std::tuple(isInOtherEntry, !entry.isFrames(groupOf(scan.keys) + "data"), !isOfDetector,
                              wanted.empty() ? 0 : distance);
        });
        // The frames are behind a link that leads nowhere, which this names.
        if (found.empty() && !unreadable.empty()) file_.holds(unreadable);
        return found;
    }

    std::vector<NexusScan> scansInNxData(const std::string& wanted) const {
        std::vector<NexusScan> found;
        for (const std::string& name : wanted.empty() ? namesIn(file_.shapes()) : file_.aliasesOf(wanted)) {
            const std::optional<std::size_t> count = frameCount(name);
            if (!count || file_.shapes().at(name).size() > 3 || groupOf(name).empty()) continue;
            const std::string group = name.substr(0, name.rfind('/'));
            if (attributes_.attribute(group, "NX_class") != "NXdata" ||
                attributes_.attribute(group, "signal").value_or("data") != leafOf(name))
                continue;
            if (std::ranges::count(angleLists(name, *count), groupOf(name), groupOf) > 0)
                found.push_back({name, {}, {}});
        }
        return found;
    }

    /// Links give one scan several names, but two entries may also sort the same frames in two ways.
    void requireOneScan(const std::vector<NexusScan>& found) const {
        std::vector<NexusScan> distinct;
        for (const NexusScan& scan : found) {
            const NexusEntry entry = entryOf(scan.frames);
            const auto isSame = [&](const NexusScan& other) {
                return entry.isFrames(other.frames) && (scan.keys.empty() || !entry.distanceTo(other.keys).first ||
                                                        file_.read(scan.keys) == file_.read(other.keys));
            };
            if (std::ranges::none_of(distinct, isSame)) distinct.push_back(scan);
        }
        if (distinct.size() == 1) return;
        std::vector<std::string> names(distinct.size());
        std::ranges::transform(distinct, names.begin(), &NexusScan::frames);
        throw InputError("it holds several scans; name one as --sinogram FILE:NAME: " + join(names, ", "));
    }

    std::string anglesOf(const NexusScan& scan) const {
        const std::vector<std::string> ofAll = angleLists(scan.frames, frameCount(scan.frames).value());
        std::vector<std::string> ofProjections;
        // Some give an angle only to the projections.
        if (const auto count = scan.keys.empty() ? 0 : std::ranges::count(file_.read(scan.keys).values, 0.0);
            count > 0)
            ofProjections = angleLists(scan.frames, static_cast<std::size_t>(count));
        if (ofProjections.empty()) return ofAll.empty() ? "" : ofAll.front();
        const NexusEntry entry = entryOf(scan.frames);
        const bool areNearer = ofAll.empty() || (entry.distanceTo(ofAll.front()).first &&
                                                 !entry.distanceTo(ofProjections.front()).first);
        return (areNearer ? ofProjections : ofAll).front();
    }

private:
    NexusEntry entryOf(const std::string& frames) const { return {file_, attributes_, frames}; }

    std::optional<std::size_t> frameCount(const std::string& name) const {
        const auto stack = file_.shapes().find(name);
        if (stack == file_.shapes().end() || stack->second.size() < (frameAxis_ == 0 ? 2 : 3)) return std::nullopt;
        return stack->second[frameAxis_];
    }

    /// Keys that stand beside other frames serve only their own entry.
    bool areKeysOf(const std::string& keys, const std::string& frames) const {
        const NexusEntry entry = entryOf(frames);
        const std::string beside = groupOf(keys) + "data";
        if (entry.isFrames(beside)) return true;
        return file_.shapes().contains(beside) ? !entry.distanceTo(keys).first : entry.owns(keys);
    }

    /// The lists of this length that belong to the frames, are named as angles and do vary. NXtomo's own come
    /// first, then the nearest.
    std::vector<std::string> angleLists(const std::string& frames, std::size_t length) const {
        const NexusEntry entry = entryOf(frames);
        std::vector<std::string> names;
        for (const auto& [name, shape] : file_.shapes()) {
            if (shape != std::vector{length} || length == 0) continue;
            const std::string own =
                leafOf(name) == "value" ? leafOf(name.substr(0, name.rfind('/'))) : leafOf(name);
            if (!table::namesAngle(own) || !entry.owns(name)) continue;
            const Vector values = file_.read(name).values;
            if (std::ranges::count(values, values.front()) < std::ssize(values)) names.push_back(name);
        }
        std::ranges::stable_sort(names, {}, [&](const std::string& name) {
            const auto [isInOtherEntry, distance] = entry.distanceTo(name);
            // A sub-entry that links the frames is as good as their own entry.
            const bool isElsewhere = isInOtherEntry && !name.starts_with(entry.entryOf(frames));
            return std::tuple(isElsewhere, leafOf(name) != "rotation_angle", isInOtherEntry, distance);
        });
        return names;
    }

    const ArrayFile& file_;
    Hdf5File attributes_;
    std::size_t frameAxis_;
};

}  // namespace

std::optional<NexusScan> NexusScan::find(const ArrayFile& file, const std::string& path, const std::string& wanted,
                                         std::size_t frameAxis) {
    if (file.format() != FileFormat::Hdf5) return std::nullopt;
    const NexusSearch search(file, path, frameAxis);
    std::vector<NexusScan> found = search.scansWithKeys(wanted);
    if (found.empty()) found = search.scansInNxData(wanted);
    if (found.empty()) return std::nullopt;
    if (wanted.empty()) search.requireOneScan(found);
    found.front().angles = search.anglesOf(found.front());
    return found.front();
}

std::vector<double> NexusScan::readKeys(const ArrayFile& file, std::size_t count) const {
    if (keys.empty()) return Vector(count);
    if (file.shapes().at(keys).front() != count)
        throw InputError(fmt::format("{} does not have a key for each of the {} frames", inQuotes(keys), count));
    // It marks the frames that only served to align the sample with −1.
    const auto control = file.shapes().find(keys + "_control");
    return file
        .read(control != file.shapes().end() && control->second == std::vector{count} ? control->first : keys)
        .values;
}

std::optional<Flips> NexusScan::flips(const ArrayFile& file, const std::string& path,
                                      std::vector<std::string>& notices) const {
    const Hdf5File attributes(path);
    const std::optional<Flips> found = NexusDetector(file, attributes, frames, keys).flips(notices);
    if (found && found->bins)
        notices.emplace_back("The detector is flipped left to right, so its bins are taken in reverse order.");
    if (found && found->slices)
        notices.emplace_back("The detector is flipped upside down, so slices count from its last row.");
    return found;
}

void NexusScan::take(const ArrayFile& file, const std::string& path, const Array& plane, const StackAxes& axes,
                     const std::string& energy, Dataset& scan, std::vector<std::string>& notices) const {
    const Vector kinds = readKeys(file, plane.shape[0]);
    Array projections = framesWithKey(plane, kinds, Key::Projection);
    if (projections.values.empty()) throw InputError(inQuotes(keys) + " marks no frame as a projection");
    std::size_t used = projections.shape[0];
    scan.arrays["sinogram" + energy] = std::move(projections);
    for (const auto& [key, field] : {std::pair<Key, std::string>(Key::Flat, "white"), {Key::Dark, "dark"}}) {
        const Array own = framesWithKey(plane, kinds, key);
        used += own.shape[0];
        if (own.shape[0] > 0) scan.arrays[field + energy] = meanFrame(own);
    }
    if (used < kinds.size())
        notices.push_back(
            fmt::format("Frames that are marked as invalid are left out ({} of them).", kinds.size() - used));
    scan.texts["layout"] = {"angles-first"};
    scan.texts["from-detector"] = {};

    const Hdf5File attributes(path);
    NexusDetector(file, attributes, frames, keys).takeBinSize(axes, scan, notices);
    if (angles.empty()) return;
    Vector kept = file.read(angles).values;
    if (kept.size() == kinds.size()) {
        kept = framesWithKey({{kept.size(), 1}, kept}, kinds, Key::Projection).values;
    } else {
        // There is one for each frame that image_key calls a projection, also for those of the alignment.
        kept =
            framesWithKey({{kept.size(), 1}, kept},
                          framesWithKey({{kinds.size(), 1}, kinds}, file.read(keys).values, Key::Projection).values,
                          Key::Projection)
                .values;
    }
    const bool inThousandths = attributes.attribute(angles, "units") == "mrad";
    if (inThousandths) scale(1e-3, kept);
    scan.arrays["angles"] = Array::list(std::move(kept));
    if (const std::string unit = inThousandths ? "rad" : angleUnitOf(attributes, angles); !unit.empty())
        scan.texts["angle-unit"] = {unit};
    if (leafOf(angles) != "rotation_angle")
        notices.push_back(fmt::format("The angles are taken from {}.", inQuotes(angles)));
}

std::vector<std::size_t> placesOfKey(const std::vector<double>& keys, NexusScan::Key key) {
    std::vector<std::size_t> places;
    for (std::size_t frame = 0; frame < keys.size(); ++frame) {
        if (keys[frame] == numberOfKey(key)) places.push_back(frame);
    }
    return places;
}

Array framesWithKey(const Array& plane, const std::vector<double>& keys, NexusScan::Key key) {
    const std::size_t bins = plane.shape[1];
    Array chosen{{0, bins}, {}};
    for (const std::size_t frame : placesOfKey(keys, key)) {
        std::ranges::copy(ConstSpan(plane.values).subspan(frame * bins, bins), std::back_inserter(chosen.values));
        ++chosen.shape[0];
    }
    return chosen;
}

Array meanFrame(const Array& plane) {
    const std::size_t bins = plane.shape[1];
    Array mean = Array::zeros({bins});
    for (std::size_t first = 0; first < plane.values.size(); first += bins)
        addScaled(1 / static_cast<double>(plane.shape[0]), ConstSpan(plane.values).subspan(first, bins),
                  mean.values);
    return mean;
}

}  // namespace ipmscope
