#include "core/support/decimal.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <cstdlib>
#include <string>

namespace ipmscope {
namespace {

bool skipOneOf(std::string_view& text, std::string_view letters) {
    const bool isThere = !text.empty() && letters.find(text.front()) != std::string_view::npos;
    if (isThere) text.remove_prefix(1);
    return isThere;
}

std::string_view takeDigits(std::string_view& text) {
    const std::string_view digits = text.substr(0, text.find_first_not_of("0123456789"));
    text.remove_prefix(digits.size());
    return digits;
}

std::optional<double> wholeByStrtod(const std::string& text) {
    char* end = nullptr;
    const double value = std::strtod(text.c_str(), &end);
    return end == text.c_str() + text.size() ? std::optional(value) : std::nullopt;
}

}  // namespace

std::optional<double> parseDecimal(std::string_view text) {
#ifdef __cpp_lib_to_chars
    double value = 0;
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
    if (error != std::errc() || end != text.data() + text.size()) return std::nullopt;
    return value;
#else
    return parseDecimalByStrtod(text);
#endif
}

std::optional<double> parseDecimalByStrtod(std::string_view text) {
    std::string plain = skipOneOf(text, "-") ? "-" : "";
    if (text.find_first_of("iInN") == 0) return wholeByStrtod(plain.append(text));

    // The decimal mark is the locale's, so strtod gets none: 1.25e1 becomes 125e-1.
    const std::string_view whole = takeDigits(text);
    const std::string_view fraction = skipOneOf(text, ".") ? takeDigits(text) : "";
    if (whole.empty() && fraction.empty()) return std::nullopt;
    plain.append(whole).append(fraction);
    long long exponent = 0;
    if (skipOneOf(text, "eE")) {
        const int sign = text.starts_with('-') ? -1 : 1;
        skipOneOf(text, "+-");
        const std::string_view digits = takeDigits(text);
        if (digits.empty()) return std::nullopt;
        for (const char digit : digits) exponent = std::min(10 * exponent + (digit - '0'), 1LL << 50);
        exponent *= sign;
    }
    if (!text.empty()) return std::nullopt;
    const bool isZero = plain.find_first_of("123456789") == std::string::npos;
    const auto value = wholeByStrtod(plain + "e" + std::to_string(exponent - std::ssize(fraction)));
    return value && std::isfinite(*value) && (*value != 0 || isZero) ? value : std::nullopt;
}

}  // namespace ipmscope
