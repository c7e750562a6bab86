#include "core/io/table/lines.hpp"

#include <algorithm>

#include "core/io/file.hpp"
#include "core/io/table/cells.hpp"
#include "core/io/table/series.hpp"
#include "core/io/text_file.hpp"
#include "core/support/limits.hpp"
#include "core/support/text.hpp"

namespace ipmscope::table {
namespace {

/// Octave's own text format has its structure in comments. With one full matrix they can be passed over.
void refuseOctaveStructure(std::string_view comment, std::size_t line, bool afterNumbers) {
    const bool laidOutOtherwise = comment.starts_with("ndims: ") || comment == "type: sparse matrix" ||
                                  comment == "type: diagonal matrix" ||
                                  comment.starts_with("base, limit, increment");
    if (laidOutOtherwise || (afterNumbers && comment.starts_with("name: "))) {
        failAtLine(line, "Octave's text format is read only with one full matrix in it; use save -v7");
    }
}

/// Such as "north,0.5", which has too few numbers to look like data by itself.
bool isLabelledNumber(const Line& line) {
    const std::vector<Cell> cells = cellsOf(line.text, separatorOf(line.text));
    return cells.size() == 2 && cells[0].isWord() && !cells[1].isWord();
}

/// What the lines of a list show, if each could be one number with a decimal comma.
struct CommaEvidence {
    std::vector<double> asDecimals;
    std::vector<double> before;
    std::vector<double> after;
    bool leadingZero = false;
    bool minusZero = false;
};

std::optional<CommaEvidence> commaEvidence(const std::vector<Line>& body) {
    CommaEvidence seen;
    for (const Line& line : body) {
        const std::optional<double> value = Cell{trim(line.text)}.number();
        if (!value) return std::nullopt;
        seen.asDecimals.push_back(*value);
        const std::vector<Cell> cells = cellsOf(line.text, ',');
        if (cells.size() < 2) continue;
        if (cells[0].text.empty()) return std::nullopt;
        seen.before.push_back(cells[0].number().value_or(0));
        seen.after.push_back(cells[1].number().value_or(0));
        seen.leadingZero =
            seen.leadingZero || (cells[1].text.size() > 1 && cells[1].text[0] == '0' && isDigit(cells[1].text[1]));
        seen.minusZero = seen.minusZero || cells[0].text == "-0";
    }
    return seen;
}

}  // namespace

Lines sortLines(std::string_view text) {
    const auto lineCount = static_cast<double>(std::ranges::count(text, '\n'));
    requireMemory(4 * static_cast<double>(text.size()) + 2 * sizeof(Line) * lineCount, "reading the table");
    Lines lines;
    forEachLine(text, [&](std::string_view line, std::size_t number) {
        const std::size_t mark = trim(line).starts_with('%') ? line.find('%') : commentStart(line);
        const std::string_view content = line.substr(0, mark);
        if (mark != std::string_view::npos && trim(content).empty()) {
            const std::string_view comment = trim(line.substr(mark + 1));
            refuseOctaveStructure(comment, number, !lines.body.empty());
            if (lines.body.empty() && !comment.empty()) lines.comment = comment;
        } else if (content.find_first_not_of(" \t,;|\"") != std::string_view::npos) {
            (lines.body.empty() && !looksLikeData(content) ? lines.preamble : lines.body)
                .push_back({content, number});
        } else if (content.find_first_not_of(' ') != std::string_view::npos) {
            lines.withEmptyCells.push_back(number);
        }
    });
    const std::vector<Line>& last = lines.body.empty() ? lines.preamble : lines.body;
    if (last.size() > 1 && isLabelledNumber(last.back())) {
        const auto first =
            std::find_if_not(lines.preamble.rbegin(), lines.preamble.rend(), isLabelledNumber).base();
        lines.body.insert(lines.body.begin(), first, lines.preamble.end());
        lines.preamble.erase(first, lines.preamble.end());
    }
    if (lines.body.empty()) throw InputError("there are no rows of numbers");
    return lines;
}

char separatorOf(const Lines& lines) {
    // The first line may be headings, with blanks in them.
    const std::string_view second = lines.body[lines.body.size() > 1 ? 1 : 0].text;
    const char separator = separatorOf(second);
    return cellsOf(second, separator).size() > 1 || separator == ',' ? separator
                                                                     : separatorOf(lines.body.front().text);
}

bool hasDecimalCommas(const Lines& lines) {
    const std::string_view heading = lines.preamble.empty() ? lines.comment : lines.preamble.back().text;
    const auto hasComma = [](const Line& line) { return hasChar(line.text, ','); };
    if (lines.body.size() < 2 || cellsOf(heading, ',').size() == 2 || std::ranges::none_of(lines.body, hasComma))
        return false;
    const std::optional<CommaEvidence> seen = commaEvidence(lines.body);
    if (!seen || seen->before.empty()) return false;
    // One line without a comma may be the heading of an index and a column.
    const std::size_t withoutComma = lines.body.size() - seen->before.size();
    if (seen->minusZero || withoutComma > (hasComma(lines.body.front()) ? 0 : 1)) return true;
    if (isConsecutive(seen->before)) {
        if (std::ranges::count(seen->after, seen->after.front()) == std::ssize(seen->after)) return true;
        if (seen->before.size() > 3 && !seen->leadingZero) return false;
    } else if (seen->leadingZero || withoutComma > 0 ||
               isEvenlySpaced(Series(seen->asDecimals).first(std::min<std::size_t>(7, lines.body.size())))) {
        return true;
    }
    const Line& line = *std::ranges::find_if(lines.body, hasComma);
    failAtLine(line.number, inQuotes(line.text) +
                                " could be two numbers, or one with a decimal comma; save the numbers in a single "
                                "column, with decimal points");
}

}  // namespace ipmscope::table
