#include "core/io/models/lp/lp_writer.hpp"

#include <fmt/format.h>
#include <algorithm>
#include <array>
#include <cmath>
#include <set>

#include "core/io/models/lp/lp.hpp"
#include "core/io/models/lp/lp_notices.hpp"
#include "core/io/models/lp/lp_sections.hpp"
#include "core/support/error.hpp"
#include "core/support/text.hpp"

namespace ipmscope {
namespace {

std::vector<std::string> writableNames(std::vector<std::string> names, const char* stem) {
    std::set<std::string> taken(names.begin(), names.end());
    std::set<std::string> written;
    for (std::size_t k = 0; k < names.size(); ++k) {
        const bool isFit = isLpName(names[k]) && !lpHeadingAt(lpTokens(names[k])) && lowerCase(names[k]) != "free";
        if (isFit && written.insert(names[k]).second) continue;
        names[k] = fmt::format("{}{}", stem, k + 1);
        while (!taken.insert(names[k]).second) names[k] += '_';
    }
    return names;
}

/// What stands before a variable's name, such as "- 2 ".
std::string coefficientText(double value, bool followsTerm) {
    const std::string_view sign = followsTerm ? (value < 0 ? "- " : "+ ") : (value < 0 ? "-" : "");
    return std::string(sign) + (std::abs(value) == 1 ? "" : exactText(std::abs(value)) + " ");
}

void addTerm(std::string& sum, double coefficient, const std::string& of) {
    constexpr std::size_t longestLine = 70;
    const bool isFirst = sum.empty();
    sum += sum.size() - std::min(sum.size(), sum.rfind('\n') + 1) > longestLine ? "\n   " : " ";
    sum += coefficientText(coefficient, !isFirst) + of;
}

std::string objectiveText(const Model& model, const std::vector<std::string>& names) {
    std::string sum;
    for (std::size_t j = 0; j < names.size(); ++j) addTerm(sum, model.c[j], names[j]);
    if (model.constant != 0) sum += (model.constant < 0 ? " - " : " + ") + exactText(std::abs(model.constant));
    std::map<std::pair<std::size_t, std::size_t>, double> products;
    for (const Triplet& entry : model.Q)
        products[std::minmax<std::size_t>({entry.row, entry.column})] += entry.value;
    std::string squares;
    for (const auto& [place, value] : products)
        addTerm(squares, value,
                names[place.first] + (place.first == place.second ? "^2" : " * " + names[place.second]));
    return squares.empty() ? sum : sum + " + [" + squares + " ] / 2";
}

/// `what` begins with a blank.
std::string rangeText(double lower, const std::string& what, double upper) {
    if (lower == upper) return what + " = " + exactText(lower);
    if (std::isinf(upper)) return what + " >= " + exactText(lower);
    return fmt::format(" {} <={} <= {}", exactText(lower), what, exactText(upper));
}

std::string boundText(const Model& model, std::size_t j, const std::string& name) {
    if (std::isinf(model.lower[j]) && std::isinf(model.upper[j])) return " " + name + " free";
    return rangeText(model.lower[j], " " + name, model.upper[j]);
}

/// The sum of a written number and a change would otherwise show its rounding.
double tidied(double value) {
    return *parseNumber(fmt::format("{:.12g}", value));
}

/// Each replaces the text from one offset up to another.
using Replacements = std::map<std::pair<std::size_t, std::size_t>, std::string>;

bool replaceLimit(const std::map<std::size_t, LpPlaces::Number>& places, std::size_t index, double was,
                  double wanted, Replacements& replacements) {
    if (was == wanted) return true;
    const auto place = places.find(index);
    if (place == places.end() || !std::isfinite(was + wanted)) return false;
    const auto& [begin, end, written, followsTerm] = place->second;
    const double value = tidied(written + wanted - was);
    replacements[{begin, end}] = followsTerm ? fmt::format("{}{} {}", begin == end ? " " : "",
                                                           value < 0 ? '-' : '+', exactText(std::abs(value)))
                                             : exactText(value);
    return true;
}

Replacements replacementsFor(const Model& wanted, std::string_view text) {
    LpPlaces places;
    const Model was = parseLp(text, &places);
    Replacements replacements;
    for (std::size_t i = 0; i < was.rowLower.size(); ++i) {
        replaceLimit(places.rowLower, i, was.rowLower[i], wanted.rowLower.at(i), replacements);
        replaceLimit(places.rowUpper, i, was.rowUpper[i], wanted.rowUpper.at(i), replacements);
    }
    std::string bounds;
    for (std::size_t j = 0; j < was.c.size(); ++j) {
        const std::string& name = was.variableNames[j];
        const double change = wanted.c.at(j) - was.c[j];
        if (const auto place = places.c.find(j); change != 0 && place != places.c.end()) {
            const auto& [begin, end, written, followsTerm] = place->second;
            replacements[{begin, end}] = coefficientText(tidied(written + change), followsTerm);
        } else if (change != 0) {
            replacements[{places.objectiveEnd, places.objectiveEnd}] +=
                fmt::format(" {}{}", coefficientText(tidied(change), true), name);
        }
        if (!replaceLimit(places.lower, j, was.lower[j], wanted.lower[j], replacements) ||
            !replaceLimit(places.upper, j, was.upper[j], wanted.upper[j], replacements))
            bounds.append("\n").append(boundText(wanted, j, name));
    }
    if (!bounds.empty())
        replacements[{places.boundsEnd, places.boundsEnd}] += (places.isInBounds ? "" : "\nBounds") + bounds;
    return replacements;
}

/// But for GLPK's constant, which the objective then has.
std::string commentsOf(std::string_view text) {
    std::string comments;
    for (const std::string_view line : split(text, '\n')) {
        const std::size_t mark = line.find('\\');
        if (mark != std::string_view::npos && line.find(glpkConstantOpening) == std::string_view::npos)
            comments.append(line.substr(mark)).append("\n");
    }
    return comments;
}

bool haveSameNumbers(const Model& a, const Model& b) {
    const auto isNear = [](double x, double y) {
        return x == y || std::abs(x - y) <= 1e-10 * std::min(std::abs(x), std::abs(y));
    };
    return std::ranges::all_of(
        std::array{&Model::c, &Model::rowLower, &Model::rowUpper, &Model::lower, &Model::upper},
        [&](const auto part) { return std::ranges::equal(a.*part, b.*part, isNear); });
}

}  // namespace

std::string lpText(const Model& model) {
    const std::vector<std::string> names = writableNames(model.variableNames, "x");
    const std::vector<std::string> labels = writableNames(model.rowNames, "r");
    std::string text =
        (model.maximise ? "Maximize\n" : "Minimize\n") + objectiveText(model, names) + "\nSubject To\n";
    std::vector<std::string> rows(labels.size());
    for (const Triplet& entry : model.A) addTerm(rows[entry.row], entry.value, names[entry.column]);
    for (std::size_t i = 0; i < rows.size(); ++i) {
        if (rows[i].empty()) addTerm(rows[i], 0, names.front());
        text += " " + labels[i] + ":" +
                (std::isinf(model.rowLower[i]) ? rows[i] + " <= " + exactText(model.rowUpper[i])
                                               : rangeText(model.rowLower[i], rows[i], model.rowUpper[i])) +
                "\n";
    }
    std::string bounds;
    for (std::size_t j = 0; j < names.size(); ++j) {
        if (model.lower[j] != 0 || std::isfinite(model.upper[j])) bounds += boundText(model, j, names[j]) + "\n";
    }
    return text + (bounds.empty() ? "" : "Bounds\n" + bounds) + "End\n";
}

std::string withNumbersOf(const Model& wanted, std::string_view text) {
    std::string changed;
    std::size_t done = 0;
    for (const auto& [place, replacement] : replacementsFor(wanted, text)) {
        changed.append(text.substr(done, place.first - done)).append(replacement);
        done = place.second;
    }
    changed.append(text.substr(done));
    try {
        if (haveSameNumbers(parseLp(changed), wanted)) return changed;
    } catch (const InputError&) {
        // A bound that was typed on the line of the next heading leaves no room for another.
    }
    return commentsOf(text) + lpText(wanted);
}

}  // namespace ipmscope
