#include "app/cli/volume_command.hpp"

#include <fmt/format.h>

#include <filesystem>

#include "app/cli/commands.hpp"
#include "core/io/file.hpp"
#include "core/study/jobs/runner.hpp"
#include "core/study/reports/values_file.hpp"
#include "core/study/volumes/volume_jobs.hpp"
#include "core/study/volumes/volume_report.hpp"
#include "core/support/text.hpp"

namespace ipmscope {
namespace {

void printVolume(const Volume& volume, const VolumeReport& report) {
    fmt::print("{}, slices {}\n{}\n{} outer, {} inner iterations in {:.3g} s\n", volume.description.title,
               volume.range.text(), report.verdict.message, grouped(report.totals.outer),
               grouped(report.totals.innerIterations), report.totals.seconds);
    if (report.misfit) fmt::print("Misfit: {:.3g}\n", *report.misfit);
    for (const Remedy& remedy : volume.description.remedies) fmt::print("Remedy: {}\n", remedy.sentence());
    for (const Doubt& doubt : report.doubts) fmt::print("Doubt: {}\n", doubt.sentence);
}

/// `save` writes the solution. The `told` first notices have been printed already.
int deliverVolume(const Volume& volume, std::size_t told, const std::function<void()>& save, bool asJson) {
    const VolumeReport report(volume);
    for (std::size_t k = told; k < report.notices.size(); ++k)
        fmt::print(stderr, "Notice: {}\n", report.notices[k]);
    if (!report.missing.empty()) {
        fmt::print(stderr, "{} of {} slices are missing: {}\n", volume.range.count() - volume.results.size(),
                   volume.range.count(), report.missing);
    }
    writeAll({save, [&] { asJson ? fmt::print("{}\n", summaryJson(volume)) : printVolume(volume, report); }});
    return report.verdict.status == Status::Optimal ? 0 : exitNoOptimum;
}

void saveVolume(const VolumeJobs& jobs, const JobStore& store, const OutputFile& solution) {
    if (!solution || jobs.volume.results.empty()) return;
    const std::string path = solution.path();
    const bool isFinished = jobs.volume.isFinished();
    if (!mayWrite(solution, !isFinished && FileStamp(path).isThere && !VolumeReader::isUnfinished(path))) return;
    if (const std::string notice = unknownEndingNotice(path); !notice.empty())
        fmt::print(stderr, "Notice: {}\n", notice);
    try {
        jobs.assemble(store, path);
    } catch (const InputError& error) {
        throw InputError(error.fault(),
                         fmt::format("{}; the slices are kept, for 'solve --gather {} --solution FILE'",
                                     error.what(), os::commandWord(jobs.planPath(store))));
    }
    if (!isFinished) fmt::print(stderr, "{} has NaN for the missing slices.\n", path);
}

int gatherVolume(const std::string& path, const OutputFile& solution, bool asJson) {
    const std::string plan = VolumeJobs::planIn(path);
    VolumeJobs jobs = VolumeJobs::ofPlan(plan);
    JobStore store = JobStore::around(plan);
    checkOutputs({solution}, jobs.volume.inputs);
    checkOutputs({solution}, {plan});
    std::ranges::move(noticesOf(Notice::Kind::Origin, store.gather(jobs)),
                      std::back_inserter(jobs.volume.description.notices));
    return deliverVolume(
        jobs.volume, 0, [&] { saveVolume(jobs, store, solution); }, asJson);
}

}  // namespace

VolumeCommand::VolumeCommand(CLI::App& command)
    : slices_(
          command.add_option("--slices", "Solve a scan's slices from A up to, but without, B; ':' is all of them")
              ->type_name("A:B")
              ->group("Volumes")),
      jobs_(command, "slice", "volume") {
    jobs_.gatherOption().excludes(slices_)->group("Volumes");
    for (CLI::Option* option : jobs_.optionsOfRunning()) option->needs(slices_)->group("Volumes");
}

VolumeCommand::operator bool() const {
    return slices_->count() + jobs_.toGather().size() > 0;
}

int VolumeCommand::run(const ProblemArguments& arguments, const OutputFile& solution, bool asJson,
                       const std::stop_token& stop) const {
    if (solution) checkVolumeFormat(solution.path());
    checkWritable({solution});
    if (!jobs_.toGather().empty()) {
        if (!arguments.problem().empty() || arguments.anyOption())
            throw InputError("--gather takes the scan and its options from the jobs; leave them out");
        return gatherVolume(jobs_.toGather().front(), solution, asJson);
    }

    VolumeJobs jobs(arguments.request(), slices_->as<std::string>(), stop);
    Volume& volume = jobs.volume;
    checkOutputs({solution}, volume.inputs);
    printNotices(volume.description);
    if (jobs_.printsJobs()) {
        fmt::print(stderr, "When they have run: ipmscope-cli solve --gather {} --solution {}\n",
                   os::commandWord(jobs.planPath(jobs_.print(jobs))),
                   solution ? os::commandWord(solution.path()) : "FILE");
        return 0;
    }
    std::optional<JobStore> store = jobs_.storeBeside(solution);
    if (solution && !store)
        throw InputError("the slices need a folder until they are all solved; name a --jobs-dir");
    if (store) jobs.carryOn(*store);
    if (store) solution ? jobs.writePlan(*store) : jobs.joinPlan(*store);
    if (const auto failures = jobs_.run(jobs, store, {solution}, stop); !failures.empty())
        volume.failure = failureOf(jobs, failures.front()).what();
    const auto save = [&] {
        if (!solution) return;
        saveVolume(jobs, *store, solution);
        if (!volume.isFinished() || jobs_.hasFolder()) return;
        std::error_code ignored;
        std::filesystem::remove(jobs.planPath(*store), ignored);
        store->remove(jobs);
    };
    return deliverVolume(volume, volume.description.notices.size(), save, asJson);
}

}  // namespace ipmscope
