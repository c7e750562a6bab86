#pragma once

#include <functional>
#include <stop_token>

#include "app/cli/outputs.hpp"
#include "core/study/requests/request.hpp"

namespace ipmscope {

/// What a command does once its arguments are parsed. It returns the exit status.
using Action = std::function<int(const std::stop_token&)>;

// Each declares its arguments on `command`.

Action declareSolve(CLI::App& command);
Action declareShow(CLI::App& command);
Action declareReplay(CLI::App& command);
Action declareBench(CLI::App& command);
Action declareSweep(CLI::App& command);
Action declareTune(CLI::App& command);
Action declareReproduce(CLI::App& command);

/// Nothing if it is empty.
void printNotice(const std::string& notice);
void printNotices(const Description& description);
/// A notice for each chosen option that has no effect.
void printIdleOptions(const Setup& setup);

}  // namespace ipmscope
