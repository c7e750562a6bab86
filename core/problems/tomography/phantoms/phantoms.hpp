#pragma once

#include <string>

#include "core/problems/tomography/phantoms/shape.hpp"

namespace ipmscope {

const std::vector<std::string>& phantomNames();

/// Two materials that never share a place. Empty if there is no phantom of that name.
std::vector<Shape> drawPhantom(const std::string& name);

}  // namespace ipmscope
