#pragma once

#include <functional>

#include "core/linalg/operator.hpp"

namespace ipmscope {

using Product = std::function<void(ConstSpan in, Span out)>;

/// An operator from its two products.
OperatorPtr makeOperator(std::size_t rows, std::size_t columns, Product apply, Product applyAdjoint);
OperatorPtr makeSymmetricOperator(std::size_t size, const Product& apply);

OperatorPtr identity(std::size_t size);
/// left · right
OperatorPtr compose(const OperatorPtr& left, const OperatorPtr& right);
OperatorPtr blockDiagonal(const std::vector<OperatorPtr>& blocks);
/// weights ⊗ I, which mixes signals of `length` samples. `weights` holds one row after another.
OperatorPtr mixing(std::size_t outputs, const Vector& weights, std::size_t length);

}  // namespace ipmscope
