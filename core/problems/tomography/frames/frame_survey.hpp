#pragma once

#include <optional>

#include "core/problems/tomography/frames/lean_fits.hpp"
#include "core/problems/tomography/projector/geometry.hpp"

namespace ipmscope {

/// What a few whole frames of a stack say of its rotation axis. Which way of asking holds depends on the angles and
/// the beam, which may be changed after the files are read. So a scan keeps the answers of all of them.
class FrameSurvey {
public:
    /// Of log data. `spread` are evenly spaced among the views and begin with the first. `ends` are the second
    /// view, the last but one and the last.
    FrameSurvey(std::vector<CoarseFrame> spread, std::vector<CoarseFrame> ends);
    /// Absent if the scan has none.
    static std::optional<FrameSurvey> keptIn(const Dataset& scan);
    void keepIn(Dataset& scan) const;

    /// For frames that were read mirrored.
    void mirror();

    /// The sharpest answer among the ways that hold, or without a geometry, among all. Absent if none is sharp.
    std::optional<LeanFit> lean(const Geometry* geometry = nullptr) const;
    /// Whether the frames turn about a line along their rows, and not about one along their columns.
    bool liesAlongRows(const Geometry& geometry) const;

private:
    enum Way : std::size_t { OfMean, AtSeam, OfSums, Ways };

    FrameSurvey() = default;
    static bool holds(Way way, const Geometry& geometry);
    const LeanFit& transposed(Way way) const { return fits_[Ways + way]; }

    /// For each way, and then again for the transposed frames.
    std::vector<LeanFit> fits_;
};

}  // namespace ipmscope
