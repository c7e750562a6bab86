#pragma once

#include "core/problems/tomography/frames/coarse_frame.hpp"

/// Ways to find how the rotation axis leans in a scan's frames. They look at whole frames, because a row by itself
/// misleads: the rows of a round object are centred on a vertical line however the axis leans.
namespace ipmscope {

struct LeanFit {
    /// Positive where the axis lies at a higher column in a later row.
    double degrees = 0;
    /// The leans within so many degrees of that fit almost as well. Infinite if the frames do not tell.
    double spread = infinity;
    /// What is left unexplained. It only compares with that of the same way in the transposed frames.
    double mismatch = infinity;
};

/// The mismatch alone is found several times sooner.
enum class LeanWanted { Angle, OnlyMismatch };

/// The mean of the frames of a full turn is symmetric about the axis, in any beam.
LeanFit leanOfMean(const std::vector<CoarseFrame>& frames, LeanWanted wanted);

/// In half a turn, the last frame is almost the mirror image of the first. Their neighbours bridge the gap.
LeanFit leanAtSeam(const CoarseFrame& first, const CoarseFrame& second, const CoarseFrame& lastButOne,
                   const CoarseFrame& last, LeanWanted wanted);

/// In a parallel beam, a line at a right angle to the axis has the same sum of log data in every frame.
LeanFit leanOfSums(std::vector<CoarseFrame> frames, LeanWanted wanted);

}  // namespace ipmscope
