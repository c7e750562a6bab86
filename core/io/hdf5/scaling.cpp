#include "core/io/hdf5/scaling.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/io/hdf5/hdf5_file.hpp"
#include "core/support/error.hpp"
#include "core/support/text.hpp"

namespace ipmscope {

Scaling::Scaling(const Hdf5File& file, const Shapes& shapes, const std::vector<std::string>& names) {
    if (std::ranges::none_of(names, [&](const std::string& name) { return findFields(file, shapes, name); }))
        findAttributes(file, names.front());
    const auto isFinite = [](double value) { return std::isfinite(value); };
    if (!std::ranges::all_of(offsets_, isFinite) || !std::ranges::all_of(factors_, isFinite) ||
        std::ranges::count(factors_, 0) > 0)
        throw InputError("the scaling factor or the offset of " + inQuotes(names.front()) +
                         " is not finite, or the factor is 0");
}

bool Scaling::findFields(const Hdf5File& file, const Shapes& shapes, const std::string& name) {
    const std::string group = name.substr(0, name.rfind('/') + 1);
    const std::string kind = file.attribute("/" + group, "NX_class").value_or("");
    std::vector<std::string> stems{name + "_"};
    // Older files have one pair for the group's signal.
    if (name == group + file.attribute("/" + group, "signal").value_or("data") ||
        file.numberAttribute(name, "signal") == 1)
        stems.push_back(group);
    const std::vector<std::size_t>& shape = shapes.at(name);
    const auto take = [&](const std::string& field, std::vector<double>& values) {
        if (field == name || !shapes.contains(field)) return false;
        const std::vector<std::size_t> extents = Array{shapes.at(field), {}}.extents();
        if (!extents.empty() && (shape.empty() || extents != std::vector{shape.front()} || shape.front() == 0)) {
            throw InputError(fmt::format("{} is {}, but only one number, or one for each frame, can scale {}",
                                         inQuotes(field), shapeText(shapes.at(field)), inQuotes(name)));
        }
        values = file.read(field).values;
        return true;
    };
    return std::ranges::any_of(stems, [&](const std::string& stem) {
        const bool hasFactor =
            take(stem + "scaling_factor", factors_) || (kind == "NXdata" && take(stem + "scale_factor", factors_));
        // Elsewhere, an offset alone may be that of a motor, of the axis or of the camera.
        const bool holdsFrames =
            stem == group + "data_" && (kind == "NXdetector" || shapes.contains(group + "image_key"));
        const bool hasOffset = (hasFactor || holdsFrames || kind == "NXdata") && take(stem + "offset", offsets_);
        return hasFactor || hasOffset;
    });
}

void Scaling::findAttributes(const Hdf5File& file, const std::string& name) {
    if (const auto factor = file.numberAttribute(name, "scaling_factor")) {
        factors_ = {*factor};
        offsets_ = {file.numberAttribute(name, "offset").value_or(0)};
        return;
    }
    // netCDF adds its offset after scaling.
    factors_ = {file.numberAttribute(name, "scale_factor").value_or(1)};
    offsets_ = {file.numberAttribute(name, "add_offset").value_or(0) / factors_.front()};
}

bool Scaling::changesNothing() const {
    return std::ranges::count(offsets_, 0) == std::ssize(offsets_) &&
           std::ranges::count(factors_, 1) == std::ssize(factors_);
}

void Scaling::apply(Array& part, std::size_t first) const {
    if (changesNothing() || part.values.empty()) return;
    const std::size_t inFrame = part.values.size() / (part.shape.empty() ? 1 : part.shape.front());
    for (std::size_t k = 0; k < part.values.size(); ++k) {
        const std::size_t frame = first + k / inFrame;
        part.values[k] = (part.values[k] + offsets_[frame % offsets_.size()]) * factors_[frame % factors_.size()];
    }
}

std::string Scaling::notice(const std::string& name) const {
    if (changesNothing()) return {};
    if (offsets_.size() > 1 || factors_.size() > 1)
        return "Each frame of " + inQuotes(name) + " is scaled by its own factor and offset.";
    return fmt::format("The file's scaling is applied to {}: a value is (the stored one + {:g}) × {:g}.",
                       inQuotes(name), offsets_.front(), factors_.front());
}

}  // namespace ipmscope
