#pragma once

#include <ctime>
#include <span>
#include <stop_token>
#include <string>

namespace ipmscope::os {

/// Each program calls this first. Afterwards its arguments are those that `commandWord` was given, its output is
/// UTF-8 with lines that end in LF, and a limit on the size of files makes a write fail instead of ending it.
void prepareProgram(std::span<char*> arguments);

/// The file of this very program, which need not be on the PATH.
std::string programPath();

/// A token that Ctrl-C or a request to terminate stops; a second one ends the program at once. Call it before any
/// thread is started.
std::stop_token stopOnInterruption();

/// Whether a window could be opened.
bool hasDisplay();

/// Lets the program's other threads win the cores from this one.
void lowerThreadPriority();

/// The bytes that this process can still get; infinite if that is unknown.
double availableMemory();

/// Hands the heap's free pages back to the system.
void returnFreeMemory();

std::tm localTime(std::time_t time);

}  // namespace ipmscope::os
