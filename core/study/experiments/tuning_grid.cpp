#include "core/study/experiments/tuning_grid.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace ipmscope {

TuningAxis::TuningAxis(std::string name, Vector ladder, double first, double last, double floor)
    : name_(std::move(name)),
      ladder_(std::move(ladder)),
      first_(first),
      last_(last),
      floor_(floor),
      values_(std::ranges::lower_bound(ladder_, first), std::ranges::upper_bound(ladder_, last)) {}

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
                           name_, value, value == values_.back() ? "larger" : "smaller");
    }
    if (hasGrown()) {
        const bool rose = values_.back() > last_;
        return fmt::format(" At first the search leaned to {} = {}, on the edge of its grid, so it went on to {}.",
                           name_, rose ? last_ : first_, rose ? values_.back() : values_.front());
    }
    if (value != values_.front()) return {};
    return fmt::format(" {} = {} is on the grid's edge, but no solve can stop before iteration {} anyway.", name_,
                       value, floor_);
}

TuningAxis epsAxis() {
    return {"ε", {1e-5, 1e-4, 3e-4, 0.001, 0.003, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 100}, 0.001, 0.5};
}

TuningAxis itstartAxis(int window) {
    return {"itstart", {1, 2, 3, 5, 10, 15, 25, 40, 60, 100, 200, 400}, 5, 25, window + 1.0};
}

}  // namespace ipmscope
