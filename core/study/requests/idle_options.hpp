#pragma once

#include "core/study/requests/request.hpp"

namespace ipmscope {

/// Why no value of this option would change the run, as a sentence; empty if one might.
std::string whyIdle(const Setup& setup, const std::string& option);

/// For an option of the rule, the value that all lower ones act as; absent if there is none.
std::optional<double> floorOf(const Setup& setup, const std::string& option);

/// A sentence for each option that the user has chosen and that has no effect.
std::vector<std::string> idleOptionNotices(const Setup& setup);

}  // namespace ipmscope
