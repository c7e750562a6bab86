#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace ipmscope {

/// Takes a table a cell at a time, row by row after its header.
class TableWriter {
public:
    virtual ~TableWriter() = default;

    virtual void header(const std::vector<std::string>& names) = 0;
    virtual TableWriter& text(std::string_view cell) = 0;
    virtual TableWriter& number(std::optional<double> cell) = 0;
    virtual TableWriter& count(long long cell) = 0;
    virtual void endRow() = 0;
};

/// Builds comma-separated text.
class CsvWriter final : public TableWriter {
public:
    void header(const std::vector<std::string>& names) override;
    /// Text stays text: what a spreadsheet would run as a formula gets an apostrophe before it.
    CsvWriter& text(std::string_view cell) override;
    /// In full precision; empty if absent.
    CsvWriter& number(std::optional<double> cell) override;
    CsvWriter& count(long long cell) override;
    void endRow() override;

    const std::string& str() const { return out_; }

private:
    CsvWriter& raw(std::string_view cell);

    std::string out_;
    bool rowIsOpen_ = false;
};

}  // namespace ipmscope
