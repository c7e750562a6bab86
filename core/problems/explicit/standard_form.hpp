#pragma once

#include "core/io/models/model.hpp"
#include "core/ipm/program.hpp"
#include "core/linalg/sparse_matrix.hpp"
#include "core/problems/explicit/forced_variables.hpp"

namespace ipmscope {

/// What a user may choose of the form.
struct FormChoices {
    enum class Switch { On, Off };
    friend std::vector<std::string> wordsOf(Switch /*any*/) { return {"on", "off"}; }

    /// Unless it is zero, the variables and the rows are put in a random order.
    int seed = 0;
    /// Whether to remove the variables that rows force to one value, and the equations that follow from others.
    Switch presolve = Switch::On;
    /// The scaled program's, as QuadraticProgram explains them.
    double primalRegularisation = 1e-9;
    double dualRegularisation = 1e-14;
};

/// A model as the solver takes it: minimised, without fixed variables and redundant equations, with a bounded slack
/// for each inequality, and scaled so that its numbers are near 1.
struct StandardForm {
    explicit StandardForm(const Model& model, const FormChoices& choices = {});

    /// The model's variables at a point of the program.
    Vector usersVariables(const Model& model, ConstSpan x) const;
    /// The multipliers of the model's rows, as for a minimum, at the model's variables `x`. Without those, they are
    /// the weights of a certificate.
    Vector usersMultipliers(const Model& model, ConstSpan y, ConstSpan x = {}) const;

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

    void removeFixedVariables(const Model& model, int seed);
    void keepRowsThatBind(const Model& model, const std::vector<std::size_t>& column, int seed);
    void removeRedundantEquations();
    void equilibrate();
    void addSlacks();
    void normaliseVariables();
    void moveLooseBoundsToSlacks();
    void normaliseObjective();
    /// Q waits for `normaliseObjective`, since a pass over it may be long.
    void rescaleVariables(ConstSpan units);

    ForcedVariables forced_;
    double boundNoise_;
    double costNoise_;
    Vector rowLower_;
    Vector rowUpper_;
};

}  // namespace ipmscope
