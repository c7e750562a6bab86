#pragma once

#include "core/problems/tomography/frames/frame_survey.hpp"
#include "core/problems/tomography/import/frame_stack.hpp"

namespace ipmscope {

/// A stack from which a slice has been imported, for a look at its whole frames.
struct ImportedStack {
    /// Whether a survey would take far longer than reading the slice did, because of how the file is laid out.
    bool isSlowToSurvey(const Dataset& slice) const;
    /// Absent if it is too small. Unless it is `thorough`, fewer frames of a large stack are read.
    std::optional<FrameSurvey> survey(const Dataset& slice, bool thorough) const;

    FrameStack projections;
    std::optional<FrameStack> flats;
    std::size_t rows = 0;
    Flips flips;
};

}  // namespace ipmscope
