#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace ipmscope {

/// Builds comma-separated text, a cell at a time.
class CsvWriter {
public:
    /// Text stays text: what a spreadsheet would run as a formula gets an apostrophe before it.
    CsvWriter& text(std::string_view cell);
    /// In full precision; empty if absent.
    CsvWriter& number(std::optional<double> cell);
    CsvWriter& count(long long cell);
    void endRow();
    void header(const std::vector<std::string>& names);

    const std::string& str() const { return out_; }

private:
    CsvWriter& raw(std::string_view cell);

    std::string out_;
    bool rowIsOpen_ = false;
};

}  // namespace ipmscope
