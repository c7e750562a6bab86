#include "core/problems/tomography/penalties/edge_kernels.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/problems/tomography/penalties/edge_kernels.simd.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace ipmscope::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

template <class Tag>
EdgeSums edgeSumsBetween(Tag d, const EdgeSlice& slice, std::size_t begin, std::size_t end) {
    auto leastT = hn::Zero(d);
    auto mostT = leastT;
    auto leastS = leastT;
    auto mostS = leastT;
    auto ts = leastT;
    auto sDt = leastT;
    auto tDs = leastT;
    auto dtDs = leastT;
    const auto take = [&](const EdgePairs& pairs, std::size_t i, hn::Vec<Tag> ds) HWY_ATTR {
        const auto t = hn::LoadU(d, pairs.t + i);
        const auto product = hn::Mul(t, hn::LoadU(d, pairs.s + i));
        const auto inverse = hn::Div(hn::Set(d, 1), product);
        const auto dualPart = hn::Mul(t, ds);
        const auto primalPart = hn::Sub(hn::LoadU(d, pairs.rMu + i), dualPart);
        const auto ofT = hn::Mul(primalPart, inverse);
        const auto ofS = hn::Mul(dualPart, inverse);
        leastT = hn::Min(leastT, ofT);
        mostT = hn::Max(mostT, ofT);
        leastS = hn::Min(leastS, ofS);
        mostS = hn::Max(mostS, ofS);
        ts = hn::Add(ts, product);
        sDt = hn::Add(sDt, primalPart);
        tDs = hn::Add(tDs, dualPart);
        dtDs = hn::MulAdd(ofT, dualPart, dtDs);
    };
    for (std::size_t i = begin; i < end; i += hn::Lanes(d)) {
        const auto difference =
            hn::Mul(hn::Set(d, slice.omega), hn::Sub(hn::LoadU(d, slice.dxFrom + i), hn::LoadU(d, slice.dxTo + i)));
        const auto dy = hn::NegMulAdd(hn::LoadU(d, slice.W + i), difference, hn::LoadU(d, slice.offset + i));
        take(slice.p, i, dy);
        take(slice.q, i, hn::Neg(dy));
    }
    return {{hn::GetLane(hn::MinOfLanes(d, leastT)), hn::GetLane(hn::MaxOfLanes(d, mostT)),
             hn::GetLane(hn::MinOfLanes(d, leastS)), hn::GetLane(hn::MaxOfLanes(d, mostS))},
            hn::GetLane(hn::SumOfLanes(d, ts)),
            hn::GetLane(hn::SumOfLanes(d, sDt)),
            hn::GetLane(hn::SumOfLanes(d, tDs)),
            hn::GetLane(hn::SumOfLanes(d, dtDs))};
}

EdgeSums edgeSumsInLanes(const EdgeSlice& slice) {
    const hn::ScalableTag<double> d;
    const std::size_t whole = slice.size - slice.size % hn::Lanes(d);
    return edgeSumsBetween(d, slice, 0, whole) +=
           edgeSumsBetween(hn::CappedTag<double, 1>(), slice, whole, slice.size);
}

}  // namespace ipmscope::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ipmscope {

HWY_EXPORT(edgeSumsInLanes);

EdgeSums edgeSums(const EdgeSlice& slice) {
    return HWY_DYNAMIC_DISPATCH(edgeSumsInLanes)(slice);
}

}  // namespace ipmscope
#endif
