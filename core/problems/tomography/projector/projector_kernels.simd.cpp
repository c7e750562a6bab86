#include "core/problems/tomography/projector/projector_kernels.hpp"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/problems/tomography/projector/projector_kernels.simd.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace ipmscope::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

/// Follows a track through a band, and gives the weights of its samples without leaving the vector registers.
template <class Tag>
class Walker {
public:
    using Vec = hn::Vec<Tag>;
    using Bits = hn::RebindToSigned<Tag>;

    /// Lanes in which `complemented` has all its bits set get the left pixel's weight, and the others the right
    /// one's.
    Walker(const Track& track, const Band& band, std::int32_t line, hn::Vec<Bits> complemented)
        : position_(track.start + line * track.step),
          step_(track.step),
          line_(band.pixels + static_cast<std::size_t>(line - band.firstLine) * band.lineLength),
          lineLength_(band.lineLength),
          positions_(hn::Xor(hn::Set(Bits(), position_), complemented)),
          steps_(hn::Sub(hn::Xor(hn::Set(Bits(), step_), complemented), complemented)) {}

    double* pixel(std::size_t lanes) const {
        return line_ + static_cast<std::size_t>(position_ >> fractionBits) * lanes;
    }

    /// A double from 16 to 17 has exactly 48 bits of fraction, so the position's own can be put in their place.
    Vec weights() const {
        static_assert(fractionBits == 48);
        const Vec sixteen = hn::Set(Tag(), 16);
        return hn::Sub(hn::Or(sixteen, hn::BitCast(Tag(), hn::And(positions_, hn::Set(Bits(), fractionMask)))),
                       sixteen);
    }

    void advance() {
        position_ += step_;
        line_ += lineLength_;
        positions_ = hn::Add(positions_, steps_);
    }

private:
    std::int64_t position_;
    std::int64_t step_;
    double* line_;
    std::size_t lineLength_;
    hn::Vec<Bits> positions_;
    hn::Vec<Bits> steps_;
};

/// Calls `visit(sum)` `count` times, on two sums in turn, so that no addition waits for the one before.
template <class Sum, class Visit>
HWY_INLINE void alternate(std::int32_t count, Sum& even, Sum& odd, const Visit& visit) {
    for (; count >= 2; count -= 2) {
        visit(even);
        visit(odd);
    }
    if (count > 0) visit(even);
}

/// A track's own lanes, or if `swapped`, the same with their two halves swapped. A part of them can fill `Tag`.
template <std::size_t lanes, bool swapped, class Tag>
struct OwnLanes {
    static constexpr bool swapsWithinVector = swapped && hn::MaxLanes(Tag()) == lanes;

    static std::size_t place(std::size_t lane) { return swapped && !swapsWithinVector ? lane ^ (lanes / 2) : lane; }

    static hn::Vec<Tag> arranged(hn::Vec<Tag> values) {
        if constexpr (swapsWithinVector) return ConcatLowerUpper(Tag(), values, values);
        return values;
    }

    static hn::Vec<Tag> load(const double* own, std::size_t lane) {
        return arranged(hn::LoadU(Tag(), own + place(lane)));
    }

    static void add(hn::Vec<Tag> values, double* own, std::size_t lane) {
        hn::StoreU(hn::Add(hn::LoadU(Tag(), own + place(lane)), arranged(values)), Tag(), own + place(lane));
    }
};

/// For few lanes: both pixels of a sample fit into one vector. Combine and UpperHalf are left unqualified, because
/// the scalar target, which never comes here, lacks them.
template <std::size_t lanes, bool swapped, class Number>
HWY_INLINE void sweepPairs(const Track& track, const Band& band, std::int32_t first, std::int32_t count,
                           Number* own) {
    const hn::CappedTag<double, 2 * lanes> d;
    const hn::Half<decltype(d)> half;
    const hn::RebindToSigned<decltype(d)> bits;
    using Own = OwnLanes<lanes, swapped, hn::Half<decltype(d)>>;
    Walker<decltype(d)> walker(track, band, first, hn::VecFromMask(bits, hn::FirstN(bits, lanes)));
    if constexpr (std::is_const_v<Number>) {
        const auto value = Combine(d, Own::load(own, 0), Own::load(own, 0));
        for (std::int32_t i = 0; i < count; ++i, walker.advance()) {
            hn::StoreU(hn::MulAdd(walker.weights(), value, hn::LoadU(d, walker.pixel(lanes))), d,
                       walker.pixel(lanes));
        }
    } else {
        auto even = hn::Zero(d);
        auto odd = hn::Zero(d);
        alternate(count, even, odd, [&](auto& sum) HWY_ATTR {
            sum = hn::MulAdd(walker.weights(), hn::LoadU(d, walker.pixel(lanes)), sum);
            walker.advance();
        });
        const auto both = hn::Add(even, odd);
        Own::add(hn::Add(hn::LowerHalf(half, both), UpperHalf(half, both)), own, 0);
    }
}

/// For many lanes: each pixel fills a vector, or several.
template <std::size_t lanes, bool swapped, class Number>
HWY_INLINE void sweepPixels(const Track& track, const Band& band, std::int32_t first, std::int32_t count,
                            Number* own) {
    const hn::CappedTag<double, lanes> d;
    using Own = OwnLanes<lanes, swapped, hn::CappedTag<double, lanes>>;
    for (std::size_t lane = 0; lane < lanes; lane += hn::Lanes(d)) {
        Walker<decltype(d)> walker(track, band, first, hn::Zero(hn::RebindToSigned<decltype(d)>()));
        if constexpr (std::is_const_v<Number>) {
            const auto value = Own::load(own, lane);
            for (std::int32_t i = 0; i < count; ++i, walker.advance()) {
                double* pixel = walker.pixel(lanes) + lane;
                hn::StoreU(hn::NegMulAdd(walker.weights(), value, hn::Add(hn::LoadU(d, pixel), value)), d, pixel);
                hn::StoreU(hn::MulAdd(walker.weights(), value, hn::LoadU(d, pixel + lanes)), d, pixel + lanes);
            }
        } else {
            auto even = hn::Zero(d);
            auto odd = hn::Zero(d);
            alternate(count, even, odd, [&](auto& sum) HWY_ATTR {
                const double* pixel = walker.pixel(lanes) + lane;
                const auto left = hn::LoadU(d, pixel);
                sum = hn::Add(sum, hn::MulAdd(walker.weights(), hn::Sub(hn::LoadU(d, pixel + lanes), left), left));
                walker.advance();
            });
            Own::add(hn::Add(even, odd), own, lane);
        }
    }
}

template <std::size_t lanes, bool swapped, class Number>
HWY_INLINE void follow(const Track& track, const Band& band, Number* own) {
    const std::int32_t first = std::max(track.firstLine, band.firstLine);
    const std::int32_t count = std::min(track.endLine, band.endLine) - first;
    if (count <= 0) return;
    if constexpr (2 * lanes <= hn::MaxLanes(hn::ScalableTag<double>())) {
        sweepPairs<lanes, swapped>(track, band, first, count, own);
    } else {
        sweepPixels<lanes, swapped>(track, band, first, count, own);
    }
}

/// The part of a track in the far half of the lines, reflected into the near half.
HWY_INLINE Track folded(const Track& track, const Band& band) {
    const std::int64_t start = track.start + (band.level - 1) * track.step;
    const std::int32_t firstLine = band.level - track.endLine;
    const std::int32_t endLine = std::min(band.level - track.firstLine, band.level / 2);
    if (band.fold == flipAcrossLines) return {start, -track.step, firstLine, endLine};
    const std::int64_t lastPosition = (std::int64_t{band.level + 1} << fractionBits) - 1;
    return {lastPosition - start, track.step, firstLine, endLine};
}

/// `Number` is const where the tracks' values are spread, and not where their sums are gathered.
template <std::size_t lanes, class Number>
void sweep(std::span<const Track> tracks, const Band band, Number* perTrack) {
    for (std::size_t index = 0; index < tracks.size(); ++index) {
        const Track track = tracks[index];
        follow<lanes, false>(track, band, perTrack + index * lanes);
        if constexpr (lanes > 1) {
            if (band.fold != 0) follow<lanes, true>(folded(track, band), band, perTrack + index * lanes);
        }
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
