#pragma once

#include <memory>
#include <stop_token>

#include "core/problems/tomography/projector/projector.hpp"
#include "core/support/lazy.hpp"

namespace ipmscope {

/// All that follows from a scan's geometry and grid alone. The slices of a volume share one.
class Projection {
public:
    /// Makes it, unless a problem that is alive has the same.
    static std::shared_ptr<const Projection> of(const Geometry& geometry, const Grid& grid, std::size_t materials);

    Projection(Geometry geometry, const Grid& grid, std::size_t materials);

    /// To be used under `lock`, for the sake of its scratch space.
    const Projector& R() const { return projector_; }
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
    Projector projector_;
    double nu_;
    double flatGain_ = 0;
    double meanChord_ = 0;
    Lazy<Vector> coarseGram_;
    mutable std::mutex mutex_;
};

}  // namespace ipmscope
