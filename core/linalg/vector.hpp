#pragma once

#include <limits>
#include <span>
#include <vector>

namespace ipmscope {

using Vector = std::vector<double>;
using Span = std::span<double>;
using ConstSpan = std::span<const double>;

constexpr double infinity = std::numeric_limits<double>::infinity();

// These share long vectors between threads; the result does not depend on how many there are.

double dot(ConstSpan x, ConstSpan y);
/// The 2-norm.
double norm(ConstSpan x);
double maxAbs(ConstSpan x);
/// y += a·x
void addScaled(double a, ConstSpan x, Span y);
/// y = a·x + b·y
void combine(double a, ConstSpan x, double b, Span y);
/// y += a·x, returning the new ‖y‖² from the same pass.
double addScaledAndSquare(double a, ConstSpan x, Span y);
void scale(double a, Span x);
void fill(Span x, double value);
void copy(ConstSpan from, Span to);

}  // namespace ipmscope
