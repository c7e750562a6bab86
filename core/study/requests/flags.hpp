#pragma once

#include "core/support/options.hpp"
#include "core/system/shell.hpp"

/// Options as they are typed in a shell.
namespace ipmscope {

struct Request;

/// The reverse of `os::posixWord`, without any expansion. A backslash escapes only a blank or a quote, so that
/// Windows' paths survive. With `hasComments`, a word that begins with an unquoted # ends the text.
std::vector<std::string> shellWords(std::string_view text, bool hasComments = false);

/// The solver's parameter of this name, or else some family's. Throws an InputError that suggests the nearest.
const Parameter& parameterOfAnyFamily(const std::string& name);

using Quoting = std::string (*)(const std::string&);

/// Each option after a blank, but for "file", which is a PROBLEM. By default, `parseFlags` can read them.
std::string flagsAfter(const Options& options, Quoting quoted = os::posixWord);

/// Each option in a text such as "--rule fixtol --inner-tol=0.1", with its value. Throws InputError for one that
/// neither the solver nor any family has, and for a value that the solver does not take.
std::vector<std::pair<std::string, std::string>> parseFlags(std::string_view text);

/// Files are found from `folder`, unless that is empty.
void applyFlags(Request& request, std::string_view text, const std::string& folder = {});

}  // namespace ipmscope
