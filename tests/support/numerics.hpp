#pragma once

#include <cmath>

#include "core/linalg/operator.hpp"
#include "core/problems/quality.hpp"
#include "core/support/random.hpp"

namespace ipmscope::test {

/// |⟨Ax, y⟩ − ⟨x, Aᵀy⟩| for random vectors, relative to their sizes.
inline double adjointMismatch(const LinearOperator& A) {
    Random random(7);
    const Vector x = random.normals(A.columns());
    const Vector y = random.normals(A.rows());
    const Vector Ax = A.times(x);
    return std::abs(dot(Ax, y) - dot(x, A.adjointTimes(y))) / (norm(Ax) * norm(y));
}

inline double relativeDifference(double value, double expected) {
    return std::abs(value - expected) / std::abs(expected);
}

/// The collections' own measure of an objective's error.
inline double objectiveError(double value, double optimum) {
    return std::abs(value - optimum) / (1 + std::abs(optimum));
}

}  // namespace ipmscope::test
