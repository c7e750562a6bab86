#pragma once

#include <functional>
#include <stop_token>

#include "app/common/problem_arguments.hpp"

namespace ipmscope {

/// What a command does once its arguments are parsed. It returns the exit status.
using Action = std::function<int(const std::stop_token&)>;

// Each declares its arguments on `command`.

Action declareSolve(CLI::App& command);
Action declareShow(CLI::App& command);
Action declareSweep(CLI::App& command);
Action declareTune(CLI::App& command);
Action declareReproduce(CLI::App& command);

/// An option that names a file to write.
class OutputFile {
public:
    OutputFile(CLI::App& command, const std::string& flag, const std::string& help)
        : option_(command.add_option(flag, help)->type_name("FILE")) {}

    explicit operator bool() const { return option_->count() > 0; }
    std::string path() const { return option_->as<std::string>(); }

private:
    CLI::Option* option_;
};

void printNotices(const Setup& setup);

}  // namespace ipmscope
