#include "core/problems/tomography/projector_kernels.hpp"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/problems/tomography/projector_kernels.simd.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace ipmscope::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

/// `Number` is const where the tracks' values are spread, and not where their sums are gathered.
template <std::size_t lanes, class Number>
void sweep(std::span<const Track> tracks, const Band band, Number* perTrack) {
    const hn::CappedTag<double, lanes> d;
    const auto unit = hn::Set(d, fractionUnit);
    for (const Track& track : tracks) {
        const std::int32_t first = std::max(track.firstLine, band.firstLine);
        const std::int32_t count = std::min(track.endLine, band.endLine) - first;
        const std::int64_t step = track.step;
        for (std::size_t lane = 0; lane < lanes && count > 0; lane += hn::Lanes(d)) {
            std::int64_t position = track.start + first * step;
            double* line = band.pixels + static_cast<std::size_t>(first - band.firstLine) * band.lineLength + lane;
            auto whole = hn::LoadU(d, perTrack + lane);
            // The fraction stays an integer in the loop; its unit is applied once for the track.
            auto part = std::is_const_v<Number> ? hn::Mul(whole, unit) : hn::Zero(d);
            for (std::int32_t i = 0; i < count; ++i, position += step, line += band.lineLength) {
                double* pixel = line + static_cast<std::size_t>(position >> fractionBits) * lanes;
                const auto fraction = hn::Set(d, static_cast<double>(position & fractionMask));
                const auto left = hn::LoadU(d, pixel);
                const auto right = hn::LoadU(d, pixel + lanes);
                if constexpr (std::is_const_v<Number>) {
                    hn::StoreU(hn::NegMulAdd(fraction, part, hn::Add(left, whole)), d, pixel);
                    hn::StoreU(hn::MulAdd(fraction, part, right), d, pixel + lanes);
                } else {
                    whole = hn::Add(whole, left);
                    part = hn::MulAdd(fraction, hn::Sub(right, left), part);
                }
            }
            if constexpr (!std::is_const_v<Number>) hn::StoreU(hn::MulAdd(part, unit, whole), d, perTrack + lane);
        }
        perTrack += lanes;
    }
}

template <class Number>
void sweepAnyLanes(std::span<const Track> tracks, const Band& band, Number* perTrack) {
    switch (band.lanes) {
    case 1: return sweep<1>(tracks, band, perTrack);
    case 2: return sweep<2>(tracks, band, perTrack);
    case 4: return sweep<4>(tracks, band, perTrack);
    default: return sweep<8>(tracks, band, perTrack);
    }
}

void gatherBand(std::span<const Track> tracks, const Band& band, double* sums) {
    sweepAnyLanes(tracks, band, sums);
}

void spreadBand(std::span<const Track> tracks, const Band& band, const double* values) {
    sweepAnyLanes(tracks, band, values);
}

}  // namespace ipmscope::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ipmscope {

HWY_EXPORT(gatherBand);
HWY_EXPORT(spreadBand);

void projectBand(std::span<const Track> tracks, const Band& band, double* sums) {
    HWY_DYNAMIC_DISPATCH(gatherBand)(tracks, band, sums);
}

void backprojectBand(std::span<const Track> tracks, const Band& band, const double* values) {
    HWY_DYNAMIC_DISPATCH(spreadBand)(tracks, band, values);
}

}  // namespace ipmscope
#endif
