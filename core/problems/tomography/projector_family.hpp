#pragma once

#include "core/problems/family.hpp"

namespace ipmscope {

/// A sinogram with a projector that a program supplies. It knows the geometry and we do not, so nothing is mended.
Family projectorFamily();

}  // namespace ipmscope
