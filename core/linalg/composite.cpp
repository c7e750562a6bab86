#include "core/linalg/composite.hpp"

#include <fmt/format.h>

#include "core/support/error.hpp"

namespace ipmscope {
namespace {

class FunctionOperator final : public LinearOperator {
public:
    FunctionOperator(std::size_t rows, std::size_t columns, Product apply, Product applyAdjoint)
        : rows_(rows), columns_(columns), apply_(std::move(apply)), applyAdjoint_(std::move(applyAdjoint)) {}

    std::size_t rows() const override { return rows_; }
    std::size_t columns() const override { return columns_; }
    void apply(ConstSpan x, Span y) const override { apply_(x, y); }
    void applyAdjoint(ConstSpan y, Span x) const override { applyAdjoint_(y, x); }

private:
    std::size_t rows_;
    std::size_t columns_;
    Product apply_;
    Product applyAdjoint_;
};

Product eachBlock(const std::vector<OperatorPtr>& blocks, bool adjoint) {
    return [=](ConstSpan in, Span out) {
        for (const OperatorPtr& block : blocks) {
            const ConstSpan from = in.first(adjoint ? block->rows() : block->columns());
            const Span to = out.first(adjoint ? block->columns() : block->rows());
            adjoint ? block->applyAdjoint(from, to) : block->apply(from, to);
            in = in.subspan(from.size());
            out = out.subspan(to.size());
        }
    };
}

Product weightedSums(const Vector& weights, std::size_t outStride, std::size_t inStride, std::size_t length) {
    return [=](ConstSpan in, Span out) {
        fill(out, 0);
        for (std::size_t i = 0; i < out.size() / length; ++i) {
            for (std::size_t j = 0; j < in.size() / length; ++j) {
                addScaled(weights[i * outStride + j * inStride], in.subspan(j * length, length),
                          out.subspan(i * length, length));
            }
        }
    };
}

}  // namespace

OperatorPtr makeOperator(std::size_t rows, std::size_t columns, Product apply, Product applyAdjoint) {
    return std::make_shared<FunctionOperator>(rows, columns, std::move(apply), std::move(applyAdjoint));
}

OperatorPtr makeSymmetricOperator(std::size_t size, const Product& apply) {
    return makeOperator(size, size, apply, apply);
}

OperatorPtr identity(std::size_t size) {
    return makeSymmetricOperator(size, copy);
}

OperatorPtr compose(const OperatorPtr& left, const OperatorPtr& right) {
    if (left->columns() != right->rows())
        throw InputError(fmt::format("left has {} columns, but right has {} rows", left->columns(), right->rows()),
                         "left");
    const auto between = std::make_shared<Vector>(right->rows());
    return makeOperator(
        left->rows(), right->columns(),
        [=](ConstSpan x, Span y) {
            right->apply(x, *between);
            left->apply(*between, y);
        },
        [=](ConstSpan y, Span x) {
            left->applyAdjoint(y, *between);
            right->applyAdjoint(*between, x);
        });
}

OperatorPtr blockDiagonal(const std::vector<OperatorPtr>& blocks) {
    std::size_t rows = 0;
    std::size_t columns = 0;
    for (const OperatorPtr& block : blocks) {
        rows += block->rows();
        columns += block->columns();
    }
    return makeOperator(rows, columns, eachBlock(blocks, false), eachBlock(blocks, true));
}

OperatorPtr mixing(std::size_t outputs, const Vector& weights, std::size_t length) {
    const std::size_t inputs = weights.size() / outputs;
    return makeOperator(outputs * length, inputs * length, weightedSums(weights, inputs, 1, length),
                        weightedSums(weights, 1, inputs, length));
}

}  // namespace ipmscope
