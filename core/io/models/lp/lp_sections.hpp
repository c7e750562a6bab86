#pragma once

#include <optional>
#include <span>

#include "core/io/models/lp/lp_tokens.hpp"

namespace ipmscope {

enum class LpSection { Minimise, Maximise, Constraints, Cuts, Bounds, General, Binary, Unsupported, End };

struct LpHeading {
    LpSection section;
    std::size_t tokens;
};

/// The heading that these tokens would spell, whatever their place. They must end with an End.
std::optional<LpHeading> lpHeadingAt(std::span<const LpToken> tokens);

}  // namespace ipmscope
