#include "core/io/zip/workbook.hpp"

#include <algorithm>
#include <cerrno>
#include <pugixml.hpp>
#include <utility>

#include "core/io/file.hpp"
#include "core/support/limits.hpp"
#include "core/support/text.hpp"

namespace ipmscope {
namespace {

constexpr const char* workbookPart = "xl/workbook.xml";
constexpr const char* binaryWorkbookPart = "xl/workbook.bin";
constexpr const char* openDocumentPart = "content.xml";
constexpr std::size_t mostSheetRows = 1U << 20U;
constexpr std::size_t mostSheetColumns = 1U << 14U;

void requireSoundWorkbook(bool holds) {
    if (!holds) throw InputError("the XLSX workbook is damaged");
}

/// Some writers give every name a prefix for its namespace.
std::string_view localName(std::string_view name) {
    return name.substr(name.find(':') + 1);
}

pugi::xml_node childOf(pugi::xml_node parent, std::string_view name) {
    return parent.find_child([&](pugi::xml_node child) { return localName(child.name()) == name; });
}

pugi::xml_document xmlPart(ZipArchive& archive, const std::string& name) {
    const std::string bytes = archive.read(name);
    requireMemory(8 * static_cast<double>(bytes.size()), "reading the workbook");
    pugi::xml_document document;
    const pugi::xml_parse_status status = document.load_buffer(bytes.data(), bytes.size()).status;
    if (status == pugi::status_out_of_memory) failInSystem("the workbook cannot be read: ", ENOMEM);
    requireSoundWorkbook(status == pugi::status_ok);
    return document;
}

std::string quotedCell(std::string text) {
    std::ranges::replace_if(
        text, [](char letter) { return letter == '"' || letter == '\n' || letter == '\r'; }, ' ');
    return '"' + text + '"';
}

/// A string is one text, or runs of text in different styles.
std::string cellOfString(pugi::xml_node string) {
    std::string text = childOf(string, "t").text().get();
    for (const pugi::xml_node run : string) text += childOf(run, "t").text().get();
    return quotedCell(std::move(text));
}

/// Counted from 0; `next` if the cell does not give its place, such as "B7".
std::size_t columnOf(pugi::xml_node cell, std::size_t next) {
    std::size_t column = 0;
    for (const char letter : std::string_view(cell.attribute("r").value())) {
        if (letter >= 'A' && letter <= 'Z') column = 26 * column + static_cast<std::size_t>(letter - 'A') + 1;
        requireSoundWorkbook(column <= mostSheetColumns);
    }
    return column == 0 ? next : column - 1;
}

std::string textOfCell(pugi::xml_node cell, const std::vector<std::string>& strings) {
    const std::string_view type = cell.attribute("t").value();
    const pugi::xml_text value = childOf(cell, "v").text();
    if (type == "inlineStr") return cellOfString(childOf(cell, "is"));
    if (type == "s") {
        requireSoundWorkbook(value.as_ullong() < strings.size());
        return strings[value.as_ullong()];
    }
    if (type == "str") return quotedCell(value.get());
    return value.get();
}

/// Programs that write formulas without calculating them store no value or 0, and ask the reader to calculate.
class Formulas {
public:
    explicit Formulas(pugi::xml_node calculation)
        : mayBeUncalculated_(calculation.attribute("fullCalcOnLoad").as_bool() ||
                             !calculation.attribute("calcOnSave").as_bool(true) ||
                             !calculation.attribute("calcCompleted").as_bool(true)) {}

    void add(pugi::xml_node cell, std::size_t column, std::size_t row) {
        if (childOf(cell, "f").empty()) return;
        const std::string_view type = cell.attribute("t").value();
        const std::string_view value = trim(childOf(cell, "v").text().get());
        const bool isText = type == "str" || type == "s" || type == "inlineStr";
        const bool isZero = type != "s" && parseNumber(value) == 0.0;
        const bool isEmpty = value.empty() && type != "inlineStr";
        ++count_;
        zeros_ += isZero ? 1 : 0;
        const bool isUncalculated = mayBeUncalculated_ ? isZero || isEmpty : isEmpty && !isText;
        if (!isUncalculated || !firstUncalculated_.empty()) return;
        for (std::size_t rest = column + 1; rest > 0; rest = (rest - 1) / 26)
            firstUncalculated_.insert(0, 1, static_cast<char>('A' + (rest - 1) % 26));
        firstUncalculated_ += std::to_string(row);
    }

    std::string fault() const {
        if (firstUncalculated_.empty()) return {};
        return "the formula in cell " + firstUncalculated_ +
               " was never calculated; open the workbook in a spreadsheet program, recalculate it and save it";
    }

    /// LibreOffice keeps such zeros when it saves, but not the request to calculate.
    std::string notice() const {
        if (count_ == 0 || zeros_ < count_) return {};
        return "Every formula has the value 0. If they were never calculated, recalculate the workbook and save "
               "it.";
    }

private:
    bool mayBeUncalculated_;
    std::size_t count_ = 0;
    std::size_t zeros_ = 0;
    std::string firstUncalculated_;
};

std::string textOfSheet(pugi::xml_node rows, const std::vector<std::string>& strings, Formulas& formulas) {
    std::string text;
    std::size_t line = 0;
    for (const pugi::xml_node row : rows) {
        const std::size_t number = row.attribute("r").as_ullong(line + 1);
        requireSoundWorkbook(number > line && number <= mostSheetRows);
        // An empty row below others may have been a row of missing values.
        for (const bool above = text.empty(); ++line < number;) text += above ? "\n" : ";\n";
        std::size_t filled = 0;
        std::size_t next = 0;
        for (const pugi::xml_node cell : row) {
            const std::size_t column = columnOf(cell, next);
            requireSoundWorkbook(column >= next);
            next = column + 1;
            formulas.add(cell, column, number);
            const std::string value = textOfCell(cell, strings);
            if (!value.empty()) text.append(column - std::exchange(filled, column), ';').append(value);
        }
        text += ";\n";
        requireWithinFileLimit(static_cast<double>(text.size()), "the unpacked workbook");
    }
    return text;
}

bool hasNumbers(std::string_view sheet) {
    return std::ranges::any_of(split(sheet, ';'), [](std::string_view cell) {
        const bool quoted = cell.size() > 2 && cell.starts_with('"');
        return parseNumber(quoted ? cell.substr(1, cell.size() - 2) : cell).has_value();
    });
}

}  // namespace

bool isWorkbook(const ZipArchive& archive) {
    return archive.has(workbookPart) || archive.has(binaryWorkbookPart) || archive.has(openDocumentPart);
}

std::map<std::string, Sheet> sheetsOf(ZipArchive& archive) {
    if (!archive.has(workbookPart)) {
        throw InputError(std::string(archive.has(openDocumentPart) ? "an OpenDocument spreadsheet (ODS)"
                                                                   : "a binary Excel workbook (XLSB)") +
                         " cannot be read; save it as XLSX or CSV");
    }
    std::map<std::string, std::string> parts;
    std::vector<std::string> strings;
    const pugi::xml_document relations = xmlPart(archive, "xl/_rels/workbook.xml.rels");
    for (const pugi::xml_node relation : relations.document_element()) {
        const std::string target = relation.attribute("Target").value();
        const std::string& part = parts[relation.attribute("Id").value()] =
            target.starts_with('/') ? target.substr(1) : "xl/" + target;
        if (!std::string_view(relation.attribute("Type").value()).ends_with("/sharedStrings")) continue;
        const pugi::xml_document shared = xmlPart(archive, part);
        for (const pugi::xml_node string : shared.document_element()) strings.push_back(cellOfString(string));
    }

    std::map<std::string, Sheet> sheets;
    const pugi::xml_document workbook = xmlPart(archive, workbookPart);
    for (const pugi::xml_node sheet : childOf(workbook.document_element(), "sheets")) {
        const auto isId = [](pugi::xml_attribute attribute) { return localName(attribute.name()) == "id"; };
        const pugi::xml_document cells = xmlPart(archive, parts[sheet.find_attribute(isId).value()]);
        Formulas formulas(childOf(workbook.document_element(), "calcPr"));
        std::string text = textOfSheet(childOf(cells.document_element(), "sheetData"), strings, formulas);
        if (hasNumbers(text) || !formulas.fault().empty())
            sheets[sheet.attribute("name").value()] = {std::move(text), formulas.fault(), formulas.notice()};
    }
    if (sheets.empty()) throw InputError("no sheet of the XLSX workbook holds numbers");
    return sheets;
}

}  // namespace ipmscope
