#pragma once

#include "core/problems/family.hpp"

namespace ipmscope {

/// LPs and QPs from LP, MPS, QPS and MAT files, or typed.
Family explicitFamily();

}  // namespace ipmscope
