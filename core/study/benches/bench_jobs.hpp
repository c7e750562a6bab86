#pragma once

#include "core/study/benches/bench.hpp"
#include "core/study/experiments/baselines.hpp"

namespace ipmscope {

/// A bench's runs. Those of one problem share its data and its search for tolerances.
class BenchJobs final : public Jobs {
public:
    explicit BenchJobs(Bench planned) : bench(std::move(planned)) {}
    /// The plan that `shareOut` has written, given by its path or by a folder that has just one. Throws InputError.
    static std::string planIn(const std::string& path);
    static BenchJobs ofPlan(const std::string& plan);

    std::size_t count() const override { return bench.cells.size(); }
    std::string titleOf(std::size_t job) const override;
    std::string fileOf(std::size_t job) const override { return keyOf(job) + ".run.json"; }
    bool isDone(std::size_t job) const override { return bench.cells[job].has_value(); }
    double timeLimit() const override { return bench.timeLimit; }
    void make(Attempt& attempt, const std::stop_token& stop) override;
    void take(std::size_t job, const JobResult& result) override { bench.cells[job] = result; }
    std::string outcomeOf(std::size_t job, const JobResult& result) const override;
    std::vector<std::string> shareOut(const JobStore& store, const std::string& program) override;

    Bench bench;

private:
    std::string keyOf(std::size_t job) const;
    Request requestOf(std::size_t job) const;
    Prepared prepareSharing(const Request& request, const std::stop_token& stop);
    Options pickedByHindsight(std::size_t job, const std::stop_token& stop);

    /// Only from a plan, whose jobs must find their files whatever has become of the way to name them.
    std::vector<std::string> plannedKeys_;
    std::optional<Setup> last_;
    std::optional<std::pair<Request, TunedBaselines>> baselines_;
};

}  // namespace ipmscope
