#include "core/problems/tomography/penalties/smooth_penalty.hpp"

#include "core/linalg/grid/differences.hpp"
#include "core/linalg/parallel.hpp"

namespace ipmscope {

void SmoothPenalty::applyToPixels(std::size_t level, ConstSpan x, Span out) const {
    const std::size_t other = x.size() - level * level;
    forEachIndex(level * level, [=, own = rho, mixed = eta](std::size_t i) {
        out[i] = own * x[i] + mixed * x[other + i];
        out[other + i] = own * x[other + i] + mixed * x[i];
    });
}

void SmoothPenalty::addDifferences(std::size_t level, ConstSpan x, Span out) const {
    const Differences G(level, 1);
    const std::size_t n = G.columns();
    for (std::size_t m = 0; m < x.size() / n; ++m) {
        if (gradient.at(m) > 0) G.addLaplacian(gradient.at(m), {}, x.subspan(m * n, n), out.subspan(m * n, n));
        if (mixedGradient > 0) G.addLaplacian(mixedGradient, {}, x.subspan((1 - m) * n, n), out.subspan(m * n, n));
    }
}

double SmoothPenalty::diagonal(std::size_t material) const {
    return rho + gradient.at(material) * Differences::squaredLength;
}

double SmoothPenalty::mixed() const {
    return eta + mixedGradient * Differences::squaredLength;
}

}  // namespace ipmscope
