#include "core/linalg/sparse/block_kernels.hpp"

#include <array>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/linalg/sparse/block_kernels.simd.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace ipmscope::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

constexpr hn::CappedTag<double, BlockView::rowsAtOnce> blockLanes;

/// So many vectors of rows from `row` on, which stay in the nearest cache while the groups go by.
template <std::size_t vectors>
HWY_INLINE void multiplyRows(const BlockView& A, std::size_t row, const double* W, std::size_t groups,
                             double* product) {
    constexpr std::size_t width = BlockView::columnsAtOnce;
    const std::size_t lanes = hn::Lanes(blockLanes);
    const std::size_t stride = A.paddedRows();
    for (std::size_t group = 0; group < groups; ++group, product += width * stride) {
        std::array<decltype(hn::Zero(blockLanes)), vectors * width> sums{};
        sums.fill(hn::Zero(blockLanes));
        const double* column = A.entries + row;
        for (std::size_t k = 0; k < A.columns; ++k, column += A.stride, W += width) {
            for (std::size_t t = 0; t < sums.size(); ++t) {
                sums[t] = hn::MulAdd(hn::LoadU(blockLanes, column + t % vectors * lanes),
                                     hn::Set(blockLanes, W[t / vectors]), sums[t]);
            }
        }
        for (std::size_t t = 0; t < sums.size(); ++t)
            hn::StoreU(sums[t], blockLanes, product + t / vectors * stride + row + t % vectors * lanes);
    }
}

void multiplyInLanes(const BlockView& A, const double* W, std::size_t groups, double* product) {
    const std::size_t lanes = hn::Lanes(blockLanes);
    std::size_t row = 0;
    for (; row + 2 * lanes < A.rows; row += 3 * lanes) multiplyRows<3>(A, row, W, groups, product);
    if (row + lanes < A.rows) return multiplyRows<2>(A, row, W, groups, product);
    if (row < A.rows) multiplyRows<1>(A, row, W, groups, product);
}

}  // namespace ipmscope::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ipmscope {

HWY_EXPORT(multiplyInLanes);

void multiplyBlocks(const BlockView& A, const double* W, std::size_t groups, double* product) {
    HWY_DYNAMIC_DISPATCH(multiplyInLanes)(A, W, groups, product);
}

}  // namespace ipmscope
#endif
