#include "core/io/models/mps.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <optional>
#include <set>
#include <unordered_map>

#include "core/io/file.hpp"
#include "core/io/models/mps_quadratic.hpp"
#include "core/io/text_file.hpp"
#include "core/support/limits.hpp"
#include "core/support/text.hpp"

namespace ipmscope {
namespace {

using Fields = std::vector<std::string_view>;

enum class Section {
    None,
    Name,
    Sense,
    ObjectiveName,
    Rows,
    Columns,
    Rhs,
    Ranges,
    Bounds,
    Triangle,
    FullMatrix,
    End
};

constexpr std::array<std::pair<std::string_view, Section>, 13> sectionNames{{{"NAME", Section::Name},
                                                                             {"OBJSENSE", Section::Sense},
                                                                             {"OBJSENS", Section::Sense},
                                                                             {"OBJNAME", Section::ObjectiveName},
                                                                             {"ROWS", Section::Rows},
                                                                             {"COLUMNS", Section::Columns},
                                                                             {"RHS", Section::Rhs},
                                                                             {"RANGES", Section::Ranges},
                                                                             {"BOUNDS", Section::Bounds},
                                                                             {"QUADOBJ", Section::Triangle},
                                                                             {"QSECTION", Section::Triangle},
                                                                             {"QMATRIX", Section::FullMatrix},
                                                                             {"ENDATA", Section::End}}};

constexpr double noBound = std::numeric_limits<double>::infinity();

bool isAnyOf(std::string_view word, std::initializer_list<std::string_view> choices) {
    return std::ranges::find(choices, word) != choices.end();
}

/// Absent if the word is no sense.
std::optional<bool> asksForMaximum(std::string_view word) {
    const std::string sense = upperCase(word);
    if (isAnyOf(sense, {"MAX", "MAXIMIZE", "MAXIMISE"})) return true;
    return isAnyOf(sense, {"MIN", "MINIMIZE", "MINIMISE"}) ? std::optional(false) : std::nullopt;
}

/// The fixed format's six fields, which may hold spaces. Blank ones are left out.
Fields fixedFields(std::string_view line) {
    constexpr std::array<std::size_t, 7> starts{1, 3, 13, 23, 38, 48, std::string_view::npos};
    Fields fields;
    for (std::size_t i = 0; i + 1 < starts.size() && starts.at(i) < line.size(); ++i) {
        const std::string_view field = trim(line.substr(starts.at(i), starts.at(i + 1) - starts.at(i)));
        if (!field.empty()) fields.push_back(field);
    }
    return fields;
}

class MpsParser {
public:
    explicit MpsParser(bool fixed) : fixed_(fixed) {}

    Model parse(std::string_view text) {
        forEachLine(text, [this](std::string_view line, std::size_t number) {
            line_ = number;
            takeLine(line);
        });
        return finish();
    }

    std::size_t linesRead() const { return line_; }

private:
    struct Row {
        char type = 'N';
        std::size_t index = 0;  ///< in the model; not used for N rows
        bool isObjective = false;
        double rhs = 0;
        std::optional<double> range{};
    };

    [[noreturn]] void fail(const std::string& cause) const { failAtLine(line_, cause); }

    void takeLine(std::string_view line) {
        const std::string_view content = trim(line);
        if (line.starts_with('*') && section_ < Section::Rows) takeComment(line.substr(1));
        if (section_ == Section::End || content.empty() || line.starts_with('*') || line.starts_with('$')) return;
        Fields fields = words(line);
        if (takeHeader(fields, line.front() != content.front())) return;
        if (fixed_ && section_ >= Section::Rows) fields = fixedFields(line);
        dropComment(fields);
        if (fields.empty()) return;
        switch (section_) {
        case Section::Sense: return takeSense(fields.front());
        case Section::ObjectiveName: objectiveName_ = content; return;
        case Section::Rows: return takeRow(fields);
        case Section::Columns: return takeColumn(fields);
        case Section::Rhs:
        case Section::Ranges: return takeRowValues(fields);
        case Section::Bounds: return takeBound(fields);
        case Section::Triangle:
        case Section::FullMatrix: return takeQuadratic(fields);
        default: fail("expected a section of an MPS file, such as NAME or ROWS, but found " + inQuotes(content));
        }
    }

    /// A line that starts with a section's name is a header, unless it reads as data: a column may be called RHS.
    bool takeHeader(const Fields& fields, bool indented) {
        const std::string keyword = upperCase(fields.front());
        const auto* known = std::ranges::find(sectionNames, keyword, &std::pair<std::string_view, Section>::first);
        const bool inData = section_ >= Section::Columns;
        if (known == sectionNames.end()) {
            if (isAnyOf(keyword, {"QCMATRIX", "CSECTION", "SOS", "INDICATORS"}) && !indented &&
                fields.size() <= 2) {
                fail("the section " + keyword +
                     " cannot be used: only LPs and QPs with linear constraints are supported");
            }
            if (!indented && fields.size() == 1 && section_ >= Section::Rows)
                fail("unknown section " + inQuotes(keyword));
            return false;
        }
        if (inData && fields.size() > 1 && (indented || (fields.size() > 2 && parseNumber(fields.back()))))
            return false;

        section_ = known->second;
        setName_.reset();
        if (fields.size() == 1) return true;
        if (section_ == Section::Sense) takeSense(fields[1]);
        if (section_ == Section::ObjectiveName) objectiveName_ = fields[1];
        if (keyword == "QSECTION" && !row(fields[1]).isObjective) fail("quadratic constraints are not supported");
        return true;
    }

    /// '$' or '*' starts a comment, unless it starts a name.
    void dropComment(Fields& fields) const {
        for (std::size_t i = 0; i < fields.size(); ++i) {
            if (!fields[i].starts_with('$') && !fields[i].starts_with('*')) continue;
            const bool introducesName =
                i == (section_ == Section::Rows || section_ == Section::Bounds ? 1 : 0) && fields[i].size() > 1;
            if (introducesName || rowOf_.contains(fields[i]) || columnOf_.contains(fields[i])) continue;
            fields.resize(i);
        }
    }

    double number(std::string_view field, bool mayBeInfinite = false) const {
        const std::optional<double> value = parseNumber(field);
        if (!value)
            fail(inQuotes(field) + " is not a number" +
                 (field.find(',') != std::string_view::npos ? "; use a decimal point" : ""));
        if (std::isnan(*value) || (!mayBeInfinite && std::isinf(*value)))
            fail(inQuotes(field) + " is not a finite number");
        return *value;
    }

    Row& row(std::string_view name) {
        const auto found = rowOf_.find(name);
        if (found == rowOf_.end()) fail("the row " + inQuotes(name) + " is not declared in ROWS");
        return found->second;
    }

    std::size_t column(std::string_view name) const {
        const auto found = columnOf_.find(name);
        if (found == columnOf_.end()) fail("the column " + inQuotes(name) + " is not declared in COLUMNS");
        return found->second;
    }

    void takeSense(std::string_view word) {
        declaredMaximum_ = asksForMaximum(word);
        if (!declaredMaximum_) fail("OBJSENSE is " + inQuotes(word) + ", but must be MIN or MAX");
    }

    /// PuLP gives the sense only in a comment, as "*SENSE:Maximize".
    void takeComment(std::string_view text) {
        const Fields parts = split(text, ':');
        if (parts.size() == 2 && upperCase(parts[0]) == "SENSE") commentedMaximum_ = asksForMaximum(parts[1]);
    }

    void settleSense() {
        model_.maximise = declaredMaximum_.value_or(commentedMaximum_.value_or(false));
        if (!declaredMaximum_ && model_.maximise)
            model_.notices.emplace_back("The objective is maximised, as the comment *SENSE:Maximize asks.");
        if (commentedMaximum_ && *commentedMaximum_ != model_.maximise)
            model_.notices.emplace_back("OBJSENSE and the comment *SENSE disagree; OBJSENSE is used.");
    }

    void takeRow(const Fields& fields) {
        const std::string type = upperCase(fields.front());
        if (!isAnyOf(type, {"N", "E", "L", "G"}))
            fail("the row type " + inQuotes(fields.front()) + " is not N, E, L or G");
        if (fields.size() != 2) fail("expected a row's type and name");
        Row added{.type = type.front()};
        if (added.type != 'N') {
            added.index = model_.addRow(std::string(fields[1]), 0, 0);
        } else if (!hasObjective_ && (objectiveName_.empty() || objectiveName_ == fields[1])) {
            added.isObjective = hasObjective_ = true;
        }
        if (!rowOf_.emplace(fields[1], added).second) fail("the row " + inQuotes(fields[1]) + " is declared twice");
    }

    void takeColumn(const Fields& fields) {
        if (fields.size() == 3 && isAnyOf(upperCase(fields[1]), {"'MARKER'", "\"MARKER\""})) {
            const std::string marker = upperCase(fields[2]);
            insideMarkers_ = marker.find("INTORG") != std::string::npos;
            if (!insideMarkers_ && marker.find("INTEND") == std::string::npos)
                fail("unknown marker " + inQuotes(fields[2]));
            return;
        }
        const auto [place, isNew] = columnOf_.emplace(fields.front(), model_.c.size());
        if (fields.size() % 2 == 0 || fields.size() > 5)
            fail("expected a column, then one or two rows each with a value");
        if (isNew) model_.addVariable(std::string(fields.front()), 0, 0, noBound);
        if (insideMarkers_) integers_.insert(place->second);
        for (std::size_t i = 1; i < fields.size(); i += 2) {
            const Row& target = row(fields[i]);
            const double value = number(fields[i + 1]);
            if (target.isObjective) model_.c[place->second] += value;
            if (target.type != 'N') model_.A.emplace_back(target.index, place->second, value);
        }
    }

    /// Only the first set of a section counts.
    bool isInFirstSet(std::string_view name) {
        if (!setName_) setName_ = name;
        if (name != *setName_) ignoredSets_.emplace(name);
        return name == *setName_;
    }

    void takeRowValues(const Fields& fields) {
        const bool named = fields.size() % 2 == 1;
        if (fields.size() == 1 && !rowOf_.contains(fields.front())) return;
        if (fields.size() < 2 || fields.size() > 5) fail("expected one or two rows, each with a value");
        const bool counts = isInFirstSet(named ? fields.front() : "");
        for (std::size_t i = named ? 1 : 0; i < fields.size(); i += 2) {
            Row& target = row(fields[i]);
            const double value = number(fields[i + 1], target.type != 'N');
            if (!counts) continue;
            if (section_ == Section::Ranges) {
                target.range = boundFromFile(value);
            } else if (target.isObjective) {
                model_.constant = -value;
            } else {
                target.rhs = boundFromFile(value);
            }
        }
    }

    void takeBound(const Fields& fields) {
        const std::string type = upperCase(fields.front());
        if (isAnyOf(type, {"SC", "SI"}))
            fail("semi-continuous bounds make this a discrete problem, not an LP or QP");
        const bool needsValue = isAnyOf(type, {"UP", "LO", "FX", "UI", "LI"});
        if (!needsValue && !isAnyOf(type, {"FR", "MI", "PL", "BV"}))
            fail("unknown bound type " + inQuotes(fields.front()));
        if (fields.size() < (needsValue ? 3 : 2) || fields.size() > 4)
            fail("expected a bound's type, set, column and value");
        const bool named =
            fields.size() == 4 || (fields.size() == 3 && !needsValue && columnOf_.contains(fields[2]));
        if (needsValue && !named && !columnOf_.contains(fields[1]) && columnOf_.contains(fields[2]))
            fail("the bound has no value");
        const std::size_t j = column(
            fields[named || !columnOf_.contains(fields[1]) ? std::min<std::size_t>(2, fields.size() - 1) : 1]);
        const double value = needsValue ? boundFromFile(number(fields.back(), true)) : 0;
        if (isInFirstSet(named ? fields[1] : "")) applyBound(type, j, value);
    }

    void applyBound(const std::string& type, std::size_t j, double value) {
        double& lower = model_.lower[j];
        double& upper = model_.upper[j];
        if (isAnyOf(type, {"UI", "LI", "BV"})) integers_.insert(j);
        if (isAnyOf(type, {"UP", "UI"}) && value < 0 && lower == 0) {
            lower = -noBound;
            ++freedByNegativeUpper_;
        }
        if (isAnyOf(type, {"UP", "UI", "FX"})) upper = value;
        if (isAnyOf(type, {"LO", "LI", "FX", "BV"})) lower = value;
        if (isAnyOf(type, {"FR", "MI"})) lower = -noBound;
        if (isAnyOf(type, {"FR", "PL"})) upper = noBound;
        if (type == "BV") upper = 1;
        if (lower == noBound || upper == -noBound) fail("this bound leaves the variable no finite value");
    }

    void takeQuadratic(const Fields& fields) {
        if (fields.size() != 3 && fields.size() != 5) fail("expected two columns and a value");
        const std::size_t i = column(fields.front());
        QuadraticSection& entries = section_ == Section::Triangle ? triangle_ : fullMatrix_;
        for (std::size_t k = 1; k < fields.size(); k += 2) {
            const std::size_t j = column(fields[k]);
            entries.add(Triplet(i, j, number(fields[k + 1])), line_);
        }
    }

    void setRowBounds(const Row& from) {
        const double range = from.range.value_or(from.type == 'E' ? 0 : noBound);
        const bool extendsDown = from.type == 'L' || (from.type == 'E' && range < 0);
        const double otherEnd = std::isinf(range) ? noBound * (extendsDown ? -1 : 1)
                                                  : from.rhs + std::abs(range) * (extendsDown ? -1 : 1);
        const double lower = model_.rowLower[from.index] = extendsDown ? otherEnd : from.rhs;
        const double upper = model_.rowUpper[from.index] = extendsDown ? from.rhs : otherEnd;
        if (lower == noBound || upper == -noBound) {
            throw InputError("the row " + inQuotes(model_.rowNames[from.index]) +
                             " has a lower bound of +inf or an upper bound of -inf; check its value in RHS");
        }
    }

    Model finish() {
        ++line_;
        if (model_.c.empty())
            throw InputError("there are no COLUMNS: the file is cut short, or is not an MPS file");
        if (!objectiveName_.empty() && !hasObjective_)
            throw InputError("OBJNAME " + inQuotes(objectiveName_) + " is not an N row");
        if (section_ == Section::Columns)
            throw InputError("the file is cut short: it ends in COLUMNS, without ENDATA");
        settleSense();
        triangle_.addAsTriangle(model_);
        fullMatrix_.addAsFullMatrix(model_);
        for (const auto& [name, declared] : rowOf_) {
            if (declared.type != 'N') setRowBounds(declared);
        }
        const auto notice = [&](bool applies, std::string_view text) {
            if (applies) model_.notices.emplace_back(text);
        };
        notice(!integers_.empty(),
               fmt::format("Integer variables are relaxed to continuous ones ({} of them).", integers_.size()));
        notice(freedByNegativeUpper_ > 0,
               fmt::format("A negative upper bound removed the lower bound of 0 ({} variables).",
                           freedByNegativeUpper_));
        notice(section_ != Section::End, "The file has no ENDATA line; check that it is complete.");
        for (const std::string_view name : ignoredSets_)
            notice(true, "Only the first named set in each of RHS, RANGES and BOUNDS is used; " +
                             (name.empty() ? "the set without a name" : inQuotes(name)) + " is ignored.");
        return std::move(model_);
    }

    bool fixed_;
    std::size_t line_ = 0;
    Section section_ = Section::None;
    Model model_;
    std::unordered_map<std::string_view, Row> rowOf_;
    std::unordered_map<std::string_view, std::size_t> columnOf_;
    std::string_view objectiveName_;
    bool hasObjective_ = false;
    std::optional<bool> declaredMaximum_;
    std::optional<bool> commentedMaximum_;
    bool insideMarkers_ = false;
    std::optional<std::string_view> setName_;
    std::set<std::string_view> ignoredSets_;
    std::set<std::size_t> integers_;
    int freedByNegativeUpper_ = 0;
    QuadraticSection triangle_;
    QuadraticSection fullMatrix_;
};

}  // namespace

Model parseMps(std::string_view text) {
    requireMemory(6 * static_cast<double>(text.size()), "reading the problem");
    // Only names with spaces need the fixed format. If both readings fail, the one that got further explains it.
    MpsParser free(false);
    try {
        return free.parse(text);
    } catch (const InputError& error) {
        if (error.fault().isPassing()) throw;
        MpsParser fixed(true);
        try {
            return fixed.parse(text);
        } catch (const InputError&) {
            if (fixed.linesRead() > free.linesRead()) throw;
        }
        throw;
    }
}

}  // namespace ipmscope
