#pragma once

#include "core/linalg/vector.hpp"
#include "core/problems/tomography/scan/log_data.hpp"

namespace ipmscope {

/// The standard deviation of a log sinogram's readings. That of counts grows as the rays get darker.
struct RayNoise {
    RayNoise(ConstSpan sinogram, std::size_t bins);

    /// Of a reading at this level. It errs on the high side for data that are not from counts.
    double at(double level) const;

    double usual = 0;
    /// Scaled to a ray that meets nothing.
    double ofOpenBeam = 0;
};

/// The share of the rays that let so few photons through that their log data say next to nothing.
double starvedShare(ConstSpan sinogram, const Exposure& exposure);

}  // namespace ipmscope
