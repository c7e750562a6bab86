#include "core/ipm/inner/orthant_kernels.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/ipm/inner/orthant_kernels.simd.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace ipmscope::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

template <class Tag>
Ratios ratiosBetween(Tag d, const OrthantSlice& slice, std::size_t begin, std::size_t end) {
    auto leastT = hn::Zero(d);
    auto mostT = leastT;
    auto leastS = leastT;
    auto mostS = leastT;
    for (std::size_t i = begin; i < end; i += hn::Lanes(d)) {
        const auto x = hn::LoadU(d, slice.x + i);
        const auto ofT = hn::Div(hn::LoadU(d, slice.dx + i), x);
        const auto ofS = hn::Sub(hn::Div(hn::LoadU(d, slice.rMu + i), hn::Mul(x, hn::LoadU(d, slice.s + i))), ofT);
        leastT = hn::Min(leastT, ofT);
        mostT = hn::Max(mostT, ofT);
        leastS = hn::Min(leastS, ofS);
        mostS = hn::Max(mostS, ofS);
    }
    return {hn::GetLane(hn::MinOfLanes(d, leastT)), hn::GetLane(hn::MaxOfLanes(d, mostT)),
            hn::GetLane(hn::MinOfLanes(d, leastS)), hn::GetLane(hn::MaxOfLanes(d, mostS))};
}

template <class Tag>
TrialSums sumsBetween(Tag d, const OrthantSlice& slice, Steps steps, std::size_t begin, std::size_t end) {
    const auto alphaX = hn::Set(d, steps.x);
    const auto alphaS = hn::Set(d, steps.s);
    auto products = hn::Zero(d);
    auto squares = hn::Zero(d);
    for (std::size_t i = begin; i < end; i += hn::Lanes(d)) {
        const auto x = hn::LoadU(d, slice.x + i);
        const auto s = hn::LoadU(d, slice.s + i);
        const auto dx = hn::LoadU(d, slice.dx + i);
        const auto ds = hn::Div(hn::NegMulAdd(s, dx, hn::LoadU(d, slice.rMu + i)), x);
        const auto rest = hn::MulAdd(alphaX, hn::LoadU(d, slice.Qdx + i), hn::LoadU(d, slice.rD + i));
        const auto dual = slice.ATdy == nullptr ? ds : hn::Add(ds, hn::LoadU(d, slice.ATdy + i));
        const auto dInf = hn::MulSub(alphaS, dual, rest);
        products = hn::MulAdd(hn::MulAdd(alphaX, dx, x), hn::MulAdd(alphaS, ds, s), products);
        squares = hn::MulAdd(dInf, dInf, squares);
    }
    return {hn::GetLane(hn::SumOfLanes(d, products)), hn::GetLane(hn::SumOfLanes(d, squares))};
}

Ratios ratiosInLanes(const OrthantSlice& slice) {
    const hn::ScalableTag<double> d;
    const std::size_t whole = slice.size - slice.size % hn::Lanes(d);
    return ratiosBetween(d, slice, 0, whole) += ratiosBetween(hn::CappedTag<double, 1>(), slice, whole, slice.size);
}

TrialSums sumsInLanes(const OrthantSlice& slice, Steps steps) {
    const hn::ScalableTag<double> d;
    const std::size_t whole = slice.size - slice.size % hn::Lanes(d);
    return sumsBetween(d, slice, steps, 0, whole) +=
           sumsBetween(hn::CappedTag<double, 1>(), slice, steps, whole, slice.size);
}

}  // namespace ipmscope::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ipmscope {

HWY_EXPORT(ratiosInLanes);
HWY_EXPORT(sumsInLanes);

Ratios orthantRatios(const OrthantSlice& slice) {
    return HWY_DYNAMIC_DISPATCH(ratiosInLanes)(slice);
}

TrialSums orthantSums(const OrthantSlice& slice, Steps steps) {
    return HWY_DYNAMIC_DISPATCH(sumsInLanes)(slice, steps);
}

}  // namespace ipmscope
#endif
