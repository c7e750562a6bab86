#pragma once

#include <optional>

#include "core/io/models/model.hpp"
#include "core/linalg/sparse_matrix.hpp"

namespace ipmscope {

/// The variables that can have only one value: by their own bounds, by an equation with no other free variable, or
/// by a row that can just be met with each of its variables at a bound. Such rows leave no interior, and beside a
/// large coefficient no tolerance is fine enough for them.
class ForcedVariables {
public:
    /// Unless it `followsRows`, it finds only those whose own bounds are equal.
    ForcedVariables(const Model& model, bool followsRows);

    const std::optional<double>& valueOf(std::size_t variable) const { return values_[variable]; }
    bool hasRows() const { return !rows_.empty(); }
    /// Sets the multipliers of the forcing rows, so that the reduced costs of their variables suit their bounds.
    /// `gradient` is that of the objective as for a minimum, or zero for a certificate.
    void completeMultipliers(Vector gradient, Span y) const;

private:
    struct ForcingRow {
        std::size_t row;
        /// 1 if its lower bound holds it, −1 if its upper one does, and 0 for an equation in one variable.
        double side;
        std::vector<Triplet> forced;
    };

    bool follow(const Model& model, std::size_t row);

    SparseMatrix A_;
    std::vector<std::optional<double>> values_;
    std::vector<ForcingRow> rows_;
};

}  // namespace ipmscope
