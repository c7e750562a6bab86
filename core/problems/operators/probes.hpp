#pragma once

#include <optional>
#include <string>

#include "core/linalg/sparse_matrix.hpp"

/// What a few products tell about a matrix that is known only by its products. The probes are seeded.
namespace ipmscope {

constexpr int probeCount = 16;

/// Both checks throw an InputError that begins with `name`. A small negative eigenvalue can escape this one.
void checkSemidefinite(const LinearOperator& P, const std::string& name, long long& products);
/// Returns how far the two products disagree, as a share of their size, if that is at most `mostMismatch`.
double checkAdjoint(const LinearOperator& matrix, const std::string& name, double mostMismatch);

/// Of a positive semidefinite matrix; exact if that is small or diagonal.
Vector estimateDiagonal(const LinearOperator& P, long long& products);
bool equalsDiagonal(const LinearOperator& P, ConstSpan diagonal);

/// The diagonal of C·diag(θ)·Cᵀ, to about a third, at `probeCount` products.
Vector estimateGramDiagonal(const LinearOperator& C, ConstSpan theta);

/// Its entries, unless finding them or factorising CCᵀ would take long.
std::optional<SparseMatrix> writtenOutIfCheap(const LinearOperator& C);

}  // namespace ipmscope
