#include "core/support/options.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/support/error.hpp"
#include "core/support/text.hpp"

namespace ipmscope {
namespace {

[[noreturn]] void reject(const std::string& name, std::string_view text, const std::string& rule) {
    throw InputError(fmt::format("--{} is {}, but must be {}", name, inQuotes(text), rule), name);
}

bool offers(const Parameter& parameter, std::string_view word) {
    return std::ranges::find(parameter.choices, word) != parameter.choices.end();
}

std::string numberRule(const Parameter& parameter) {
    if (parameter.isChoice()) return "one of " + join(parameter.choices, ", ");
    std::string rule = parameter.kind == Parameter::Kind::Integer ? "a whole number" : "a number";
    if (std::isfinite(parameter.least) && std::isfinite(parameter.most)) {
        rule += fmt::format(" from {} to {}", parameter.least, parameter.most);
    } else if (std::isfinite(parameter.least)) {
        rule += fmt::format(" of at least {}", parameter.least);
    }
    if (!parameter.choices.empty()) rule += ", or " + join(parameter.choices, " or ");
    return rule;
}

Value parseNumeric(const Parameter& parameter, std::string_view text) {
    const bool whole = parameter.kind == Parameter::Kind::Integer;
    const std::string word = lowerCase(trim(text));
    if (!whole && offers(parameter, word)) return word;
    const std::optional<double> value = parseNumber(text);
    if (!value || !std::isfinite(*value) || *value < parameter.least || *value > parameter.most ||
        (whole && *value != std::floor(*value)) || (parameter.isChoice() && !offers(parameter, word))) {
        const bool hasComma = text.find(',') != std::string_view::npos;
        reject(parameter.name, text, numberRule(parameter) + (hasComma ? ", written without commas" : ""));
    }
    if (whole) return static_cast<std::int64_t>(*value);
    return *value;
}

std::string parseSubset(const Parameter& parameter, std::string_view text) {
    const std::string lower = lowerCase(text);
    const std::vector<std::string_view> given = split(lower, ',');
    if (!std::ranges::all_of(given, [&](std::string_view word) { return offers(parameter, word); })) {
        reject(parameter.name, text, "one or more of " + join(parameter.choices, ","));
    }
    std::vector<std::string> chosen = parameter.choices;
    std::erase_if(chosen, [&](const std::string& word) { return std::ranges::find(given, word) == given.end(); });
    return join(chosen, ",");
}

}  // namespace

std::string toText(const Value& value) {
    if (const auto* flag = std::get_if<bool>(&value)) return *flag ? "true" : "false";
    if (const auto* integer = std::get_if<std::int64_t>(&value)) return std::to_string(*integer);
    if (const auto* real = std::get_if<double>(&value)) return exactText(*real);
    if (const auto* text = std::get_if<std::string>(&value)) return *text;
    return join(std::get<std::vector<std::string>>(value), ", ");
}

Value Parameter::parse(std::string_view text) const {
    std::string word = lowerCase(trim(text));
    switch (kind) {
    case Kind::Flag:
        if (word != "true" && word != "false") reject(name, text, "true or false");
        return word == "true";
    case Kind::Integer:
    case Kind::Real: return parseNumeric(*this, text);
    case Kind::Choice:
        if (!offers(*this, word) && !(takesOwn && word == ownChoice))
            reject(name, text, "one of " + join(choices, ", "));
        return word;
    case Kind::Subset: return parseSubset(*this, text);
    case Kind::Files: return std::vector{std::string(text)};
    case Kind::Text:
    case Kind::File: break;
    }
    if (check != nullptr) check(text);
    return std::string(text);
}

const Parameter* findParameter(const std::vector<Parameter>& parameters, std::string_view name) {
    const auto found = std::ranges::find(parameters, name, &Parameter::name);
    return found == parameters.end() ? nullptr : &*found;
}

const Value& Options::at(std::string_view name) const {
    const auto found = values_.find(name);
    if (found == values_.end()) throw InputError(fmt::format("--{} is needed", name), std::string(name));
    return found->second;
}

bool Options::flag(std::string_view name) const {
    return std::get<bool>(at(name));
}

int Options::integer(std::string_view name) const {
    return static_cast<int>(real(name));
}

double Options::real(std::string_view name) const {
    if (const auto* integer = std::get_if<std::int64_t>(&at(name))) return static_cast<double>(*integer);
    return std::get<double>(at(name));
}

std::string Options::text(std::string_view name) const {
    return toText(at(name));
}

std::vector<std::string> Options::texts(std::string_view name) const {
    if (!has(name)) return {};
    if (const auto* list = std::get_if<std::vector<std::string>>(&at(name))) return *list;
    return {text(name)};
}

bool Options::is(std::string_view name, std::string_view word) const {
    return has(name) && text(name) == word;
}

void addFallbacks(const std::vector<Parameter>& parameters, Options& options) {
    for (const Parameter& parameter : parameters) {
        if (parameter.fallback) options.setDefault(parameter.name, *parameter.fallback);
    }
}

std::vector<double> numbersIn(std::string_view text, const std::string& name, std::size_t count, char separator) {
    const std::vector<std::string_view> pieces = split(text, separator);
    std::vector<double> numbers;
    for (const std::string_view piece : pieces) {
        if (const auto number = parseNumber(piece); number && std::isfinite(*number)) numbers.push_back(*number);
    }
    if (pieces.size() != count || numbers.size() != count) {
        reject(name, text, fmt::format("{} numbers separated by '{}'", count, separator));
    }
    return numbers;
}

}  // namespace ipmscope
