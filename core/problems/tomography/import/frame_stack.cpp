#include "core/problems/tomography/import/frame_stack.hpp"

namespace ipmscope {

Array FrameStack::frame(std::size_t index) const {
    if (!places.empty()) index = places.at(index);
    Array stored;
    if (folder != nullptr) {
        stored = folder->frame(index);
    } else if (file->shapes().at(name).size() == 3) {
        stored = file->readSlice(name, index, axes.angles);
    } else {
        stored = file->read(name);
        stored.shape = stored.extents();
    }
    return axes.slices < axes.bins ? stored : stored.transposed();
}

std::size_t FrameStack::effort() const {
    return folder != nullptr ? 1 : file->planesReadTogether(name, axes.angles);
}

}  // namespace ipmscope
