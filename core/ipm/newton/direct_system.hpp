#pragma once

#include "core/ipm/newton/newton_system.hpp"

namespace ipmscope {

/// Newton's equations by factorisation: the exact IPM to compare with.
std::unique_ptr<NewtonSystem> makeDirectSystem(const QuadraticProgram& program, const std::stop_token& stop);

/// Throws InputError if a matrix-free program is too large to write out.
void checkDirectSize(const QuadraticProgram& program);
void checkDenseSize(std::size_t variables);

Effort effortOfDenseFactor(std::size_t size);

}  // namespace ipmscope
