#pragma once

#include <string_view>

#include "core/io/models/model.hpp"

namespace ipmscope {

/// Adds notices for what the format allows, but its author may not have meant. The variables from `used` on are in
/// neither the objective nor a row.
void addLpNotices(Model& model, std::size_t used);

/// GLPK's format has no constant in the objective, so it writes one as a comment.
void takeGlpkConstant(std::string_view text, Model& model);

}  // namespace ipmscope
