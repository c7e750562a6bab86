#include "core/study/volumes/volume_jobs.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <filesystem>

#include "core/io/file.hpp"
#include "core/study/jobs/job_store.hpp"
#include "core/study/storage/remarks_json.hpp"

namespace ipmscope {
namespace {

constexpr std::string_view volumePlanEnding = ".volume.json";

Volume volumeOf(const Json& json) {
    const Json& settings = json.at("settings");
    const Request settled = Request{"scan", optionsOf(settings)}.validated();
    const auto mostSlices = static_cast<std::size_t>(settled.parameter("slice").most) + 1;
    Volume volume{{"scan", optionsOf(json.at("request"))},
                  settled.options,
                  {.title = json.at("title"),
                   .notices = noticesOf(json.at("notices")),
                   .doubts = doubtsOf(json.at("doubts")),
                   .remedies = remediesIn(json)},
                  json.at("contrast"),
                  fileName(json.at("name")),
                  json.at("inputs"),
                  SliceRange::parse(json.at("slices"), mostSlices)};
    volume.layout = {
        volume.range.count(),
        json.at("materials") == 2 ? 2U : 1U,
        settings.at("level"),
        {settings.at("pixel_size"), json.at("length_unit"), json.at("slice_spacing"), volume.range.first}};
    return volume;
}

/// The same for a volume and for each of its printed jobs.
std::string commandWithoutThreads(Request request) {
    request.options.erase("threads");
    return commandLine(request);
}

}  // namespace

VolumeJobs::VolumeJobs(const Request& request, const std::string& slices, const std::stop_token& stop)
    : solver_(std::make_unique<VolumeSolver>(request, slices, stop)) {
    volume = solver_->volume();
    asked_ = fmt::format("{} --slices {}", commandWithoutThreads(request), volume.range.text());
}

std::string VolumeJobs::planIn(const std::string& path) {
    if (const auto plan = ipmscope::planIn(path, volumePlanEnding, "volumes")) return *plan;
    throw InputError(path + " holds no volume's jobs; a sweep's are gathered by 'sweep --gather'");
}

VolumeJobs VolumeJobs::ofPlan(const std::string& plan) {
    VolumeJobs jobs(Volume{});
    readPlan(plan, [&](const Json& json) { jobs.volume = volumeOf(json); });
    return jobs;
}

std::string VolumeJobs::titleOf(std::size_t job) const {
    return fmt::format("slice {}", volume.range.first + job);
}

std::string VolumeJobs::fileOf(std::size_t job) const {
    return fmt::format("{}_slice{}.h5", volume.name, volume.range.first + job);
}

void VolumeJobs::make(Attempt& attempt, const std::stop_token& stop) {
    attempt.result = solver_->solveSlice(volume.range.first + attempt.job, volume.contrast, attempt.image, stop);
}

void VolumeJobs::carryOn(const JobStore& store) {
    if (FileStamp(planPath(store)).isThere) return;
    if (const auto plan = store.unfinishedPlan(volumePlanEnding, commandWithoutThreads(volume.request)))
        volume.name = nameOfPlan(*plan);
}

std::vector<std::string> VolumeJobs::shareOut(const JobStore& store, const std::string& program) {
    // If a changed scan has settled on another geometry, the earlier plan can never be finished.
    if (const auto earlier = store.unfinishedPlan(volumePlanEnding, asked_);
        earlier && nameOfPlan(*earlier) != volume.name) {
        std::error_code ignored;
        std::filesystem::remove(*earlier, ignored);
    }
    writePlan(store);
    // Each job reads its rows and builds its projector anew.
    constexpr std::size_t mostJobs = 200;
    const std::size_t each = (count() + mostJobs - 1) / mostJobs;
    Request request = volume.request;
    // The jobs run side by side.
    request.options.setDefault("threads", 1);
    std::vector<std::string> commands;
    for (std::size_t first = volume.range.first; first < volume.range.end; first += each) {
        const SliceRange part{first, std::min(first + each, volume.range.end)};
        const auto done =
            std::distance(volume.results.lower_bound(part.first), volume.results.lower_bound(part.end));
        if (std::cmp_equal(done, part.count())) continue;
        commands.push_back(fmt::format("{} --slices {} --jobs-dir={}", commandLine(request, program), part.text(),
                                       os::commandWord(store.folder())));
    }
    return commands;
}

std::string VolumeJobs::planPath(const JobStore& store) const {
    return store.pathOf(volume.name + std::string(volumePlanEnding));
}

void VolumeJobs::writePlan(const JobStore& store) const {
    const VolumeLayout& layout = volume.layout;
    std::vector<std::string> files;
    for (std::size_t job = 0; job < count(); ++job) files.push_back(fileOf(job));
    const std::vector marks{store.markOf(commandWithoutThreads(volume.request)), store.markOf(asked_)};
    const Json plan{{"name", volume.name},
                    {"command", commandLine(volume.request)},
                    {"slices", volume.range.text()},
                    {"files", files},
                    {"marks", marks},
                    {"request", jsonOf(volume.request.options)},
                    {"settings", jsonOf(volume.inForce)},
                    {"title", volume.description.title},
                    {"notices", jsonOfNotices(volume.description.notices)},
                    {"doubts", jsonOfDoubts(volume.description.doubts)},
                    {"remedies", jsonOfRemedies(volume.description.remedies)},
                    {"contrast", volume.contrast},
                    {"inputs", volume.inputs},
                    {"materials", layout.materials},
                    {"length_unit", layout.scale.unit},
                    {"slice_spacing", layout.scale.sliceSpacing}};
    writeFile(planPath(store), jsonText(plan) + "\n");
}

void VolumeJobs::joinPlan(const JobStore& store) {
    if (!FileStamp(planPath(store)).isThere) return writePlan(store);
    const Volume whole = ofPlan(planPath(store)).volume;
    if (!whole.range.holds(volume.range)) return writePlan(store);
    volume.contrast = whole.contrast;
}

Array VolumeJobs::imageOf(const JobStore& store, std::size_t job) const {
    Array image = isDone(job) ? store.imageOf(fileOf(job)) : Array();
    if (image.values.empty()) {
        image = Array::zeros(volume.layout.sliceShape());
        std::ranges::fill(image.values, std::nan(""));
    }
    if (image.shape != volume.layout.sliceShape())
        throw InputError(store.pathOf(fileOf(job)) + " is a slice of another size");
    return image;
}

void VolumeJobs::assemble(const JobStore& store, const std::string& path) const {
    writeVolume(path, volume.layout, [&](std::size_t job) { return imageOf(store, job); });
}

}  // namespace ipmscope
