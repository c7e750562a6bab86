#pragma once

#include "app/cli/outputs.hpp"
#include "core/study/jobs/job_store.hpp"
#include "core/study/study.hpp"

namespace ipmscope {

/// --print-jobs, --jobs-dir and --gather, and what a sweep, a bench and a volume all do with them.
class JobArguments {
public:
    /// `piece` is what one job makes, such as "run". Printed jobs use `folder` unless the user names another.
    JobArguments(CLI::App& command, std::string piece, std::string folder);

    bool printsJobs() const { return print_->count() > 0; }
    bool hasFolder() const { return folder_->count() > 0; }
    /// Empty unless it is to gather.
    const std::vector<std::string>& toGather() const { return gather_->results(); }
    CLI::Option& gatherOption() const { return *gather_; }
    std::vector<CLI::Option*> optionsOfRunning() const { return {print_, folder_}; }

    /// Prints the commands for what is still to be made.
    JobStore print(Jobs& jobs) const;
    /// The user's folder, or else one beside the output. Absent if there is no file to put it beside.
    std::optional<JobStore> storeBeside(const OutputFile& output) const;
    /// Goes on from the store's results, and keeps each new one there. Refuses `outputs` that a job turns out to
    /// read. Returns the attempts that the machine failed.
    std::vector<Attempt> run(Jobs& jobs, std::optional<JobStore>& store, const std::vector<OutputFile>& outputs,
                             const std::stop_token& stop) const;

private:
    std::string piece_;
    std::string usualFolder_;
    CLI::Option* print_;
    CLI::Option* folder_;
    CLI::Option* gather_;
};

/// --csv and --save, for jobs that make a table.
class TableOutputs {
public:
    struct Table {
        Jobs& jobs;
        std::function<Study()> study;
        std::function<std::string()> csv;
        std::function<std::string()> summary = [] { return std::string(); };
        std::function<std::string()> latex{};
    };

    /// With `helpOfLatex` it has --latex too.
    TableOutputs(CLI::App& command, const std::string& helpOfSave, const std::string& helpOfLatex = {});

    std::vector<OutputFile> files() const {
        return latex_ ? std::vector{csv_, save_, *latex_} : std::vector{csv_, save_};
    }
    /// Makes the jobs, or prints them if the arguments say so. Returns the exit status.
    int make(const JobArguments& arguments, const Table& table, const std::stop_token& stop) const;
    /// For jobs that have been gathered from these `inputs`. It names those that are missing.
    int deliverGathered(const Table& table, const std::vector<std::string>& inputs,
                        const std::vector<std::string>& notices) const;

private:
    /// A table that lacks jobs replaces no file that has other rows; the exit status tells if one was left.
    int deliver(const Table& table, const std::vector<Attempt>& failures) const;

    OutputFile csv_;
    OutputFile save_;
    std::optional<OutputFile> latex_;
};

/// --time-limit.
class TimeLimit {
public:
    TimeLimit(CLI::App& command, const std::string& help)
        : option_(command.add_option("--time-limit", help)->type_name("SECONDS")) {}

    explicit operator bool() const { return option_->count() > 0; }
    double seconds(double usual = infinity) const;

private:
    CLI::Option* option_;
};

/// Such as "[3/8] eps 0.1: optimal, 12/340 in 0.21 s", on standard error.
void printJob(std::size_t number, std::size_t total, const std::string& title, const std::string& outcome,
              const Summary& summary, const std::string& timeLeft = {});

}  // namespace ipmscope
