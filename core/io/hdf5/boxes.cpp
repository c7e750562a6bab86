#include "core/io/hdf5/boxes.hpp"

#include <algorithm>
#include <array>
#include <cerrno>
#include <optional>

#include "core/io/hdf5/handle.hpp"
#include "core/io/hdf5/storage.hpp"
#include "core/system/files.hpp"

namespace ipmscope::hdf5 {
namespace {

/// The rest of the program, and its other threads, need files too.
std::ptrdiff_t mostSourcesAtOnce() {
    return static_cast<std::ptrdiff_t>(std::clamp<std::size_t>(os::mostOpenFiles() / 4, 1, 256));
}

bool overlap(const Box& a, const Box& b) {
    for (std::size_t axis = 0; axis < a.start.size(); ++axis) {
        if (a.start[axis] >= b.start[axis] + b.lengths[axis] || b.start[axis] >= a.start[axis] + a.lengths[axis])
            return false;
    }
    return true;
}

std::array<Box, 2> halvesOf(const Box& box, std::size_t axis) {
    std::array halves{box, box};
    halves[0].lengths[axis] /= 2;
    halves[1].start[axis] += halves[0].lengths[axis];
    halves[1].lengths[axis] -= halves[0].lengths[axis];
    return halves;
}

class BoxReader {
public:
    BoxReader(hid_t file, const std::string& name, const Box& whole, double* values)
        : file_(file), name_(name), whole_(whole), values_(values) {
        const Handle layout(H5Dget_create_plist(*Handle(reopenDataset(file, name), name)), name);
        const std::size_t count = mappingsOf(*layout);
        isVirtual_ = count > 0;
        for (std::size_t i = 0; i < count; ++i) {
            const Handle space(H5Pget_virtual_vspace(*layout, i), name);
            Box source = whole;
            if (H5Sget_select_npoints(*space) <= 0 ||
                H5Sget_select_bounds(*space, source.start.data(), source.lengths.data()) < 0)
                continue;
            for (std::size_t axis = 0; axis < source.start.size(); ++axis)
                source.lengths[axis] -= source.start[axis] - 1;
            sources_.push_back(std::move(source));
        }
    }

    void read(const Box& box) const {
        std::optional<std::size_t> axis = axisThatPartsSources(box);
        if (!axis && tryToRead(box)) return;
        if (!axis) {
            // Sources behind a pattern of names, or behind other virtual datasets, were not counted.
            const auto longer = std::ranges::find_if(box.lengths, [](hsize_t length) { return length > 1; });
            if (longer == box.lengths.end())
                failInSystem("the sources of the virtual dataset " + inQuotes(name_) + " cannot be opened: ",
                             EMFILE);
            axis = static_cast<std::size_t>(longer - box.lengths.begin());
        }
        for (const Box& half : halvesOf(box, *axis)) read(half);
    }

private:
    std::ptrdiff_t sourcesIn(const Box& box) const {
        return std::ranges::count_if(sources_, [&](const Box& source) { return overlap(source, box); });
    }

    /// None if there are few enough, or if no cut leaves fewer.
    std::optional<std::size_t> axisThatPartsSources(const Box& box) const {
        std::ptrdiff_t fewest = sourcesIn(box);
        if (fewest <= mostSourcesAtOnce()) return std::nullopt;
        std::optional<std::size_t> best;
        for (std::size_t axis = 0; axis < box.lengths.size(); ++axis) {
            if (box.lengths[axis] < 2) continue;
            const auto [first, second] = halvesOf(box, axis);
            if (const std::ptrdiff_t most = std::max(sourcesIn(first), sourcesIn(second)); most < fewest) {
                fewest = most;
                best = axis;
            }
        }
        return best;
    }

    /// False if the process ran out of files.
    bool tryToRead(Box box) const {
        errno = 0;
        const Handle dataset(reopenDataset(file_, name_), name_);
        const Handle stored(H5Dget_space(*dataset), name_);
        const Handle memory(
            H5Screate_simple(static_cast<int>(whole_.lengths.size()), whole_.lengths.data(), nullptr), name_);
        if (!box.lengths.empty()) {
            H5Sselect_hyperslab(*stored, H5S_SELECT_SET, box.start.data(), nullptr, box.lengths.data(), nullptr);
            std::ranges::transform(box.start, whole_.start, box.start.begin(), std::minus());
            H5Sselect_hyperslab(*memory, H5S_SELECT_SET, box.start.data(), nullptr, box.lengths.data(), nullptr);
        }
        if (isVirtual_) {
            const bool isRead = H5Dread(*dataset, H5T_NATIVE_DOUBLE, *memory, *stored, H5P_DEFAULT, values_) >= 0;
            if (errno == EMFILE || errno == ENFILE) return false;
            // A source that failed for another reason was passed over in the same way.
            if (errno != ENOMEM || !isRead) throwIfSystemFailed();
            if (isRead) return true;
        }
        readNumbers(*dataset, *memory, *stored, name_, values_);
        return true;
    }

    hid_t file_;
    const std::string& name_;
    const Box& whole_;
    double* values_;
    bool isVirtual_ = false;
    /// The bounds of each part of a virtual dataset.
    std::vector<Box> sources_;
};

}  // namespace

void readBox(hid_t file, const std::string& name, const Box& box, double* values) {
    BoxReader(file, name, box, values).read(box);
    errno = 0;
}

}  // namespace ipmscope::hdf5
