#include "core/ipm/rules/indicators_rule.hpp"

#include <algorithm>

namespace ipmscope {

bool IndicatorsRule::stops(History history, const SolveContext& context) const {
    const InnerRecord& newest = history.back();
    if (newest.inner < std::max(itstart_, window_ + 1)) return false;
    const auto exists = [&](Quantity var) { return newest[indicatorOf(var).of].has_value(); };
    const auto blocks = [&](Quantity var) { return exists(var) && !isSettled(var, newest, context); };
    // With nothing to watch there is no evidence for stopping.
    return std::ranges::any_of(chosen_, exists) && std::ranges::none_of(chosen_, blocks);
}

std::optional<int> IndicatorsRule::needsIndicatorsFrom() const {
    return std::max(1, itstart_ - window_);
}

std::vector<Quantity> IndicatorsRule::unsettled(const InnerRecord& record, const SolveContext& context) const {
    std::vector<Quantity> found = chosen_;
    std::erase_if(found,
                  [&](Quantity var) { return !record[indicatorOf(var).of] || isSettled(var, record, context); });
    return found;
}

bool IndicatorsRule::isSettled(Quantity var, const InnerRecord& record, const SolveContext& context) const {
    return record[var] && *record[var] < eps_ * context.tightening;
}

}  // namespace ipmscope
