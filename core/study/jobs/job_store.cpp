#include "core/study/jobs/job_store.hpp"

#include <fmt/chrono.h>

#include <algorithm>
#include <filesystem>
#include <set>

#include "core/io/file.hpp"
#include "core/io/hdf5/hdf5_file.hpp"
#include "core/study/jobs/result_json.hpp"
#include "core/support/text.hpp"
#include "core/system/process.hpp"

namespace ipmscope {

JobStore JobStore::open(const std::string& folder) {
    std::error_code failure;
    std::filesystem::create_directories(folder, failure);
    if (failure)
        throw InputError(fmt::format("cannot make the folder {} for the runs: {}", folder, failure.message()));
    return JobStore(folder);
}

JobStore JobStore::around(const std::string& plan) {
    return JobStore(std::filesystem::path(plan).parent_path().string());
}

std::string JobStore::pathOf(const std::string& file) const {
    return pathIn(folder_, file);
}

void JobStore::keep(const std::string& file, const Attempt& attempt) {
    if (!attempt.hasResult()) return;
    const bool isFirst = !lastKept_;
    if (!lastKept_ || lastKept_->first != attempt.files) {
        const std::string text = jsonText(Origin(attempt.files).json()) + "\n";
        const std::string name = hashOf(text) + ".origin.json";
        writeFile(pathOf(name), text);
        lastKept_ = {attempt.files, name};
    }
    Json json = jsonOfResult(attempt.result);
    json["origin"] = lastKept_->second;
    if (!file.ends_with(".h5")) {
        // A printed command makes one job, whose file replaces the earlier one.
        if (isFirst) return writeFile(pathOf(file), jsonText(json) + "\n");
        return log_.add(file, json.dump(-1, ' ', false, Json::error_handler_t::replace));
    }
    Hdf5File slice;
    slice.writeTexts("result", {jsonText(json)});
    if (!attempt.image.values.empty()) slice.write("solution", attempt.image);
    writeFile(pathOf(file), slice.close());
}

JobStore::KnownOrigin& JobStore::originNamed(const std::string& file) {
    if (origins_.contains(file)) return origins_[file];
    if (file.empty() || !FileStamp(pathOf(file)).isThere) return origins_[""];
    return origins_[file] = {Origin(Json::parse(readBytes(pathOf(file))))};
}

std::optional<JobResult> JobStore::find(const std::string& file, bool mustBeCurrent) {
    const std::string path = pathOf(file);
    const std::string* logged = log_.find(file);
    if (logged == nullptr && !FileStamp(path).isThere) return std::nullopt;
    try {
        const bool hasImage = file.ends_with(".h5");
        const auto read = [&] { return hasImage ? Hdf5File(path).readTexts("result").at(0) : readBytes(path); };
        const Json json = Json::parse(logged != nullptr ? *logged : read());
        auto& [origin, isCurrent] = originNamed(fileName(json.value("origin", "")));
        if (mustBeCurrent && !isCurrent) isCurrent = origin && origin->isCurrent();
        if (mustBeCurrent && !*isCurrent) return std::nullopt;
        if (hasImage) imageOf(file);
        return resultOf(json);
    } catch (const std::exception&) {
        // A damaged result counts as missing, and is made again.
        return std::nullopt;
    }
}

void JobStore::resume(Jobs& jobs) {
    if (std::error_code ignored; std::filesystem::is_empty(folder_, ignored)) return;
    for (std::size_t job = 0; job < jobs.count(); ++job) {
        if (const auto result = find(jobs.fileOf(job), true)) jobs.take(job, *result);
    }
}

std::vector<std::string> JobStore::gather(Jobs& jobs) {
    for (std::size_t job = 0; job < jobs.count(); ++job) {
        if (const auto result = find(jobs.fileOf(job))) jobs.take(job, *result);
    }
    return compareOrigins();
}

std::vector<std::string> JobStore::compareOrigins() const {
    std::set<std::string> builds;
    std::map<std::string, Json> versions;
    std::set<std::string> changed;
    for (const auto& [file, known] : origins_) {
        if (!known.origin) continue;
        builds.insert(known.origin->build());
        const Origin now = known.origin->now();
        for (const auto& [path, version] : known.origin->versions()) {
            if (Origin::differ(versions.try_emplace(path, version).first->second, version))
                throw InputError(
                    fmt::format("the runs were made from two versions of {}, so they do not belong together; "
                                "--print-jobs prints those that must be made again",
                                path));
            // The results may have been copied to a machine that lacks the files.
            if (FileStamp(path).isThere && Origin::differ(version, now.versions().at(path))) changed.insert(path);
        }
    }
    std::vector<std::string> notices;
    if (!changed.empty())
        notices.push_back(fmt::format("{}{} has changed since the runs were made; they are of the earlier version.",
                                      *changed.begin(), changed.size() > 1 ? ", like other files," : ""));
    if (builds.size() > 1)
        notices.push_back(fmt::format("The runs were made by {} different builds of ipmscope.", builds.size()));
    if (origins_.contains(""))
        notices.emplace_back(
            "Some runs are from an earlier release, which did not note the versions of its files.");
    return notices;
}

std::vector<std::string> JobStore::inputs() const {
    std::vector<std::string> paths;
    for (const auto& [file, known] : origins_) {
        if (!known.origin) continue;
        for (const auto& [path, version] : known.origin->versions()) paths.push_back(path);
    }
    return paths;
}

std::string JobStore::markOf(const std::string& command) const {
    // A command's paths may be relative, and the folders may be moved together.
    std::error_code ignored;
    return hashOf(fmt::format("{} {}", std::filesystem::relative(".", folder_, ignored).string(), command));
}

std::optional<std::string> JobStore::unfinishedPlan(std::string_view ending, const std::string& command) const {
    const Json mark = markOf(command);
    JobStore store(folder_);
    const auto isOutOfDate = [&](const Json& file) {
        return !store.find(fileName(file), true) && store.has(fileName(file));
    };
    for (const std::string& path : filesIn(folder_, ending)) {
        try {
            const Json plan = Json::parse(readBytes(path));
            const Json& marks = plan.at("marks");
            const Json& files = plan.at("files");
            if (std::count(marks.begin(), marks.end(), mark) > 0 &&
                !std::all_of(files.begin(), files.end(), isOutOfDate))
                return path;
        } catch (const std::exception&) {
            // It is damaged, or of a release that made no marks.
        }
    }
    return std::nullopt;
}

bool JobStore::has(const std::string& file) {
    return log_.find(file) != nullptr || FileStamp(pathOf(file)).isThere;
}

Array JobStore::imageOf(const std::string& file) const {
    return namingFile(pathOf(file), [&] {
        const Hdf5File slice(pathOf(file));
        return slice.has("solution") ? slice.read("solution") : Array();
    });
}

void JobStore::remove(const Jobs& jobs) const {
    std::error_code ignored;
    std::set<std::string> files;
    for (std::size_t job = 0; job < jobs.count(); ++job) files.insert(jobs.fileOf(job));
    for (const std::string& path : filesIn(folder_, "")) {
        if (files.contains(fileName(path))) std::filesystem::remove(path, ignored);
    }
    log_.removeThoseOf([&](const std::string& file) { return files.contains(file); });
    // Other jobs in the folder may have the same origins.
    const std::vector<std::string> origins = filesIn(folder_, ".origin.json");
    if (origins.size() < filesIn(folder_, "").size()) return;
    for (const std::string& path : origins) std::filesystem::remove(path, ignored);
    std::filesystem::remove(folder_, ignored);
}

std::vector<std::string> filesIn(const std::string& folder, std::string_view ending) {
    std::vector<std::string> paths;
    std::error_code ignored;
    for (const auto& entry : std::filesystem::directory_iterator(folder, ignored)) {
        if (entry.path().string().ends_with(ending)) paths.push_back(entry.path().string());
    }
    std::ranges::sort(paths);
    return paths;
}

std::optional<std::string> planIn(const std::string& path, std::string_view ending, const std::string& kinds) {
    if (std::error_code ignored; !std::filesystem::is_directory(path, ignored)) return path;
    const std::vector<std::string> plans = filesIn(path, ending);
    if (plans.size() < 2) return plans.empty() ? std::nullopt : std::optional(plans.front());
    std::string choices;
    for (const std::string& plan : plans) {
        // Two versions of one input have the same command.
        const auto writtenAt = static_cast<std::time_t>(FileStamp(plan).writtenAt / 1'000'000'000);
        choices += fmt::format("\n  {}  of {:%F %T}", plan, os::localTime(writtenAt));
        readPlan(plan, [&](const Json& json) {
            if (json.contains("command")) choices += fmt::format("  ({})", json["command"].get<std::string>());
        });
    }
    throw InputError(
        fmt::format("{} holds {} {} that differ in their options or their input; gather one by its plan:{}", path,
                    plans.size(), kinds, choices));
}

void readPlan(const std::string& path, const std::function<void(const Json&)>& take) {
    namingFile(path, [&] {
        try {
            take(Json::parse(readBytes(path)));
        } catch (const Json::exception&) {
            throw InputError("this is no plan of such jobs, or it is damaged");
        }
    });
}

std::string planName(const std::string& stem, std::uint32_t checksum) {
    constexpr std::size_t longestStem = 40;
    std::string name = stem.substr(0, longestStem);
    std::ranges::replace_if(
        name, [](unsigned char letter) { return std::isalnum(letter) == 0; }, '_');
    return fmt::format("{}-{:08x}", name, checksum);
}

std::string nameOfPlan(const std::string& path) {
    const std::string name = fileName(path);
    return name.substr(0, name.find('.'));
}

}  // namespace ipmscope
