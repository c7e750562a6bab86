#pragma once

#include "core/problems/tomography/tomography_problem.hpp"

namespace ipmscope {

struct WeightGuess {
    double usual;
    /// The best image's weight over the one that best predicts views. It has more views to balance, and wants more
    /// smoothing than its projections do.
    double overPredicting;
};

using PoseWithWeight = std::function<std::unique_ptr<Instance>(TomographyData data, double lambda)>;

/// Leaves views out, and looks from the usual one on for the weight whose image predicts them best. The curve and a
/// notice go into the data's description. Throws InputError if there are too few views, and Cancelled.
double chooseWeight(TomographyData& data, WeightGuess guess, const PoseWithWeight& pose,
                    const std::stop_token& stop);

}  // namespace ipmscope
