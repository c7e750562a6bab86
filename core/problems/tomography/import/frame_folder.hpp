#pragma once

#include <optional>
#include <span>

#include "core/io/stacks/plane_cache.hpp"

namespace ipmscope {

/// The TIFF or PNG files of a folder, as frames in the order of the numbers in their names: view_2 before view_10.
class FrameFolder {
public:
    enum class Role { Projections, Flats, Darks };

    /// Files are told apart by their names without the digits, and only those of this `role` are taken. For flats
    /// or darks, a folder with one kind of name is taken whole. `angles` is the user's list, if there is one, to
    /// which names with angles are matched. A single PNG file serves as a folder of one frame. Throws InputError.
    FrameFolder(const std::string& path, Role role, std::span<const double> angles,
                std::vector<std::string>& notices);

    static bool isOne(const std::string& path);
    /// Those of its frames of all roles, without a lone picture that would be left out. Throws InputError.
    static std::vector<std::string> pathsIn(const std::string& folder);

    /// Whether it also holds files that are named as flats or as darks.
    bool holds(Role role) const;
    /// A sentence if the projections' numbers are uneven, as when frames were lost; else empty.
    const std::string& gap() const { return gap_; }
    /// The rows and columns of a frame.
    const std::vector<std::size_t>& frameShape() const { return frameShape_; }
    /// Frames × columns of one row, or with `axis` 2, frames × rows of one column.
    Array plane(std::size_t index, std::size_t axis) const;
    /// Rows × columns, once a plane has been read.
    Array frame(std::size_t index) const;
    void readAheadTo(std::size_t end) { planes_.readAheadTo(end); }

private:
    std::vector<double> readFile(const std::string& path, std::size_t axis, std::size_t first,
                                 std::size_t count) const;
    Array readPlanes(std::size_t axis, std::size_t first, std::size_t count) const;

    std::vector<std::string> files_;
    std::string gap_;
    std::vector<Role> roles_;
    std::vector<std::size_t> frameShape_;
    /// Zero for TIFF files.
    int pngBits_ = 0;
    /// For each file, since one may have several pages.
    mutable std::vector<std::size_t> firstFrames_;
    mutable PlaneCache planes_;
};

}  // namespace ipmscope
