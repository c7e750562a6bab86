#pragma once

#include "core/study/experiments/baselines.hpp"

namespace ipmscope {

struct IterationCounts {
    double outer = 0;
    double inner = 0;
};

/// One entry of a table: a problem under one set of solver options, averaged over its seeds.
struct Experiment {
    std::string table;
    std::string row;
    std::string column;
    Request request;
    /// 0 where the problem has none.
    int seeds = 0;
    std::optional<IterationCounts> paper{};
    /// The column on which its saving is counted.
    std::string rival = "fixtol";
    bool showsError = false;
    /// If set, the request's rule gets its best tolerance. Entries share one search, kept here by seed.
    std::shared_ptr<std::map<int, TunedBaselines>> searches{};

    /// Absent until it has been run.
    std::optional<IterationCounts> ours{};
    double seconds = 0;
    double worstGap = 0;
    int failures = 0;
    /// The relative L2 error, where the truth is known.
    std::optional<double> error{};
};

const std::vector<std::string>& reproductionNames();

/// The paper's experiments on one family, and the same under the `standard` preset. `full` has the paper's sizes
/// and ten seeds. `withBaselines` adds each problem's best `fixtol` and best `vartol`.
std::vector<Experiment> planReproduction(const std::string& name, bool full, bool withBaselines = false);

/// Leaves it without a result if asked to stop.
void runExperiment(Experiment& experiment, const std::stop_token& stop = {});

/// Markdown tables of outer/inner iterations.
std::string reproductionTables(const std::vector<Experiment>& experiments);
std::string reproductionCsv(const std::vector<Experiment>& experiments);

}  // namespace ipmscope
