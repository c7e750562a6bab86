#pragma once

#include "core/io/csv.hpp"
#include "core/study/benches/bench.hpp"

namespace ipmscope {

enum class Cost { Work, Products, OuterIterations, Seconds };

/// Never zero, so that it can be divided by. A run of an earlier release has its products for its work.
double costOf(const OuterRecord& totals, Cost cost);

/// A problem that a setting has solved, at so many times the least cost of any setting.
struct ProfileStep {
    double ratio;
    std::size_t cell;
};

/// Dolan and Moré's performance profiles.
struct Profiles {
    /// Those whose runs are all done.
    std::size_t problems = 0;
    /// For each setting, by rising ratio.
    std::vector<std::vector<ProfileStep>> steps{};
};

Profiles profilesOf(const Bench& bench, Cost cost);

/// A row for each setting after one of headings, and a sentence on what the means are of.
struct BenchSummary {
    std::vector<std::vector<std::string>> rows;
    std::string caption;
};

BenchSummary summaryOf(const Bench& bench);
/// In Markdown.
std::string summaryText(const Bench& bench);
/// The same as a LaTeX table.
std::string summaryLatex(const Bench& bench);

/// Its status, or "wrong_objective" for an optimum that is not the known one.
std::string outcomeOf(const Bench& bench, std::size_t cell);

/// A row for each run that has been made.
void writeTable(const Bench& bench, TableWriter& table);
std::string benchCsv(const Bench& bench);

}  // namespace ipmscope
