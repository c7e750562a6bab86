#include "core/study/experiments/sweep.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>
#include <utility>

#include "core/io/csv.hpp"
#include "core/ipm/rules/named_rule.hpp"
#include "core/study/requests/solver_options.hpp"
#include "core/study/runs/recorder.hpp"
#include "core/support/error.hpp"
#include "core/support/text.hpp"

namespace ipmscope {

Request Sweep::requestOf(const SweepCell& cell) const {
    Request request = base.request.with(cell.values);
    if (cell.seed) request.options.set("seed", *cell.seed);
    return request;
}

double Sweep::valueOf(const std::string& name, const Options& values) const {
    return (values.has(name) ? values : base.inForce).real(name);
}

std::vector<SweepAxis> Sweep::axes() const {
    std::vector<SweepAxis> all;
    for (const std::string& name : names) {
        std::set<double> values;
        for (const SweepCell& cell : cells) values.insert(valueOf(name, cell.values));
        all.push_back({name, {values.begin(), values.end()}});
    }
    return all;
}

Vector parseSweepList(const std::string& name, const std::string& list) {
    Parameter parameter = name == "seeds" ? seedParameter() : *findParameter(solverParameters(), name);
    parameter.name = name;
    std::vector<double> values;
    for (const std::string_view text : split(list, ',')) {
        const double value = Options{{name, parameter.parse(text)}}.real(name);
        if (std::ranges::count(values, value) == 0) values.push_back(value);
    }
    return values;
}

Value optionValue(const std::string& name, double number) {
    if (findParameter(solverParameters(), name)->kind == Parameter::Kind::Integer)
        return static_cast<std::int64_t>(number);
    return number;
}

std::vector<std::string> sweptOptions(const std::string& rule) {
    std::vector<std::string> names;
    for (const TunedOption& option : ruleKind(rule).tuned) names.push_back(option.name);
    return names.empty() ? std::vector<std::string>{"eps", "itstart"} : names;
}

const std::string& labelOf(const std::string& option) {
    return findParameter(solverParameters(), option)->label;
}

bool hasSeeds(const Setup& setup) {
    return setup.inForce.has("seed") && setup.description.isRandom;
}

std::optional<int> seedOf(const Setup& setup) {
    return hasSeeds(setup) ? std::optional(setup.inForce.integer("seed")) : std::nullopt;
}

std::string settingsOf(const SweepCell& cell) {
    std::vector<std::string> parts;
    for (const auto& [name, value] : cell.values) parts.push_back(name + " " + toText(value));
    if (cell.seed) parts.push_back(fmt::format("seed {}", *cell.seed));
    return join(parts, ", ");
}

std::string fixedSettingsOf(const Sweep& sweep) {
    std::string text = sweep.base.inForce.text("rule");
    for (const auto& [name, value] : sweep.base.request.options) {
        if (name != "rule" && std::ranges::count(sweep.names, name) == 0 &&
            findParameter(solverParameters(), name) != nullptr)
            text += fmt::format(", {}={}", name, toText(value));
    }
    return text;
}

std::string sweepName(const Sweep& sweep) {
    std::vector<std::string> sizes;
    for (const SweepAxis& axis : sweep.axes()) sizes.push_back(std::to_string(axis.values.size()));
    if (sizes.size() == 1) sizes.front() += " of " + labelOf(sweep.names.front());
    return fmt::format("{}, {}, {}: {}", sweep.advice ? "Tune" : "Sweep", join(sizes, " × "),
                       fixedSettingsOf(sweep), sweep.base.description.title);
}

Sweep planSweep(Setup base, const std::vector<SweepAxis>& axes, const Vector& seeds) {
    if (!seeds.empty() && !base.inForce.has("seed"))
        throw InputError("--seeds is given, but this problem has no seed", "seeds");
    std::vector<std::optional<int>> chosenSeeds(seeds.begin(), seeds.end());
    if (seeds.empty()) chosenSeeds = {seedOf(base)};
    Sweep sweep{std::move(base)};
    for (const std::optional<int>& seed : chosenSeeds) sweep.cells.push_back({{}, seed});
    for (const auto& [name, values] : axes) {
        sweep.names.push_back(name);
        for (const SweepCell& cell : std::exchange(sweep.cells, {})) {
            for (const double value : values)
                sweep.cells.emplace_back(cell).values.set(name, optionValue(name, value));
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
    std::vector<std::string> others = sweep.names;
    std::erase_if(others, [](const std::string& name) { return name == "eps" || name == "itstart"; });
    std::vector<std::string> columns{"rule",
                                     "eps",
                                     "itstart",
                                     "seed",
                                     "status",
                                     "outer_iterations",
                                     "inner_iterations",
                                     "operator_products",
                                     "objective",
                                     "seconds"};
    for (const std::string& name : others) std::ranges::replace(columns.emplace_back(name), '-', '_');
    csv.header(columns);
    for (const SweepCell& cell : sweep.cells) {
        if (!cell.result) continue;
        const OuterRecord& last = cell.result->last;
        csv.text(sweep.base.inForce.text("rule")).number(sweep.valueOf("eps", cell.values));
        csv.count(static_cast<long long>(sweep.valueOf("itstart", cell.values))).number(cell.seed);
        csv.text(statusName(cell.result->verdict.status))
            .count(last.outer)
            .count(last.innerIterations)
            .count(last.operatorProducts);
        csv.number(last.objective).number(last.seconds);
        for (const std::string& name : others) csv.number(sweep.valueOf(name, cell.values));
        csv.endRow();
    }
    return csv.str();
}

}  // namespace ipmscope
