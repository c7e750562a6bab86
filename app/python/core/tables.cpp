#include "app/python/core/tables.hpp"

#include <cmath>

#include "core/support/text.hpp"

namespace ipmscope::python {
namespace {

class ColumnWriter final : public TableWriter {
public:
    void header(const std::vector<std::string>& names) override {
        for (const std::string& name : names) columns_.push_back({name});
    }

    TableWriter& text(std::string_view cell) override {
        Column& column = columns_.at(next_++);
        // A column may mix numbers with words such as "auto".
        for (const double number : std::exchange(column.numbers, {})) column.texts.push_back(exactText(number));
        column.texts.emplace_back(cell);
        return *this;
    }

    TableWriter& number(std::optional<double> cell) override {
        Column& column = columns_.at(next_++);
        column.isWhole = false;
        if (column.texts.empty()) {
            column.numbers.push_back(cell.value_or(NAN));
        } else {
            column.texts.push_back(cell ? exactText(*cell) : "");
        }
        return *this;
    }

    TableWriter& count(long long cell) override {
        const bool wasWhole = columns_.at(next_).isWhole;
        number(static_cast<double>(cell));
        columns_[next_ - 1].isWhole = wasWhole;
        return *this;
    }

    void endRow() override { next_ = 0; }

    py::dict arrays() const {
        const py::module_ numpy = py::module_::import("numpy");
        py::dict all;
        for (const auto& [name, numbers, texts, isWhole] : columns_) {
            all[textOf(name)] =
                texts.empty() ? numbersOf(numbers).attr("astype")(isWhole && !numbers.empty() ? "int64" : "float64")
                              : numpy.attr("array")(textsOf(texts));
        }
        return all;
    }

private:
    struct Column {
        std::string name;
        std::vector<double> numbers{};
        std::vector<std::string> texts{};
        bool isWhole = true;
    };

    std::vector<Column> columns_;
    std::size_t next_ = 0;
};

}  // namespace

py::dict columnsOf(const std::function<void(TableWriter&)>& write) {
    ColumnWriter writer;
    write(writer);
    return writer.arrays();
}

py::dict columnsOf(std::span<const OuterRecord> outers) {
    return columnsOf([&](TableWriter& table) {
        table.header({"outer", "inner_iterations", "operator_products", "objective", "mu", "primal_infeasibility",
                      "dual_infeasibility", "relative_gap", "alpha_x", "alpha_s", "tightening", "work", "seconds"});
        for (const OuterRecord& record : outers) {
            table.count(record.outer).count(record.innerIterations).count(record.operatorProducts);
            table.number(record.objective).number(record.mu).number(record.primalInfeasibility);
            table.number(record.dualInfeasibility)
                .number(record.relativeGap)
                .number(record.alphaX)
                .number(record.alphaS);
            table.number(record.tightening).number(record.work).number(record.seconds).endRow();
        }
    });
}

}  // namespace ipmscope::python
