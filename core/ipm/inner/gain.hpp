#pragma once

#include <span>

#include "core/ipm/records.hpp"
#include "core/ipm/settings.hpp"
#include "core/support/options.hpp"

/// What an inner solve has gained for the outer method, and whether going on still pays. docs/method.md has the
/// formulas, and docs/constants.md the measurements behind the constants.
namespace ipmscope {

constexpr int newestPayoff = 2;
Parameter payoffVersionParameter();
int payoffVersionOf(const SolverSettings& settings);

/// The two parts of the payoff at the newest record.
struct Payoff {
    /// From how much the gain has moved of late.
    double ofMovement = 0;
    /// From the residual that is left: a predictor's gain often rests before it rises.
    double ofResidual = 0;

    double total() const { return ofMovement + ofResidual; }
};

/// Absent without bounds, where there is no μ to gain on, or if the record has no indicators.
std::optional<double> gainOf(const InnerRecord& record, const SolveContext& context);

/// Absent unless the last few records all have a gain.
std::optional<Payoff> payoffOf(std::span<const InnerRecord> history, const SolveContext& context,
                               int version = newestPayoff);

/// Sets the gain and the payoff of the newest record.
void addGain(std::span<InnerRecord> history, const SolveContext& context, int version = newestPayoff);

}  // namespace ipmscope
