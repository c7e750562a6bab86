#pragma once

#include <string_view>

#include "core/io/dataset.hpp"

namespace ipmscope {

/// What a table is read for, which is often all that tells its labels from its data.
struct TableUse {
    enum class Kind { Sinogram, Matrix, List, Angles };

    Kind kind = Kind::Sinogram;
    /// The angles of a sinogram or the rows of a matrix, where another file gives their number; otherwise 0.
    std::size_t length = 0;

    bool isList() const { return kind == Kind::List || kind == Kind::Angles; }
};

/// The data of a table, without its headings and labels.
struct Table {
    Array numbers;
    /// From a sinogram's column of angles.
    std::vector<double> angles{};
    /// "deg" or "rad", of those or of a list of angles, if the table shows it.
    std::string angleUnit{};
    /// Whether a list begins with a bare 0 or 1, which may be the name of its column. Only its length can tell.
    bool firstMayBeHeading = false;
    /// What was left out or decided.
    std::vector<std::string> notices{};
};

/// From decoded text. The separator and a decimal comma are recognised; titles, headings, comments, an index and a
/// column of angles are set aside. What could well be read in two ways is an error.
Table parseTable(std::string_view text, TableUse use = {});

}  // namespace ipmscope
