#include "core/study/benches/bench.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/study/experiments/baselines.hpp"
#include "core/support/error.hpp"
#include "core/support/text.hpp"

namespace ipmscope {

std::size_t Bench::cellsDone() const {
    return cells.size() - static_cast<std::size_t>(std::ranges::count(cells, std::optional<JobResult>()));
}

Request Bench::requestOf(std::size_t cell) const {
    const BenchProblem& problem = problemOf(cell);
    Request request = requestFor(problem.source);
    request.supplied = problem.supplied.withFunctionsOf(settingOf(cell).supplied);
    requireProblem(request);
    applyFlags(request, problem.flags, problem.folder);
    applyFlags(request, settingOf(cell).flags);
    return cells[cell] && cells[cell]->chosen != Options() ? asBaseline(request, cells[cell]->chosen) : request;
}

std::optional<double> Bench::objectiveError(std::size_t cell) const {
    const std::optional<double>& optimum = problemOf(cell).optimum;
    if (!optimum || !cells[cell]) return std::nullopt;
    const Summary& summary = cells[cell]->summary;
    // A run that took no step has an objective only if it began at the optimum.
    if (summary.last.outer == 0 && summary.verdict.status != Status::Optimal) return std::nullopt;
    return std::abs(summary.last.objective - *optimum) / (1 + std::abs(*optimum));
}

bool Bench::isSolved(std::size_t cell) const {
    if (!cells[cell]) return false;
    const Status status = cells[cell]->summary.verdict.status;
    if (problemOf(cell).optimum) return status == Status::Optimal && objectiveError(cell).value_or(0) <= 1e-6;
    return status == Status::Optimal || status == Status::PrimalInfeasible || status == Status::DualInfeasible;
}

BenchSetting parseSetting(std::string_view text) {
    const std::size_t equals = text.find('=');
    const std::string_view name = trim(text.substr(0, equals));
    if (equals == std::string_view::npos || name.empty() || name.starts_with("--"))
        throw InputError("the setting " + inQuotes(text) +
                         " must read NAME=OPTIONS, as in 'rough=--rule fixtol --inner-tol 0.1'");
    try {
        parseFlags(text.substr(equals + 1));
    } catch (const InputError& error) {
        throw error.within(fmt::format("in the setting {}, ", inQuotes(name)));
    }
    return {std::string(name), std::string(trim(text.substr(equals + 1)))};
}

Bench planBench(std::vector<BenchProblem> problems, std::vector<BenchSetting> settings, bool withBaselines) {
    if (problems.empty()) throw InputError("there are no problems to solve");
    if (settings.empty()) settings.push_back({"default"});
    if (withBaselines) {
        // They differ from the first setting in nothing but when a solve stops.
        const BenchSetting first = settings.front();
        settings.insert(settings.begin(),
                        {{"steady best", first.flags, BenchSetting::Hindsight::SteadyBest, first.supplied},
                         {"best tolerance", first.flags, BenchSetting::Hindsight::Best, first.supplied}});
    }
    for (const BenchSetting& setting : settings) {
        if (std::ranges::count(settings, setting.name, &BenchSetting::name) > 1)
            throw InputError("two settings are called " + inQuotes(setting.name));
    }
    Bench bench{std::move(problems), std::move(settings)};
    bench.cells.resize(bench.problems.size() * bench.settings.size());
    return bench;
}

Bench withSettings(const Bench& bench, const std::vector<std::size_t>& settings) {
    Bench part = bench;
    part.settings.clear();
    part.cells.clear();
    for (const std::size_t setting : settings) part.settings.push_back(bench.settings.at(setting));
    for (std::size_t problem = 0; problem < bench.problems.size(); ++problem) {
        for (const std::size_t setting : settings)
            part.cells.push_back(bench.cells[bench.cellOf(problem, setting)]);
    }
    return part;
}

std::string benchName(const Bench& bench) {
    std::vector<std::string> names(bench.settings.size());
    std::ranges::transform(bench.settings, names.begin(), &BenchSetting::name);
    return fmt::format("{} {}problem{}: {}", bench.problems.size(), bench.advice.empty() ? "" : "held-out ",
                       bench.problems.size() == 1 ? "" : "s", join(names, ", "));
}

std::vector<std::string> inputFiles(const Bench& bench) {
    std::vector<std::string> paths;
    for (const BenchProblem& problem : bench.problems) {
        if (findFamily(problem.source) == nullptr) paths.push_back(problem.source);
        std::ranges::move(filesNamedIn(problem.flags, problem.folder), std::back_inserter(paths));
    }
    for (const BenchSetting& setting : bench.settings)
        std::ranges::move(filesNamedIn(setting.flags), std::back_inserter(paths));
    return paths;
}

}  // namespace ipmscope
