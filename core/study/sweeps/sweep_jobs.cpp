#include "core/study/sweeps/sweep_jobs.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>

#include "core/io/file.hpp"
#include "core/ipm/solver.hpp"
#include "core/study/jobs/job_store.hpp"
#include "core/study/jobs/runner.hpp"
#include "core/support/text.hpp"

namespace ipmscope {
namespace {

template <class Items>
std::uint32_t checksum(std::uint32_t soFar, const Items& items) {
    return checksumOf(std::as_bytes(std::span(items)), soFar);
}

/// A path or a formula makes no file's name, so its checksum stands for it.
std::string wordFor(const Value& value) {
    const std::string text = toText(value);
    const auto isPlain = [](unsigned char letter) {
        return std::isalnum(letter) != 0 || letter == '.' || letter == '-' || letter == '+';
    };
    return text.size() <= 24 && std::ranges::all_of(text, isPlain) ? text
                                                                   : fmt::format("-{:08x}", checksum(0, text));
}

/// The jobs run side by side.
Request withOneThread(Request request) {
    request.options.setDefault("threads", 1);
    return request;
}

}  // namespace

std::string SweepJobs::command() const {
    Request common = sweep.base.request;
    for (const auto& [name, value] : sweep.base.request.options) {
        if (variesAmongJobs(name) || std::ranges::count(sweep.names, name) > 0) common.options.erase(name);
    }
    const bool addsUp = std::ranges::all_of(sweep.names, isTunedOption);
    return commandLine(common) + (addsUp ? "" : ", varying " + join(sweep.names, ", "));
}

const std::string& SweepJobs::name() const {
    if (!name_.empty()) return name_;
    std::uint32_t sum = 0;
    for (const auto& [name, array] : sweep.base.data->arrays)
        sum = checksum(checksum(sum, array.shape), array.values);
    for (const auto& [name, matrix] : sweep.base.data->sparse) sum = checksum(sum, matrix.entries);
    const Request& request = sweep.base.request;
    const std::string problem =
        request.options.has("file") ? fileName(request.options.text("file")) : request.family;
    return name_ = planName(problem.substr(0, problem.find('.', 1)), checksum(sum, command()));
}

std::string SweepJobs::fileOf(std::size_t job) const {
    return fileOf(name(), sweep.requestOf(sweep.cells[job]), sweep.timeLimit);
}

std::string SweepJobs::fileOf(const std::string& plan, Request request, double timeLimit) {
    return fmt::format("{}-{}.run.json", nameOfPlan(plan),
                       hashOf(fmt::format("{} {}", commandLine(withOneThread(std::move(request))), timeLimit)));
}

void SweepJobs::make(Attempt& attempt, const std::stop_token& stop) {
    const SweepCell& cell = sweep.cells[attempt.job];
    const Deadline deadline(sweep.timeLimit, stop);
    const std::shared_ptr<const Dataset> data = sweep.dataOf(cell);
    if (data) ReadLog::note(sweep.base.stamps);
    const Prepared prepared = prepare(sweep.requestOf(cell), data, deadline.token());
    const Result result = solve(prepared.instance(), prepared.settings, {.stop = deadline.token()});
    const bool hasEnded = result.summary.verdict.status != Status::Cancelled;
    attempt.result = cellResult(result.summary, prepared.setup,
                                hasEnded ? prepared.instance().quality(result.point.x) : std::vector<Figure>());
}

void SweepJobs::carryOn(const JobStore& store) {
    if (FileStamp(store.pathOf(name() + std::string(SweepPlan::ending))).isThere) return;
    if (const auto plan = store.unfinishedPlan(SweepPlan::ending, command())) name_ = nameOfPlan(*plan);
}

std::vector<std::string> SweepJobs::shareOut(const JobStore& store, const std::string& program) {
    SweepPlan plan{store.pathOf(name() + std::string(SweepPlan::ending)), command()};
    const auto isOfAJob = [&](const std::string& study) {
        const auto begins = [&](const std::string& option) { return fileName(study).starts_with(option); };
        return begins("eps") || std::ranges::any_of(sweep.names, begins);
    };
    if (FileStamp(plan.path).isThere) {
        plan = SweepPlan::read(plan.path);
    } else if (!filesIn(store.folder(), SweepPlan::ending).empty() ||
               std::ranges::any_of(filesIn(store.folder(), ".h5"), isOfAJob)) {
        plan.prefix = name() + "_";
    }
    std::map<std::string, std::size_t> places;
    for (std::size_t place = 0; place < plan.cells.size(); ++place) places[plan.studyOf(plan.cells[place])] = place;

    const std::string limit = sweep.timeLimit < infinity ? " --time-limit " + exactText(sweep.timeLimit) : "";
    std::vector<std::string> commands;
    for (std::size_t job = 0; job < count(); ++job) {
        const SweepCell& cell = sweep.cells[job];
        const std::string study = plan.studyOf(cell);
        const auto [place, isNew] = places.try_emplace(study, plan.cells.size());
        if (isNew) plan.cells.push_back({cell.values, cell.seed});
        plan.files.resize(plan.cells.size());
        plan.files[place->second] = fileOf(job);
        if (cell.result && (cell.result->verdict.status == Status::Refused || FileStamp(study).isThere)) continue;
        commands.push_back(fmt::format("{}{} --job={} --save={}",
                                       commandLine(withOneThread(sweep.requestOf(cell)), program), limit,
                                       os::commandWord(plan.path), os::commandWord(study)));
    }
    plan.marks = {store.markOf(command())};
    plan.write();
    return commands;
}

SweepPlan SweepPlan::read(const std::string& path) {
    SweepPlan plan{path};
    readPlan(path, [&](const Json& json) {
        plan = {path, json.at("command"), json.at("prefix")};
        for (const Json& job : json.at("jobs")) {
            SweepCell& cell = plan.cells.emplace_back(SweepCell{optionsOf(job)});
            cell.values.erase("seed");
            if (job.contains("seed")) cell.seed = job.at("seed").get<int>();
        }
        for (const Json& file : json.value("files", Json::array())) plan.files.push_back(fileName(file));
        plan.files.resize(plan.cells.size());
    });
    return plan;
}

void SweepPlan::write() const {
    Json jobs = Json::array();
    for (const SweepCell& cell : cells) {
        jobs.push_back(jsonOf(cell.values));
        if (cell.seed) jobs.back()["seed"] = *cell.seed;
    }
    writeFile(
        path,
        jsonText({{"command", command}, {"prefix", prefix}, {"jobs", jobs}, {"files", files}, {"marks", marks}}) +
            "\n");
}

std::string SweepPlan::studyOf(const SweepCell& cell) const {
    std::vector<std::string> parts;
    for (const auto& [name, value] : cell.values) parts.push_back(name + wordFor(value));
    if (cell.seed) parts.push_back(fmt::format("seed{}", *cell.seed));
    return std::filesystem::path(path).replace_filename(prefix + join(parts, "_") + ".h5").string();
}

bool variesAmongJobs(const std::string& option) {
    return isTunedOption(option) || option == "seed" || option == "threads";
}

}  // namespace ipmscope
