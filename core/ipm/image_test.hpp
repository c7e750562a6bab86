#pragma once

#include "core/ipm/observer.hpp"
#include "core/ipm/problem.hpp"

/// The outer test of `imageTol`: the paper's idea for inner solves, to stop once what matters stops changing.
namespace ipmscope {

ImageMove moveOf(const Problem& problem, const Trial& trial, long long innerIterations);

/// How far the image moved in the last part of all the work, and at least in the last step. One step alone would
/// mislead where a short solve has left most of the way undone.
double distanceAfter(const std::vector<ImageMove>& moves);

/// Once the record has the rest of its figures.
bool hasImageSettled(const Problem& problem, const OuterRecord& record, double imageTol);

}  // namespace ipmscope
