#include "core/ipm/inner/pair_kernels.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/ipm/inner/pair_kernels.simd.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace ipmscope::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

template <class Tag>
Ratios pairRatiosBetween(Tag d, const PairSlice& slice, std::size_t begin, std::size_t end) {
    const hn::RebindToUnsigned<Tag> wide;
    const hn::Rebind<std::uint32_t, Tag> narrow;
    auto leastT = hn::Zero(d);
    auto mostT = leastT;
    auto leastS = leastT;
    auto mostS = leastT;
    for (std::size_t k = begin; k < end; k += hn::Lanes(d)) {
        const auto variable =
            hn::BitCast(hn::RebindToSigned<Tag>(), hn::PromoteTo(wide, hn::LoadU(narrow, slice.variable + k)));
        const auto t = hn::LoadU(d, slice.t + k);
        const auto s = hn::LoadU(d, slice.s + k);
        // Rounded just as PairChanges rounds them, since the step is taken with those.
        const auto dt = hn::Add(hn::Mul(hn::LoadU(d, slice.sign + k), hn::GatherIndex(d, slice.dx, variable)),
                                hn::LoadU(d, slice.rB + k));
        const auto ds = hn::Div(hn::Sub(hn::LoadU(d, slice.rMu + k), hn::Mul(s, dt)), t);
        if (slice.dt != nullptr) {
            hn::StoreU(dt, d, slice.dt + k);
            hn::StoreU(ds, d, slice.ds + k);
        }
        const auto ofT = hn::Div(dt, t);
        const auto ofS = hn::Div(ds, s);
        leastT = hn::Min(ofT, leastT);
        mostT = hn::Max(ofT, mostT);
        leastS = hn::Min(ofS, leastS);
        mostS = hn::Max(ofS, mostS);
    }
    return {hn::GetLane(hn::MinOfLanes(d, leastT)), hn::GetLane(hn::MaxOfLanes(d, mostT)),
            hn::GetLane(hn::MinOfLanes(d, leastS)), hn::GetLane(hn::MaxOfLanes(d, mostS))};
}

template <class Tag>
double pairProductsBetween(Tag d, const PairSlice& slice, Steps steps, std::size_t begin, std::size_t end) {
    auto products = hn::Zero(d);
    for (std::size_t k = begin; k < end; k += hn::Lanes(d)) {
        const auto t = hn::MulAdd(hn::Set(d, steps.x), hn::LoadU(d, slice.dt + k), hn::LoadU(d, slice.t + k));
        const auto s = hn::MulAdd(hn::Set(d, steps.s), hn::LoadU(d, slice.ds + k), hn::LoadU(d, slice.s + k));
        products = hn::MulAdd(t, s, products);
    }
    return hn::GetLane(hn::SumOfLanes(d, products));
}

Ratios pairRatiosInLanes(const PairSlice& slice) {
    const hn::ScalableTag<double> d;
    const std::size_t whole = slice.size - slice.size % hn::Lanes(d);
    return pairRatiosBetween(d, slice, 0, whole) +=
           pairRatiosBetween(hn::CappedTag<double, 1>(), slice, whole, slice.size);
}

double pairProductsInLanes(const PairSlice& slice, Steps steps) {
    const hn::ScalableTag<double> d;
    const std::size_t whole = slice.size - slice.size % hn::Lanes(d);
    return pairProductsBetween(d, slice, steps, 0, whole) +
           pairProductsBetween(hn::CappedTag<double, 1>(), slice, steps, whole, slice.size);
}

}  // namespace ipmscope::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ipmscope {

HWY_EXPORT(pairRatiosInLanes);
HWY_EXPORT(pairProductsInLanes);

Ratios pairRatios(const PairSlice& slice) {
    return HWY_DYNAMIC_DISPATCH(pairRatiosInLanes)(slice);
}

double pairProducts(const PairSlice& slice, Steps steps) {
    return HWY_DYNAMIC_DISPATCH(pairProductsInLanes)(slice, steps);
}

}  // namespace ipmscope
#endif
