#pragma once

#include <optional>

#include "core/linalg/sparse_matrix.hpp"

namespace ipmscope {

/// For each row, whether it is an equation that follows, to within rounding, from the equations that are not
/// marked. Only equations have a right-hand side. One that contradicts the others is not marked.
std::vector<bool> redundantEquations(const SparseMatrix& A, std::span<const std::optional<double>> rightHandSides);

}  // namespace ipmscope
