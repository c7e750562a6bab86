#pragma once

#include "core/io/array_file.hpp"

namespace ipmscope {

/// Where a NeXus file keeps a scan: in NXtomo's places, or under a beamline's own names.
struct NexusScan {
    /// Absent if the file has no frames with an image_key or with angles beside them. `wanted` may name the frames.
    static std::optional<NexusScan> find(const ArrayFile& file, const std::string& path, const std::string& wanted);

    /// Splits a plane of the frames into "sinogram", "white" and "dark" of this `energy`, and adds the angles and
    /// what the file says of its geometry.
    void take(const ArrayFile& file, const std::string& path, const Array& plane, const std::string& energy,
              Dataset& scan, std::vector<std::string>& notices) const;

    std::string frames;
    /// Each is empty if there is none.
    std::string keys;
    std::string angles;
};

}  // namespace ipmscope
