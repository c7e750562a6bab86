#pragma once

#include <cstddef>
#include <memory>

#include "core/linalg/vector.hpp"

namespace ipmscope {

/// A matrix known by its products. An operator may keep scratch space, so one thread uses it at a time.
class LinearOperator {
public:
    virtual ~LinearOperator() = default;

    virtual std::size_t rows() const = 0;
    virtual std::size_t columns() const = 0;
    /// y = Ax. The two do not overlap.
    virtual void apply(ConstSpan x, Span y) const = 0;
    /// x = Aᵀy
    virtual void applyAdjoint(ConstSpan y, Span x) const = 0;

    Vector times(ConstSpan x) const {
        Vector y(rows());
        apply(x, y);
        return y;
    }

    Vector adjointTimes(ConstSpan y) const {
        Vector x(columns());
        applyAdjoint(y, x);
        return x;
    }
};

using OperatorPtr = std::shared_ptr<const LinearOperator>;

class SymmetricOperator : public LinearOperator {
public:
    std::size_t columns() const final { return rows(); }
    void applyAdjoint(ConstSpan y, Span x) const final { apply(y, x); }
};

}  // namespace ipmscope
