#include "core/ipm/records.hpp"

#include <algorithm>

namespace ipmscope {

const Indicator& indicatorOf(Quantity var) {
    return *std::ranges::find(allIndicators, var, &Indicator::var);
}

std::string stopReasonName(StopReason reason, const std::string& rule) {
    return reason == StopReason::Rule ? rule : std::string(stopReasonNames.at(static_cast<std::size_t>(reason)));
}

std::string statusName(Status status) {
    return std::string(statusNames.at(static_cast<std::size_t>(status)));
}

}  // namespace ipmscope
