#pragma once

#include <mutex>

#include "core/study/measure/region.hpp"
#include "core/study/runs/run.hpp"

namespace ipmscope {

/// For each datum, how far its noise moves a region's mean: a `Sensitivity`'s response.
using Response = std::shared_ptr<const std::vector<float>>;

/// For `Measuring::noise`.
Parameter rayNoiseParameter();

/// Why the run's means have no error bars, as a sentence; empty if they have.
std::string whyNoErrorBars(const Run& run);

/// Carries the noise of a run's data over to its image. Threads may share it, and then take turns. All that solves
/// throws InputError or Cancelled.
class ErrorBars {
public:
    /// `noise` is as in Measuring. The work begins with the first question.
    ErrorBars(const Run& run, std::optional<double> noise)
        : setup_(run.setup), solution_(run.solution), noise_(noise) {}

    /// One for each material; null for one that the region has no pixels of.
    std::vector<Response> responsesOf(const Region& region, const std::stop_token& stop);
    /// For each pixel, the root mean square of its changes under a few draws of the noise.
    std::vector<Field> pixelNoise(const std::stop_token& stop);
    std::string describeNoise(const std::stop_token& stop);

private:
    const Sensitivity& sensitivity(const std::stop_token& stop);

    Setup setup_;
    std::shared_ptr<const Array> solution_;
    std::optional<double> noise_;
    std::mutex mutex_;
    Prepared prepared_;
    std::unique_ptr<Sensitivity> sensitivity_;
};

/// The solution of the same problem by the same settings, but with half the penalty's weight: λ, or under `norm`, ρ
/// and η. Null if that does not end optimal. Throws InputError or Cancelled.
std::shared_ptr<const Array> solveAtHalfWeight(const Setup& setup, const std::stop_token& stop);

}  // namespace ipmscope
