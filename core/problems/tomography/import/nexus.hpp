#pragma once

#include "core/problems/tomography/import/stack_axes.hpp"

namespace ipmscope {

/// Where a NeXus file keeps a scan: in NXtomo's places, or under a beamline's own names.
struct NexusScan {
    /// NXtomo's image_key.
    enum class Key { Projection, Flat, Dark };

    /// Absent if the file has no frames with an image_key or with angles beside them. `wanted` may name the frames,
    /// which follow each other along `frameAxis`.
    static std::optional<NexusScan> find(const ArrayFile& file, const std::string& path, const std::string& wanted,
                                         std::size_t frameAxis = 0);

    /// For each of so many frames.
    std::vector<double> readKeys(const ArrayFile& file, std::size_t count) const;
    /// None if the file does not say.
    std::optional<Flips> flips(const ArrayFile& file, const std::string& path,
                               std::vector<std::string>& notices) const;

    /// Splits a plane of the frames into "sinogram", "white" and "dark" of this `energy`, and adds the angles and
    /// what the file says of its geometry.
    void take(const ArrayFile& file, const std::string& path, const Array& plane, const StackAxes& axes,
              const std::string& energy, Dataset& scan, std::vector<std::string>& notices) const;

    std::string frames;
    /// Each is empty if there is none.
    std::string keys;
    std::string angles;
};

std::vector<std::size_t> placesOfKey(const std::vector<double>& keys, NexusScan::Key key);

/// The rows of frames × bins that have this key.
Array framesWithKey(const Array& plane, const std::vector<double>& keys, NexusScan::Key key);

/// Of frames × bins.
Array meanFrame(const Array& plane);

}  // namespace ipmscope
