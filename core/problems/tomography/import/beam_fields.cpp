#include "core/problems/tomography/import/beam_fields.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/io/png.hpp"
#include "core/linalg/vector.hpp"
#include "core/problems/tomography/import/data_exchange.hpp"
#include "core/support/text.hpp"

namespace ipmscope {
namespace {

/// Frames × bins, from a stack, from one frame, or for a scan of one slice, from its rows.
Array framesInArray(const ArrayFile& file, const std::string& name, const FrameCut& cut, std::size_t bins) {
    const StackAxes axes = cut.axes.value_or(StackAxes());
    const std::vector<std::size_t>& shape = file.shapes().at(name);
    const std::vector<std::size_t> extents = Array{shape, {}}.extents();
    if (extents.size() == 3 || (shape.size() == 3 && cut.slice))
        return axes.sinogram(file, name, cut.flips.storedSlice(cut.slice.value_or(0), shape[axes.slices]));
    Array plane{extents, file.read(name).values};
    if (extents.size() == 1) return {{1, extents[0]}, plane.values};
    if (cut.slice ? axes.bins < axes.slices : extents[1] != bins) plane = plane.transposed();
    if (!cut.slice) return plane;
    if (*cut.slice >= plane.shape[0])
        throw InputError(fmt::format("it is {}, and has no slice {}", shapeText(shape), *cut.slice));
    return Array{{1, plane.shape[0], plane.shape[1]}, plane.values}.plane(
        1, cut.flips.storedSlice(*cut.slice, plane.shape[0]));
}

FieldFrames framesInNexus(const ArrayFile& file, const std::string& path, const NexusScan& nexus,
                          const BeamField& field, FrameCut cut, std::size_t bins,
                          std::vector<std::string>& notices) {
    cut.flips = nexus.flips(file, path, notices).value_or(cut.flips);
    // Its rows are frames, whatever the scan's are.
    if (file.shapes().at(nexus.frames).size() == 2) cut.slice.reset();
    Array all = cut.flips.withTrueBins(framesInArray(file, nexus.frames, cut, bins));
    const std::vector<double> keys = nexus.readKeys(file, all.shape[0]);
    const FrameStack whole{&file, nexus.frames, nullptr, cut.axes.value_or(StackAxes()),
                           placesOfKey(keys, field.key)};
    if (!whole.places.empty()) return {framesWithKey(all, keys, field.key), whole};
    // Beamlines record separate fields as a scan without a sample.
    if (std::ranges::count(keys, 0.0) < std::ssize(keys))
        throw InputError(fmt::format("{} marks no frame as a {}", inQuotes(nexus.keys), field.word));
    notices.push_back(fmt::format("Its frames are all marked as projections, and all serve as {}s.", field.word));
    return {std::move(all), whole};
}

FieldFrames framesInFile(ScanFiles& files, const ArrayAddress& place, const BeamField& field, const FrameCut& cut,
                         std::size_t bins, std::vector<std::string>& notices) {
    const ArrayFile& file = files.file(place.path, {TableUse::Kind::Matrix});
    if (place.name.empty() && file.shapes().contains(exchangeData)) {
        const DataExchange exchange(file, place.path, exchangeData, cut.axes, notices);
        if (const auto mean =
                exchange.meanField(field.array, cut.flips.storedSlice(cut.slice.value_or(0), exchange.slices())))
            return {cut.flips.withTrueBins({{1, mean->values.size()}, mean->values}),
                    exchange.fieldFrames(field.array)};
    }
    const std::string wanted = place.name.empty() ? "" : file.choose(place.name, 1, 3);
    const std::optional<NexusScan> nexus =
        NexusScan::find(file, place.path, wanted, cut.axes.value_or(StackAxes()).angles);
    const bool hasKeys = nexus && !nexus->keys.empty();
    const std::string name = hasKeys ? nexus->frames : file.choose(wanted, 1, 3);
    std::ranges::copy(file.notices(name, hasKeys || !wanted.empty()), std::back_inserter(notices));
    if (hasKeys) return framesInNexus(file, place.path, *nexus, field, cut, bins, notices);
    return {cut.flips.withTrueBins(framesInArray(file, name, cut, bins)),
            FrameStack{&file, name, nullptr, cut.axes.value_or(StackAxes())}};
}

FieldFrames framesInFolder(const FrameFolder& folder, const FrameCut& cut) {
    const std::size_t axis = cut.axes && cut.axes->bins < cut.axes->slices ? 2 : 1;
    const std::size_t slices = folder.frameShape()[axis - 1];
    const std::size_t slice = cut.slice.value_or(0);
    if (slice >= slices)
        throw InputError(
            fmt::format("its frames are {}, and have no slice {}", shapeText(folder.frameShape()), slice));
    return {cut.flips.withTrueBins(folder.plane(cut.flips.storedSlice(slice, slices), axis)),
            FrameStack{.folder = &folder, .axes = {0, axis, 3 - axis}}};
}

}  // namespace

void takeBeamField(ScanFiles& files, const BeamField& field, const ArrayAddress& place, FrameCut& cut,
                   const std::string& energy, Dataset& scan, std::vector<std::string>& notices) {
    const std::vector<std::size_t>& shape = scan.array("sinogram" + energy).shape;
    std::vector<std::string> ofFile;
    // By itself a PNG file is a picture with values up to 1, but beside a folder of frames it is one more of them.
    const bool isOfFolder = FrameFolder::isOne(place.path) || (cut.isFromFolder && PngFrame::isOne(place.path));
    const auto [frames, whole] = isOfFolder ? framesInFolder(files.folder(place.path, field.role, notices), cut)
                                            : framesInFile(files, place, field, cut, shape[1], ofFile);
    addNotices(place.path, ofFile, notices);
    if (std::ranges::count(shape, frames.shape[1]) == 0)
        throw InputError(fmt::format("it has {} bins, but the sinogram is {}", frames.shape[1], shapeText(shape)));
    scan.arrays[field.array + energy] = meanFrame(frames);
    if (field.role == FrameFolder::Role::Flats) cut.flats = whole;
}

void takeBeamFields(ScanFiles& files, const ImportOptions& options, FrameCut& cut, int energy, Dataset& scan,
                    std::vector<std::string>& notices) {
    for (const BeamField& field : beamFields) {
        if (const std::vector<ImportOptions::Source>& sources = options.*field.sources; !sources.empty()) {
            const ImportOptions::Source& source = energy == 1 ? sources.front() : sources.back();
            const auto take = [&] {
                takeBeamField(files, field, source.place, cut, std::to_string(energy), scan, notices);
            };
            namingFile(source.place.path, take, source.option);
        }
        // A bin without a number is dead: its flat is then no brighter than its dark.
        if (const auto found = scan.arrays.find(field.array + std::to_string(energy)); found != scan.arrays.end()) {
            std::ranges::replace_if(
                found->second.values, [](double value) { return !std::isfinite(value); },
                (field.role == FrameFolder::Role::Flats ? -1 : 1) * infinity);
        }
    }
}

}  // namespace ipmscope
