#pragma once

#include "core/study/sweeps/sweep.hpp"

namespace ipmscope {

/// A sweep's cells. A combination that is refused is a cell with that result.
class SweepJobs final : public Jobs {
public:
    explicit SweepJobs(Sweep planned) : sweep(std::move(planned)) {}

    std::size_t count() const override { return sweep.cells.size(); }
    std::string titleOf(std::size_t job) const override { return settingsOf(sweep.cells[job]); }
    std::string fileOf(std::size_t job) const override;
    bool isDone(std::size_t job) const override { return sweep.cells[job].result.has_value(); }
    double timeLimit() const override { return sweep.timeLimit; }
    void make(Attempt& attempt, const std::stop_token& stop) override;
    void take(std::size_t job, const JobResult& result) override { sweep.cells[job].take(result); }
    void carryOn(const JobStore& store) override;
    /// Each command is a `solve`, which also saves its run as a study.
    std::vector<std::string> shareOut(const JobStore& store, const std::string& program) override;

    /// The `fileOf` of a job with this request, in the sweep that has this plan.
    static std::string fileOf(const std::string& plan, Request request, double timeLimit);

    Sweep sweep;

private:
    std::string command() const;
    const std::string& name() const;

    mutable std::string name_;
};

/// The plan of a sweep. Sweeps of one problem that vary only a rule's own options add up to one.
struct SweepPlan {
    static constexpr std::string_view ending = ".jobs.json";

    /// Throws an InputError that names the file if it is damaged.
    static SweepPlan read(const std::string& path);
    void write() const;
    /// The path at which a cell's job saves its run.
    std::string studyOf(const SweepCell& cell) const;

    std::string path;
    /// What the jobs have in common, for people to read.
    std::string command{};
    /// Begins the name of each study; empty for the first sweep in a folder.
    std::string prefix{};
    std::vector<SweepCell> cells{};
    /// For each cell, its file in the store; empty in the plans of earlier releases.
    std::vector<std::string> files{};
    /// See JobStore::markOf.
    std::vector<std::string> marks{};
};

/// Whether the jobs of one sweep may differ in this option, whatever their plan says.
bool variesAmongJobs(const std::string& option);

}  // namespace ipmscope
