#pragma once

#include <memory>
#include <stop_token>

#include "core/problems/tomography/projector/projector.hpp"
#include "core/problems/tomography/tomography_data.hpp"
#include "core/support/lazy.hpp"

namespace ipmscope {

std::unique_ptr<RayTransform> makeRayTransform(const TomographyData& data);

/// All that follows from a scan's geometry and grid alone. The slices of a volume share one.
class Projection {
public:
    /// Makes it, unless a problem that is alive has the same.
    static std::shared_ptr<const Projection> of(const TomographyData& data);

    explicit Projection(const TomographyData& data);

    /// To be used under `lock`, for the sake of its scratch space.
    const RayTransform& R() const { return *R_; }
    std::unique_lock<std::mutex> lock() const { return std::unique_lock(mutex_); }
    /// The mean of RᵀR's diagonal.
    double nu() const { return nu_; }
    /// ‖R1‖²/‖1‖², which is nearly RᵀR's largest eigenvalue, and the mean of R1.
    double flatGain() const { return flatGain_; }
    double meanChord() const { return meanChord_; }
    const Vector& coarseGram(const std::stop_token& stop) const;

private:
    Geometry geometry_;
    Grid grid_;
    std::size_t materials_;
    OperatorPtr supplied_;
    std::unique_ptr<RayTransform> R_;
    double nu_;
    double flatGain_ = 0;
    double meanChord_ = 0;
    Lazy<Vector> coarseGram_;
    mutable std::mutex mutex_;
};

}  // namespace ipmscope
