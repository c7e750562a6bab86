#pragma once

#include <stop_token>

#include "app/cli/job_arguments.hpp"

namespace ipmscope {

/// What `solve` does for a volume: --slices, and its jobs.
class VolumeCommand {
public:
    explicit VolumeCommand(CLI::App& command);

    /// Whether any of its options is given.
    explicit operator bool() const;
    /// Returns the exit status.
    int run(const ProblemArguments& arguments, const OutputFile& solution, bool asJson,
            const std::stop_token& stop) const;

private:
    CLI::Option* slices_;
    JobArguments jobs_;
};

}  // namespace ipmscope
