#pragma once

#include "core/study/reports/comparison.hpp"

namespace ipmscope {

/// The comparison as people read it, with its headings first. A run with a warning is marked.
std::vector<std::vector<std::string>> comparisonCells(const std::vector<ComparisonRow>& rows);
/// The first row holds the headings.
std::vector<std::vector<std::string>> withoutEmptyColumns(std::vector<std::vector<std::string>> cells);
/// A sentence for each run that has warnings.
std::vector<std::string> comparisonWarnings(const std::vector<ComparisonRow>& rows);
/// Whether the rows show a saving on a baseline, but have none whose tolerance was tuned.
bool savesOnUntunedAlone(const std::vector<ComparisonRow>& rows);

std::string comparisonCsv(const std::vector<ComparisonRow>& rows);
std::string comparisonLatex(const std::vector<ComparisonRow>& rows);

/// The traces of all runs, with the run's name as the first column.
std::string tracesCsv(const Study& study);

}  // namespace ipmscope
