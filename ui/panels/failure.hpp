#pragma once

#include <algorithm>
#include <array>

#include "core/study/runs/run.hpp"

namespace ipmscope {

/// Whether a run came to its own end without an answer. A proof that there is no optimum is an answer too.
inline bool hasFailed(const std::optional<Summary>& summary) {
    constexpr std::array others{Status::Optimal, Status::PrimalInfeasible, Status::DualInfeasible, Status::Estimate,
                                Status::Cancelled};
    return summary && std::ranges::count(others, summary->verdict.status) == 0;
}

}  // namespace ipmscope
