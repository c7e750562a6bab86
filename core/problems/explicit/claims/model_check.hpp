#pragma once

#include "core/problems/explicit/claims/careful_sum.hpp"
#include "core/problems/explicit/standard_form.hpp"

namespace ipmscope {

/// Measures points against a model as it was read, so that no scaling can hide a fault. Each measure is relative,
/// to be compared with `tol`, and leaves out what rounding explains.
class ModelCheck {
public:
    /// The model must outlive this. The form only tells what is small in each row and column.
    ModelCheck(const Model& model, const StandardForm& form);

    struct Feasibility {
        double rows = 0;
        double bounds = 0;
    };

    struct Optimality {
        double objective = 0;
        /// The worst reduced cost that points where there is no bound.
        double signs = 0;
        /// Absolute, and what it is relative to.
        double gap = 0;
        double objectiveSize = 0;
        /// Whether the objective is far smaller than its terms.
        bool hasCancelled = false;
    };

    Feasibility feasibility(ConstSpan x) const;
    /// `y` are the rows' multipliers, as for a minimum: positive where a lower bound holds the row.
    Optimality optimality(ConstSpan x, Vector y) const;

    const Model& model() const { return model_; }
    const SparseMatrix& A() const { return A_; }
    const SparseMatrix& AT() const { return AT_; }
    const SparseMatrix& Q() const { return Q_; }
    /// −1 for a maximum, else 1.
    double sense() const { return model_.maximise ? -1 : 1; }

private:
    /// The gap to the lower bound that y gives together with the point x + `move`; for an empty one, with x.
    Optimality against(ConstSpan x, ConstSpan y, ConstSpan move) const;
    /// A move of the variables that are clear of their bounds, after which their reduced costs vanish.
    Vector moveToStationary(ConstSpan x, ConstSpan y) const;
    /// c + Qx − Aᵀy, from the j-th entry of Qx.
    CarefulSum reducedCost(std::size_t j, CarefulSum Qx, ConstSpan y) const;

    const Model& model_;
    SparseMatrix A_;
    SparseMatrix AT_;
    SparseMatrix Q_;
    /// The size of the model's own small numbers, in the unit of each row, variable and cost.
    Vector smallActivity_;
    Vector smallValue_;
    Vector smallCost_;
    double smallObjective_;
    /// How far each variable might have to move: the model's largest number, in its unit.
    Vector horizon_;
};

}  // namespace ipmscope
