#include "core/problems/remedy.hpp"

#include <fmt/format.h>

namespace ipmscope {
namespace {

std::string asPercent(double share) {
    return share < 0.1 ? fmt::format("{:.2g}%", 100 * share) : fmt::format("{:.0f}%", 100 * share);
}

}  // namespace

Remedy Remedy::tried(const Doubt& doubt, Outcome outcome, Measure measure) {
    std::string reason =
        fmt::format("{} went from {} to {}.", measure.name, asPercent(measure.before), asPercent(measure.after));
    return {doubt.kind, doubt.remedy, outcome, std::move(reason), std::move(measure)};
}

Remedy Remedy::unmeasured(const Doubt& doubt, Outcome outcome, const std::string& reason) {
    return {doubt.kind, doubt.remedy, outcome, reason + "."};
}

std::string Remedy::sentence() const {
    return fmt::format("{}{}: {}", verbOf(outcome), flagsOfRemedy(options), reason);
}

std::vector<std::string> wordsOf(Remedy::Outcome /*any*/) {
    return {"kept", "rejected", "not_tried"};
}

const char* verbOf(Remedy::Outcome outcome) {
    if (outcome == Remedy::Outcome::Kept) return "Kept";
    return outcome == Remedy::Outcome::Rejected ? "Rejected" : "Did not try";
}

}  // namespace ipmscope
