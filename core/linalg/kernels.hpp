#pragma once

#include <cstddef>

/// Single-threaded loops in the widest vector instructions that the processor has.
namespace ipmscope::kernels {

double dot(const double* x, const double* y, std::size_t size);
/// y = a·x + b·y
void combine(double a, const double* x, double b, double* y, std::size_t size);

}  // namespace ipmscope::kernels
