#include "core/io/table/cells.hpp"

#include <algorithm>
#include <array>
#include <set>

#include "core/support/text.hpp"

namespace ipmscope::table {
namespace {

struct UnitEnding {
    std::string_view ending;
    std::string_view unit;
};

/// The last two signs are the ordinal and the ring, which people type for a degree.
constexpr std::array<UnitEnding, 7> unitEndings{{{"°", "deg"},
                                                 {"deg", "deg"},
                                                 {"degrees", "deg"},
                                                 {"rad", "rad"},
                                                 {"radians", "rad"},
                                                 {"º", "deg"},
                                                 {"˚", "deg"}}};

UnitEnding unitEndingOf(std::string_view text) {
    if (text.empty() || isDigit(text.back())) return {};
    const auto* found =
        std::ranges::find_if(unitEndings, [&](const UnitEnding& each) { return text.ends_with(each.ending); });
    return found == unitEndings.end() ? UnitEnding{} : *found;
}

Cell cellOf(std::string_view text) {
    const bool quoted = text.size() >= 2 && text.front() == text.back() && hasChar("\"'", text.front());
    return {quoted ? trim(text.substr(1, text.size() - 2)) : text, quoted};
}

/// Such as #DIV/0!, #NAME? and #N/A, which differ by language.
bool isSpreadsheetError(std::string_view word) {
    static const std::set<std::string_view> notAvailable{"#N/A", "#NA", "#NV", "#N/D", "#N/B", "#I/T", "#PUUTTUU"};
    return word.starts_with('#') && word.size() > 2 &&
           (word.ends_with('!') || word.ends_with('?') || notAvailable.contains(word));
}

}  // namespace

std::optional<double> Cell::number() const {
    const std::string_view digits = text.substr(0, text.size() - unitEndingOf(text).ending.size());
    if (!hasChar(digits, ',')) return parseNumber(digits);
    std::string pointed(digits);
    std::ranges::replace(pointed, ',', '.');
    return parseNumber(pointed);
}

std::string_view Cell::angleUnit() const {
    return unitEndingOf(text).unit;
}

bool Cell::isBare() const {
    return !text.empty() && std::ranges::all_of(text.substr(text.starts_with('-') ? 1 : 0), isDigit);
}

bool Cell::isMissing() const {
    static const std::set<std::string> standIns{"na",  "n/a",     "n.a.", "<na>", "null",         "none",
                                                "nil", "missing", "?",    "-",    "--",           ".",
                                                "–",   "—",       "∞",    "-∞",   "indeterminate"};
    const bool onlyHashes = text.size() > 1 && text.find_first_not_of('#') == std::string_view::npos;
    const bool fromWindows = text.find("1.#") <= 1;
    return isSpreadsheetError(text) || onlyHashes || fromWindows || text.starts_with("Err:") ||
           standIns.contains(lowerCase(text));
}

bool Cell::isWord() const {
    // Dates and times count as words; "1.234,5" and "12%" do not.
    const bool numeric =
        text.find_first_not_of("0123456789.,+%' ", text.starts_with('-') ? 1 : 0) == std::string_view::npos;
    return !numeric && !number() && !isMissing();
}

std::vector<Cell> cellsOf(std::string_view line, char separator) {
    std::vector<Cell> cells;
    std::size_t begin = 0;
    bool inQuotation = false;
    for (std::size_t i = 0; i <= line.size(); ++i) {
        if (i < line.size()) {
            if (line[i] == '"') inQuotation = !inQuotation;
            if (inQuotation || (line[i] != separator && (separator != anyBlank || line[i] != '\t'))) continue;
        }
        const std::string_view text = trim(line.substr(begin, i - begin));
        begin = i + 1;
        if (separator == anyBlank && text.empty()) continue;
        if (separator == anyBlank && text == unitEndingOf(text).ending && !cells.empty() && cells.back().number()) {
            cells.back().text = {cells.back().text.data(), text.data() + text.size()};
        } else {
            cells.push_back(cellOf(text));
        }
    }
    while (!cells.empty() && cells.back().text.empty()) cells.pop_back();
    return cells;
}

char separatorOf(std::string_view line) {
    std::string outside;
    bool inQuotation = false;
    for (const char letter : line) {
        if (letter == '"') inQuotation = !inQuotation;
        outside += inQuotation ? '"' : letter;
    }
    for (const char separator : {';', '|'}) {
        if (hasChar(outside, separator)) return separator;
    }
    const auto pieces = cellsOf(outside, anyBlank);
    const bool commasAtBlanks = std::ranges::any_of(
        pieces, [](const Cell& piece) { return piece.text.ends_with(',') || piece.text.starts_with(','); });
    if (hasChar(outside, ',') && (pieces.size() == 1 || commasAtBlanks)) return ',';
    if (hasChar(trim(outside), '\t')) return '\t';
    // The blanks lie inside a label, as in "view 1,0.5,0.6".
    const auto joinsCells = [](const Cell& piece) { return hasChar(piece.text, ',') && !piece.number(); };
    return !pieces.empty() && !pieces.front().number() && joinsCells(pieces.back()) ? ',' : anyBlank;
}

bool looksLikeData(std::string_view line) {
    std::string spaced(line);
    std::ranges::replace_if(
        spaced, [](char letter) { return hasChar(",;|\"'", letter); }, ' ');
    const std::vector<Cell> pieces = cellsOf(spaced, anyBlank);
    const bool hasWords = std::ranges::any_of(pieces, &Cell::isWord);
    // Between words, a dash is only punctuation.
    const auto isValue = [&](const Cell& piece) {
        return piece.number() ||
               (piece.isMissing() && !(hasWords && piece.text.find_first_of("#AaNn") == std::string_view::npos));
    };
    return 2 * std::ranges::count_if(pieces, isValue) > std::ssize(pieces) ||
           (pieces.size() == 2 && pieces.front().number());
}

std::size_t commentStart(std::string_view line) {
    const std::size_t mark = line.find('#');
    if (mark == std::string_view::npos) return mark;
    const std::size_t end = std::min(line.find_first_of(" \t,;|\"", mark), line.size());
    const std::string_view word = line.substr(mark, end - mark);
    const bool shouted = std::ranges::none_of(word, [](char letter) { return letter >= 'a' && letter <= 'z'; });
    const bool fillsCell = word.size() > 1 && end < line.size() && hasChar(",;|", line[end]);
    const bool inQuotation = std::ranges::count(line.substr(0, mark), '"') % 2 == 1;
    const bool inNumber = line.substr(0, mark).ends_with("1.") && word.size() > 1;
    return inQuotation || (shouted && (fillsCell || inNumber || isSpreadsheetError(word))) ? std::string_view::npos
                                                                                           : mark;
}

}  // namespace ipmscope::table
