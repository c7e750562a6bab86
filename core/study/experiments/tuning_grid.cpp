#include "core/study/experiments/tuning_grid.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace ipmscope {

TuningAxis::TuningAxis(const TunedOption& option, const SolverSettings& settings)
    : name_(option.name),
      ladder_(option.ladder),
      first_(option.first),
      last_(option.last),
      floor_(option.floor != nullptr ? option.floor(settings) : 0),
      values_(std::ranges::lower_bound(ladder_, first_), std::ranges::upper_bound(ladder_, last_)) {}

std::optional<double> TuningAxis::inwardOf(double value) const {
    if (value >= first_ && value <= last_) return std::nullopt;
    return *(std::ranges::find(values_, value) + (value < first_ ? 1 : -1));
}

bool TuningAxis::isOpenEnd(double value) const {
    return value == values_.back() || (value == values_.front() && value > floor_);
}

bool TuningAxis::growBeyond(double value) {
    if (!isOpenEnd(value) || value == ladder_.front() || value == ladder_.back()) return false;
    const auto rung = std::ranges::find(ladder_, value);
    const double next = value == values_.back() ? rung[1] : rung[-1];
    values_.insert(std::ranges::lower_bound(values_, next), next);
    return true;
}

std::string TuningAxis::remarkOn(double value) const {
    if (isOpenEnd(value)) {
        return fmt::format(" {} = {} lies on the edge of all that Tune tries, so a {} one may do better still.",
                           labelOf(name_), value, value == values_.back() ? "larger" : "smaller");
    }
    if (hasGrown()) {
        const bool rose = values_.back() > last_;
        return fmt::format(" At first the search leaned to {} = {}, on the edge of its grid, so it went on to {}.",
                           labelOf(name_), rose ? last_ : first_, rose ? values_.back() : values_.front());
    }
    if (value != values_.front()) return {};
    return fmt::format(" {} = {} is on the grid's edge, but no solve can stop before iteration {} anyway.",
                       labelOf(name_), value, floor_);
}

}  // namespace ipmscope
