#pragma once

#include "core/ipm/rules/named_rule.hpp"
#include "core/study/sweeps/sweep.hpp"

namespace ipmscope {

/// The values of an option that Tune tries: a part of a ladder, which grows where the best lies at its end.
class TuningAxis {
public:
    TuningAxis(const TunedOption& option, const SolverSettings& settings);

    const std::string& name() const { return name_; }
    const Vector& values() const { return values_; }
    /// The value next to this one on the way back to the first grid; absent for one of that grid.
    std::optional<double> inwardOf(double value) const;
    /// Takes the next rung, if `value` lies at an end and there is one.
    bool growBeyond(double value);
    /// Whether there is anything untried beyond `value`.
    bool isOpenEnd(double value) const;
    bool hasGrown() const { return values_.front() < first_ || values_.back() > last_; }
    /// What the user should know about the ends, given the advice; it may be nothing.
    std::string remarkOn(double value) const;

private:
    std::string name_;
    Vector ladder_;
    double first_;
    double last_;
    double floor_;
    Vector values_;
};

/// Throws InputError if there are none.
std::vector<TuningAxis> axesToTune(const Setup& setup);

/// Such as "ε = 0.01, itstart = 5".
std::string equationsOf(const Options& values);

}  // namespace ipmscope
