#include "core/linalg/grid/differences.hpp"

namespace ipmscope {

std::array<Differences::Run, 4> Differences::runsFrom(std::size_t line) const {
    const std::size_t row = line % level_;
    const std::size_t edge = line / level_ * edgesOfImage() + row * (4 * level_ - 3);
    const std::size_t first = line * level_;
    const std::size_t below = first + level_;
    const std::size_t most = level_ - 1;
    const bool isLast = row == most;
    return {{{edge, first, first + 1, most, alongAxis},
             {edge + most, first, below, isLast ? 0 : level_, alongAxis},
             {edge + 2 * most + 1, first, below + 1, isLast ? 0 : most, alongDiagonal},
             {edge + 3 * most + 1, first + 1, below, isLast ? 0 : most, alongDiagonal}}};
}

void Differences::apply(ConstSpan x, Span y) const {
    forRuns([=](const Run run) {
        for (std::size_t k = 0; k < run.count; ++k) y[run.edge + k] = run.omega * (x[run.from + k] - x[run.to + k]);
    });
}

template <class Flow>
void Differences::addFlows(const Flow& flow, Span out) const {
    // Each line gathers what reaches it, so that no two tasks write to one pixel.
    forChunks(rows(), [&](std::size_t begin, std::size_t end) {
        const auto add = [=](const Run run, std::size_t first, double omega) {
            for (std::size_t k = 0; k < run.count; ++k) out[first + k] += omega * flow(run, k);
        };
        for (std::size_t line = lineAt(begin); line < lineAt(end); ++line) {
            std::array<Run, 4> runs = runsFrom(line);
            for (const Run& run : runs) add(run, run.from, run.omega);
            add(runs[0], runs[0].to, -runs[0].omega);
            if (line == 0) continue;
            runs = runsFrom(line - 1);
            for (const Run& run : std::span(runs).subspan(1)) add(run, run.to, -run.omega);
        }
    });
}

void Differences::applyAdjoint(ConstSpan y, Span x) const {
    fill(x, 0);
    addFlows([=](const Run& run, std::size_t k) { return y[run.edge + k]; }, x);
}

void Differences::addLaplacian(double factor, ConstSpan W, ConstSpan x, Span out) const {
    const auto plain = [=](const Run& run, std::size_t k) {
        return factor * run.omega * (x[run.from + k] - x[run.to + k]);
    };
    if (W.empty()) return addFlows(plain, out);
    addFlows([=](const Run& run, std::size_t k) { return W[run.edge + k] * plain(run, k); }, out);
}

}  // namespace ipmscope
