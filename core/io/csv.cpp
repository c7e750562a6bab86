#include "core/io/csv.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "core/io/file.hpp"
#include "core/io/text_file.hpp"
#include "core/support/limits.hpp"
#include "core/support/text.hpp"

namespace ipmscope {
namespace {

constexpr char anyBlank = ' ';

bool isDigit(char letter) {
    return letter >= '0' && letter <= '9';
}

bool hasChar(std::string_view text, char letter) {
    return text.find(letter) != std::string_view::npos;
}

std::string_view unquoted(std::string_view cell) {
    const bool quoted = cell.size() >= 2 && cell.front() == cell.back() && hasChar("\"'", cell.front());
    return quoted ? trim(cell.substr(1, cell.size() - 2)) : cell;
}

/// The cells of a line, without the empty ones at its end.
std::vector<std::string_view> cellsOf(std::string_view line, char separator) {
    std::vector<std::string_view> cells;
    if (separator == anyBlank) {
        cells = words(line);
    } else {
        std::size_t begin = 0;
        bool inQuotation = false;
        for (std::size_t i = 0; i <= line.size(); ++i) {
            if (i < line.size() && line[i] == '"') inQuotation = !inQuotation;
            if (i < line.size() && (inQuotation || line[i] != separator)) continue;
            cells.push_back(trim(line.substr(begin, i - begin)));
            begin = i + 1;
        }
    }
    std::ranges::transform(cells, cells.begin(), unquoted);
    while (!cells.empty() && cells.back().empty()) cells.pop_back();
    return cells;
}

/// Whether a line is mostly numbers, whatever separates them. A title or a row of headings is not.
bool looksLikeData(std::string_view line) {
    std::string spaced(line);
    std::ranges::replace_if(
        spaced, [](char letter) { return hasChar(",;|\"'", letter); }, ' ');
    const auto pieces = words(spaced);
    const auto numbers =
        std::ranges::count_if(pieces, [](std::string_view word) { return parseNumber(word).has_value(); });
    return !pieces.empty() && (2 * static_cast<std::size_t>(numbers) > pieces.size() ||
                               (pieces.size() == 2 && parseNumber(pieces.front())));
}

char separatorOf(std::string_view line) {
    for (const char separator : {';', '|'}) {
        if (hasChar(line, separator)) return separator;
    }
    const auto pieces = words(line);
    const bool commasAtBlanks =
        std::ranges::any_of(pieces, [](auto word) { return word.ends_with(',') || word.starts_with(','); });
    if (hasChar(line, ',') && (pieces.size() == 1 || commasAtBlanks)) return ',';
    return hasChar(trim(line), '\t') ? '\t' : anyBlank;
}

/// Such as 1,234, which is a thousand and more in some countries and a little over one in others.
bool couldGroupThousands(std::string_view cell) {
    if (cell.starts_with('-')) cell.remove_prefix(1);
    const std::size_t comma = cell.find(',');
    return comma >= 1 && comma <= 3 && cell.size() == comma + 4 && cell.front() != '0' &&
           std::ranges::all_of(cell.substr(comma + 1), isDigit);
}

/// A '#' begins a comment, unless it begins a spreadsheet's error such as #DIV/0! or #N/A, which must be reported.
std::string_view withoutComment(std::string_view line) {
    const std::size_t mark = line.find('#');
    if (mark == std::string_view::npos) return line;
    const std::size_t end = std::min(line.find_first_not_of("#ABCDEFGHIJKLMNOPQRSTUVWXYZ0/!?", mark), line.size());
    const std::string_view word = line.substr(mark, end - mark);
    const bool fillsCell = word.size() > 1 && end < line.size() && hasChar(",;|", line[end]);
    const bool isError = fillsCell || word.ends_with('!') || word.ends_with('?') || word == "#N/A";
    return isError ? line : line.substr(0, mark);
}

class TableParser {
public:
    void takeLine(std::string_view line, std::size_t number) {
        line = withoutComment(line);
        if (line.find_first_not_of(" \t,;|\"") == std::string_view::npos || trim(line).starts_with('%')) return;
        if (rows_ == 0 && !looksLikeData(line)) return;
        if (rows_ == 0) separator_ = separatorOf(line);

        const std::vector<std::string_view> cells = cellsOf(line, separator_);
        for (std::size_t column = 0; column < cells.size(); ++column) {
            values_.push_back(numberIn(cells[column], number, column + 1));
        }
        if (rows_++ == 0) {
            columns_ = cells.size();
            firstLine_ = number;
        } else if (cells.size() != columns_) {
            failAtLine(number, fmt::format("{} numbers, but line {} has {}", cells.size(), firstLine_, columns_));
        }
    }

    Array finish() {
        if (values_.empty()) throw InputError("there are no rows of numbers");
        if (commaLine_ > 0 && pointLine_ > 0) {
            failAtLine(std::max(commaLine_, pointLine_),
                       "numbers are written with both commas and points; save them without thousands separators");
        }
        if (commaLine_ > 0 && !commaIsDecimal_) {
            failAtLine(commaLine_, inQuotes(commaCell_) +
                                       " could have a decimal comma or a thousands separator; "
                                       "save with decimal points and no thousands separators");
        }
        return {{rows_, columns_}, std::move(values_)};
    }

private:
    double numberIn(std::string_view cell, std::size_t line, std::size_t column) {
        if (cell.empty()) failAtLine(line, fmt::format("column {} is empty", column));
        std::optional<double> value;
        if (hasChar(cell, ',')) {
            std::string pointed(cell);
            std::ranges::replace(pointed, ',', '.');
            value = parseNumber(pointed);
            commaIsDecimal_ = commaIsDecimal_ || !couldGroupThousands(cell);
            if (commaLine_ == 0) std::tie(commaLine_, commaCell_) = std::pair(line, std::string(cell));
        } else {
            value = parseNumber(cell);
            if (pointLine_ == 0 && hasChar(cell, '.')) pointLine_ = line;
        }
        if (!value) failAtLine(line, fmt::format("{} in column {} is not a number", inQuotes(cell), column));
        return *value;
    }

    std::vector<double> values_;
    char separator_ = anyBlank;
    std::size_t rows_ = 0;
    std::size_t columns_ = 0;
    std::size_t firstLine_ = 0;
    std::size_t commaLine_ = 0;
    std::size_t pointLine_ = 0;
    std::string commaCell_;
    bool commaIsDecimal_ = false;
};

}  // namespace

Array parseNumberTable(std::string_view text) {
    requireMemory(4 * static_cast<double>(text.size()), "reading the table");
    TableParser parser;
    forEachLine(text, [&](std::string_view line, std::size_t number) { parser.takeLine(line, number); });
    return parser.finish();
}

CsvWriter& CsvWriter::raw(std::string_view cell) {
    if (std::exchange(rowIsOpen_, true)) out_ += ',';
    out_ += cell;
    return *this;
}

CsvWriter& CsvWriter::text(std::string_view cell) {
    const std::string_view visible = trim(cell);
    std::string safe = !visible.empty() && hasChar("=+-@", visible.front()) ? "'" : "";
    for (const char letter : cell) safe.append(letter == '"' ? 2 : 1, letter);
    return raw(cell.find_first_of(",;\"\n\r\t") == std::string_view::npos ? safe : '"' + safe + '"');
}

CsvWriter& CsvWriter::number(std::optional<double> cell) {
    return raw(cell ? exactText(*cell) : "");
}

CsvWriter& CsvWriter::count(long long cell) {
    return raw(std::to_string(cell));
}

void CsvWriter::endRow() {
    out_ += '\n';
    rowIsOpen_ = false;
}

void CsvWriter::header(const std::vector<std::string>& names) {
    for (const std::string& name : names) text(name);
    endRow();
}

}  // namespace ipmscope
