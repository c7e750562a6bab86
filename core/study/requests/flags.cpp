#include "core/study/requests/flags.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>
#include <utility>

#include "core/study/requests/request.hpp"
#include "core/study/requests/solver_options.hpp"
#include "core/support/error.hpp"
#include "core/support/text.hpp"

namespace ipmscope {
namespace {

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

}  // namespace

std::string shellWord(const std::string& text) {
    const auto isPlain = [](unsigned char letter) {
        return std::isalnum(letter) != 0 ||
               std::string_view("_-+=.,:/").find(static_cast<char>(letter)) != std::string_view::npos;
    };
    if (!text.empty() && std::ranges::all_of(text, isPlain)) return text;
    std::string word = "'";
    for (const char letter : text) {
        if (letter == '\'') {
            word += R"('\'')";
        } else if (letter == '\n') {
            word += R"('$'\n'')";
        } else {
            word += letter;
        }
    }
    return word + "'";
}

std::vector<std::string> shellWords(std::string_view text) {
    std::vector<std::string> found;
    bool inWord = false;
    char quote = 0;
    for (std::size_t k = 0; k < text.size(); ++k) {
        const char letter = text[k];
        if (quote == 0 && std::isspace(static_cast<unsigned char>(letter)) != 0) {
            inWord = false;
            continue;
        }
        if (!std::exchange(inWord, true)) found.emplace_back();
        if (quote == 0 && letter == '\\' && text.find_first_of(" '\"", k) == k + 1) {
            found.back() += text[++k];
        } else if (quote == 0 ? letter == '\'' || letter == '"' : letter == quote) {
            quote = quote == 0 ? letter : '\0';
        } else {
            found.back() += letter;
        }
    }
    if (quote != 0) throw InputError("a quote is not closed in " + inQuotes(text));
    return found;
}

std::string flagsAfter(const Options& options) {
    std::string flags;
    for (const auto& [name, value] : options) {
        if (value == Value(true)) flags += " --" + name;
        if (name == "file" || std::holds_alternative<bool>(value)) continue;
        for (const std::string& text : options.texts(name))
            flags += fmt::format(" --{}{}{}", name, text.starts_with('-') ? '=' : ' ', shellWord(text));
    }
    return flags;
}

std::vector<std::pair<std::string, std::string>> parseFlags(std::string_view text) {
    std::vector<std::pair<std::string, std::string>> flags;
    const std::vector<std::string> all = shellWords(text);
    for (auto word = all.begin(); word != all.end(); ++word) {
        if (!word->starts_with("--"))
            throw InputError(inQuotes(*word) + " is no option; a value with blanks needs quotes");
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
        request.set(name, isPath ? (std::filesystem::path(folder) / value).string() : value);
    }
}

}  // namespace ipmscope
