#pragma once

#include <array>

#include "core/ipm/direction.hpp"

namespace ipmscope {

/// How the products t_j·s_j/μ are spread at a point. On the central path they are all 1.
struct Centrality {
    /// The bins are equal in log10 over this range; the outermost also take all that lies beyond.
    static constexpr double leastExponent = -3;
    static constexpr double mostExponent = 3;

    std::array<double, 60> shares{};
    double least = 1;
    double most = 1;
    Steps steps;
};

/// At the point that these steps lead to.
Centrality centralityOf(const Trial& trial, Steps steps);

}  // namespace ipmscope
