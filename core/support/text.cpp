#include "core/support/text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>
#include <utility>

#include "core/support/decimal.hpp"

namespace ipmscope {
namespace {

constexpr std::string_view blanks = " \t\r\n\f\v";

std::string shiftLetters(std::string_view text, char from, char to) {
    std::string result(text);
    for (char& letter : result) {
        if (letter >= from && letter < from + 26) letter = static_cast<char>(letter - from + to);
    }
    return result;
}

}  // namespace

std::string_view trim(std::string_view text) {
    const std::size_t first = text.find_first_not_of(blanks);
    if (first == std::string_view::npos) return {};
    return text.substr(first, text.find_last_not_of(blanks) - first + 1);
}

std::string lowerCase(std::string_view text) {
    return shiftLetters(text, 'A', 'a');
}

std::string upperCase(std::string_view text) {
    return shiftLetters(text, 'a', 'A');
}

std::vector<std::string_view> split(std::string_view text, char separator) {
    std::vector<std::string_view> pieces;
    for (std::size_t end = 0; end != std::string_view::npos;) {
        end = text.find(separator);
        pieces.push_back(trim(text.substr(0, end)));
        text.remove_prefix(end == std::string_view::npos ? text.size() : end + 1);
    }
    return pieces;
}

std::vector<std::string_view> words(std::string_view text) {
    std::vector<std::string_view> found;
    for (std::size_t begin = text.find_first_not_of(blanks); begin != std::string_view::npos;) {
        const std::size_t end = text.find_first_of(blanks, begin);
        found.push_back(text.substr(begin, end - begin));
        begin = text.find_first_not_of(blanks, end);
    }
    return found;
}

std::string join(const std::vector<std::string>& pieces, std::string_view separator) {
    std::string text;
    for (const std::string& piece : pieces) {
        if (&piece != pieces.data()) text += separator;
        text += piece;
    }
    return text;
}

std::vector<std::string> nearestWords(std::string_view word, std::vector<std::string> known, std::size_t count) {
    // Levenshtein's distance, with one row of its table.
    const auto distance = [&](const std::string& other) {
        std::vector<std::size_t> row(other.size() + 1);
        std::iota(row.begin(), row.end(), 0);
        for (const char letter : word) {
            std::size_t diagonal = row[0]++;
            for (std::size_t k = 1; k < row.size(); ++k) {
                const std::size_t replaced = diagonal + (letter == other[k - 1] ? 0 : 1);
                diagonal = std::exchange(row[k], std::min({replaced, row[k] + 1, row[k - 1] + 1}));
            }
        }
        // What begins a name, or adds to it, is nearer than its length shows.
        const bool shareStart =
            std::min(word.size(), other.size()) > 2 && (other.starts_with(word) || word.starts_with(other));
        return shareStart ? std::min<std::size_t>(row.back(), 2) : row.back();
    };
    std::ranges::stable_sort(known, {}, distance);
    known.resize(std::min(count, known.size()));
    return known;
}

std::optional<double> parseNumber(std::string_view text) {
    text = trim(text);
    if (const auto value = parseDecimal(text)) return value;

    constexpr std::string_view typographicMinus = "−";
    std::string plain(text);
    if (plain.starts_with('+') && !plain.starts_with("+-")) plain.erase(0, 1);
    if (plain.starts_with(typographicMinus)) plain.replace(0, typographicMinus.size(), 1, '-');
    std::ranges::replace_if(
        plain, [](char letter) { return letter == 'd' || letter == 'D'; }, 'e');
    return parseDecimal(plain);
}

std::string exactText(double value) {
    return fmt::format("{}", value);
}

std::string grouped(long long count) {
    std::string digits = std::to_string(count);
    const std::size_t leading = count < 0 ? 4 : 3;
    for (std::size_t end = digits.size(); end > leading; end -= 3) digits.insert(end - 3, 1, ',');
    return digits;
}

std::string inQuotes(std::string_view text) {
    constexpr std::size_t longest = 60;
    std::size_t length = std::min(text.size(), longest);
    // Cut between characters, not inside a UTF-8 sequence.
    while (length > 0 && length < text.size() && (static_cast<unsigned char>(text[length]) & 0xC0U) == 0x80)
        --length;
    std::string shown(text.substr(0, length));
    std::ranges::replace_if(
        shown, [](unsigned char letter) { return letter < ' '; }, ' ');
    return "'" + shown + (length < text.size() ? "…'" : "'");
}

}  // namespace ipmscope
