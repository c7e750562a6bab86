#pragma once

#include "ui/handouts/stage.hpp"

namespace ipmscope {

/// A report on the study's visible runs, its sweeps and its benches, as one HTML page. Throws InputError or
/// Cancelled.
std::string studyPage(const Study& study, const std::string& title, const ExportProgress& progress);

}  // namespace ipmscope
