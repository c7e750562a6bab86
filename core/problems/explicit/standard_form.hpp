#pragma once

#include "core/io/models/model.hpp"
#include "core/ipm/program.hpp"
#include "core/linalg/sparse_matrix.hpp"

namespace ipmscope {

/// A model as the solver takes it: minimised, without fixed variables, with a bounded slack for each inequality,
/// and scaled so that its numbers are near 1.
struct StandardForm {
    explicit StandardForm(const Model& model);

    /// The model's variables at a point of the program.
    Vector usersVariables(const Model& model, ConstSpan x) const;
    /// The multipliers of the model's rows, as for a minimum.
    Vector usersMultipliers(const Model& model, ConstSpan y) const;

    /// The program's b and bounds, and its costs, with zero for those that are only the rounding of a zero.
    Vector boundSizes() const;
    Vector costSizes() const;

    QuadraticProgram program;
    std::shared_ptr<SparseMatrix> A;
    std::shared_ptr<SparseMatrix> Q;  ///< without entries for an LP

    /// Where in the model the program's variables and rows come from. Slacks follow the variables.
    std::vector<std::size_t> variableOrigin;
    std::vector<std::size_t> rowOrigin;
    /// The user's value is the program's times this.
    Vector variableUnit;
    Vector rowUnit;
    double objectiveUnit = 1;  ///< negative for a maximum

private:
    /// The column of a variable that is fixed.
    static constexpr std::size_t removed = SIZE_MAX;

    void removeFixedVariables(const Model& model);
    void keepRowsThatBind(const Model& model, const std::vector<std::size_t>& column);
    void equilibrate();
    void addSlacks();
    void normaliseVariables();
    void moveLooseBoundsToSlacks();
    void normaliseObjective();
    void rescaleVariables(ConstSpan units);

    double boundNoise_;
    double costNoise_;
    Vector rowLower_;
    Vector rowUpper_;
};

}  // namespace ipmscope
