#pragma once

#include "ui/plots/drawing.hpp"

namespace ipmscope {

class ResultPanel;
class ViewStack;
class Workspace;

/// Whether the figure on screen shows more than the selected run, so that its command needs a saved study.
bool figureNeedsStudy(const Workspace& workspace, const ViewStack& views, const ResultPanel& results);

/// The shell command that exports the figure on screen, from the study at this path, or if that is empty, from a
/// new run. Throws InputError for a view that no command can make again.
std::string figureCommand(const Workspace& workspace, const ViewStack& views, const ResultPanel& results,
                          const FigureSize& size, const std::string& study);

}  // namespace ipmscope
