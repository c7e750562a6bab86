#include "core/study/benches/bench_folder.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>

#include "core/io/file.hpp"
#include "core/study/benches/bench_json.hpp"
#include "core/study/experiments/job_list.hpp"
#include "core/support/text.hpp"

namespace ipmscope {
namespace {

constexpr std::string_view planEnding = ".bench.json";

std::string hashOf(const std::string& text) {
    return fmt::format("{:016x}", std::hash<std::string>()(text));
}

std::string identityOf(const BenchProblem& problem) {
    std::vector<std::string> parts{IPMSCOPE_VERSION, problem.source, problem.flags};
    for (const std::string& path : inputFiles(problem)) {
        const FileStamp stamp(path);
        parts.push_back(fmt::format("{} {} {}", path, stamp.size, stamp.writtenAt));
    }
    return join(parts, "\n");
}

}  // namespace

BenchFolder::BenchFolder(Bench planned, std::string folder)
    : bench(std::move(planned)), folder_(std::move(folder)) {
    std::error_code failure;
    std::filesystem::create_directories(folder_, failure);
    if (failure)
        throw InputError(fmt::format("cannot make the folder {} for the runs: {}", folder_, failure.message()));
    for (const BenchProblem& problem : bench.problems) {
        const std::string identity = identityOf(problem);
        for (const BenchSetting& setting : bench.settings)
            keys_.push_back(
                hashOf(fmt::format("{}\n{}\n{} {} {}", identity, setting.flags, static_cast<int>(setting.hindsight),
                                   bench.timeLimit, bench.repeats)));
    }
    takeUpRuns();
}

BenchFolder BenchFolder::ofPlan(const std::string& path) {
    const std::vector<std::string> plans =
        path.ends_with(planEnding) ? std::vector{path} : filesIn(path, planEnding);
    if (plans.empty()) throw InputError(path + " holds no plan of a bench; --print-jobs writes one");
    if (plans.size() > 1)
        throw InputError(fmt::format("{} holds {} benches; gather one by its plan:\n  {}", path, plans.size(),
                                     join(plans, "\n  ")));
    BenchFolder found;
    namingFile(plans.front(), [&] {
        const Json json = Json::parse(readBytes(plans.front()), nullptr, false);
        found.bench = benchOf(json);
        for (const Json& key : json.value("keys", Json::array()))
            found.keys_.push_back(key.is_string() ? fileName(key) : "");
        if (found.keys_.size() != found.bench.cells.size()) throw InputError("a bench is damaged");
    });
    found.folder_ = std::filesystem::path(plans.front()).parent_path();
    found.takeUpRuns();
    return found;
}

std::string BenchFolder::pathOf(std::size_t cell) const {
    return std::filesystem::path(folder_) / (keys_[cell] + ".run.json");
}

void BenchFolder::takeUpRuns() {
    for (std::size_t cell = 0; cell < keys_.size(); ++cell) {
        try {
            if (FileStamp(pathOf(cell)).isThere)
                bench.cells[cell] = resultOf(Json::parse(readBytes(pathOf(cell)), nullptr, false));
        } catch (const InputError&) {
            // It counts as still to be made.
        }
    }
}

std::vector<std::string> BenchFolder::jobs(const std::string& program) const {
    Bench empty = bench;
    std::ranges::fill(empty.cells, std::nullopt);
    Json plan = jsonOfBench(empty);
    plan["keys"] = keys_;
    const std::string text = jsonText(plan) + "\n";
    const std::string path =
        std::filesystem::absolute(folder_) / (hashOf(text).substr(0, 8) + std::string(planEnding));
    writeFile(path, text);
    std::vector<std::string> commands;
    for (std::size_t cell = 0; cell < keys_.size(); ++cell) {
        if (!bench.cells[cell])
            commands.push_back(fmt::format("{} bench --job {}", shellWord(program),
                                           shellWord(fmt::format("{}:{}", path, cell + 1))));
    }
    return commands;
}

void BenchFolder::keep(std::size_t cell) const {
    writeFile(pathOf(cell), jsonText(jsonOfResult(*bench.cells[cell])) + "\n");
}

void BenchFolder::remove() const {
    std::error_code ignored;
    for (std::size_t cell = 0; cell < keys_.size(); ++cell) std::filesystem::remove(pathOf(cell), ignored);
    std::filesystem::remove(folder_, ignored);
}

}  // namespace ipmscope
