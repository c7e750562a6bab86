#pragma once

#include <string>
#include <string_view>

namespace ipmscope::os {

// A POSIX shell has no escape for a line's end, so printf has to make it. The shell then drops those at the very
// end of what is printed; the last of its default separators stands for each of them.
extern const std::string_view printfOpening;
extern const std::string_view printfClosing;
extern const std::string_view lastNewline;

/// One word for any POSIX shell, on one line. Options that are kept as text have this form on every system.
std::string posixWord(const std::string& text);

/// One word for Windows' Command Prompt, on one line. The prompt cannot safely pass a line's end or a double quote,
/// so the symbols ␊, ␍ and ❞ stand for LF, CR and that.
std::string promptWord(const std::string& text);

/// Turns those symbols back, in an argument that the prompt has passed.
void restoreSymbols(char* argument);

/// One word of a command that the user will run on this system.
std::string commandWord(const std::string& text);

}  // namespace ipmscope::os
