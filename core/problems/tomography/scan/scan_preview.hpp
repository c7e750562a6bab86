#pragma once

#include <set>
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
    std::vector<Doubt> doubts;

    /// The first energy's log sinogram and its filtered back-projection.
    struct Pictures {
        Field sinogram;
        Field image;
    };
    /// With no view dropped and nothing mended, and if anything is, with that.
    Pictures asRead;
    std::optional<Pictures> mended;
    /// The number in the file of each row of the sinogram as read, and the numbers that are dropped.
    std::vector<std::size_t> views;
    std::set<std::size_t> dropped;
    std::string lengthUnit;

    /// Of the rows within `reach` of this one, a dropped view, or else the one whose total stands out most.
    std::size_t viewNear(std::size_t row, std::size_t reach) const;
};

/// Unless it is `thorough`, it leaves out the doubts that take long to find. Throws InputError or Cancelled.
ScanPreview previewScan(const Options& chosen, const Dataset& scan, bool thorough = true,
                        const std::stop_token& stop = {});

}  // namespace ipmscope
