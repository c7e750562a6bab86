#pragma once

#include "core/ipm/direction.hpp"
#include "core/ipm/records.hpp"

namespace ipmscope {

/// The extremes of Δt/t and Δs/s, zero included. They give both the steps and M_x, M_s.
struct Ratios {
    double leastT = 0;
    double mostT = 0;
    double leastS = 0;
    double mostS = 0;

    Ratios& operator+=(const Ratios& other);
    double Mx() const;
    double Ms() const;
};

/// The sums over a trial point that its indicators need.
struct TrialSums {
    double complementarity = 0;
    double squaredDualInf = 0;

    TrialSums& operator+=(const TrialSums& other) {
        complementarity += other.complementarity;
        squaredDualInf += other.squaredDualInf;
        return *this;
    }
};

Ratios ratiosOf(const Trial& trial);

/// 0.995 of the way to the boundary, or of the full step if that is nearer.
Steps stepsOf(const Trial& trial, const Ratios& ratios, bool common);

/// Those steps, which it also fills in, with M_x and M_s.
Steps recordSteps(const Trial& trial, const Ratios& ratios, bool commonStep, InnerRecord& record);

/// Evaluates the indicators by vector operations alone, from the products that the direction carries.
class IndicatorMeter {
public:
    /// Fills in the infeasibilities, μ, the steps, M_x and M_s.
    void measure(const Trial& trial, bool commonStep, InnerRecord& record);
    /// Fills in the infeasibilities and μ after the given steps.
    void measureAt(const Trial& trial, Steps steps, InnerRecord& record);

private:
    /// The first of two passes over the pairs, since the second needs the steps.
    Ratios noteChanges(const Trial& trial);
    void sumUp(const Trial& trial, Steps steps, InnerRecord& record);
    TrialSums generalSums(const Trial& trial, Steps steps);

    /// Δt and then Δs, unless the bounds are just x ≥ 0.
    Vector changes_;
    Vector scratch_;
};

/// Sets each `var` of the newest record: the mean of the last `window` relative changes, once there are as many.
void addVariations(std::span<InnerRecord> history, int window);

/// One term of a `var`.
double relativeChange(double before, double after);

}  // namespace ipmscope
