#include "core/linalg/kernels.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/linalg/kernels.simd.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace ipmscope::kernels::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

double dotLanes(const double* x, const double* y, std::size_t size) {
    const hn::ScalableTag<double> d;
    const std::size_t lanes = hn::Lanes(d);
    // Two sums, so that each addition need not wait for the one before.
    auto even = hn::Zero(d);
    auto odd = hn::Zero(d);
    std::size_t i = 0;
    for (; i + 2 * lanes <= size; i += 2 * lanes) {
        even = hn::MulAdd(hn::LoadU(d, x + i), hn::LoadU(d, y + i), even);
        odd = hn::MulAdd(hn::LoadU(d, x + i + lanes), hn::LoadU(d, y + i + lanes), odd);
    }
    double sum = hn::GetLane(hn::SumOfLanes(d, hn::Add(even, odd)));
    for (; i < size; ++i) sum += x[i] * y[i];
    return sum;
}

void combineLanes(double a, const double* x, double b, double* y, std::size_t size) {
    const hn::ScalableTag<double> d;
    const std::size_t lanes = hn::Lanes(d);
    std::size_t i = 0;
    for (; i + lanes <= size; i += lanes) {
        const auto kept = hn::Mul(hn::Set(d, b), hn::LoadU(d, y + i));
        hn::StoreU(hn::MulAdd(hn::Set(d, a), hn::LoadU(d, x + i), kept), d, y + i);
    }
    for (; i < size; ++i) y[i] = a * x[i] + b * y[i];
}

}  // namespace ipmscope::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ipmscope::kernels {

HWY_EXPORT(dotLanes);
HWY_EXPORT(combineLanes);

double dot(const double* x, const double* y, std::size_t size) {
    return HWY_DYNAMIC_DISPATCH(dotLanes)(x, y, size);
}

void combine(double a, const double* x, double b, double* y, std::size_t size) {
    HWY_DYNAMIC_DISPATCH(combineLanes)(a, x, b, y, size);
}

}  // namespace ipmscope::kernels
#endif
