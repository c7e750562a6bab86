#include "core/problems/tomography/import/beam_fields.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/linalg/vector.hpp"

namespace ipmscope {
namespace {

/// Frames × bins, from a stack, from one frame, or for a scan of one slice, from its rows.
Array framesInFile(ScanFiles& files, const ArrayAddress& place, const StackAxes& axes,
                   std::optional<std::size_t> slice, std::size_t bins, std::vector<std::string>& notices) {
    const ArrayFile& file = files.file(place.path, {TableUse::Kind::Matrix});
    const std::string name = file.choose(place.name, 1, 3);
    addNotices(place.path, file.notices(name, !place.name.empty()), notices);
    const std::vector<std::size_t>& shape = file.shapes().at(name);
    const std::vector<std::size_t> extents = Array{shape, {}}.extents();
    if (extents.size() == 3 || (shape.size() == 3 && slice)) return axes.sinogram(file, name, slice.value_or(0));
    Array plane{extents, file.read(name).values};
    if (extents.size() == 1) return {{1, extents[0]}, plane.values};
    if (slice ? axes.bins < axes.slices : extents[1] != bins) plane = plane.transposed();
    if (!slice) return plane;
    if (*slice >= plane.shape[0])
        throw InputError(fmt::format("it is {}, and has no slice {}", shapeText(shape), *slice));
    return Array{{1, plane.shape[0], plane.shape[1]}, plane.values}.plane(1, *slice);
}

}  // namespace

void takeBeamField(ScanFiles& files, const BeamField& field, const std::string& address, const Options& options,
                   const std::string& energy, Dataset& scan, std::vector<std::string>& notices) {
    const ArrayAddress place(address);
    StackAxes axes;
    if (scan.has("axes")) axes = StackAxes::parse(scan.lines("axes").front());
    if (options.has("axes")) axes = StackAxes::parse(options.text("axes"));
    std::optional<std::size_t> slice;
    if (scan.has("slice")) slice = static_cast<std::size_t>(scan.number("slice"));
    const std::vector<std::size_t>& shape = scan.array("sinogram" + energy).shape;

    Array frames;
    if (FrameFolder::isOne(place.path)) {
        const FrameFolder& folder = files.folder(place.path, field.role, notices);
        const std::size_t axis = axes.slices < axes.bins ? 1 : 2;
        if (slice.value_or(0) >= folder.frameShape()[axis - 1])
            throw InputError(
                fmt::format("its frames are {}, and have no slice {}", shapeText(folder.frameShape()), *slice));
        frames = folder.plane(slice.value_or(0), axis);
    } else {
        frames = framesInFile(files, place, axes, slice, shape[1], notices);
    }
    const std::size_t bins = frames.shape[1];
    if (std::ranges::count(shape, bins) == 0)
        throw InputError(fmt::format("it has {} bins, but the sinogram is {}", bins, shapeText(shape)));
    Array& mean = scan.arrays[field.array + energy] = Array::zeros({bins});
    for (std::size_t first = 0; first < frames.values.size(); first += bins)
        addScaled(1 / static_cast<double>(frames.shape[0]), ConstSpan(frames.values).subspan(first, bins),
                  mean.values);
}

void takeBeamFields(ScanFiles& files, const Options& options, std::size_t energies, int energy, Dataset& scan,
                    std::vector<std::string>& notices) {
    for (const BeamField& field : beamFields) {
        const std::vector<std::string> addresses = options.texts(field.option);
        if (addresses.size() > energies)
            throw InputError(fmt::format("give --{} once, or once for each sinogram", field.option), field.option);
        if (!addresses.empty()) {
            const std::string& address = energy == 1 ? addresses.front() : addresses.back();
            const auto take = [&] {
                takeBeamField(files, field, address, options, std::to_string(energy), scan, notices);
            };
            namingFile(ArrayAddress(address).path, take, field.option);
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
