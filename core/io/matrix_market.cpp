#include "core/io/matrix_market.hpp"

#include <fmt/format.h>

#include <cmath>

#include "core/io/file.hpp"
#include "core/io/text_file.hpp"
#include "core/support/limits.hpp"
#include "core/support/text.hpp"

namespace ipmscope {
namespace {

class MatrixMarketParser {
public:
    void takeLine(std::string_view line, std::size_t number) {
        line_ = number;
        const std::vector<std::string_view> fields = words(line);
        if (fields.empty()) return;
        if (!sawBanner_) return takeBanner(lowerCase(line));
        if (fields.front().starts_with('%')) return;
        if (!expected_) return takeSize(fields);
        takeEntry(fields);
    }

    SparseArray finish() {
        if (!expected_) throw InputError("the file ends before the matrix's size");
        if (seen_ < *expected_) {
            throw InputError(fmt::format("the file is cut short: it holds {} of {} entries", seen_, *expected_));
        }
        return std::move(matrix_);
    }

private:
    void takeBanner(const std::string& line) {
        const auto fields = words(line);
        if (fields.size() != 5 || fields[0] != "%%matrixmarket" || fields[1] != "matrix" ||
            (fields[2] != "coordinate" && fields[2] != "array")) {
            failAtLine(line_, "expected a banner such as '%%MatrixMarket matrix coordinate real general'");
        }
        coordinate_ = fields[2] == "coordinate";
        pattern_ = coordinate_ && fields[3] == "pattern";
        if (!pattern_ && fields[3] != "real" && fields[3] != "integer" && fields[3] != "double") {
            failAtLine(line_, inQuotes(fields[3]) + " entries are not supported; they must be real");
        }
        if (fields[4] == "symmetric") mirror_ = 1;
        if (fields[4] == "skew-symmetric") mirror_ = -1;
        if (mirror_ == 0 && fields[4] != "general") failAtLine(line_, "unknown symmetry " + inQuotes(fields[4]));
        sawBanner_ = true;
    }

    std::size_t whole(std::string_view field, std::size_t least, std::size_t most, const char* what) const {
        const double value = parseNumber(field).value_or(-1);
        if (!(value >= static_cast<double>(least) && value <= static_cast<double>(most)) ||
            value != std::floor(value)) {
            failAtLine(line_, fmt::format("the {} is {}, but must be a whole number from {} to {}", what,
                                          inQuotes(field), least, most));
        }
        return static_cast<std::size_t>(value);
    }

    void expectFields(const std::vector<std::string_view>& fields, std::size_t count) const {
        if (fields.size() != count)
            failAtLine(line_, fmt::format("expected {} numbers, found {}", count, fields.size()));
    }

    void takeSize(const std::vector<std::string_view>& fields) {
        expectFields(fields, coordinate_ ? 3 : 2);
        constexpr auto most = static_cast<std::size_t>(mostFileBytes / sizeof(double));
        const std::size_t rows = matrix_.rows = whole(fields[0], 1, most, "number of rows");
        matrix_.columns = whole(fields[1], 1, most, "number of columns");
        if (mirror_ != 0 && rows != matrix_.columns) failAtLine(line_, "a symmetric matrix must be square");
        row_ = firstRowOf(0);
        const std::size_t stored = mirror_ == 0 ? rows * matrix_.columns : (rows - row_) * (rows - row_ + 1) / 2;
        expected_ = coordinate_ ? whole(fields[2], 0, most, "number of entries") : stored;
    }

    /// An array stores only the lower triangle of a symmetric matrix, and no diagonal of a skew one.
    std::size_t firstRowOf(std::size_t column) const { return mirror_ == 0 ? 0 : column + (mirror_ < 0 ? 1 : 0); }

    void takeEntry(const std::vector<std::string_view>& fields) {
        if (++seen_ > *expected_)
            failAtLine(line_, fmt::format("there are more than the {} entries declared", *expected_));
        expectFields(fields, (coordinate_ ? 2U : 0U) + (pattern_ ? 0U : 1U));
        if (coordinate_) {
            row_ = whole(fields[0], 1, matrix_.rows, "row") - 1;
            column_ = whole(fields[1], 1, matrix_.columns, "column") - 1;
        }
        const std::optional<double> value = pattern_ ? 1.0 : parseNumber(fields.back());
        if (!value || !std::isfinite(*value))
            failAtLine(line_, inQuotes(fields.back()) + " is not a finite number");
        matrix_.entries.emplace_back(row_, column_, *value);
        if (mirror_ != 0 && row_ != column_) matrix_.entries.emplace_back(column_, row_, mirror_ * *value);
        if (++row_ == matrix_.rows) row_ = firstRowOf(++column_);
    }

    SparseArray matrix_;
    std::size_t line_ = 0;
    bool sawBanner_ = false;
    bool coordinate_ = false;
    bool pattern_ = false;
    double mirror_ = 0;
    std::optional<std::size_t> expected_;
    std::size_t seen_ = 0;
    std::size_t row_ = 0;
    std::size_t column_ = 0;
};

}  // namespace

SparseArray parseMatrixMarket(std::string_view text) {
    requireMemory(4 * static_cast<double>(text.size()), "reading the matrix");
    MatrixMarketParser parser;
    forEachLine(text, [&](std::string_view line, std::size_t number) { parser.takeLine(line, number); });
    return parser.finish();
}

}  // namespace ipmscope
