#pragma once

#include "core/problems/family.hpp"

namespace ipmscope {

/// LPs and QPs from MPS, QPS and MAT files.
Family explicitFamily();

}  // namespace ipmscope
