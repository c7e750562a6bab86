#pragma once

#include "core/problems/tomography/import/frame_folder.hpp"
#include "core/problems/tomography/import/stack_axes.hpp"

namespace ipmscope {

/// Where whole frames can be read: in an array of a file, which may be a single frame, or in a folder.
struct FrameStack {
    /// Slices × bins, as they are stored.
    Array frame(std::size_t index) const;
    /// How many frames' worth of numbers must be gone through to read one.
    std::size_t effort() const;

    const ArrayFile* file = nullptr;
    std::string name{};
    const FrameFolder* folder = nullptr;
    StackAxes axes{};
    /// Where they lie among other frames; empty if there are no others.
    std::vector<std::size_t> places{};
};

/// One slice of a flat or dark field's frames, and where these are if they are whole.
struct FieldFrames {
    /// Frames × bins.
    Array cut;
    std::optional<FrameStack> whole{};
};

}  // namespace ipmscope
