#include "core/linalg/transforms.hpp"

#include <fftw3.h>

#include <cmath>
#include <complex>
#include <mutex>
#include <numbers>

#include "core/linalg/parallel.hpp"

namespace ipmscope {
namespace {

/// FFTW's planner is not thread-safe. Plans are estimated, as measured ones differ from run to run in their
/// rounding.
class Plan {
public:
    template <class Make>
    explicit Plan(const Make& make) {
        const std::scoped_lock lock(planner());
        plan_ = make();
    }

    ~Plan() {
        const std::scoped_lock lock(planner());
        fftw_destroy_plan(plan_);
    }

    Plan(const Plan&) = delete;
    Plan& operator=(const Plan&) = delete;

    fftw_plan get() const { return plan_; }

private:
    static std::mutex& planner() {
        static std::mutex mutex;
        return mutex;
    }

    fftw_plan plan_ = nullptr;
};

using Complex = std::complex<double>;

fftw_complex* asFftw(Complex* numbers) {
    return reinterpret_cast<fftw_complex*>(numbers);
}

/// Always aligned alike, so that the planner always chooses alike.
template <class Number>
class Buffer {
public:
    explicit Buffer(std::size_t size)
        : data_(static_cast<Number*>(fftw_malloc(size * sizeof(Number))), fftw_free), size_(size) {
        if (!data_) throw std::bad_alloc();
        std::fill_n(data_.get(), size, Number());
    }

    std::span<Number> span() const { return {data_.get(), size_}; }
    Number* data() const { return data_.get(); }

private:
    std::unique_ptr<Number, void (*)(void*)> data_;
    std::size_t size_;
};

class CosineSynthesis final : public LinearOperator {
public:
    explicit CosineSynthesis(std::size_t size)
        : work_(size),
          synthesis_([&] { return plan(FFTW_REDFT01); }),
          analysis_([&] { return plan(FFTW_REDFT10); }) {}

    std::size_t rows() const override { return work_.span().size(); }
    std::size_t columns() const override { return rows(); }

    void apply(ConstSpan x, Span y) const override {
        copy(x, work_.span());
        work_.data()[0] *= std::sqrt(2.0);
        finish(synthesis_, y);
    }

    void applyAdjoint(ConstSpan y, Span x) const override {
        copy(y, work_.span());
        finish(analysis_, x);
        x[0] /= std::sqrt(2.0);
    }

private:
    fftw_plan plan(fftw_r2r_kind kind) const {
        return fftw_plan_r2r_1d(static_cast<int>(rows()), work_.data(), work_.data(), kind, FFTW_ESTIMATE);
    }

    void finish(const Plan& transform, Span out) const {
        fftw_execute(transform.get());
        copy(work_.span(), out);
        scale(1 / std::sqrt(2 * static_cast<double>(rows())), out);
    }

    Buffer<double> work_;
    Plan synthesis_;
    Plan analysis_;
};

/// Two lines go through one complex FFT of their odd extensions, which FFTW vectorises; its own DST it does not.
class SineTransform final : public SymmetricOperator {
public:
    explicit SineTransform(std::size_t side)
        : side_(side), length_(2 * (side + 1)), between_(side * side), work_(tasks * 2 * length_), plan_([&] {
              return fftw_plan_dft_1d(static_cast<int>(length_), asFftw(work_.data()),
                                      asFftw(work_.data() + length_), FFTW_FORWARD, FFTW_ESTIMATE);
          }) {}

    std::size_t rows() const override { return side_ * side_; }

    void apply(ConstSpan x, Span y) const override {
        transformRowsIntoColumns(x, between_);
        transformRowsIntoColumns(between_, y);
    }

private:
    static constexpr std::size_t tasks = 8;

    void transformRowsIntoColumns(ConstSpan in, Span out) const {
        const double factor = 1 / std::sqrt(static_cast<double>(length_));
        const std::size_t pairs = (side_ + 1) / 2;
        const auto transformShare = [&](std::size_t task) {
            Complex* line = work_.data() + task * 2 * length_;
            Complex* spectrum = line + length_;
            for (std::size_t pair = pairs * task / tasks; pair < pairs * (task + 1) / tasks; ++pair) {
                const std::size_t first = 2 * pair;
                const std::size_t second = std::min(first + 1, side_ - 1);
                for (std::size_t j = 0; j < side_; ++j) {
                    line[j + 1] = {in[first * side_ + j], in[second * side_ + j]};
                    line[length_ - 1 - j] = -line[j + 1];
                }
                fftw_execute_dft(plan_.get(), asFftw(line), asFftw(spectrum));
                for (std::size_t k = 0; k < side_; ++k) {
                    out[k * side_ + second] = factor * spectrum[k + 1].real();
                    out[k * side_ + first] = -factor * spectrum[k + 1].imag();
                }
            }
        };
        forTasks(tasks, transformShare, side_ > 200);
    }

    std::size_t side_;
    std::size_t length_;
    mutable Vector between_;
    Buffer<Complex> work_;
    Plan plan_;
};

/// Makhoul's method, with two lines in one complex FFT, for the same reason.
class CosineTransform final : public LinearOperator {
public:
    explicit CosineTransform(std::size_t side)
        : side_(side),
          stride_((side + 7) / 8 * 8),
          between_(side * side),
          lines_(tasks * block * side),
          work_(tasks * 2 * stride_),
          plan_([&] {
              return fftw_plan_dft_1d(static_cast<int>(side), asFftw(work_.data()), asFftw(work_.data() + stride_),
                                      FFTW_FORWARD, FFTW_ESTIMATE);
          }) {
        const auto length = static_cast<double>(side);
        for (std::size_t k = 0; k < side; ++k) {
            places_.push_back(k % 2 == 0 ? k / 2 : side - 1 - k / 2);
            twiddles_.push_back(std::polar(std::sqrt((k == 0 ? 0.25 : 0.5) / length),
                                           -std::numbers::pi * static_cast<double>(k) / (2 * length)));
        }
    }

    std::size_t rows() const override { return side_ * side_; }
    std::size_t columns() const override { return rows(); }

    void apply(ConstSpan x, Span y) const override {
        rowsIntoColumns(x, between_, &CosineTransform::analyse);
        rowsIntoColumns(between_, y, &CosineTransform::analyse);
    }

    void applyAdjoint(ConstSpan y, Span x) const override {
        rowsIntoColumns(y, between_, &CosineTransform::synthesise);
        rowsIntoColumns(between_, x, &CosineTransform::synthesise);
    }

private:
    static constexpr std::size_t tasks = 8;
    /// So many lines are turned into columns at once, which fills a line of the cache.
    static constexpr std::size_t block = 8;

    /// Of the lines `a` and `b`, into two lines at `out`.
    void analyse(const double* a, const double* b, Complex* line, double* out) const {
        Complex* spectrum = line + stride_;
        for (std::size_t j = 0; j < side_; ++j) line[places_[j]] = {a[j], b[j]};
        fftw_execute_dft(plan_.get(), asFftw(line), asFftw(spectrum));
        for (std::size_t k = 0; k < side_; ++k) {
            const Complex own = spectrum[k];
            const Complex opposite = spectrum[k == 0 ? 0 : side_ - k];
            const Complex w = twiddles_[k];
            out[k] = w.real() * (own.real() + opposite.real()) - w.imag() * (own.imag() - opposite.imag());
            out[side_ + k] = w.real() * (own.imag() + opposite.imag()) + w.imag() * (own.real() - opposite.real());
        }
    }

    void synthesise(const double* a, const double* b, Complex* line, double* out) const {
        Complex* samples = line + stride_;
        line[0] = 2 * twiddles_[0].real() * Complex(a[0], b[0]);
        for (std::size_t k = 1; k < side_; ++k) {
            const double real = a[k] - b[side_ - k];
            const double imag = b[k] + a[side_ - k];
            const Complex w = twiddles_[k];
            line[k] = {w.real() * real - w.imag() * imag, w.real() * imag + w.imag() * real};
        }
        fftw_execute_dft(plan_.get(), asFftw(line), asFftw(samples));
        for (std::size_t j = 0; j < side_; ++j) {
            out[j] = samples[places_[j]].real();
            out[side_ + j] = samples[places_[j]].imag();
        }
    }

    void rowsIntoColumns(ConstSpan in, Span out, decltype(&CosineTransform::analyse) transform) const {
        const std::size_t blocks = (side_ + block - 1) / block;
        const auto transformShare = [&](std::size_t task) {
            double* lines = &lines_[task * block * side_];
            for (std::size_t first = blocks * task / tasks * block; first < blocks * (task + 1) / tasks * block;
                 first += block) {
                const std::size_t count = std::min(block, side_ - first);
                for (std::size_t i = 0; i < count; i += 2) {
                    (this->*transform)(&in[(first + i) * side_], &in[(first + std::min(i + 1, count - 1)) * side_],
                                       work_.data() + task * 2 * stride_, lines + i * side_);
                }
                for (std::size_t k = 0; k < side_; ++k) {
                    for (std::size_t i = 0; i < count; ++i) out[k * side_ + first + i] = lines[i * side_ + k];
                }
            }
        };
        forTasks(tasks, transformShare, side_ > 100);
    }

    std::size_t side_;
    /// Keeps each task's lines aligned as those that were planned for.
    std::size_t stride_;
    /// Where each sample goes: the even ones in order, then the odd ones backwards.
    std::vector<std::size_t> places_;
    std::vector<Complex> twiddles_;
    mutable Vector between_;
    mutable Vector lines_;
    Buffer<Complex> work_;
    Plan plan_;
};

class Convolution final : public LinearOperator {
public:
    Convolution(std::size_t rows, std::size_t columns)
        : samples_(rows * columns),
          spectrum_(rows * (columns / 2 + 1)),
          forward_([&] {
              return fftw_plan_dft_r2c_2d(static_cast<int>(rows), static_cast<int>(columns), samples_.data(),
                                          spectrum(), FFTW_ESTIMATE);
          }),
          backward_([&] {
              return fftw_plan_dft_c2r_2d(static_cast<int>(rows), static_cast<int>(columns), spectrum(),
                                          samples_.data(), FFTW_ESTIMATE);
          }) {}

    void setKernel(ConstSpan kernel) {
        copy(kernel, samples_.span());
        fftw_execute(forward_.get());
        gains_.assign(spectrum_.span().begin(), spectrum_.span().end());
    }

    void setSpectrum(ConstSpan gains) { gains_.assign(gains.begin(), gains.end()); }

    std::size_t rows() const override { return samples_.span().size(); }
    std::size_t columns() const override { return rows(); }
    void apply(ConstSpan x, Span y) const override { filter(x, y, 1); }
    void applyAdjoint(ConstSpan y, Span x) const override { filter(y, x, -1); }

private:
    fftw_complex* spectrum() const { return reinterpret_cast<fftw_complex*>(spectrum_.data()); }

    void filter(ConstSpan in, Span out, double conjugation) const {
        copy(in, samples_.span());
        fftw_execute(forward_.get());
        const double factor = 1 / static_cast<double>(rows());
        for (std::size_t k = 0; k < gains_.size(); ++k) {
            spectrum_.data()[k] *= std::complex(factor * gains_[k].real(), conjugation * factor * gains_[k].imag());
        }
        fftw_execute(backward_.get());
        copy(samples_.span(), out);
    }

    Buffer<double> samples_;
    Buffer<std::complex<double>> spectrum_;
    Plan forward_;
    Plan backward_;
    std::vector<std::complex<double>> gains_;
};

}  // namespace

OperatorPtr cosineSynthesis(std::size_t size) {
    return std::make_shared<CosineSynthesis>(size);
}

OperatorPtr cosineTransform(std::size_t side) {
    return std::make_shared<CosineTransform>(side);
}

OperatorPtr sineTransform(std::size_t side) {
    return std::make_shared<SineTransform>(side);
}

OperatorPtr cyclicConvolution(std::size_t rows, std::size_t columns, ConstSpan kernel) {
    auto convolution = std::make_shared<Convolution>(rows, columns);
    convolution->setKernel(kernel);
    return convolution;
}

OperatorPtr evenFilter(std::size_t size, ConstSpan spectrum) {
    auto convolution = std::make_shared<Convolution>(1, size);
    convolution->setSpectrum(spectrum);
    return convolution;
}

}  // namespace ipmscope
