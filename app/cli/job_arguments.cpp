#include "app/cli/job_arguments.hpp"

#include <fmt/format.h>

#include <set>

#include "app/cli/commands.hpp"
#include "core/io/file.hpp"
#include "core/study/benches/bench_report.hpp"
#include "core/study/jobs/runner.hpp"
#include "core/study/storage/study_file.hpp"
#include "core/support/stopwatch.hpp"
#include "core/support/text.hpp"
#include "core/system/files.hpp"
#include "core/system/process.hpp"

namespace ipmscope {
namespace {

std::string rowsOfStudy(const std::string& path) {
    const Study study = loadStudy(path);
    if (!study.runs.empty() || !study.drafts.empty()) throw InputError("it holds more than tables");
    std::string rows;
    for (const Sweep& sweep : study.sweeps) rows += sweepCsv(sweep);
    for (const Bench& bench : study.benches) rows += benchCsv(bench);
    return rows;
}

/// Whether the table can replace the file without loss, as when more of the same jobs are gathered.
bool hasAllRows(const std::string& table, const std::string& path, std::string (*rowsIn)(const std::string&)) {
    if (FileStamp(path).size == 0) return true;
    try {
        const std::vector<std::string_view> ours = split(table, '\n');
        const std::set<std::string_view> rows(ours.begin(), ours.end());
        const std::string theirs = rowsIn(path);
        return std::ranges::all_of(split(theirs, '\n'), [&](std::string_view row) { return rows.contains(row); });
    } catch (const InputError&) {
        return false;
    }
}

}  // namespace

JobArguments::JobArguments(CLI::App& command, std::string piece, std::string folder)
    : piece_(std::move(piece)),
      usualFolder_(std::move(folder)),
      print_(command.add_flag("--print-jobs")
                 ->description(fmt::format(
                     "Solve nothing; print independent commands for the {}s that are still to be made", piece_))),
      folder_(command.add_option("--jobs-dir")
                  ->description(fmt::format("The folder in which finished {0}s are kept [{1} for "
                                            "printed jobs, or else OUTPUT.{0}s until the end]",
                                            piece_, usualFolder_))
                  ->type_name("DIR")),
      gather_(command.add_option("--gather")
                  ->description(fmt::format("Solve nothing; take the {}s from this folder or plan", piece_))
                  ->type_name("PATH")
                  ->excludes(print_)) {}

JobStore JobArguments::print(Jobs& jobs) const {
    JobStore store = JobStore::open(hasFolder() ? folder_->results().front() : usualFolder_);
    jobs.carryOn(store);
    store.resume(jobs);
    if (const std::size_t done = jobs.countDone(); done > 0)
        fmt::print(stderr, "{} of {} {}s are done in {}.\n", done, jobs.count(), piece_, store.folder());
    for (const std::string& command : jobs.shareOut(store, os::programPath())) fmt::print("{}\n", command);
    return store;
}

std::optional<JobStore> JobArguments::storeBeside(const OutputFile& output) const {
    if (hasFolder()) return JobStore::open(folder_->results().front());
    if (!output || os::namesDevice(output.path())) return std::nullopt;
    try {
        return JobStore::open(fmt::format("{}.{}s", output.path(), piece_));
    } catch (const InputError& error) {
        fmt::print(stderr, "Warning: {}. If this is interrupted, it cannot be resumed.\n", error.what());
        return std::nullopt;
    }
}

std::vector<Attempt> JobArguments::run(Jobs& jobs, std::optional<JobStore>& store,
                                       const std::vector<OutputFile>& outputs, const std::stop_token& stop) const {
    if (store) store->resume(jobs);
    if (store) checkOutputs(outputs, store->inputs());
    const std::size_t resumed = jobs.countDone();
    if (resumed > 0)
        fmt::print(stderr, "Resuming: {} of {} {}s are done in {}.\n", resumed, jobs.count(), piece_,
                   store->folder());

    const Stopwatch clock;
    std::size_t made = 0;
    bool keeps = store.has_value();
    std::vector<FileStamp> checked;
    std::vector<Attempt> failures;
    const auto take = [&](const Attempt& tried) {
        ++made;
        printJob(resumed + made, jobs.count(), jobs.titleOf(tried.job),
                 tried.hasFailedInPassing ? "not solved" : jobs.outcomeOf(tried.job, tried.result),
                 tried.result.summary, timeLeft(jobs.count() - resumed - made, made, clock.seconds()));
        if (tried.hasFailedInPassing) failures.push_back({tried.job, tried.result});
        try {
            if (keeps) store->keep(jobs.fileOf(tried.job), tried);
        } catch (const InputError& error) {
            // An image is nowhere else.
            if (!tried.image.values.empty()) throw;
            fmt::print(stderr, "Warning: {}. Later {}s are not kept for resuming.\n", error.what(), piece_);
            keeps = false;
        }
        if (std::exchange(checked, tried.files) != tried.files) checkOutputs(outputs, pathsOf(checked));
    };
    runJobs(jobs, take, stop);

    if (!failures.empty())
        fmt::print(stderr, "Warning: {}{}.\n", failureOf(jobs, failures.front()).what(),
                   failures.size() > 1 ? fmt::format("; nor could {} more", failures.size() - 1) : "");
    if (keeps && jobs.countDone() < jobs.count())
        fmt::print(stderr, "The finished {}s are kept in {}; the same command goes on from them.\n", piece_,
                   store->folder());
    return failures;
}

TableOutputs::TableOutputs(CLI::App& command, const std::string& helpOfSave, const std::string& helpOfLatex)
    : csv_(command, "--csv", "Write the table here, and not to standard output"),
      save_(command, "--save", helpOfSave) {
    if (!helpOfLatex.empty()) latex_.emplace(command, "--latex", helpOfLatex);
}

int TableOutputs::make(const JobArguments& arguments, const Table& table, const std::stop_token& stop) const {
    if (arguments.printsJobs()) {
        arguments.print(table.jobs);
        return 0;
    }
    std::optional<JobStore> store = arguments.storeBeside(csv_ ? csv_ : save_);
    if (store) table.jobs.carryOn(*store);
    const std::vector<Attempt> failures = arguments.run(table.jobs, store, files(), stop);
    const std::size_t done = table.jobs.countDone();
    const bool isInterrupted = done + failures.size() < table.jobs.count();
    const int status = deliver(table, failures);
    if (isInterrupted) throw Cancelled();
    if (store && !arguments.hasFolder() && failures.empty()) store->remove(table.jobs);
    return status;
}

int TableOutputs::deliverGathered(const Table& table, const std::vector<std::string>& inputs,
                                  const std::vector<std::string>& notices) const {
    checkOutputs(files(), inputs);
    for (const std::string& notice : notices) printNotice(notice);
    const Jobs& jobs = table.jobs;
    if (const std::size_t missing = jobs.count() - jobs.countDone(); missing > 0)
        fmt::print(stderr, "{} of {} jobs {} missing:\n", missing, jobs.count(), missing == 1 ? "is" : "are");
    for (std::size_t job = 0; job < jobs.count(); ++job) {
        if (!jobs.isDone(job)) fmt::print(stderr, "  missing: {}\n", jobs.titleOf(job));
    }
    return deliver(table, {});
}

int TableOutputs::deliver(const Table& table, const std::vector<Attempt>& failures) const {
    const bool isUnfinished = table.jobs.countDone() < table.jobs.count();
    int status = 0;
    const auto mayReplace = [&](const OutputFile& output, std::string (*rowsIn)(const std::string&)) {
        const bool may = mayWrite(output, isUnfinished && !hasAllRows(table.csv(), output.path(), rowsIn));
        if (!may) status = exitNoOptimum;
        return may;
    };
    const auto save = [&] {
        if (save_ && mayReplace(save_, rowsOfStudy)) saveStudy(table.study(), save_.path());
    };
    const auto writeRows = [&] {
        // A row tells why a run was not made. The study lacks it, so that the window can resume it.
        for (const Attempt& failure : failures) table.jobs.take(failure.job, failure.result);
        if (!csv_) return fmt::print("{}", table.csv());
        if (mayReplace(csv_, readBytes)) writeOutput(csv_.path(), table.csv());
    };
    const auto writeLatex = [&] {
        if (!latex_ || !*latex_) return;
        mayWrite(*latex_, isUnfinished) ? writeOutput(latex_->path(), table.latex()) : void(status = exitNoOptimum);
    };
    writeAll({save, writeLatex, writeRows, [&] { fmt::print(csv_ ? stdout : stderr, "{}", table.summary()); }});
    return status;
}

double TimeLimit::seconds(double usual) const {
    return *this ? parseTimeLimit(option_->results().front()) : usual;
}

void printJob(std::size_t number, std::size_t total, const std::string& title, const std::string& outcome,
              const Summary& summary, const std::string& timeLeft) {
    const auto& [verdict, last] = summary;
    fmt::print(stderr, "[{}/{}] {}: {}, {}{}{}\n", number, total, title, outcome,
               verdict.status == Status::Refused
                   ? verdict.message
                   : fmt::format("{}/{} in {:.2g} s", last.outer, last.innerIterations, last.seconds),
               timeLeft.empty() ? "" : "; ", timeLeft);
}

}  // namespace ipmscope
