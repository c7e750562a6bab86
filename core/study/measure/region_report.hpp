#pragma once

#include "core/study/measure/region_table.hpp"
#include "core/study/requests/options_json.hpp"

namespace ipmscope {

inline constexpr const char* errorBarCaveat =
    "The error bars are one standard error. They cover the noise, and not the penalty's bias.";

/// Such as "12.3 ± 0.8": the error has two digits, and the value ends where it does.
std::string withError(double value, std::optional<double> error, const std::string& unit = {});

/// Such as "“Inclusion” is 12.0 ± 3.1% above “Ring”.", for a row that has a contrast.
std::string contrastSentence(const RegionTable& table, const RegionRow& row);

/// Lines for the command line.
std::string regionsText(const RegionTable& table, const std::string& lengthUnit);

/// An object for each row.
Json jsonOfRegions(const RegionTable& table);

/// A table with the name and the unit of length of its run.
struct RunRegions {
    std::string run;
    std::string lengthUnit;
    RegionTable table;
};

std::string regionsCsv(const std::vector<RunRegions>& runs);

}  // namespace ipmscope
