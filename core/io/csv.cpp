#include "core/io/csv.hpp"

#include <utility>

#include "core/io/table/cells.hpp"
#include "core/support/text.hpp"

namespace ipmscope {

CsvWriter& CsvWriter::raw(std::string_view cell) {
    if (std::exchange(rowIsOpen_, true)) out_ += ',';
    out_ += cell;
    return *this;
}

CsvWriter& CsvWriter::text(std::string_view cell) {
    const std::string_view visible = trim(cell);
    std::string safe = !visible.empty() && table::hasChar("=+-@", visible.front()) ? "'" : "";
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
