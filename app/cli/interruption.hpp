#pragma once

#include <stop_token>

namespace ipmscope {

/// A token that Ctrl-C or SIGTERM stops; a second one ends the program at once. Call it before any thread is
/// started.
std::stop_token stopOnInterruption();

}  // namespace ipmscope
