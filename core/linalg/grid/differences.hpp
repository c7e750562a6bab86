#pragma once

#include <numbers>

#include "core/linalg/operator.hpp"
#include "core/linalg/parallel.hpp"

namespace ipmscope {

/// G: for each edge between a pixel and one of its eight neighbours, in one or more square images, ω(x_i − x_j).
///
/// A line is a row of one of the images. The edges are numbered line by line, and in each line as runs: to the
/// right, down, down and right, down and left.
class Differences final : public LinearOperator {
public:
    /// With these weights, ‖Gx‖₁ gives a step along an axis or a diagonal its true length.
    static constexpr double alongAxis = std::numbers::sqrt2 - 1;
    static constexpr double alongDiagonal = 1 - 1 / std::numbers::sqrt2;
    /// The diagonal of GᵀG, away from the border.
    static constexpr double squaredLength = 4 * (alongAxis * alongAxis + alongDiagonal * alongDiagonal);

    /// The gain of GᵀG on a wave, given the cosine of its phase from one pixel to the next along each axis.
    static constexpr double gainAt(double cosDown, double cosAcross) {
        return 2 * alongAxis * alongAxis * (2 - cosDown - cosAcross) +
               4 * alongDiagonal * alongDiagonal * (1 - cosDown * cosAcross);
    }

    /// Edge `edge + k` leads from pixel `from + k` to pixel `to + k`.
    struct Run {
        std::size_t edge, from, to, count;
        double omega;
    };

    Differences(std::size_t level, std::size_t images) : level_(level), images_(images) {}

    std::size_t level() const { return level_; }
    std::size_t images() const { return images_; }
    std::size_t edgesOfImage() const { return (level_ - 1) * (4 * level_ - 2); }
    std::size_t rows() const override { return images_ * edgesOfImage(); }
    std::size_t columns() const override { return images_ * level_ * level_; }
    void apply(ConstSpan x, Span y) const override;
    void applyAdjoint(ConstSpan y, Span x) const override;
    /// out += factor·GᵀWG·x, where an empty W stands for the identity.
    void addLaplacian(double factor, ConstSpan W, ConstSpan x, Span out) const;

    /// The runs that start in a line. Those that leave it are empty in an image's last line.
    std::array<Run, 4> runsFrom(std::size_t line) const;

    /// Adds up `work(run)` over all runs, on several threads and in a fixed order.
    template <class Work>
    auto sumRuns(const Work& work) const {
        return sumChunks(rows(), [&](std::size_t begin, std::size_t end) {
            decltype(work(Run())) sum{};
            for (std::size_t line = lineAt(begin); line < lineAt(end); ++line) {
                for (const Run& run : runsFrom(line)) {
                    if (run.count > 0) sum += work(run);
                }
            }
            return sum;
        });
    }

    template <class Work>
    void forRuns(const Work& work) const {
        sumRuns([&](const Run& run) {
            work(run);
            return 0;
        });
    }

private:
    /// Shares the lines out as the edges are shared.
    std::size_t lineAt(std::size_t edge) const { return edge * level_ / edgesOfImage(); }
    /// Adds ω·flow(run, k) to each edge's first pixel, and takes it from its second.
    template <class Flow>
    void addFlows(const Flow& flow, Span out) const;

    std::size_t level_;
    std::size_t images_;
};

}  // namespace ipmscope
