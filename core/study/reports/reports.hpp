#pragma once

#include "core/io/csv.hpp"
#include "core/study/runs/run.hpp"

namespace ipmscope {

struct RegionTable;

/// The columns of a trace: a row for each inner iteration.
std::vector<std::string> traceColumns();
/// Adds a run's rows, each after the run's `name` if there is one.
void addTraceRows(TableWriter& table, const Run& run, const std::optional<std::string>& name = std::nullopt);
std::string traceCsv(const Run& run);
/// The run must have duals.
std::string dualsCsv(const Run& run);

/// A finished run as one JSON object, with its regions if they were measured.
std::string summaryJson(const Run& run, const RegionTable* regions = nullptr);

/// Such as "Optimal: 18 outer, 1,030 inner iterations".
std::string headline(const Run& run);

/// What a search for a certificate is after, and how far it has come.
std::string searchText(const SearchRecord& record);

}  // namespace ipmscope
