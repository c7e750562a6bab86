#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace ipmscope {

std::string_view trim(std::string_view text);
std::string lowerCase(std::string_view text);
std::string upperCase(std::string_view text);

/// The trimmed pieces between separators, empty ones included.
std::vector<std::string_view> split(std::string_view text, char separator);
/// The runs of characters between blanks.
std::vector<std::string_view> words(std::string_view text);
std::string join(const std::vector<std::string>& pieces, std::string_view separator);

/// The `count` of `known` that take the fewest edits to reach from `word`, the nearest first.
std::vector<std::string> nearestWords(std::string_view word, std::vector<std::string> known, std::size_t count);

/// The first halves of a table of pairs.
template <class Table>
std::vector<std::string> namesIn(const Table& table) {
    std::vector<std::string> names;
    names.reserve(table.size());
    for (const auto& entry : table) names.emplace_back(entry.first);
    return names;
}

/// The whole of `text` as a number, in any locale. Takes a leading +, a typographic minus, Fortran's D
/// exponent, "inf" and "nan".
std::optional<double> parseNumber(std::string_view text);
/// The shortest text that reads back as the same number.
std::string exactText(double value);
/// 1234567 as "1,234,567".
std::string grouped(long long count);
/// A user's text for a message: in quotes, cut short, and without control characters.
std::string inQuotes(std::string_view text);

}  // namespace ipmscope
