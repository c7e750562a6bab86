#pragma once

#include "core/study/study.hpp"

namespace ipmscope {

struct ComparisonRow {
    std::string name;
    std::string status;
    OuterRecord totals;
    /// Shares of the baselines' inner iterations; absent unless both runs reached the optimum.
    std::optional<double> savingOnFixtol;
    std::optional<double> savingOnVartol;
    /// ‖x − x_selected‖ / ‖x_selected‖; absent for another problem.
    std::optional<double> distance;
};

/// The newest finished run that differs from `run` in nothing but its rule, which is `rule`. Null if there is none.
const Run* findBaseline(const Study& study, const Run& run, const std::string& rule);

std::optional<double> savingOn(const Study& study, const Run& run, const std::string& rule);

/// A row for each run that is not hidden.
std::vector<ComparisonRow> compareRuns(const Study& study);

/// The comparison as people read it, with its headings first.
std::vector<std::vector<std::string>> comparisonCells(const std::vector<ComparisonRow>& rows);
std::string comparisonCsv(const std::vector<ComparisonRow>& rows);
std::string comparisonLatex(const std::vector<ComparisonRow>& rows);

/// The traces of all runs, with the run's name as the first column.
std::string tracesCsv(const Study& study);

}  // namespace ipmscope
