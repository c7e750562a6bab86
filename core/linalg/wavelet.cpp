#include "core/linalg/wavelet.hpp"

#include <algorithm>
#include <cmath>

namespace ipmscope {
namespace {

Vector lowPass(Wavelet wavelet) {
    if (wavelet == Wavelet::Haar) return {std::sqrt(0.5), std::sqrt(0.5)};
    return {0.23037781330889650,  0.71484657055291565,  0.63088076792985891,  -0.027983769416859854,
            -0.18703481171909308, 0.030841381835560764, 0.032883011666885200, -0.010597401785069032};
}

class WaveletSynthesis final : public LinearOperator {
public:
    WaveletSynthesis(Wavelet wavelet, std::size_t rows, std::size_t columns, unsigned levels)
        : low_(lowPass(wavelet)),
          high_(low_.rbegin(), low_.rend()),
          height_(rows),
          width_(columns),
          levels_(levels),
          work_(rows * columns) {
        for (std::size_t k = 1; k < high_.size(); k += 2) high_[k] = -high_[k];
    }

    std::size_t rows() const override { return height_ * width_; }
    std::size_t columns() const override { return rows(); }

    void apply(ConstSpan x, Span y) const override {
        copy(x, y);
        for (unsigned level = levels_; level-- > 0;) transformLevel<true>(y, level);
    }

    void applyAdjoint(ConstSpan y, Span x) const override {
        copy(y, x);
        for (unsigned level = 0; level < levels_; ++level) transformLevel<false>(x, level);
    }

private:
    template <bool synthesis>
    void transformLevel(Span data, unsigned level) const {
        const std::size_t height = std::max<std::size_t>(1, height_ >> level);
        const std::size_t width = width_ >> level;
        for (std::size_t i = 0; i < height; ++i) filter<synthesis>(&data[i * width_], width, 1, 1);
        if (height_ > 1) filter<synthesis>(data.data(), height, width_, width);
    }

    /// One step along `count` items that lie `stride` apart, each of `run` neighbouring numbers.
    template <bool synthesis>
    void filter(double* data, std::size_t count, std::size_t stride, std::size_t run) const {
        std::fill_n(work_.begin(), count * run, 0.0);
        const std::size_t half = count / 2;
        for (std::size_t i = 0; i < half; ++i) {
            for (std::size_t k = 0, at = 2 * i; k < low_.size(); ++k, at = at + 1 == count ? 0 : at + 1) {
                for (std::size_t j = 0; j < run; ++j) {
                    if constexpr (synthesis) {
                        work_[at * run + j] +=
                            low_[k] * data[i * stride + j] + high_[k] * data[(half + i) * stride + j];
                    } else {
                        work_[i * run + j] += low_[k] * data[at * stride + j];
                        work_[(half + i) * run + j] += high_[k] * data[at * stride + j];
                    }
                }
            }
        }
        for (std::size_t i = 0; i < count; ++i) {
            for (std::size_t j = 0; j < run; ++j) data[i * stride + j] = work_[i * run + j];
        }
    }

    Vector low_;
    Vector high_;
    std::size_t height_;
    std::size_t width_;
    unsigned levels_;
    mutable Vector work_;
};

}  // namespace

OperatorPtr waveletSynthesis(Wavelet wavelet, std::size_t rows, std::size_t columns, unsigned levels) {
    return std::make_shared<WaveletSynthesis>(wavelet, rows, columns, levels);
}

}  // namespace ipmscope
