#pragma once

#include <optional>

#include "core/io/stacks/raw_stack.hpp"

namespace ipmscope {

/// What the first kilobyte of an MRC file says. MRC2014, IMOD's variant and the older files without a mark are
/// read.
struct MrcHeader {
    /// From the beginning of a file of this size. Throws InputError.
    MrcHeader(std::string_view head, double fileSize);
    /// Absent unless it is a plain file, whose planes can be read one by one.
    static std::optional<MrcHeader> ofFile(const std::string& path);

    /// From the whole file; without the first axis if there is only one section.
    Array array(std::string_view bytes) const;

    /// Sections, rows and columns, as they are stored.
    RawStack stack;
    /// In Å, from column to column and from row to row; zero if the file does not say.
    double pixelWidth = 0;
    double pixelHeight = 0;
    std::vector<std::string> notices;
};

bool hasMrcMark(std::string_view head);

}  // namespace ipmscope
