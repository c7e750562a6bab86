#pragma once

#include "core/problems/explicit/standard_form.hpp"

namespace ipmscope {

/// Mehrotra's start: least-squares x and y, with t and s shifted until they are positive and well centred. x itself
/// is not shifted, so it may lie outside its bounds.
/// Costs above `mostCost` are taken for penalties that the optimum avoids.
Point mehrotraStart(const StandardForm& form, const BoundPairs& pairs, double mostCost = infinity);

}  // namespace ipmscope
