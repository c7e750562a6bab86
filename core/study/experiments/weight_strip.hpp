#pragma once

#include "core/study/requests/request.hpp"

/// One problem's image at several weights of its penalty, to choose from by eye.
namespace ipmscope {

struct WeightImage {
    double weight = 0;
    /// One for each material.
    std::vector<Field> fields;
    /// The same, where the truth is known.
    Vector errors;
    bool isOptimal = false;
};

/// Around the setup's weight, which is the first; empty if it has none.
Vector weightsAround(const Setup& setup);

/// By the preset `quick`. Throws InputError or Cancelled.
WeightImage imageAtWeight(const Setup& setup, double weight, const std::stop_token& stop);

}  // namespace ipmscope
