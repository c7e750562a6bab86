#include "core/system/shell.hpp"

#include <algorithm>
#include <map>

namespace ipmscope::os {
namespace {

const std::map<char, std::string_view> promptSymbols{{'\n', "␊"}, {'\r', "␍"}, {'"', "❞"}};

std::string replaced(std::string_view text, const std::map<char, std::string_view>& replacements) {
    std::string result;
    for (const char& letter : text)
        result += replacements.contains(letter) ? replacements.at(letter) : std::string_view(&letter, 1);
    return result;
}

std::string singleQuoted(std::string_view text) {
    return std::string("'").append(replaced(text, {{'\'', R"('\'')"}})).append("'");
}

bool needsNoQuotes(const std::string& text, std::string_view plainMarks) {
    return !text.empty() && std::ranges::all_of(text, [&](char letter) {
        return (letter >= '0' && letter <= '9') || (letter >= 'A' && letter <= 'Z') ||
               (letter >= 'a' && letter <= 'z') || plainMarks.find(letter) != std::string_view::npos;
    });
}

}  // namespace

const std::string_view printfOpening = R"("$(printf %b )";
const std::string_view printfClosing = R"x()")x";
const std::string_view lastNewline = R"("${IFS#??}")";

std::string posixWord(const std::string& text) {
    if (needsNoQuotes(text, "_-+=.,:/")) return text;
    if (text.find_first_of("\n\r") == std::string::npos) return singleQuoted(text);
    const std::size_t end = text.find_last_not_of('\n') + 1;
    const std::string escaped = replaced(text.substr(0, end), {{'\\', R"(\\)"}, {'\n', R"(\n)"}, {'\r', R"(\r)"}});
    std::string word = std::string(printfOpening).append(singleQuoted(escaped)).append(printfClosing);
    for (std::size_t k = end; k < text.size(); ++k) word += lastNewline;
    return word;
}

std::string promptWord(const std::string& text) {
    if (needsNoQuotes(text, "_-+.:/\\")) return text;
    std::string word = "\"";
    std::size_t backslashes = 0;
    for (const char letter : replaced(text, promptSymbols)) {
        // The prompt expands %NAME% unless the name has quotes in it. Backslashes are halved before a quote.
        if (letter == '%') {
            word.append(backslashes, '\\').append(R"("%")");
        } else {
            word += letter;
        }
        backslashes = letter == '\\' ? backslashes + 1 : 0;
    }
    return word.append(backslashes, '\\') + '"';
}

void restoreSymbols(char* argument) {
    std::string text = argument;
    for (const auto& [letter, symbol] : promptSymbols) {
        for (std::size_t at = text.find(symbol); at != std::string::npos; at = text.find(symbol, at))
            text.replace(at, symbol.size(), 1, letter);
    }
    std::copy_n(text.c_str(), text.size() + 1, argument);
}

}  // namespace ipmscope::os
