#pragma once

#include <stop_token>

#include "core/io/dataset.hpp"
#include "core/problems/presentation.hpp"
#include "core/support/options.hpp"

namespace ipmscope {

/// A quick look at an imported scan, before anything is solved.
struct ScanPreview {
    /// What was guessed for options that the user has not given.
    Options guessed;
    Options inForce;
    /// The guesses in words, and the scan's notices.
    std::vector<std::string> remarks;
    /// Those of the guessed options of which the data said nothing.
    std::vector<std::string> doubtful;
    /// The first energy's log sinogram and its filtered back-projection.
    std::vector<Field> fields;
    std::string lengthUnit;
};

/// `chosen` must hold the family's fallbacks. Throws InputError or Cancelled.
ScanPreview previewScan(const Options& chosen, const Dataset& scan, const std::stop_token& stop = {});

}  // namespace ipmscope
