#pragma once

#include "core/problems/tomography/scan/log_data.hpp"
#include "core/problems/tomography/tomography_problem.hpp"

namespace ipmscope {

/// One energy's log sinogram while it is being mended, with what is known of each reading.
struct LogEnergy {
    Vector w;
    Exposure exposure;
    /// In any unit, and infinite for a zero count. Empty unless the data are counts or the rays are weighted.
    Vector variances{};

    /// Takes the variances from the counts, so `w` must still be as it was measured.
    void estimateVariances();
    /// Replaces w by w + a·w².
    void undoHardening(double a);
};

/// A scan's energies. Whatever moves or drops a reading here does the same to all that belongs to it.
struct LogScan {
    Geometry geometry;
    std::vector<LogEnergy> energies{};
    /// By their numbers in the file.
    std::vector<std::size_t> views{};
    bool isOfCounts = false;
    bool isWeighted = false;

    /// Whether any energy lacks it.
    bool isMissing(std::size_t ray) const;
    /// By their present places, in rising order.
    void keepViews(const std::vector<std::size_t>& places);
    /// Moves each view of one energy back by its shift, in bins.
    void shiftViews(std::size_t energy, ConstSpan shifts);
    /// Fills in the geometry, the views and the rays, with the bins averaged in groups of `binning`.
    void deliver(std::size_t binning, TomographyData& data) const;
};

}  // namespace ipmscope
