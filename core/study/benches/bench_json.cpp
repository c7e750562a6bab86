#include "core/study/benches/bench_json.hpp"

#include "core/study/storage/study_tables.hpp"

namespace ipmscope {
namespace {

constexpr std::array<std::string_view, 3> hindsightNames{"none", "steady", "best"};

[[noreturn]] void refuseDamage() {
    throw InputError("a bench is damaged");
}

template <class Enum, std::size_t count>
Enum enumOf(const Json& name, const std::array<std::string_view, count>& names) {
    const auto* found = std::ranges::find(names, name.get<std::string>());
    if (found == names.end()) refuseDamage();
    return static_cast<Enum>(found - names.begin());
}

}  // namespace

Json jsonOfResult(const BenchResult& result) {
    Json json{{"status", statusName(result.summary.verdict.status)},
              {"message", result.summary.verdict.message},
              {"tuned", jsonOf(result.tuned)}};
    OuterRecord last = result.summary.last;
    tables::columns(last, [&](const char* name, const auto& value) { json[name] = tables::encode(value); });
    return json;
}

BenchResult resultOf(const Json& json) {
    try {
        BenchResult result;
        result.summary.verdict.status = enumOf<Status>(json.at("status"), statusNames);
        result.summary.verdict.message = json.at("message");
        result.tuned = optionsOf(json.at("tuned"));
        tables::columns(result.summary.last, [&](const char* name, auto& value) {
            // JSON has null for what is not finite.
            if (json.contains(name))
                tables::decode(json[name].is_null() ? std::nan("") : json[name].get<double>(), value);
        });
        return result;
    } catch (const Json::exception&) {
        refuseDamage();
    }
}

Json jsonOfBench(const Bench& bench) {
    Json json{{"time_limit", bench.timeLimit}, {"repeats", bench.repeats}, {"advice", bench.advice}};
    for (const BenchProblem& problem : bench.problems) {
        json["problems"].push_back({{"name", problem.name},
                                    {"source", problem.source},
                                    {"flags", problem.flags},
                                    {"folder", problem.folder},
                                    {"optimum", problem.optimum ? Json(*problem.optimum) : Json()}});
    }
    for (const BenchSetting& setting : bench.settings)
        json["settings"].push_back({{"name", setting.name},
                                    {"flags", setting.flags},
                                    {"hindsight", hindsightNames.at(static_cast<std::size_t>(setting.hindsight))}});
    for (const std::optional<BenchResult>& cell : bench.cells)
        json["cells"].push_back(cell ? jsonOfResult(*cell) : Json());
    return json;
}

Bench benchOf(const Json& json) {
    try {
        Bench bench{.timeLimit = json.at("time_limit"), .repeats = json.at("repeats"), .advice = json.at("advice")};
        for (const Json& problem : json.at("problems")) {
            const Json& optimum = problem.at("optimum");
            bench.problems.push_back({problem.at("name"), problem.at("source"), problem.at("flags"),
                                      problem.at("folder"),
                                      optimum.is_null() ? std::nullopt : std::optional(optimum.get<double>())});
        }
        for (const Json& setting : json.at("settings"))
            bench.settings.push_back({setting.at("name"), setting.at("flags"),
                                      enumOf<BenchSetting::Hindsight>(setting.at("hindsight"), hindsightNames)});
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
