#pragma once

#include "core/io/dataset.hpp"

namespace ipmscope {

/// Every real array, sparse matrix and string in a MAT file, of version 4 to 7.3, and the names of all else. A
/// struct's fields are named "struct.field".
Dataset readMat(const std::string& path);

/// A version 5 file. The names must suit MATLAB, and no two entries of a matrix may share a place.
std::string encodeMat(const std::map<std::string, Array>& arrays,
                      const std::map<std::string, SparseArray>& matrices = {});

}  // namespace ipmscope
