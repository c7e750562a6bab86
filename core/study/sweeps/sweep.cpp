#include "core/study/sweeps/sweep.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>
#include <utility>

#include "core/io/csv.hpp"
#include "core/ipm/rules/named_rule.hpp"
#include "core/study/requests/solver_options.hpp"
#include "core/support/error.hpp"
#include "core/support/text.hpp"

namespace ipmscope {

namespace {

/// Every sweep's table has these, in this order.
const std::vector<std::string> optionsAlwaysListed{"rule", "eps", "itstart"};

std::vector<std::string_view> piecesOfList(std::string_view list) {
    if (list.find(';') != std::string_view::npos) return split(list, ';');
    std::vector<std::string_view> pieces;
    std::size_t begin = 0;
    int depth = 0;
    for (std::size_t k = 0; k <= list.size(); ++k) {
        if (k < list.size()) depth += (list[k] == '(' ? 1 : 0) - (list[k] == ')' ? 1 : 0);
        if (k < list.size() && (list[k] != ',' || depth > 0)) continue;
        pieces.push_back(trim(list.substr(begin, k - begin)));
        begin = k + 1;
    }
    return pieces;
}

/// Such as "0,01,0,1" or "0,5, 1", which would be read as whole numbers.
bool hasDecimalCommas(const std::string& list) {
    if (list.find_first_of(".;") != std::string::npos) return false;
    const bool isSpaced = list.find(", ") != std::string::npos;
    const std::vector<std::string_view> pieces = piecesOfList(list);
    for (std::size_t k = 1; k < pieces.size(); ++k) {
        if (pieces[k - 1] != "0" || pieces[k].empty() || pieces[k].data() != pieces[k - 1].data() + 2) continue;
        if (isSpaced || (pieces[k].size() > 1 && pieces[k].front() == '0')) return true;
    }
    return false;
}

void addCell(TableWriter& table, const Value& value) {
    if (std::holds_alternative<std::int64_t>(value)) {
        table.count(std::get<std::int64_t>(value));
    } else {
        std::holds_alternative<double>(value) ? table.number(std::get<double>(value)) : table.text(toText(value));
    }
}

}  // namespace

void SweepCell::take(const JobResult& job) {
    result = job.summary;
    error = job.error;
    inForce = job.chosen;
}

JobResult cellResult(const Summary& summary, const Setup& setup, std::span<const Figure> quality) {
    JobResult result{summary};
    for (const std::string& name : optionsAlwaysListed) result.chosen.set(name, setup.inForce.at(name));
    const auto count = static_cast<double>(std::ranges::count(quality, Figure::Kind::Error, &Figure::kind));
    for (const Figure& figure : quality) {
        if (figure.kind == Figure::Kind::Error) result.error = result.error.value_or(0) + figure.value / count;
    }
    return result;
}

std::size_t Sweep::cellsDone() const {
    return cells.size() -
           static_cast<std::size_t>(std::ranges::count(cells, std::optional<Summary>(), &SweepCell::result));
}

Request Sweep::requestOf(const SweepCell& cell) const {
    Request request = base.request;
    for (const auto& [name, value] : cell.values) request.change(name, value);
    if (cell.seed) request.options.set("seed", *cell.seed);
    return request;
}

std::shared_ptr<const Dataset> Sweep::dataOf(const SweepCell& cell) const {
    return shareData(base.request, requestOf(cell)) ? base.data : nullptr;
}

const Value& Sweep::valueOf(const std::string& name, const SweepCell& cell) const {
    if (cell.values.has(name)) return cell.values.at(name);
    return (cell.inForce.has(name) ? cell.inForce : base.inForce).at(name);
}

std::vector<SweepAxis> Sweep::axes() const {
    std::vector<SweepAxis> all;
    for (const std::string& name : names) {
        std::set<Value> seen;
        // Values that are no numbers stay in the order in which they come.
        std::multimap<double, Value> sorted;
        for (const SweepCell& cell : cells) {
            if (const Value& value = valueOf(name, cell); seen.insert(value).second)
                sorted.emplace(parseNumber(toText(value)).value_or(infinity), value);
        }
        std::vector<Value>& values = all.emplace_back(SweepAxis{name, {}}).values;
        for (auto& [number, value] : sorted) values.push_back(std::move(value));
    }
    return all;
}

std::vector<Value> parseSweepList(const Parameter& parameter, const std::string& list) {
    if (parameter.kind == Parameter::Kind::Real && hasDecimalCommas(list))
        throw InputError(fmt::format("the list {} for --{} seems to have decimal commas; write 0.5 for 0,5",
                                     inQuotes(list), parameter.name),
                         parameter.name);
    if ((parameter.kind == Parameter::Kind::Real || parameter.kind == Parameter::Kind::Integer) &&
        list.find_first_of(",;") == std::string::npos && trim(list).find(' ') != std::string_view::npos)
        throw InputError(
            fmt::format("the list {} for --{} needs commas between its values", inQuotes(list), parameter.name),
            parameter.name);
    std::vector<Value> values;
    std::set<Value> seen;
    for (const std::string_view text : piecesOfList(list)) {
        if (text.empty())
            throw InputError(fmt::format("the list {} for --{} has an empty place", inQuotes(list), parameter.name),
                             parameter.name);
        const Value value = parameter.parse(text);
        if (seen.insert(value).second) values.push_back(value);
    }
    return values;
}

Vector parseSeeds(const std::string& list) {
    Parameter parameter = seedParameter();
    parameter.name = "seeds";
    Vector seeds;
    for (const Value& seed : parseSweepList(parameter, list))
        seeds.push_back(static_cast<double>(std::get<std::int64_t>(seed)));
    return seeds;
}

Value optionValue(const std::string& name, double number) {
    if (findParameter(solverParameters(), name)->kind == Parameter::Kind::Integer)
        return static_cast<std::int64_t>(number);
    return number;
}

std::vector<std::string> sweptOptions(const SolverSettings& settings) {
    std::vector<std::string> names;
    for (const TunedOption& option : tunedOptionsOf(settings)) names.push_back(option.name);
    return names.empty() ? std::vector<std::string>{"eps", "itstart"} : names;
}

bool isTunedOption(const std::string& name) {
    return std::ranges::count(tunedOptions(), name, &TunedOption::name) > 0;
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
    const auto isFixed = [&](const std::string& name) { return std::ranges::count(sweep.names, name) == 0; };
    std::vector<std::string> parts;
    if (isFixed("rule") && (isFixed("preset") || sweep.base.request.options.has("rule")))
        parts.push_back(sweep.base.inForce.text("rule"));
    for (const auto& [name, value] : sweep.base.request.options) {
        if (name != "rule" && isFixed(name) && findParameter(solverParameters(), name) != nullptr)
            parts.push_back(name + "=" + toText(value));
    }
    return parts.empty() ? "defaults" : join(parts, ", ");
}

std::string problemTitleOf(const Sweep& sweep) {
    const auto posesProblem = [&](const std::string& name) {
        return findParameter(solverParameters(), name) == nullptr &&
               sweep.base.request.parameter(name).affectsProblem;
    };
    return std::ranges::any_of(sweep.names, posesProblem) ? findFamily(sweep.base.request.family)->title
                                                          : sweep.base.description.title;
}

std::string sweepName(const Sweep& sweep) {
    std::vector<std::string> sizes;
    for (const SweepAxis& axis : sweep.axes())
        sizes.push_back(fmt::format("{} {}", axis.values.size(), sweep.base.request.parameter(axis.name).label));
    return fmt::format("{}, {}, {}: {}", sweep.advice ? "Tune" : "Sweep", join(sizes, " × "),
                       fixedSettingsOf(sweep), problemTitleOf(sweep));
}

Sweep planSweep(Setup base, const std::vector<SweepAxis>& axes, const Vector& seeds) {
    requireProblem(base.request);
    double count = std::max(1.0, static_cast<double>(seeds.size()));
    for (const SweepAxis& axis : axes) {
        if (std::ranges::count(axes, axis.name, &SweepAxis::name) > 1)
            throw InputError("--" + axis.name + " is varied twice", axis.name);
        count *= static_cast<double>(axis.values.size());
    }
    constexpr double mostCells = 100'000;
    if (count > mostCells)
        throw InputError(fmt::format("this sweep has {:.0f} runs, but may have at most {:.0f}", count, mostCells));
    if (!seeds.empty() && !base.inForce.has("seed"))
        throw InputError("--seeds is given, but this problem has no seed", "seeds");
    std::vector<std::optional<int>> chosenSeeds(seeds.begin(), seeds.end());
    if (seeds.empty()) chosenSeeds = {seedOf(base)};
    Sweep sweep{std::move(base)};
    for (const std::optional<int>& seed : chosenSeeds) sweep.cells.push_back({{}, seed});
    for (const auto& [name, values] : axes) {
        sweep.names.push_back(name);
        for (const SweepCell& cell : std::exchange(sweep.cells, {})) {
            for (const Value& value : values) sweep.cells.emplace_back(cell).values.set(name, value);
        }
    }
    return sweep;
}

std::vector<std::string> inputFiles(const Sweep& sweep) {
    std::vector<std::string> paths = inputFiles(sweep.base);
    for (const auto& [name, values] : sweep.axes()) {
        for (const Value& value : values)
            std::ranges::move(inputFiles(Request{sweep.base.request.family, {{name, value}}}),
                              std::back_inserter(paths));
    }
    return paths;
}

void writeTable(const Sweep& sweep, TableWriter& table) {
    std::vector<std::string> others = sweep.names;
    std::erase_if(others,
                  [](const std::string& name) { return std::ranges::count(optionsAlwaysListed, name) > 0; });
    std::vector<std::string> columns = optionsAlwaysListed;
    columns.insert(columns.end(), {"seed", "status", "outer_iterations", "inner_iterations", "operator_products",
                                   "objective", "seconds"});
    for (const std::string& name : others) std::ranges::replace(columns.emplace_back(name), '-', '_');
    const bool hasErrors =
        std::ranges::any_of(sweep.cells, [](const SweepCell& cell) { return cell.error.has_value(); });
    if (hasErrors) columns.emplace_back("l2_error");
    table.header(columns);
    for (const SweepCell& cell : sweep.cells) {
        if (!cell.result) continue;
        const auto& [verdict, last] = *cell.result;
        for (const std::string& name : optionsAlwaysListed) addCell(table, sweep.valueOf(name, cell));
        table.number(cell.seed).text(statusName(verdict.status));
        if (verdict.status == Status::Refused) {
            table.number({}).number({}).number({}).number({}).number({});
        } else {
            table.count(last.outer)
                .count(last.innerIterations)
                .count(last.operatorProducts)
                .number(last.objective)
                .number(last.seconds);
        }
        for (const std::string& name : others) addCell(table, sweep.valueOf(name, cell));
        if (hasErrors) table.number(cell.error);
        table.endRow();
    }
}

std::string sweepCsv(const Sweep& sweep) {
    CsvWriter csv;
    writeTable(sweep, csv);
    return csv.str();
}

}  // namespace ipmscope
