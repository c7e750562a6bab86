#include "core/study/experiments/sweep.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "core/io/csv.hpp"
#include "core/study/requests/solver_options.hpp"
#include "core/study/runs/recorder.hpp"
#include "core/support/error.hpp"
#include "core/support/text.hpp"

namespace ipmscope {

Request Sweep::requestOf(const SweepCell& cell) const {
    Request request = base.request.with({{"eps", cell.eps}, {"itstart", cell.itstart}});
    if (cell.seed) request.options.set("seed", *cell.seed);
    return request;
}

std::vector<double> parseSweepList(const std::string& name, const std::string& list) {
    Parameter parameter = name == "seeds" ? seedParameter() : *findParameter(solverParameters(), name);
    parameter.name = name;
    std::vector<double> values;
    for (const std::string_view text : split(list, ',')) {
        const double value = Options{{name, parameter.parse(text)}}.real(name);
        if (std::ranges::count(values, value) == 0) values.push_back(value);
    }
    return values;
}

bool hasSeeds(const Setup& setup) {
    return setup.inForce.has("seed") && setup.description.isRandom;
}

std::optional<int> seedOf(const Setup& setup) {
    return hasSeeds(setup) ? std::optional(setup.inForce.integer("seed")) : std::nullopt;
}

std::string settingsOf(const SweepCell& cell) {
    return fmt::format("eps {}, itstart {}{}", cell.eps, cell.itstart,
                       cell.seed ? fmt::format(", seed {}", *cell.seed) : "");
}

std::string fixedSettingsOf(const Sweep& sweep) {
    std::string text = sweep.base.inForce.text("rule");
    for (const auto& [name, value] : sweep.base.request.options) {
        if (name != "rule" && name != "eps" && name != "itstart" &&
            findParameter(solverParameters(), name) != nullptr)
            text += fmt::format(", {}={}", name, toText(value));
    }
    return text;
}

std::string sweepName(const Sweep& sweep) {
    std::set<double> epsilons;
    std::set<int> itstarts;
    for (const SweepCell& cell : sweep.cells) {
        epsilons.insert(cell.eps);
        itstarts.insert(cell.itstart);
    }
    return fmt::format("{}, {} × {}, {}: {}", sweep.advice ? "Tune" : "Sweep", epsilons.size(), itstarts.size(),
                       fixedSettingsOf(sweep), sweep.base.description.title);
}

Sweep planSweep(Setup base, const std::vector<double>& eps, const std::vector<double>& itstarts,
                const std::vector<double>& seeds) {
    if (!seeds.empty() && !base.inForce.has("seed"))
        throw InputError("--seeds is given, but this problem has no seed", "seeds");
    std::vector<std::optional<int>> chosenSeeds(seeds.begin(), seeds.end());
    if (seeds.empty()) chosenSeeds = {seedOf(base)};
    Sweep sweep{std::move(base)};
    for (const std::optional<int>& seed : chosenSeeds) {
        for (const double epsilon : eps) {
            for (const double itstart : itstarts) sweep.cells.push_back({epsilon, static_cast<int>(itstart), seed});
        }
    }
    return sweep;
}

void runSweep(Sweep& sweep, const std::function<void(std::size_t)>& done, const std::stop_token& stop) {
    for (std::size_t index = 0; index < sweep.cells.size() && !stop.stop_requested(); ++index) {
        SweepCell& cell = sweep.cells[index];
        if (cell.result) continue;
        cell.result = summaryOfRun(sweep.requestOf(cell), sweep.base.data, stop);
        if (cell.result) done(index);
    }
}

std::string sweepCsv(const Sweep& sweep) {
    CsvWriter csv;
    csv.header({"rule", "eps", "itstart", "seed", "status", "outer_iterations", "inner_iterations",
                "operator_products", "objective", "seconds"});
    for (const SweepCell& cell : sweep.cells) {
        if (!cell.result) continue;
        const OuterRecord& last = cell.result->last;
        csv.text(sweep.base.inForce.text("rule")).number(cell.eps).count(cell.itstart).number(cell.seed);
        csv.text(statusName(cell.result->verdict.status))
            .count(last.outer)
            .count(last.innerIterations)
            .count(last.operatorProducts);
        csv.number(last.objective).number(last.seconds).endRow();
    }
    return csv.str();
}

}  // namespace ipmscope
