#include "core/io/models/lp/lp_notices.hpp"

#include <fmt/format.h>
#include <cmath>
#include <unordered_map>

#include "core/support/text.hpp"

namespace ipmscope {
namespace {

/// One notice for a kind of slip, about the first that has it.
template <class Describe>
void noticeFirst(Model& model, std::size_t count, const Describe& describe) {
    for (std::size_t k = 0; k < count; ++k) {
        if (std::string notice = describe(k); !notice.empty()) return model.notices.push_back(std::move(notice));
    }
}

/// For each row with one entry, that entry.
std::vector<const Triplet*> loneEntries(const Model& model) {
    std::vector<std::size_t> counts(model.rowLower.size());
    std::vector<const Triplet*> lone(counts.size());
    for (const Triplet& entry : model.A) lone[entry.row] = ++counts[entry.row] == 1 ? &entry : nullptr;
    return lone;
}

}  // namespace

void addLpNotices(Model& model, std::size_t used) {
    const std::vector<std::string>& names = model.variableNames;
    noticeFirst(model, names.size() - used, [&](std::size_t k) {
        return fmt::format("The variable {} is in neither the objective nor a constraint.",
                           inQuotes(names[used + k]));
    });
    std::unordered_map<std::string, std::size_t> byLetters;
    noticeFirst(model, names.size(), [&](std::size_t j) {
        const auto [first, isNew] = byLetters.emplace(lowerCase(names[j]), j);
        return isNew ? ""
                     : fmt::format("{} and {} are two variables.", inQuotes(names[first->second]),
                                   inQuotes(names[j]));
    });
    noticeFirst(model, names.size(), [&](std::size_t j) {
        const std::size_t slash = names[j].rfind('/');
        return slash == std::string::npos || !parseNumber(names[j].substr(slash + 1))
                   ? ""
                   : inQuotes(names[j]) + " is read as one name. To divide, put blanks round the '/'.";
    });
    noticeFirst(model, names.size(), [&](std::size_t j) {
        return model.lower[j] != 0 || model.upper[j] >= 0
                   ? ""
                   : inQuotes(names[j]) +
                         " has a negative upper bound, and still the lower bound 0; -inf lifts that.";
    });
    const std::vector<const Triplet*> lone = loneEntries(model);
    noticeFirst(model, lone.size(), [&](std::size_t i) {
        const bool asksForLess = lone[i] != nullptr && lone[i]->value == 1 && model.lower[lone[i]->column] == 0 &&
                                 model.rowLower[i] < 0 && std::isfinite(model.rowLower[i]);
        return asksForLess
                   ? fmt::format("{} is at least 0, whatever the constraint {} allows; Bounds can lift that.",
                                 inQuotes(names[lone[i]->column]), inQuotes(model.rowNames[i]))
                   : "";
    });
}

void takeGlpkConstant(std::string_view text, Model& model) {
    constexpr std::string_view opening = "\\* constant term = ";
    const std::size_t start = text.find(opening);
    if (start == std::string_view::npos) return;
    const std::string_view rest = text.substr(start + opening.size());
    const std::optional<double> constant = parseNumber(trim(rest.substr(0, rest.find('*'))));
    if (!constant || !std::isfinite(*constant)) return;
    model.constant += *constant;
    model.notices.push_back(
        fmt::format("The objective has the constant {}, which GLPK's comment gives.", *constant));
}

}  // namespace ipmscope
