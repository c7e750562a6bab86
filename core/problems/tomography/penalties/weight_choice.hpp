#pragma once

#include "core/problems/tomography/tomography_problem.hpp"

namespace ipmscope {

using PoseWithWeight = std::function<std::unique_ptr<Instance>(TomographyData data, double lambda)>;

/// Leaves views out, and looks from `usual` on for the weight whose image predicts them best. The curve and a
/// notice go into the data's description. Throws InputError if there are too few views, and Cancelled.
double chooseWeight(TomographyData& data, double usual, const PoseWithWeight& pose, const std::stop_token& stop);

}  // namespace ipmscope
