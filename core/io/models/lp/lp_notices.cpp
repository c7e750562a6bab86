#include "core/io/models/lp/lp_notices.hpp"

#include <fmt/format.h>
#include <algorithm>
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

std::string noticeOfUse(const std::string& name, const LpUses& use) {
    if (use.inRow || use.inProduct || use.onRight > 1 ||
        (use.inObjective && (use.onRight > 0 || use.hasLower || use.hasUpper)))
        return {};
    if (use.onRight > 0)
        return inQuotes(name) + " is read as a variable, though it appears only once, on a right-hand side.";
    return inQuotes(name) + (use.inObjective ? " is read as a variable, though it appears only in the objective."
                                             : " is in neither the objective nor a constraint.");
}

/// Whoever lets a variable be negative may not know that it is at least 0 until Bounds says otherwise.
void noticeDefaultBounds(Model& model, const std::vector<LpUses>& uses) {
    std::vector<bool> reachesBelowZero(uses.size());
    for (std::size_t j = 0; j < uses.size(); ++j) reachesBelowZero[j] = model.upper[j] <= 0;
    for (const Triplet* entry : loneEntries(model)) {
        if (entry == nullptr || entry->value == 0) continue;
        const auto [least, most] =
            std::minmax({model.rowLower[entry->row] / entry->value, model.rowUpper[entry->row] / entry->value});
        if ((least < 0 && std::isfinite(least)) || (most <= 0 && least < most))
            reachesBelowZero[entry->column] = true;
    }
    noticeFirst(model, uses.size(), [&](std::size_t j) {
        const std::string& name = model.variableNames[j];
        return reachesBelowZero[j] && !uses[j].hasLower
                   ? fmt::format(
                         "{} still has the default lower bound 0. To allow negative values, write {} under Bounds.",
                         inQuotes(name), inQuotes(name + " >= -inf"))
                   : "";
    });
}

}  // namespace

void addLpNotices(Model& model, const std::vector<LpUses>& uses) {
    const std::vector<std::string>& names = model.variableNames;
    noticeFirst(model, names.size(), [&](std::size_t j) { return noticeOfUse(names[j], uses[j]); });
    std::unordered_map<std::string, std::size_t> byLetters;
    noticeFirst(model, names.size(), [&](std::size_t j) {
        const auto [first, isNew] = byLetters.emplace(lowerCase(names[j]), j);
        return isNew ? ""
                     : fmt::format("{} and {} are two variables, because names are case-sensitive.",
                                   inQuotes(names[first->second]), inQuotes(names[j]));
    });
    noticeFirst(model, names.size(), [&](std::size_t j) {
        const std::size_t slash = names[j].rfind('/');
        return slash == std::string::npos || !parseNumber(names[j].substr(slash + 1))
                   ? ""
                   : inQuotes(names[j]) + " is read as one name. To divide, put spaces around the '/'.";
    });
    noticeDefaultBounds(model, uses);
}

void takeGlpkConstant(std::string_view text, Model& model) {
    const std::size_t start = text.find(glpkConstantOpening);
    if (start == std::string_view::npos) return;
    const std::string_view rest = text.substr(start + glpkConstantOpening.size());
    const std::optional<double> constant = parseNumber(trim(rest.substr(0, rest.find('*'))));
    if (!constant || !std::isfinite(*constant)) return;
    model.constant += *constant;
    model.notices.push_back(
        fmt::format("The objective has the constant {}, taken from GLPK's comment 'constant term'.", *constant));
}

}  // namespace ipmscope
