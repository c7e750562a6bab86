#include "core/study/experiments/job_list.hpp"

#include <fmt/core.h>
#include <zlib.h>

#include <algorithm>
#include <filesystem>

#include "core/io/file.hpp"
#include "core/study/requests/options_json.hpp"
#include "core/support/text.hpp"

namespace ipmscope {
namespace {

constexpr std::string_view listEnding = ".jobs.json";

template <class Items>
std::uint32_t checksum(std::uint32_t soFar, const Items& items) {
    const auto bytes = std::as_bytes(std::span(items));
    if (bytes.empty()) return soFar;
    return static_cast<std::uint32_t>(crc32_z(soFar, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size()));
}

/// Such as "afiro-5e1f09c2": the problem, and a checksum of its options and data.
std::string nameOfSweep(const Request& common, const std::string& command, const Dataset& data) {
    std::string problem = common.family;
    if (common.options.has("file")) problem = fileName(common.options.text("file"));
    problem = problem.substr(0, std::min<std::size_t>(problem.find('.', 1), 40));
    std::ranges::replace_if(
        problem, [](unsigned char letter) { return std::isalnum(letter) == 0; }, '_');
    return fmt::format("{}-{:08x}", problem, checksum(fingerprintOf(data), command));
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

}  // namespace

JobList JobList::of(const Sweep& sweep, const std::string& folder) {
    Request common = sweep.base.request;
    for (const auto& [name, value] : sweep.base.request.options) {
        if (variesAmongJobs(name) || std::ranges::count(sweep.names, name) > 0) common.options.erase(name);
    }
    std::string command = commandLine(common);
    // Sweeps of a rule's own options add up to one grid; others only if they vary the same.
    if (!std::ranges::all_of(sweep.names, isTunedOption)) command += ", varying " + join(sweep.names, ", ");
    const std::string name = nameOfSweep(common, command, *sweep.base.data);
    const std::string path = std::filesystem::path(folder) / (name + std::string(listEnding));
    if (FileStamp(path).isThere) return read(path);
    const auto isOfAJob = [&](const std::string& study) {
        const auto begins = [&](const std::string& option) { return fileName(study).starts_with(option); };
        return begins("eps") || std::ranges::any_of(sweep.names, begins);
    };
    const bool isFirst =
        filesIn(folder, listEnding).empty() && std::ranges::none_of(filesIn(folder, ".h5"), isOfAJob);
    return {path, command, isFirst ? "" : name + "_"};
}

JobList JobList::read(const std::string& path) {
    return namingFile(path, [&] {
        try {
            const Json json = Json::parse(readBytes(path));
            JobList list{path, json.at("command"), json.at("prefix")};
            for (const Json& job : json.at("jobs")) {
                SweepCell& cell = list.cells.emplace_back();
                for (const auto& [name, value] : optionsOf(job)) {
                    if (name != "seed") cell.values.set(name, value);
                }
                if (job.contains("seed")) cell.seed = job.at("seed").get<int>();
            }
            return list;
        } catch (const Json::exception&) {
            throw InputError("this list of jobs is damaged");
        }
    });
}

std::vector<JobList> JobList::allIn(const std::string& folder) {
    std::vector<JobList> lists;
    for (const std::string& path : filesIn(folder, listEnding)) lists.push_back(read(path));
    return lists;
}

bool JobList::isNamedLikeOne(const std::string& path) {
    return path.ends_with(listEnding);
}

void JobList::write() const {
    Json jobs = Json::array();
    for (const SweepCell& cell : cells) {
        jobs.push_back(jsonOf(cell.values));
        if (cell.seed) jobs.back()["seed"] = *cell.seed;
    }
    writeFile(path, jsonText({{"command", command}, {"prefix", prefix}, {"jobs", jobs}}) + "\n");
}

std::string JobList::studyOf(const SweepCell& cell) const {
    std::vector<std::string> parts;
    for (const auto& [name, value] : cell.values) parts.push_back(name + wordFor(value));
    if (cell.seed) parts.push_back(fmt::format("seed{}", *cell.seed));
    return std::filesystem::path(path).replace_filename(prefix + join(parts, "_") + ".h5");
}

bool variesAmongJobs(const std::string& option) {
    return isTunedOption(option) || option == "seed" || option == "threads";
}

std::uint32_t fingerprintOf(const Dataset& data) {
    std::uint32_t sum = 0;
    for (const auto& [name, array] : data.arrays) sum = checksum(checksum(sum, array.shape), array.values);
    for (const auto& [name, matrix] : data.sparse) sum = checksum(sum, matrix.entries);
    return sum;
}

std::vector<std::string> filesIn(const std::string& folder, std::string_view ending) {
    std::vector<std::string> paths;
    std::error_code ignored;
    for (const auto& entry : std::filesystem::directory_iterator(folder, ignored)) {
        if (entry.path().string().ends_with(ending)) paths.push_back(entry.path());
    }
    std::ranges::sort(paths);
    return paths;
}

}  // namespace ipmscope
