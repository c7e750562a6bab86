#include "core/linalg/grid/front_kernels.hpp"

#include <array>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/linalg/grid/front_kernels.simd.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace ipmscope::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

constexpr std::size_t width = Panel::width;
constexpr hn::CappedTag<float, FrontMatrix::rowsAtOnce> singles;
constexpr hn::CappedTag<double, width> doubles;

HWY_INLINE auto loadWidened(const float* numbers) {
    return hn::PromoteTo(doubles, hn::LoadU(hn::Rebind<float, decltype(doubles)>(), numbers));
}

/// Adds `count` columns, each with a share for every one of `width` targets, to a few vectors of those.
template <std::size_t vectors>
HWY_INLINE void addToTile(const float* sources, const float* shares, std::size_t count, std::size_t stride,
                          float* targets) {
    constexpr std::size_t lanes = hn::MaxLanes(singles);
    std::array<decltype(hn::Zero(singles)), vectors * width> sums{};
    for (std::size_t t = 0; t < sums.size(); ++t)
        sums[t] = hn::LoadU(singles, targets + t / vectors * stride + t % vectors * lanes);
    for (std::size_t k = 0; k < count; ++k, sources += stride, shares += width) {
        for (std::size_t t = 0; t < sums.size(); ++t) {
            sums[t] = hn::MulAdd(hn::LoadU(singles, sources + t % vectors * lanes),
                                 hn::Set(singles, shares[t / vectors]), sums[t]);
        }
    }
    for (std::size_t t = 0; t < sums.size(); ++t)
        hn::StoreU(sums[t], singles, targets + t / vectors * stride + t % vectors * lanes);
}

/// Brings `width` columns from `first` on up to date with the pivots before them. Rows on and above the diagonal
/// are swept along, and never read as weights.
void updateColumns(const FrontMatrix& matrix, const Panel& panel, std::size_t first) {
    constexpr std::size_t lanes = hn::MaxLanes(singles);
    constexpr std::size_t pivotsAtOnce = 64;
    const std::size_t stride = matrix.stride();
    const std::size_t done = std::min(first, panel.pivots);
    std::array<float, pivotsAtOnce * width> shares;
    for (std::size_t begin = 0; begin < done; begin += pivotsAtOnce) {
        const std::size_t count = std::min(pivotsAtOnce, done - begin);
        const float* sources = matrix.column(begin);
        for (std::size_t k = 0; k < count; ++k) {
            const auto inverse = static_cast<float>(panel.inversePivots[begin + k]);
            for (std::size_t c = 0; c < width; ++c)
                shares[k * width + c] = sources[k * stride + first + c] * inverse;
        }
        std::size_t row = first / lanes * lanes;
        for (; row + 2 * lanes <= stride; row += 2 * lanes)
            addToTile<2>(sources + row, shares.data(), count, stride, matrix.column(first) + row);
        if (row < stride) addToTile<1>(sources + row, shares.data(), count, stride, matrix.column(first) + row);
    }
}

/// The pivot is the sum of the column's weights as they were rounded, in double precision. So nothing cancels, and
/// the factor is exactly that of a matrix whose weights differ from the given ones in the seventh digit.
void takePivot(const FrontMatrix& matrix, const Panel& panel, std::size_t k, std::size_t endColumn) {
    const std::size_t stride = matrix.stride();
    const std::size_t firstRow = k / FrontMatrix::rowsAtOnce * FrontMatrix::rowsAtOnce;
    float* column = matrix.column(k);
    std::fill(column + firstRow, column + k + 1, 0.0F);
    auto sum = hn::Zero(doubles);
    for (std::size_t row = firstRow; row < stride; row += hn::Lanes(doubles))
        sum = hn::Add(sum, loadWidened(column + row));
    panel.inversePivots[k] = 1 / hn::GetLane(hn::SumOfLanes(doubles, sum));

    for (std::size_t j = k + 1; j < endColumn; ++j) {
        const auto share = hn::Set(singles, column[j] * static_cast<float>(panel.inversePivots[k]));
        float* target = matrix.column(j);
        for (std::size_t row = firstRow; row < stride; row += hn::Lanes(singles))
            hn::StoreU(hn::MulAdd(hn::LoadU(singles, column + row), share, hn::LoadU(singles, target + row)),
                       singles, target + row);
    }
}

float* packColumns(const FrontMatrix& matrix, std::size_t first, std::size_t columns, float* out) {
    const std::size_t below = first + columns;
    for (std::size_t c = first; c < below; ++c) out = std::copy_n(matrix.column(c) + first, columns, out);
    std::size_t row = below;
    for (; row + width <= matrix.size; row += width) {
        for (std::size_t c = first; c < below; ++c) out = std::copy_n(matrix.column(c) + row, width, out);
    }
    for (std::size_t c = first; c < below && row < matrix.size; ++c) {
        for (std::size_t i = row; i < row + width; ++i) *out++ = i < matrix.size ? matrix.column(c)[i] : 0;
    }
    return out;
}

void eliminateInLanes(const FrontMatrix& matrix, const Panel& panel) {
    float* out = panel.entries;
    for (std::size_t first = 0; first < matrix.size; first += width) {
        updateColumns(matrix, panel, first);
        if (first >= panel.pivots) continue;
        const std::size_t columns = panel.columnsFrom(first);
        for (std::size_t k = first; k < first + columns; ++k) takePivot(matrix, panel, k, first + width);
        out = packColumns(matrix, first, columns, out);
    }
}

template <std::size_t columns>
HWY_INLINE void forwardGroup(const float* entries, const double* inversePivots, double* values, std::size_t size) {
    std::array<double, columns> own;
    for (std::size_t c = 0; c < columns; ++c) {
        double value = values[c];
        for (std::size_t k = 0; k < c; ++k) value += entries[k * columns + c] * own[k];
        values[c] = own[c] = value * inversePivots[c];
    }
    entries += columns * columns;
    for (std::size_t row = columns; row < size; row += width, entries += columns * width) {
        for (std::size_t lane = 0; lane < width; lane += hn::Lanes(doubles)) {
            auto sum = hn::LoadU(doubles, values + row + lane);
            for (std::size_t c = 0; c < columns; ++c)
                sum = hn::MulAdd(loadWidened(entries + c * width + lane), hn::Set(doubles, own[c]), sum);
            hn::StoreU(sum, doubles, values + row + lane);
        }
    }
}

template <std::size_t columns>
HWY_INLINE void backwardGroup(const float* entries, const double* inversePivots, double* values, std::size_t size) {
    std::array<decltype(hn::Zero(doubles)), columns> sums{};
    sums.fill(hn::Zero(doubles));
    // From the last row up, so that the whole factor is read in one direction.
    for (std::size_t group = (size - columns + width - 1) / width; group-- > 0;) {
        const float* weights = entries + columns * (columns + group * width);
        for (std::size_t lane = 0; lane < width; lane += hn::Lanes(doubles)) {
            const auto known = hn::LoadU(doubles, values + columns + group * width + lane);
            for (std::size_t c = 0; c < columns; ++c)
                sums[c] = hn::MulAdd(loadWidened(weights + c * width + lane), known, sums[c]);
        }
    }
    for (std::size_t c = columns; c-- > 0;) {
        double sum = hn::GetLane(hn::SumOfLanes(doubles, sums[c]));
        for (std::size_t k = c + 1; k < columns; ++k) sum += entries[c * columns + k] * values[k];
        values[c] += sum * inversePivots[c];
    }
}

template <bool isForward, std::size_t columns = width>
HWY_INLINE void substituteGroup(const Panel& panel, std::size_t first, const float* entries, double* values) {
    if constexpr (columns > 1) {
        if (panel.columnsFrom(first) < columns)
            return substituteGroup<isForward, columns - 1>(panel, first, entries, values);
    }
    if constexpr (isForward) {
        forwardGroup<columns>(entries, panel.inversePivots + first, values + first, panel.size - first);
    } else {
        backwardGroup<columns>(entries, panel.inversePivots + first, values + first, panel.size - first);
    }
}

void forwardInLanes(const Panel& panel, double* values) {
    const float* entries = panel.entries;
    for (std::size_t first = 0; first < panel.pivots; first += width) {
        substituteGroup<true>(panel, first, entries, values);
        entries += panel.numbersFrom(first);
    }
}

void backwardInLanes(const Panel& panel, const float* end, double* values) {
    for (std::size_t first = roundedUp(panel.pivots, width); first > 0;) {
        first -= width;
        end -= panel.numbersFrom(first);
        substituteGroup<false>(panel, first, end, values);
    }
}

}  // namespace ipmscope::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ipmscope {

HWY_EXPORT(eliminateInLanes);
HWY_EXPORT(forwardInLanes);
HWY_EXPORT(backwardInLanes);

void eliminateFront(const FrontMatrix& matrix, const Panel& panel) {
    HWY_DYNAMIC_DISPATCH(eliminateInLanes)(matrix, panel);
}

void substituteForward(const Panel& panel, double* values) {
    HWY_DYNAMIC_DISPATCH(forwardInLanes)(panel, values);
}

void substituteBackward(const Panel& panel, const float* end, double* values) {
    HWY_DYNAMIC_DISPATCH(backwardInLanes)(panel, end, values);
}

}  // namespace ipmscope
#endif
