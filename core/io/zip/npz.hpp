#pragma once

#include "core/io/dataset.hpp"
#include "core/io/zip/archive.hpp"

namespace ipmscope {

/// The arrays of numpy.savez, or the one matrix of scipy.sparse.save_npz, which is called "".
Dataset readNpz(ZipArchive& archive);

}  // namespace ipmscope
