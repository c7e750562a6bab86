#include "core/problems/tomography/projector/projector_kernels.hpp"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/problems/tomography/projector/projector_kernels.simd.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace ipmscope::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

// Each kind of weights follows a track without leaving the vector registers. The first `leftLanes` lanes get the
// weight of a sample's first numbers, and the rest that of its second.

/// For a band of slopes: 1, and the position.
template <class Tag>
class PositionWeights {
public:
    static constexpr double unit = 1;

    PositionWeights(std::int64_t position, std::int64_t step, std::size_t leftLanes) {
        const auto isLeft = hn::FirstN(Tag(), leftLanes);
        const auto oneStep = hn::IfThenZeroElse(isLeft, hn::Set(Tag(), static_cast<double>(step) * fractionUnit));
        now_ =
            hn::IfThenElse(isLeft, hn::Set(Tag(), 1), hn::Set(Tag(), static_cast<double>(position) * fractionUnit));
        next_ = hn::Add(now_, oneStep);
        twoSteps_ = hn::Add(oneStep, oneStep);
    }

    hn::Vec<Tag> get() const { return now_; }

    /// Two ahead, so that no addition waits for the one before.
    void advance() {
        const auto afterNext = hn::Add(now_, twoSteps_);
        now_ = next_;
        next_ = afterNext;
    }

private:
    hn::Vec<Tag> now_;
    hn::Vec<Tag> next_;
    hn::Vec<Tag> twoSteps_;
};

/// For a band of pixels: 1 less the position's fraction, and that fraction, in multiples of `unit`.
template <class Tag>
class FractionWeights {
public:
    using Bits = hn::RebindToSigned<Tag>;
    static constexpr bool isSingle = std::is_same_v<hn::TFromD<Tag>, float>;
    static constexpr hn::TFromD<Tag> unit = isSingle ? 0x1p-31F : 1;
    /// The bits of a position that a lane has no room for.
    static constexpr unsigned droppedBits = isSingle ? fractionBits - 31 : 0;

    FractionWeights(std::int64_t position, std::int64_t step, std::size_t leftLanes) {
        const auto complemented = hn::VecFromMask(Bits(), hn::FirstN(Bits(), leftLanes));
        positions_ = hn::Xor(inLanes(position), complemented);
        steps_ = hn::Sub(hn::Xor(inLanes(step), complemented), complemented);
    }

    /// Those of one sample in the lower half, and of the next in the upper; it advances by two.
    template <class Half>
    explicit FractionWeights(const FractionWeights<Half>& one)
        : positions_(Combine(Bits(), wrappingSum(one.positions_, one.steps_), one.positions_)),
          steps_(Combine(Bits(), wrappingSum(one.steps_, one.steps_), wrappingSum(one.steps_, one.steps_))) {}

    hn::Vec<Tag> get() const {
        const auto fraction = hn::And(positions_, inLanes(fractionMask));
        if constexpr (isSingle) {
            return hn::ConvertTo(Tag(), fraction);
        } else {
            // A double from 16 to 17 has exactly 48 bits of fraction, so the position's own can take their place.
            static_assert(fractionBits == 48);
            return hn::Sub(hn::Or(hn::Set(Tag(), 16), hn::BitCast(Tag(), fraction)), hn::Set(Tag(), 16));
        }
    }

    void advance() { positions_ = wrappingSum(positions_, steps_); }

private:
    template <class Other>
    friend class FractionWeights;

    /// Unsigned, since the whole part may overflow.
    template <class Integers>
    static Integers wrappingSum(Integers a, Integers b) {
        const hn::DFromV<Integers> d;
        const hn::RebindToUnsigned<decltype(d)> wrapping;
        return hn::BitCast(d, hn::Add(hn::BitCast(wrapping, a), hn::BitCast(wrapping, b)));
    }

    static hn::Vec<Bits> inLanes(std::int64_t position) {
        return hn::Set(Bits(), static_cast<hn::TFromD<Bits>>((position & fractionMask) >> droppedBits));
    }

    hn::Vec<Bits> positions_;
    hn::Vec<Bits> steps_;
};

/// Follows a track through a band.
template <std::size_t lanes, class Tag>
class Walker {
public:
    using Real = hn::TFromD<Tag>;
    static constexpr bool onSlopes = holdsSlopes<Real>(lanes);
    using Weights = std::conditional_t<onSlopes, PositionWeights<Tag>, FractionWeights<Tag>>;

    /// The index drops the bits that the weights do. Rounding the step toward zero keeps it inside the line.
    Walker(const Track& track, const Band<Real>& band, std::int32_t line, std::size_t leftLanes)
        : Walker((track.start + line * track.step) & -finest, track.step / finest * finest, band, line, leftLanes) {
    }

    Real* pixel() const { return first_ + (place_ >> fractionBits) * strideOf<Real>(lanes); }
    hn::Vec<Tag> weights() const { return weights_.get(); }
    const Weights& weigher() const { return weights_; }
    static hn::Vec<Tag> inUnits(hn::Vec<Tag> values) { return hn::Mul(values, hn::Set(Tag(), Weights::unit)); }

    void advance() {
        place_ += step_;
        weights_.advance();
    }

private:
    static constexpr std::int64_t finest = std::int64_t{1} << FractionWeights<Tag>::droppedBits;

    Walker(std::int64_t position, std::int64_t step, const Band<Real>& band, std::int32_t line,
           std::size_t leftLanes)
        : first_(band.pixels + static_cast<std::size_t>(line - band.firstLine) * band.lineLength),
          place_(static_cast<std::uint64_t>(position)),
          step_(static_cast<std::uint64_t>(step) +
                (std::uint64_t{band.lineLength / strideOf<Real>(lanes)} << fractionBits)),
          weights_(position - (onSlopes ? std::int64_t{band.origin()} << fractionBits : 0), step, leftLanes) {}

    Real* first_;
    /// Counts the pixels from the start of the first line, so that one addition moves along and across.
    std::uint64_t place_;
    std::uint64_t step_;
    Weights weights_;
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

    static hn::Vec<Tag> load(const hn::TFromD<Tag>* own, std::size_t lane) {
        return arranged(hn::LoadU(Tag(), own + place(lane)));
    }

    static void add(hn::Vec<Tag> values, hn::TFromD<Tag>* own, std::size_t lane) {
        hn::StoreU(hn::Add(hn::LoadU(Tag(), own + place(lane)), arranged(values)), Tag(), own + place(lane));
    }
};

/// For few lanes: both numbers of a sample fit into one vector. Combine and UpperHalf are left unqualified, because
/// the scalar target, which never comes here, lacks them.
template <std::size_t lanes, bool swapped, class Real, class Number>
HWY_INLINE void sweepPairs(const Track& track, const Band<Real>& band, std::int32_t first, std::int32_t count,
                           Number* own) {
    const hn::CappedTag<Real, 2 * lanes> d;
    const hn::Half<decltype(d)> half;
    using Own = OwnLanes<lanes, swapped, hn::Half<decltype(d)>>;
    Walker<lanes, hn::CappedTag<Real, 2 * lanes>> walker(track, band, first, lanes);
    if constexpr (std::is_const_v<Number>) {
        const auto value = decltype(walker)::inUnits(Combine(d, Own::load(own, 0), Own::load(own, 0)));
        alternate(count, value, value, [&](const auto& spread) HWY_ATTR {
            hn::StoreU(hn::MulAdd(walker.weights(), spread, hn::LoadU(d, walker.pixel())), d, walker.pixel());
            walker.advance();
        });
    } else {
        auto even = hn::Zero(d);
        auto odd = hn::Zero(d);
        alternate(count, even, odd, [&](auto& sum) HWY_ATTR {
            sum = hn::MulAdd(walker.weights(), hn::LoadU(d, walker.pixel()), sum);
            walker.advance();
        });
        const auto both = decltype(walker)::inUnits(hn::Add(even, odd));
        Own::add(hn::Add(hn::LowerHalf(half, both), UpperHalf(half, both)), own, 0);
    }
}

/// For two lanes of floats: two samples fit into one vector, and share the work on their weights.
template <std::size_t lanes, bool swapped, class Number>
HWY_INLINE void sweepTwoAtOnce(const Track& track, const Band<float>& band, std::int32_t first, std::int32_t count,
                               Number* own) {
    const hn::CappedTag<float, 4 * lanes> wide;
    const hn::Half<decltype(wide)> d;
    const hn::Half<decltype(d)> half;
    using Own = OwnLanes<lanes, swapped, hn::Half<decltype(d)>>;
    Walker<lanes, hn::Half<decltype(wide)>> walker(track, band, first, lanes);
    FractionWeights<hn::CappedTag<float, 4 * lanes>> weights(walker.weigher());
    const auto nextPixel = [&]() HWY_ATTR {
        float* pixel = walker.pixel();
        walker.advance();
        return pixel;
    };
    auto even = hn::Zero(wide);
    auto odd = hn::Zero(wide);
    if constexpr (std::is_const_v<Number>) {
        const auto value = decltype(walker)::inUnits(Combine(d, Own::load(own, 0), Own::load(own, 0)));
        even = odd = Combine(wide, value, value);
    }
    alternate(count / 2, even, odd, [&](auto& carried) HWY_ATTR {
        float* one = nextPixel();
        float* other = nextPixel();
        const auto pixels = Combine(wide, hn::LoadU(d, other), hn::LoadU(d, one));
        if constexpr (std::is_const_v<Number>) {
            const auto sums = hn::MulAdd(weights.get(), carried, pixels);
            hn::StoreU(hn::LowerHalf(d, sums), d, one);
            hn::StoreU(UpperHalf(d, sums), d, other);
        } else {
            carried = hn::MulAdd(weights.get(), pixels, carried);
        }
        weights.advance();
    });
    const auto last = hn::LowerHalf(d, weights.get());
    if constexpr (std::is_const_v<Number>) {
        if (count % 2 != 0)
            hn::StoreU(hn::MulAdd(last, hn::LowerHalf(d, even), hn::LoadU(d, walker.pixel())), d, walker.pixel());
    } else {
        auto sum = hn::Add(hn::LowerHalf(d, hn::Add(even, odd)), UpperHalf(d, hn::Add(even, odd)));
        if (count % 2 != 0) sum = hn::MulAdd(last, hn::LoadU(d, walker.pixel()), sum);
        sum = decltype(walker)::inUnits(sum);
        Own::add(hn::Add(hn::LowerHalf(half, sum), UpperHalf(half, sum)), own, 0);
    }
}

/// For many lanes: each number of a sample fills a vector, or several.
template <std::size_t lanes, bool swapped, class Real, class Number>
HWY_INLINE void sweepPixels(const Track& track, const Band<Real>& band, std::int32_t first, std::int32_t count,
                            Number* own) {
    const hn::CappedTag<Real, lanes> d;
    using Own = OwnLanes<lanes, swapped, hn::CappedTag<Real, lanes>>;
    using Path = Walker<lanes, hn::CappedTag<Real, lanes>>;
    for (std::size_t lane = 0; lane < lanes; lane += hn::Lanes(d)) {
        Path walker(track, band, first, 0);
        if constexpr (std::is_const_v<Number>) {
            const auto value = Own::load(own, lane);
            const auto inUnits = Path::inUnits(value);
            alternate(count, inUnits, inUnits, [&](const auto& spread) HWY_ATTR {
                Real* pixel = walker.pixel() + lane;
                const auto whole = hn::Add(hn::LoadU(d, pixel), value);
                hn::StoreU(Path::onSlopes ? whole : hn::NegMulAdd(walker.weights(), spread, whole), d, pixel);
                hn::StoreU(hn::MulAdd(walker.weights(), spread, hn::LoadU(d, pixel + lanes)), d, pixel + lanes);
                walker.advance();
            });
        } else {
            auto even = hn::Zero(d);
            auto odd = hn::Zero(d);
            alternate(count, even, odd, [&](auto& sum) HWY_ATTR {
                const auto left = hn::LoadU(d, walker.pixel() + lane);
                const auto right = hn::LoadU(d, walker.pixel() + lane + lanes);
                const auto slope = Path::onSlopes ? right : hn::Sub(right, left);
                sum = hn::Add(sum, hn::MulAdd(Path::inUnits(walker.weights()), slope, left));
                walker.advance();
            });
            Own::add(hn::Add(even, odd), own, lane);
        }
    }
}

template <std::size_t lanes, bool swapped, class Real, class Number>
HWY_INLINE void follow(const Track& track, const Band<Real>& band, Number* own) {
    const std::int32_t first = std::max(track.firstLine, band.firstLine);
    const std::int32_t count = std::min(track.endLine, band.endLine) - first;
    if (count <= 0) return;
    if constexpr (std::is_same_v<Real, float> && lanes == 2 && 4 * lanes <= hn::MaxLanes(hn::ScalableTag<Real>())) {
        sweepTwoAtOnce<lanes, swapped>(track, band, first, count, own);
    } else if constexpr (2 * lanes <= hn::MaxLanes(hn::ScalableTag<Real>())) {
        sweepPairs<lanes, swapped>(track, band, first, count, own);
    } else {
        sweepPixels<lanes, swapped>(track, band, first, count, own);
    }
}

/// The part of a track in the far half of the lines, reflected into the near half.
template <class Real>
HWY_INLINE Track folded(const Track& track, const Band<Real>& band) {
    const std::int64_t start = track.start + (band.level - 1) * track.step;
    const std::int32_t firstLine = band.level - track.endLine;
    const std::int32_t endLine = std::min(band.level - track.firstLine, band.level / 2);
    if (band.fold == flipAcrossLines) return {start, -track.step, firstLine, endLine};
    const std::int64_t lastPosition = (std::int64_t{band.level + 1} << fractionBits) - 1;
    return {lastPosition - start, track.step, firstLine, endLine};
}

/// From pixels to slopes in place, or by the adjoint of that, back.
template <std::size_t lanes, bool adjoint>
void convertSlopes(const Band<double>& band) {
    const hn::CappedTag<double, lanes> d;
    for (std::size_t line = 0; line < band.lines(); ++line) {
        for (std::size_t lane = 0; lane < lanes; lane += hn::Lanes(d)) {
            double* pixel = band.pixels + line * band.lineLength + lane;
            auto carried = hn::Zero(d);
            for (std::int32_t position = 0; position <= band.level; ++position, pixel += 2 * lanes) {
                const auto place = hn::Set(d, position - band.origin());
                const auto first = hn::LoadU(d, pixel);
                if constexpr (adjoint) {
                    const auto ofNext = hn::NegMulAdd(place, first, hn::LoadU(d, pixel + lanes));
                    hn::StoreU(hn::Add(hn::Sub(first, ofNext), carried), d, pixel);
                    carried = ofNext;
                } else {
                    const auto slope = hn::Sub(hn::LoadU(d, pixel + 2 * lanes), first);
                    hn::StoreU(hn::NegMulAdd(place, slope, first), d, pixel);
                    hn::StoreU(slope, d, pixel + lanes);
                }
            }
        }
    }
}

/// `Number` is const where the tracks' values are spread, and not where their sums are gathered.
template <std::size_t lanes, class Real, class Number>
HWY_FLATTEN void sweep(std::span<const Track> tracks, const Band<Real> band, Number* perTrack) {
    if constexpr (holdsSlopes<Real>(lanes) && !std::is_const_v<Number>) convertSlopes<lanes, false>(band);
    for (std::size_t index = 0; index < tracks.size(); ++index) {
        const Track track = tracks[index];
        follow<lanes, false>(track, band, perTrack + index * lanes);
        if constexpr (lanes > 1) {
            if (band.fold != 0) follow<lanes, true>(folded(track, band), band, perTrack + index * lanes);
        }
    }
    if constexpr (holdsSlopes<Real>(lanes) && std::is_const_v<Number>) convertSlopes<lanes, true>(band);
}

template <class Real, class Number>
void sweepAnyLanes(std::span<const Track> tracks, const Band<Real>& band, Number* perTrack) {
    switch (band.lanes) {
    case 1: return sweep<1>(tracks, band, perTrack);
    case 2: return sweep<2>(tracks, band, perTrack);
    case 4: return sweep<4>(tracks, band, perTrack);
    default: return sweep<8>(tracks, band, perTrack);
    }
}

void gatherDoubles(std::span<const Track> tracks, const Band<double>& band, double* sums) {
    sweepAnyLanes(tracks, band, sums);
}

void spreadDoubles(std::span<const Track> tracks, const Band<double>& band, const double* values) {
    sweepAnyLanes(tracks, band, values);
}

void gatherFloats(std::span<const Track> tracks, const Band<float>& band, float* sums) {
    sweepAnyLanes(tracks, band, sums);
}

void spreadFloats(std::span<const Track> tracks, const Band<float>& band, const float* values) {
    sweepAnyLanes(tracks, band, values);
}

}  // namespace ipmscope::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ipmscope {

HWY_EXPORT(gatherDoubles);
HWY_EXPORT(spreadDoubles);
HWY_EXPORT(gatherFloats);
HWY_EXPORT(spreadFloats);

void projectBand(std::span<const Track> tracks, const Band<double>& band, double* sums) {
    HWY_DYNAMIC_DISPATCH(gatherDoubles)(tracks, band, sums);
}

void backprojectBand(std::span<const Track> tracks, const Band<double>& band, const double* values) {
    HWY_DYNAMIC_DISPATCH(spreadDoubles)(tracks, band, values);
}

void projectBand(std::span<const Track> tracks, const Band<float>& band, float* sums) {
    HWY_DYNAMIC_DISPATCH(gatherFloats)(tracks, band, sums);
}

void backprojectBand(std::span<const Track> tracks, const Band<float>& band, const float* values) {
    HWY_DYNAMIC_DISPATCH(spreadFloats)(tracks, band, values);
}

}  // namespace ipmscope
#endif
