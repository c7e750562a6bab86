#pragma once

#include <tuple>

#include "core/problems/tomography/projector/projector_kernels.hpp"
#include "core/problems/tomography/projector/ray_transform.hpp"

namespace ipmscope {

/// I ⊗ R: Joseph's projector on one or two images at once, without a stored matrix. A ray takes one linearly
/// interpolated sample in each row, or in each column if it is nearer to horizontal.
class Projector final : public RayTransform {
public:
    Projector(const Geometry& geometry, const Grid& grid, std::size_t channels);

    std::size_t rows() const override { return channels_ * rays_; }
    std::size_t columns() const override { return channels_ * level_ * level_; }
    void apply(ConstSpan images, Span sinograms) const override;
    void applyAdjoint(ConstSpan sinograms, Span images) const override;
    void addAdjoint(ConstSpan sinograms, Span images) const override;
    void applyInSingle(ConstSpan images, Span sinograms) const override;
    void addAdjointInSingle(ConstSpan sinograms, Span images) const override;
    double meanDiagonal() const override;
    Vector chords() const override;

    /// Interpolations in one application, each on all lanes of a packet.
    std::size_t samples() const { return samples_; }

private:
    /// What one task works in. Tasks own fixed shares of the lines, so the thread count changes no sum.
    template <class Real>
    struct Workspace {
        std::vector<Real> band;
        std::vector<Real> sums;
    };

    /// They are made when first needed.
    template <class Real>
    std::vector<Workspace<Real>>& workspaces() const;
    /// Within, the numbers are divided by `unit`.
    template <class Real>
    void project(ConstSpan images, Span sinograms, double unit) const;
    template <class Real>
    void backproject(ConstSpan sinograms, Span images, double unit) const;

    std::size_t lanesOf(const RayPackets& packets) const { return packets.flips.size() * channels_; }
    template <class Real, class Visit>
    void forEachBand(const RayPackets& packets, std::size_t share, const Visit& visit) const;
    /// Calls `visit(lane, ray, length)`, with indices into a track's lanes and into the sinograms.
    template <class Visit>
    void forEachLane(const RayPackets& packets, const Visit& visit) const;

    std::size_t level_;
    double pixelSize_;
    std::size_t rays_;
    std::size_t channels_;
    std::array<RayPackets, 2> packets_;
    std::size_t samples_ = 0;
    std::size_t shares_ = 1;
    mutable std::tuple<std::vector<Workspace<double>>, std::vector<Workspace<float>>> workspaces_;
};

}  // namespace ipmscope
