#pragma once

#include <string_view>

#include "core/io/models/model.hpp"

namespace ipmscope {

/// Where the text has named a variable.
struct LpUses {
    bool inObjective = false;
    bool inProduct = false;
    bool inRow = false;
    /// To the right of a relation, where a unit or a remark would pass for a variable.
    int onRight = 0;
    bool hasLower = false;
    bool hasUpper = false;
};

/// Adds notices for what the format allows, but its author may not have meant. There are `uses` for each variable.
void addLpNotices(Model& model, const std::vector<LpUses>& uses);

/// GLPK's format has no constant in the objective, so it writes one as a comment.
inline constexpr std::string_view glpkConstantOpening = "\\* constant term = ";
void takeGlpkConstant(std::string_view text, Model& model);

}  // namespace ipmscope
