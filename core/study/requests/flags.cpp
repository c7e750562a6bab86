#include "core/study/requests/flags.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "core/io/file.hpp"
#include "core/study/requests/request.hpp"
#include "core/study/requests/solver_options.hpp"
#include "core/support/error.hpp"
#include "core/support/text.hpp"

namespace ipmscope {
namespace {

/// Reads shell words from left to right.
class WordReader {
public:
    explicit WordReader(std::string_view text) : whole_(text), rest_(text) {}

    std::optional<std::string> next(bool hasComments) {
        while (isAtBlank()) rest_.remove_prefix(1);
        if (rest_.empty() || (hasComments && rest_.front() == '#')) return std::nullopt;
        std::string word;
        while (!rest_.empty() && !isAtBlank()) word += piece();
        return word;
    }

private:
    bool isAtBlank() const {
        return !rest_.empty() && std::isspace(static_cast<unsigned char>(rest_.front())) != 0;
    }

    bool skip(std::string_view start) {
        if (!rest_.starts_with(start)) return false;
        rest_.remove_prefix(start.size());
        return true;
    }

    char takeLetter() {
        if (rest_.empty()) throw InputError("a quote is not closed in " + inQuotes(whole_));
        return std::exchange(rest_, rest_.substr(1)).front();
    }

    std::string piece() {
        if (skip(os::lastNewline)) return "\n";
        if (skip(os::printfOpening)) return printed();
        const char first = takeLetter();
        if (first == '\\' && rest_.find_first_of(" '\"") == 0) return {takeLetter()};
        if (first != '\'' && first != '"') return {first};
        std::string quoted;
        for (char letter = takeLetter(); letter != first; letter = takeLetter()) quoted += letter;
        return quoted;
    }

    std::string printed() {
        std::string escaped;
        while (!skip(os::printfClosing)) escaped += piece();
        std::string text;
        for (std::size_t k = 0; k < escaped.size(); ++k) {
            const bool isEscape = escaped[k] == '\\' && k + 1 < escaped.size();
            const char letter = escaped[isEscape ? ++k : k];
            const std::size_t kind = isEscape ? std::string_view("nr").find(letter) : std::string_view::npos;
            text += kind == std::string_view::npos ? letter : "\n\r"[kind];
        }
        return text;
    }

    std::string_view whole_;
    std::string_view rest_;
};

}  // namespace

const Parameter& parameterOfAnyFamily(const std::string& name) {
    std::vector<std::string> known;
    std::vector<const std::vector<Parameter>*> lists{&solverParameters()};
    for (const Family& family : families()) lists.push_back(&family.parameters);
    for (const auto* list : lists) {
        if (const Parameter* found = findParameter(*list, name)) return *found;
        for (const Parameter& parameter : *list) known.push_back(parameter.name);
    }
    throw InputError(fmt::format("there is no option {}; the nearest is --{}", inQuotes("--" + name),
                                 nearestWords(name, known, 1).front()));
}

std::vector<std::string> shellWords(std::string_view text, bool hasComments) {
    std::vector<std::string> found;
    WordReader reader(text);
    while (auto word = reader.next(hasComments)) found.push_back(std::move(*word));
    return found;
}

std::string flagsAfter(const Options& options, Quoting quoted) {
    std::string flags;
    for (const auto& [name, value] : options) {
        if (value == Value(true)) flags += " --" + name;
        if (name == "file" || std::holds_alternative<bool>(value)) continue;
        for (const std::string& text : options.texts(name))
            flags += fmt::format(" --{}{}{}", name, text.starts_with('-') ? '=' : ' ', quoted(text));
    }
    return flags;
}

std::vector<std::pair<std::string, std::string>> parseFlags(std::string_view text) {
    std::vector<std::pair<std::string, std::string>> flags;
    const std::vector<std::string> all = shellWords(text);
    for (auto word = all.begin(); word != all.end(); ++word) {
        if (!word->starts_with("--"))
            throw InputError(inQuotes(*word) + " is not an option; a value with spaces needs quotes");
        const std::size_t equals = std::min(word->find('='), word->size());
        auto& [name, value] = flags.emplace_back(word->substr(2, equals - 2), toText(true));
        const bool isFlag = parameterOfAnyFamily(name).kind == Parameter::Kind::Flag;
        if (equals < word->size()) {
            value = word->substr(equals + 1);
        } else if (!isFlag) {
            if (++word == all.end()) throw InputError("--" + name + " needs a value", name);
            value = *word;
        }
        if (const Parameter* own = findParameter(solverParameters(), name)) own->parse(value);
    }
    return flags;
}

void applyFlags(Request& request, std::string_view text, const std::string& folder) {
    for (const auto& [name, value] : parseFlags(text)) {
        const Parameter& parameter = request.parameter(name);
        const bool isPath = parameter.namesFile() && std::ranges::count(parameter.choices, value) == 0;
        request.set(name, isPath ? pathIn(folder, value) : value);
    }
}

}  // namespace ipmscope
