#include "app/cli/volume_command.hpp"

#include <fmt/core.h>

#include <chrono>
#include <filesystem>

#include "app/cli/commands.hpp"
#include "core/io/file.hpp"
#include "core/study/reports/values_file.hpp"
#include "core/study/volumes/volume_report.hpp"
#include "core/study/volumes/volume_solver.hpp"
#include "core/support/text.hpp"

namespace ipmscope {
namespace {

void solveSlices(VolumeSolver& solver, const SliceStore* store, const std::stop_token& stop) {
    const Volume& volume = solver.volume();
    const std::size_t before = volume.results.size();
    if (before > 0)
        fmt::print(stderr, "Resuming: {} of {} slices are finished in {}.\n", before, volume.range.count(),
                   store->folder());
    const auto start = std::chrono::steady_clock::now();
    const auto progress = [&](const SliceResult& result, const Array& /*image*/) {
        const std::chrono::duration<double> taken = std::chrono::steady_clock::now() - start;
        const std::string left = timeLeft(volume, volume.results.size() - before, taken.count());
        fmt::print(stderr, "[{}/{}] slice {}: {}, {}/{}{}{}\n", volume.results.size(), volume.range.count(),
                   result.slice, statusName(result.summary.verdict.status), result.summary.last.outer,
                   result.summary.last.innerIterations, left.empty() ? "" : "; ", left);
    };
    solver.run(store, progress, stop);
}

void printVolume(const Volume& volume, const VolumeReport& report) {
    fmt::print("{}, slices {}\n{}\n{} outer, {} inner iterations in {:.3g} s\n", volume.description.title,
               volume.range.text(), report.verdict.message, grouped(report.totals.outer),
               grouped(report.totals.innerIterations), report.totals.seconds);
    if (report.misfit) fmt::print("Misfit: {:.3g}\n", *report.misfit);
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

void saveVolume(const Volume& volume, const SliceStore& store, const std::string& path) {
    if (volume.results.empty()) return;
    if (!volume.isFinished() && FileStamp(path).isThere && !VolumeReader::isUnfinished(path))
        return fmt::print(stderr, "{} is left as it was, until all slices are finished.\n", path);
    if (const std::string notice = unknownEndingNotice(path); !notice.empty())
        fmt::print(stderr, "Notice: {}\n", notice);
    try {
        store.assemble(volume, path);
    } catch (const InputError& error) {
        throw InputError(fmt::format("{}; the slices are kept, for 'solve --gather {} --solution FILE'",
                                     error.what(), shellWord(store.listPath())));
    }
    if (!volume.isFinished()) fmt::print(stderr, "{} has NaN for the missing slices.\n", path);
}

int printVolumeJobs(const Volume& volume, const SliceStore& store, const OutputFile& solution) {
    // The jobs call this very program, which need not be on the PATH.
    for (const std::string& job : volumeJobs(volume, store, std::filesystem::read_symlink("/proc/self/exe")))
        fmt::print("{}\n", job);
    fmt::print(stderr, "When they have run: ipmscope-cli solve --gather {} --solution {}\n",
               shellWord(store.listPath()), solution ? shellWord(solution.path()) : "FILE");
    return 0;
}

int gatherVolume(const std::string& path, const OutputFile& solution, bool asJson) {
    const auto found = SliceStore::gather(path);
    checkOutputs({solution}, found.second.inputs);
    checkOutputs({solution}, {found.first.listPath()});
    const auto save = [&] {
        if (solution) saveVolume(found.second, found.first, solution.path());
    };
    return deliverVolume(found.second, 0, save, asJson);
}

}  // namespace

VolumeCommand::VolumeCommand(CLI::App& command)
    : slices_(
          command.add_option("--slices", "Solve a scan's slices from A up to, but without, B; ':' is all of them")
              ->type_name("A:B")),
      printJobs_(command.add_flag("--print-jobs")
                     ->description("Solve nothing; print independent commands for the slices")
                     ->needs(slices_)),
      folder_(
          command
              .add_option("--jobs-dir", "The folder in which finished slices are kept [volume, or SOLUTION.slices]")
              ->type_name("DIR")
              ->needs(slices_)),
      gather_(command.add_option("--gather", "Solve nothing; make the volume from the slices in this folder")
                  ->type_name("DIR")
                  ->excludes(slices_)) {
    for (CLI::Option* option : {slices_, printJobs_, folder_, gather_}) option->group("Volumes");
}

VolumeCommand::operator bool() const {
    return slices_->count() + gather_->count() > 0;
}

int VolumeCommand::run(const ProblemArguments& arguments, const OutputFile& solution, bool asJson,
                       const std::stop_token& stop) const {
    if (solution) checkVolumeFormat(solution.path());
    checkWritable({solution});
    if (gather_->count() > 0) {
        if (!arguments.problem().empty() || arguments.anyOption())
            throw InputError("--gather takes the scan and its options from the jobs; leave them out");
        return gatherVolume(gather_->as<std::string>(), solution, asJson);
    }

    VolumeSolver solver(arguments.request(), slices_->as<std::string>(), stop);
    Volume& volume = solver.volume();
    checkOutputs({solution}, volume.inputs);
    printNotices(volume.description);
    const bool printsJobs = printJobs_->count() > 0;
    const bool hasFolder = folder_->count() > 0;
    std::optional<SliceStore> store;
    if (hasFolder) {
        store.emplace(folder_->as<std::string>(), volume);
    } else if (printsJobs || solution) {
        store.emplace(printsJobs ? "volume" : solution.path() + ".slices", volume);
    }
    if (store) store->open(volume, !printsJobs && !solution);
    if (printsJobs) return printVolumeJobs(volume, *store, solution);

    solveSlices(solver, store ? &*store : nullptr, stop);
    if (store && !volume.isFinished())
        fmt::print(stderr, "The finished slices are kept in {}; the same command goes on from them.\n",
                   store->folder());
    const auto save = [&] {
        if (!solution) return;
        saveVolume(volume, *store, solution.path());
        if (volume.isFinished() && !hasFolder) store->clear(volume.range);
    };
    return deliverVolume(volume, volume.description.notices.size(), save, asJson);
}

}  // namespace ipmscope
