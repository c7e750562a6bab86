#pragma once

#include "core/study/sweeps/sweep.hpp"

/// From the lists that a user gives to the base and the axes of a sweep.
namespace ipmscope {

/// With the first value of each option that is not a rule's, which the problem may need, and which may choose the
/// rule. Throws InputError or Cancelled.
Setup baseOfSweep(const Request& request, const std::vector<SweepAxis>& axes, const std::stop_token& stop);

/// On the options and axes without effect, unless an axis may give them one, as a choice of rule does.
std::vector<std::string> idleOptionNotices(const Setup& setup, const std::vector<SweepAxis>& axes);

/// Where only options of rules are varied, the rule's own come first, each with its one value if it has no list.
std::vector<SweepAxis> withRulesOwn(const std::vector<SweepAxis>& given, const Setup& setup);

}  // namespace ipmscope
