#pragma once

#include "app/cli/outputs.hpp"
#include "core/study/measure/region_table.hpp"

namespace ipmscope {

/// --regions and the options that go with it.
class RegionArguments {
public:
    explicit RegionArguments(CLI::App& command);

    explicit operator bool() const { return labels_->count() > 0; }
    bool isAnyGiven() const;
    const OutputFile& csv() const { return csv_; }
    /// `others`, and the file of labels.
    std::vector<std::string> amongInputs(std::vector<std::string> others) const;

    /// `kept` with what the arguments change, for a solution of this shape. Throws InputError.
    Measuring appliedTo(Measuring kept, const std::vector<std::size_t>& shape) const;
    /// Absent without regions or a solution, or if it was asked to stop.
    std::optional<RegionTable> measure(const Run& run, const Measuring& measuring,
                                       const std::stop_token& stop) const;

private:
    CLI::Option* labels_;
    CLI::Option* reference_;
    CLI::Option* noise_;
    CLI::Option* halfWeight_;
    OutputFile csv_;
};

}  // namespace ipmscope
