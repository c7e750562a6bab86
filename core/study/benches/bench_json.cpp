#include "core/study/benches/bench_json.hpp"

#include <algorithm>

#include "core/study/jobs/result_json.hpp"
#include "core/support/error.hpp"

namespace ipmscope {
namespace {

constexpr std::array<std::string_view, 3> hindsightNames{"none", "steady", "best"};

[[noreturn]] void refuseDamage() {
    throw InputError("a bench is damaged");
}

BenchSetting::Hindsight hindsightOf(const Json& name) {
    const auto* found = std::ranges::find(hindsightNames, name.get<std::string>());
    if (found == hindsightNames.end()) refuseDamage();
    return static_cast<BenchSetting::Hindsight>(found - hindsightNames.begin());
}

}  // namespace

Json jsonOfBench(const Bench& bench) {
    Json json{{"time_limit", bench.timeLimit}, {"repeats", bench.repeats}, {"advice", bench.advice}};
    for (const BenchProblem& problem : bench.problems) {
        json["problems"].push_back({{"name", problem.name},
                                    {"source", problem.source},
                                    {"flags", problem.flags},
                                    {"folder", problem.folder},
                                    {"optimum", problem.optimum ? Json(*problem.optimum) : Json()}});
        if (problem.supplied != Supplied()) json["problems"].back()["supplied"] = true;
    }
    for (const BenchSetting& setting : bench.settings) {
        json["settings"].push_back({{"name", setting.name},
                                    {"flags", setting.flags},
                                    {"hindsight", hindsightNames.at(static_cast<std::size_t>(setting.hindsight))}});
        if (setting.supplied != Supplied()) json["settings"].back()["supplied"] = true;
    }
    for (const std::optional<JobResult>& cell : bench.cells)
        json["cells"].push_back(cell ? jsonOfResult(*cell) : Json());
    return json;
}

Bench benchOf(const Json& json) {
    try {
        Bench bench{.timeLimit = json.at("time_limit"), .repeats = json.at("repeats"), .advice = json.at("advice")};
        for (const Json& problem : json.at("problems")) {
            const Json& optimum = problem.at("optimum");
            bench.problems.push_back({problem.at("name"),
                                      problem.at("source"),
                                      problem.at("flags"),
                                      problem.at("folder"),
                                      optimum.is_null() ? std::nullopt : std::optional(optimum.get<double>()),
                                      {.isLost = problem.contains("supplied")}});
        }
        for (const Json& setting : json.at("settings"))
            bench.settings.push_back({setting.at("name"),
                                      setting.at("flags"),
                                      hindsightOf(setting.at("hindsight")),
                                      {.isLost = setting.contains("supplied")}});
        for (const Json& cell : json.at("cells"))
            bench.cells.push_back(cell.is_null() ? std::nullopt : std::optional(resultOf(cell)));
        if (bench.cells.empty() || bench.cells.size() != bench.problems.size() * bench.settings.size())
            refuseDamage();
        return bench;
    } catch (const Json::exception&) {
        refuseDamage();
    }
}

}  // namespace ipmscope
