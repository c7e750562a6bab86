#include "core/problems/operators/probes.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include <utility>
#include "core/krylov/ritz.hpp"
#include "core/support/error.hpp"
#include "core/support/random.hpp"
#include "core/support/stop_scope.hpp"

namespace ipmscope {
namespace {

Vector randomSigns(Random& random, std::size_t size) {
    Vector signs(size);
    for (double& sign : signs) sign = random.sign();
    return signs;
}

double meanOfAll(ConstSpan values) {
    return std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(values.size());
}

}  // namespace

void checkSemidefinite(const LinearOperator& P, const std::string& name, long long& products) {
    Random random(1);
    const Vector u = random.normals(P.rows());
    Vector v = random.normals(P.rows());
    const Vector Pu = P.times(u);
    const Vector Pv = P.times(v);
    products += 2;
    if (norm(Pv) == 0) return;
    // Far above what single precision leaves.
    constexpr double mostAsymmetry = 1e-4;
    const double asymmetry = std::abs(dot(u, Pv) - dot(v, Pu)) / (norm(Pu) + norm(Pv));
    if (asymmetry > mostAsymmetry)
        throw InputError(name + " is not symmetric, or not linear: u·(Pv) and v·(Pu) differ", name);

    // A few steps of Lanczos's method. The asymmetry tells how much rounding a product has.
    constexpr std::size_t mostSteps = 20;
    const double rounding = std::max(1e-6, 100 * asymmetry);
    scale(1 / norm(v), v);
    Vector before(v.size());
    LanczosMatrix T;
    double beta = 0;
    double size = 0;
    while (T.size() < std::min(mostSteps, v.size())) {
        Vector w = P.times(v);
        ++products;
        size = std::max(size, norm(w));
        const double alpha = dot(v, w);
        T.add({alpha, beta});
        addScaled(-alpha, v, w);
        addScaled(-beta, before, w);
        beta = norm(w);
        if (beta <= rounding * size) break;
        scale(1 / beta, w);
        before = std::exchange(v, std::move(w));
    }
    if (const double least = T.ends().least; least < -rounding * size) {
        throw InputError(
            fmt::format("{} has an eigenvalue of {:.3g} or less, so the problem is not convex", name, least), name);
    }
}

double checkAdjoint(const LinearOperator& matrix, const std::string& name, double mostMismatch) {
    // From its own range, where an approximate adjoint is at its best, and where a wrong one cannot cancel out.
    Vector x = matrix.adjointTimes(Random(2).normals(matrix.rows()));
    x = matrix.adjointTimes(matrix.times(x));
    if (norm(x) == 0) x = Random(3).normals(matrix.columns());
    const Vector y = matrix.times(x);
    const double forth = dot(y, y);
    const double back = dot(x, matrix.adjointTimes(y));
    const double mismatch = forth == back ? 0 : std::abs(forth - back) / std::max(forth, std::abs(back));
    if (!(mismatch <= mostMismatch)) {
        throw InputError(
            fmt::format("{0}'s rmatvec is not the transpose of its matvec: for y = {0} x, y·y is {1:.6g} "
                        "but x·({0}ᵀy) is {2:.6g}",
                        name, forth, back),
            name);
    }
    return mismatch;
}

Vector estimateDiagonal(const LinearOperator& P, long long& products) {
    const std::size_t n = P.rows();
    constexpr std::size_t mostWrittenOut = 64;
    if (n <= mostWrittenOut) {
        products += static_cast<long long>(n);
        return SparseMatrix::of(P).diagonal();
    }
    // Hutchinson's estimate: the mean of v ∘ Pv over random signs v.
    Random random(4);
    Vector mean(n);
    Vector variance(n);
    for (int probe = 1; probe <= probeCount; ++probe, ++products) {
        const Vector v = randomSigns(random, n);
        const Vector Pv = P.times(v);
        for (std::size_t j = 0; j < n; ++j) {
            const double step = v[j] * Pv[j] - mean[j];
            mean[j] += step / probe;
            variance[j] += step * (v[j] * Pv[j] - mean[j]) / (probeCount * (probeCount - 1));
        }
    }
    // Where the entries differ by no more than their noise, as a convolution's do, their mean is better.
    const double overall = meanOfAll(mean);
    const bool isFlat = dot(mean, mean) / static_cast<double>(n) - overall * overall < 2 * meanOfAll(variance);
    for (std::size_t j = 0; j < n; ++j)
        mean[j] = isFlat ? std::abs(overall) : std::max(mean[j], std::sqrt(variance[j]));
    return mean;
}

bool equalsDiagonal(const LinearOperator& P, ConstSpan diagonal) {
    const Vector v = Random(5).normals(diagonal.size());
    const Vector Pv = P.times(v);
    constexpr double rounding = 1e-14;
    for (std::size_t j = 0; j < v.size(); ++j) {
        if (std::abs(Pv[j] - diagonal[j] * v[j]) > rounding * std::abs(Pv[j])) return false;
    }
    return true;
}

Vector estimateGramDiagonal(const LinearOperator& C, ConstSpan theta) {
    Random random(6);
    Vector diagonal(C.rows());
    for (int probe = 0; probe < probeCount; ++probe) {
        Vector v = randomSigns(random, theta.size());
        for (std::size_t j = 0; j < v.size(); ++j) v[j] *= std::sqrt(theta[j]);
        const Vector Cv = C.times(v);
        for (std::size_t i = 0; i < Cv.size(); ++i) diagonal[i] += Cv[i] * Cv[i] / probeCount;
    }
    return diagonal;
}

std::optional<SparseMatrix> writtenOutIfCheap(const LinearOperator& C) {
    constexpr std::size_t mostProducts = 1000;
    constexpr std::size_t mostSize = 20'000'000;
    constexpr std::size_t mostMultiplications = 20'000'000;
    const bool byRows = C.rows() <= C.columns();
    Vector unit(byRows ? C.rows() : C.columns());
    if (unit.size() > mostProducts || C.rows() * C.columns() > mostSize) return std::nullopt;
    std::vector<Triplet> entries;
    std::vector<std::size_t> inColumn(C.columns());
    std::size_t multiplications = 0;
    for (std::size_t k = 0; k < unit.size(); ++k) {
        throwIfScopeStops();
        unit[k] = 1;
        const Vector line = byRows ? C.adjointTimes(unit) : C.times(unit);
        unit[k] = 0;
        for (std::size_t place = 0; place < line.size(); ++place) {
            if (line[place] == 0) continue;
            const Triplet& entry = entries.emplace_back(byRows ? k : place, byRows ? place : k, line[place]);
            multiplications += ++inColumn[entry.column];
        }
        if (multiplications > mostMultiplications) return std::nullopt;
    }
    return SparseMatrix(C.rows(), C.columns(), std::move(entries));
}

}  // namespace ipmscope
