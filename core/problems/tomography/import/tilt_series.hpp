#pragma once

#include "core/problems/tomography/import/stack_axes.hpp"

/// Electron tomography keeps its frames in an MRC stack, and their angles in a text file beside it.
namespace ipmscope {

/// The .rawtlt or .tlt file that belongs to a stack, if there is one.
std::optional<std::string> tiltFileOf(const std::string& stack);

/// The angles of a stack with so many frames. A fault in them is an error only if they are `needed`.
std::optional<NumberList> tiltAnglesOf(const std::string& stack, std::size_t frames, bool needed);

void takeMrcPixelSize(const MrcHeader& header, const StackAxes& axes, Dataset& scan);

}  // namespace ipmscope
