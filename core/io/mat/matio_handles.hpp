#pragma once

#include <matio.h>

#include <memory>

#include "core/io/hdf5/hdf5_file.hpp"

namespace ipmscope {

using MatFile = std::unique_ptr<mat_t, int (*)(mat_t*)>;
using MatVariable = std::unique_ptr<matvar_t, void (*)(matvar_t*)>;

/// Also keeps matio from printing, and from aborting on an error.
inline std::unique_lock<std::recursive_mutex> lockMatio() {
    auto lock = lockHdf5();
    // The message is const in some versions of matio.
    Mat_LogInitFunc("ipmscope", [](int, auto* /*message*/) {});
    return lock;
}

}  // namespace ipmscope
