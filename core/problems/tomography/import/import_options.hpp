#pragma once

#include "core/problems/tomography/import/stack_axes.hpp"
#include "core/support/typed_value.hpp"

namespace ipmscope {

/// The options of a scan that say what to read.
struct ImportOptions {
    struct Source {
        ArrayAddress place;
        /// The option that names it, for errors.
        std::string option;
    };

    /// Throws InputError.
    explicit ImportOptions(const Options& options);

    /// One for each energy.
    std::vector<Source> sinograms;
    /// None, one for all energies, or one for each.
    std::vector<Source> flats;
    std::vector<Source> darks;
    std::optional<StackAxes> axes;
    std::optional<std::size_t> slice;
    std::optional<NumberOrAuto> tilt;
    std::optional<std::string> angleFile;
    /// Whether the user gives the angles, so that the scan's own are not needed.
    bool hasAngles = false;
};

}  // namespace ipmscope
