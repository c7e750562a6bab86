#include "core/problems/explicit/model_edits.hpp"

#include <fmt/format.h>

#include <cmath>

#include "core/io/models/lp/lp_writer.hpp"
#include "core/problems/explicit/explicit_family.hpp"
#include "core/support/error.hpp"
#include "core/support/text.hpp"

namespace ipmscope {

Model editedModel(const Dataset& data, const Options& options) {
    Model model = modelOf(data);
    const std::optional<std::string> edits = modelOptions().read(options).edit;
    if (!edits) return model;
    const std::map<std::string_view, std::vector<double>*> parts{{"c", &model.c},
                                                                 {"rl", &model.rowLower},
                                                                 {"ru", &model.rowUpper},
                                                                 {"lb", &model.lower},
                                                                 {"ub", &model.upper}};
    for (const std::string_view edit : split(*edits, ',')) {
        const std::vector<std::string_view> sides = split(edit, '=');
        const std::size_t digits = std::min(sides.front().find_first_of("0123456789"), sides.front().size());
        const auto part = parts.find(sides.front().substr(0, digits));
        const double index = parseNumber(sides.front().substr(digits)).value_or(0);
        const double value = parseNumber(sides.back()).value_or(HUGE_VAL);
        if (sides.size() != 2 || part == parts.end() || index < 1 ||
            index > static_cast<double>(part->second->size()) || index != std::floor(index) ||
            !std::isfinite(value)) {
            throw InputError(
                fmt::format(
                    "--edit has {}, but each change must read like c1=2.5, with c, lb or ub and one of the {} "
                    "variables, or rl or ru and one of the {} rows",
                    inQuotes(edit), model.c.size(), model.rowLower.size()),
                "edit");
        }
        (*part->second)[static_cast<std::size_t>(index) - 1] = value;
    }
    return model;
}

std::optional<std::string> editedText(const Dataset& data, const Options& options) {
    std::size_t numbers = 0;
    for (const auto& [name, matrix] : data.sparse) numbers += matrix.entries.size() + matrix.rows + matrix.columns;
    if (numbers > longestEditableText) return std::nullopt;
    const Model model = editedModel(data, options);
    const std::vector<std::string> source = data.lines("source");
    std::string text = source.empty() ? lpText(model) : withNumbersOf(model, join(source, "\n"));
    return text.size() <= 2 * longestEditableText ? std::optional(std::move(text)) : std::nullopt;
}

std::string withEdit(const std::string& edits, const std::string& entry, double value) {
    std::vector<std::string> kept;
    for (const std::string_view edit : split(edits, ',')) {
        if (!edit.empty() && split(edit, '=').front() != entry) kept.emplace_back(edit);
    }
    kept.push_back(fmt::format("{}={:.4g}", entry, value));
    return join(kept, ",");
}

}  // namespace ipmscope
