#pragma once

#include "core/problems/family.hpp"

namespace ipmscope {

/// Measured scans, from plain arrays or from files that carry their geometry.
Family scanFamily();

}  // namespace ipmscope
