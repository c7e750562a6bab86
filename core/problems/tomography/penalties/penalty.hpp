#pragma once

#include "core/problems/tomography/tomography_problem.hpp"

namespace ipmscope {

/// The options that choose the penalty and its weights.
std::vector<Parameter> penaltyParameters();

/// The problem that `options` pose for these data. It sets the weights that are missing or left to it, which for
/// the weight "auto" takes several rough solves. Throws InputError or Cancelled.
std::unique_ptr<Instance> makeTomography(TomographyData data, Options& options, const std::stop_token& stop = {});

}  // namespace ipmscope
