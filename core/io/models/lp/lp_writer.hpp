#pragma once

#include <string>
#include <string_view>

#include "core/io/models/model.hpp"

namespace ipmscope {

/// In the CPLEX LP format, with the variables in their order. A name that the format cannot hold is replaced.
std::string lpText(const Model& model);

/// The text with the costs and bounds of `wanted`, which is its model but for those. All else stays as it was
/// typed, unless the text has no place for a number; it is then written anew.
std::string withNumbersOf(const Model& wanted, std::string_view text);

}  // namespace ipmscope
