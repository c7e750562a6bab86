#pragma once

#include <algorithm>

#include "core/support/options.hpp"

/// An option's value as the type that the code works with, and back.
///
/// A choice is an enum. Beside it stands `wordsOf(Enum)`, which gives its words in the same order.
namespace ipmscope {

/// A number, or "auto" for one that is to be found from the data.
struct NumberOrAuto {
    std::optional<double> number{};

    bool isAuto() const { return !number; }
};

template <class Enum>
std::string wordOf(Enum choice) {
    return wordsOf(choice).at(static_cast<std::size_t>(choice));
}

template <class Enum>
std::optional<Enum> choiceNamed(std::string_view word) {
    const std::vector<std::string> words = wordsOf(Enum());
    const auto found = std::ranges::find(words, word);
    return found == words.end() ? std::nullopt : std::optional(static_cast<Enum>(found - words.begin()));
}

/// A text that stands for another type is parsed, and throws InputError if it is no value of the parameter.
template <class Type>
Type valueAs(const Parameter& parameter, const Value& given) {
    const auto* text = std::get_if<std::string>(&given);
    if constexpr (std::is_same_v<Type, std::string>) {
        return toText(given);
    } else if constexpr (std::is_enum_v<Type>) {
        return choiceNamed<Type>(toText(parameter.parse(toText(given)))).value();
    } else if constexpr (std::is_same_v<Type, NumberOrAuto>) {
        return text != nullptr && *text == "auto" ? Type() : Type{valueAs<double>(parameter, given)};
    } else {
        const Value value = text != nullptr ? parameter.parse(*text) : given;
        if constexpr (std::is_same_v<Type, int> || std::is_same_v<Type, double>) {
            const auto* whole = std::get_if<std::int64_t>(&value);
            return whole != nullptr ? static_cast<Type>(*whole) : static_cast<Type>(std::get<double>(value));
        } else {
            return std::get<Type>(value);
        }
    }
}

template <class Type>
Value asValue(const Type& typed) {
    if constexpr (std::is_enum_v<Type>) {
        return wordOf(typed);
    } else if constexpr (std::is_same_v<Type, NumberOrAuto>) {
        return typed.number ? Value(*typed.number) : Value("auto");
    } else {
        return typed;
    }
}

/// The parameter's value among options that are given as they are typed, or else its fallback.
template <class Type>
Type valueAmong(const std::map<std::string, std::string>& typed, const Parameter& parameter) {
    const auto given = typed.find(parameter.name);
    return valueAs<Type>(parameter,
                         given != typed.end() ? parameter.parse(given->second) : parameter.fallback.value());
}

}  // namespace ipmscope
