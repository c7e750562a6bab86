#pragma once

#include <string>

#include "core/io/models/lp/lp_tokens.hpp"

namespace ipmscope {

/// The tokens of a whole file. To CPLEX a-b is a difference, and to Gurobi a name, so the way in which the rest of
/// the file is written decides. Where that leaves a doubt, a notice says how it was read.
std::vector<LpToken> lpTokensOfFile(std::string_view text, std::vector<std::string>& notices);

}  // namespace ipmscope
