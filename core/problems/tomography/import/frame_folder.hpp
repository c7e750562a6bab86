#pragma once

#include <optional>

#include "core/io/stacks/plane_cache.hpp"

namespace ipmscope {

/// The TIFF files of a folder, as frames in the natural order of their names: view_2 before view_10.
class FrameFolder {
public:
    enum class Role { Projections, Flats, Darks };

    /// Files are told apart by their names without the digits, and only those of this `role` are taken. For flats
    /// or darks, a folder with one kind of name is taken whole. Throws InputError.
    FrameFolder(const std::string& path, Role role, std::vector<std::string>& notices);

    static bool isOne(const std::string& path);

    /// Whether it also holds files that are named as flats or as darks.
    bool holds(Role role) const;
    /// A sentence if the projections' numbers are uneven, as when frames were lost; else empty.
    const std::string& gap() const { return gap_; }
    /// The rows and columns of a frame.
    const std::vector<std::size_t>& frameShape() const { return frameShape_; }
    /// Frames × columns of one row, or with `axis` 2, frames × rows of one column.
    Array plane(std::size_t index, std::size_t axis) const;
    void readAheadTo(std::size_t end) { planes_.readAheadTo(end); }

private:
    Array readPlanes(std::size_t axis, std::size_t first, std::size_t count) const;

    std::vector<std::string> files_;
    std::string gap_;
    std::vector<Role> roles_;
    std::vector<std::size_t> frameShape_;
    mutable PlaneCache planes_;
};

}  // namespace ipmscope
