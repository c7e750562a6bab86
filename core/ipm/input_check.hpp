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

/// The normal equations take `diagonalQ` for the whole of Q. This compares it with a stored one.
void checkDiagonal(const QuadraticProgram& program);

/// Notices a Q that is not symmetric, or an A whose two products disagree, from the products that a run makes
/// anyway.
class OperatorWatch {
public:
    void check(const QuadraticProgram& program, const Point& point, const Residuals& residuals);

private:
    Vector firstX_;
    Vector firstQx_;
};

/// At one product each. `name` is the field's.
void checkEntries(const OperatorPtr& matrix, const std::string& name);

}  // namespace ipmscope
