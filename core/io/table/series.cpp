#include "core/io/table/series.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace ipmscope::table {
namespace {

template <class Test>
bool everyStep(Series values, const Test& holds) {
    return std::ranges::adjacent_find(values, [&](double a, double b) { return !holds(b - a); }) == values.end();
}

double meanStep(Series values) {
    return (values.back() - values.front()) / static_cast<double>(values.size() - 1);
}

}  // namespace

bool isMonotone(Series values) {
    return everyStep(values, [](double step) { return step > 0; }) ||
           everyStep(values, [](double step) { return step < 0; });
}

bool isEvenlySpaced(Series values) {
    if (values.size() < 3 || !isMonotone(values)) return false;
    const double step = meanStep(values);
    // A few numbers fall near a line by chance, and many do not.
    const double slack = std::abs(step) * (values.size() < 8 ? 0.01 : 0.4);
    for (std::size_t k = 0; k < values.size(); ++k) {
        if (!(std::abs(values.front() + static_cast<double>(k) * step - values[k]) <= slack)) return false;
    }
    return true;
}

bool isConsecutive(Series values) {
    return !values.empty() && values.front() == std::floor(values.front()) &&
           everyStep(values, [](double step) { return step == 1; });
}

bool isCount(Series values) {
    return isConsecutive(values) && (values.front() == 0 || values.front() == 1);
}

bool isAxis(Series values) {
    return isCount(values) || isEvenlySpaced(values) || (values.size() >= 8 && isMonotone(values));
}

std::string_view unitOfTurn(Series values) {
    if (values.size() < 3 || !isMonotone(values)) return {};
    const double span = std::abs(values.back() - values.front());
    const auto covers = [&](double turn) {
        return std::abs(span / turn - 1) < 0.005 ||
               std::abs((span + std::abs(meanStep(values))) / turn - 1) < 0.005;
    };
    if (covers(180) || covers(360)) return "deg";
    return covers(std::numbers::pi) || covers(2 * std::numbers::pi) ? "rad" : "";
}

}  // namespace ipmscope::table
