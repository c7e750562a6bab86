#include "core/linalg/vector.hpp"

#include <cmath>

#include "core/linalg/kernels.hpp"
#include "core/linalg/parallel.hpp"

namespace ipmscope {

double dot(ConstSpan x, ConstSpan y) {
    return sumChunks(x.size(), [&](std::size_t begin, std::size_t end) {
        return kernels::dot(x.data() + begin, y.data() + begin, end - begin);
    });
}

double norm(ConstSpan x) {
    return std::sqrt(dot(x, x));
}

double maxAbs(ConstSpan x) {
    double largest = 0;
    for (const double value : x) largest = std::max(largest, std::abs(value));
    return largest;
}

void addScaled(double a, ConstSpan x, Span y) {
    combine(a, x, 1, y);
}

void combine(double a, ConstSpan x, double b, Span y) {
    forChunks(y.size(), [&](std::size_t begin, std::size_t end) {
        kernels::combine(a, x.data() + begin, b, y.data() + begin, end - begin);
    });
}

double addScaledAndSquare(double a, ConstSpan x, Span y) {
    return sumChunks(y.size(), [&](std::size_t begin, std::size_t end) {
        kernels::combine(a, x.data() + begin, 1, y.data() + begin, end - begin);
        return kernels::dot(y.data() + begin, y.data() + begin, end - begin);
    });
}

void scale(double a, Span x) {
    forEachIndex(x.size(), [=](std::size_t i) { x[i] *= a; });
}

void fill(Span x, double value) {
    forEachIndex(x.size(), [=](std::size_t i) { x[i] = value; });
}

void copy(ConstSpan from, Span to) {
    forChunks(from.size(), [&](std::size_t begin, std::size_t end) {
        std::copy(from.data() + begin, from.data() + end, to.data() + begin);
    });
}

}  // namespace ipmscope
