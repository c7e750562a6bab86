#include "core/problems/trace/trace_table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "core/io/file.hpp"
#include "core/io/file_stamp.hpp"
#include "core/io/table/cells.hpp"
#include "core/io/text_file.hpp"
#include "core/ipm/rules/context_fields.hpp"
#include "core/ipm/rules/formula/names.hpp"
#include "core/support/limits.hpp"
#include "core/support/text.hpp"

namespace ipmscope {
namespace {

/// Our name for each heading that we read; empty for one that we work out ourselves or have no use for.
const std::map<std::string, std::string>& knownHeadings() {
    static const auto known = [] {
        std::map<std::string, std::string> all{
            {"outer", "outer"},   {"solve", "solve"},     {"inner", "inner"}, {"pinf", "primal_inf"},
            {"dinf", "dual_inf"}, {"relres", "residual"}, {"μ", "mu"},        {"µ", "mu"},
            {"αx", "alpha_x"},    {"αs", "alpha_s"},      {"paststop", ""},   {"stopreason", ""},
            {"tolerance", ""},    {"tolerancesetby", ""}};
        for (std::size_t k = 0; k < quantityNames.size(); ++k) {
            const auto quantity = static_cast<Quantity>(k);
            const bool isDerived =
                sourceOf(quantity) != quantity || quantity == Quantity::Gain || quantity == Quantity::Payoff;
            all[bareName(nameOf(quantity))] = isDerived ? "" : nameOf(quantity);
        }
        for (const ContextField& field : contextFields) all[bareName(field.name)] = field.name;
        for (const auto& own : optionalContextFields) all[bareName(own.name)] = own.name;
        for (const auto& own : optionalRecordFields) all[bareName(own.name)] = own.name;
        return all;
    }();
    return known;
}

/// The separator under which this line is the headings, if it is. NumPy writes them as a comment.
std::optional<char> separatorOfHeadings(std::string_view line) {
    for (const char separator : {';', '\t', '|', ',', table::anyBlank}) {
        std::set<std::string> names;
        const std::vector<table::Cell> cells = table::cellsOf(line, separator);
        for (const table::Cell& cell : cells) names.insert(bareName(cell.text));
        // A title may well have both words.
        const auto isKnown = [](const std::string& name) { return name.empty() || knownHeadings().contains(name); };
        const bool isProse =
            separator == table::anyBlank && 2 * std::ranges::count_if(names, isKnown) <= std::ssize(names);
        if (names.contains("outer") && names.contains("inner") && !isProse) return separator;
    }
    return std::nullopt;
}

class TraceParser {
public:
    void takeLine(std::string_view line, std::size_t number) {
        const std::string_view bare = trim(line);
        const bool isComment = bare.starts_with('#') || bare.starts_with('%');
        if (!separator_) return takeHeadings(isComment ? trim(bare.substr(1)) : line, number);
        if (isComment || bare.find_first_not_of(" \t,;|\"") == std::string_view::npos || bare == headingLine_)
            return;
        const std::vector<table::Cell> cells =
            table::cellsOf(line.substr(0, table::commentStart(line)), *separator_);
        if (cells.size() > headings_.size() || (separator_ == table::anyBlank && cells.size() < headings_.size()))
            failAtLine(number, fmt::format("there are {} cells under {} headings", cells.size(), headings_.size()));
        Row& row = rows_.emplace_back(Row{number});
        for (const auto& [name, place] : places_) {
            const double value = place < cells.size() ? valueOf(cells[place], name, number) : emptyCell;
            const bool isKey = name == "outer" || name == "solve" || name == "inner";
            if (isKey && !(value >= 0 && value < 1e9 && value == std::floor(value)))
                failAtLine(number, name + " must be a whole number");
            (isKey ? row.key.at(name == "outer" ? 0 : (name == "solve" ? 1 : 2)) : row.values.emplace_back()) =
                value;
        }
    }

    Dataset finish() {
        if (!separator_) throw InputError("a trace needs a row of headings with 'outer' and 'inner' among them");
        if (rows_.empty()) throw InputError("the trace has headings, but no rows");
        if (!places_.contains("solve")) numberSolves();
        std::ranges::stable_sort(rows_, {}, &Row::key);
        countFromOne();
        Dataset data;
        for (const Row& row : rows_) {
            data.arrays["outer"].values.push_back(row.key[0]);
            data.arrays["solve"].values.push_back(row.key[1]);
            data.arrays["inner"].values.push_back(row.key[2]);
        }
        for (const std::string& name : valueNames()) {
            const std::size_t index = data.arrays.size() - 3;
            for (const Row& row : rows_) data.arrays[name].values.push_back(row.values[index]);
        }
        for (const auto& [name, word] : wordy_) {
            if (std::ranges::max(data.array(name).values) != emptyCell)
                notices_.push_back(fmt::format("No formula can read the column {}, since {}, which is no number.",
                                               name.substr(name.find(':') + 1), word));
            data.arrays.erase(name);
        }
        for (auto& [name, array] : data.arrays) array.shape = {rows_.size()};
        data.texts["notices"] = notices_;
        return data;
    }

private:
    struct Row {
        std::size_t line;
        /// outer, solve and inner.
        std::array<double, 3> key{};
        /// In the order of `valueNames`.
        Vector values{};
    };

    std::vector<std::string> valueNames() const {
        std::vector<std::string> names = namesIn(places_);
        std::erase_if(
            names, [](const std::string& name) { return name == "outer" || name == "solve" || name == "inner"; });
        return names;
    }

    void takeHeadings(std::string_view line, std::size_t number) {
        separator_ = separatorOfHeadings(line);
        if (!separator_) return;
        headingLine_ = trim(line);
        headings_ = table::cellsOf(line, *separator_);
        std::vector<std::string> unknown;
        std::set<std::string> ownHeadings;
        for (std::size_t place = 0; place < headings_.size(); ++place) {
            const std::string bare = bareName(headings_[place].text);
            const auto known = knownHeadings().find(bare);
            if (known == knownHeadings().end()) {
                if (bare.empty()) continue;
                unknown.push_back(inQuotes(headings_[place].text));
                // Of two with one name, a formula could mean either.
                const std::string own = std::string(ownColumnPrefix) + bare;
                ownHeadings.insert(own).second ? void(places_.emplace(own, place)) : void(places_.erase(own));
            } else if (!known->second.empty() && !places_.emplace(known->second, place).second) {
                failAtLine(number, "two columns are " + known->second);
            }
        }
        if (!unknown.empty())
            notices_.push_back("These columns are not used, unless a formula reads one as column(name): " +
                               join(unknown, ", ") + ".");
    }

    double valueOf(const table::Cell& cell, const std::string& name, std::size_t line) {
        const std::optional<double> value = cell.number();
        if (cell.text.empty() || (value ? std::isnan(*value) : cell.isMissing())) return emptyCell;
        // Only formulas read these, so a word in one is no fault of the trace.
        if (name.starts_with(ownColumnPrefix) || name == "objective" || name == "fall" || name == "rhs_norm") {
            if (!value) wordy_.try_emplace(name, fmt::format("line {} has {}", line, inQuotes(cell.text)));
            return value.value_or(emptyCell);
        }
        if (!value) failAtLine(line, fmt::format("{} is {}, which is no number", name, inQuotes(cell.text)));
        if (*value < 0 && name != "gain_before" && name != "energy" && !name.starts_with("ritz_"))
            failAtLine(line,
                       fmt::format("{} is {}, but cannot be negative; leave the cell empty if there is no value",
                                   name, inQuotes(cell.text)));
        return *value;
    }

    /// Another solve begins where an outer iteration has the same inner one again.
    void numberSolves() {
        std::map<double, std::pair<double, std::set<double>>> byOuter;
        for (Row& row : rows_) {
            auto& [solve, seen] = byOuter[row.key[0]];
            if (!seen.insert(row.key[2]).second) {
                ++solve;
                seen = {row.key[2]};
            }
            row.key[1] = solve;
        }
    }

    /// A row 0 is either the state before the first iteration, or the first iteration of a count from 0.
    void countFromOne() {
        const auto isZero = [](const Row& row) { return row.key[2] == 0; };
        const std::vector<std::string> names = valueNames();
        const auto residual = static_cast<std::size_t>(std::ranges::find(names, "residual") - names.begin());
        const auto isBeforeFirst = [&](const Row& row) {
            return !isZero(row) || (residual < names.size() && std::abs(row.values[residual] - 1) < 1e-12);
        };
        double first = 1;
        if (std::ranges::any_of(rows_, isZero) && std::ranges::all_of(rows_, isBeforeFirst) &&
            !std::ranges::all_of(rows_, isZero)) {
            std::erase_if(rows_, isZero);
            notices_.emplace_back(
                "The rows with inner = 0 have a residual of 1, so they come before the first iteration and are "
                "left out.");
        } else if (isZero(rows_.front())) {
            first = 0;
            notices_.emplace_back("The trace counts inner iterations from 0; here they count from 1.");
        }
        std::array<double, 3> before{-1, -1, -1};
        for (Row& row : rows_) {
            const bool goesOn = row.key[0] == before[0] && row.key[1] == before[1];
            if (const double due = goesOn ? before[2] + 1 : first; row.key[2] != due) {
                failAtLine(row.line,
                           fmt::format("outer iteration {} has inner = {} where {} is due. Each solve needs each "
                                       "of its iterations once, counted afresh, and a file holds one run",
                                       row.key[0], row.key[2], due));
            }
            before = row.key;
            row.key[2] += 1 - first;
        }
    }

    std::optional<char> separator_;
    std::string_view headingLine_;
    std::vector<table::Cell> headings_;
    std::map<std::string, std::size_t> places_;
    std::vector<Row> rows_;
    std::vector<std::string> notices_;
    /// The columns that are left out, with the first word in each.
    std::map<std::string, std::string> wordy_;
};

}  // namespace

bool isTraceFile(const std::string& path) {
    if (!FileStamp(path).isThere || formatOf(path) != FileFormat::Text) return false;
    // An MPS file is asked about too, and may be large.
    constexpr std::size_t beginning = 1 << 14;
    if (const std::string ending = fileExtension(path); ending == ".lp" || ending == ".mps" || ending == ".qps")
        return false;
    const std::string bytes =
        readPart(path, 0, 2) == "\x1f\x8b" ? readBytes(path).substr(0, beginning) : readPart(path, 0, beginning);
    bool found = false;
    // What is no text is left to the reader that its name suggests.
    const auto text = [&] {
        try {
            return decodeText(bytes);
        } catch (const InputError&) {
            return std::string();
        }
    };
    forEachLine(text(), [&](std::string_view line, std::size_t) {
        found = found || (!line.starts_with('*') && separatorOfHeadings(line));
    });
    return found;
}

Dataset parseTrace(std::string_view text) {
    // A row becomes a record of some 300 bytes, in the run and again on its way there.
    requireMemory(8 * static_cast<double>(text.size()) + 800 * static_cast<double>(std::ranges::count(text, '\n')),
                  "reading the trace");
    TraceParser parser;
    forEachLine(text, [&](std::string_view line, std::size_t number) { parser.takeLine(line, number); });
    return parser.finish();
}

}  // namespace ipmscope
