#pragma once

#include "core/io/tiff/tiff.hpp"
#include "core/study/requests/request.hpp"

namespace ipmscope {

/// In the format that the name's ending says: NPY, CSV with the variables' `names`, plain text, MAT, HDF5 or
/// float TIFF. Any other name gets NPY.
void writeValues(const Array& values, const std::vector<std::string>& names, const std::string& path,
                 const PixelScale& scale = {});

PixelScale pixelScaleOf(const Setup& setup);

/// Throws InputError where `writeValues` would for the format, so that it can be known before the run.
void checkSolutionFormat(const Array& solution, const std::string& path);

/// What to tell the user if the name's ending says no format that we write; else empty.
std::string unknownEndingNotice(const std::string& path);

}  // namespace ipmscope
