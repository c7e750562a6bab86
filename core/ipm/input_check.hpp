#pragma once

#include "core/ipm/program.hpp"
#include "core/ipm/settings.hpp"

/// What a caller of the library may have got wrong. Each throws an InputError that names the field.
namespace ipmscope {

void checkSettings(const SolverSettings& settings);

/// It takes no product with an operator of the caller's own, unless that helps to name a fault.
void checkProgram(const QuadraticProgram& program);

/// Sizes, NaN, and bounds that cross or exclude every number. `prefix` begins the fields' names.
void checkBounds(ConstSpan lower, ConstSpan upper, std::size_t size, const std::string& prefix);

/// A point to start from.
void checkPoint(const QuadraticProgram& program, const BoundPairs& pairs, const Point& point);

/// At one product each. `name` is the field's.
void checkEntries(const OperatorPtr& matrix, const std::string& name);

}  // namespace ipmscope
