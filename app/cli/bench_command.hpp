#pragma once

#include "app/cli/job_arguments.hpp"
#include "core/study/benches/bench.hpp"

namespace ipmscope {

/// The options by which `bench` and `tune` run a set of problems.
class SetArguments {
public:
    explicit SetArguments(CLI::App& command);

    bool isGiven() const { return timeLimit_ || optima_->count() > 0; }
    /// Prints the set's notices, and refuses outputs that would replace its files.
    Bench plan(const ProblemArguments& arguments, const std::string& moreFlags, std::vector<BenchSetting> settings,
               bool withBaselines, const std::vector<OutputFile>& outputs) const;

private:
    TimeLimit timeLimit_;
    CLI::Option* optima_;
};

}  // namespace ipmscope
