#pragma once

#include "core/problems/family.hpp"
#include "core/problems/operators/operator_rows.hpp"

namespace ipmscope {

/// minimise ½xᵀPx + qᵀx subject to Gx ≤ h, Ax = b and lb ≤ x ≤ ub, where P, G or A is known only by its products.
/// The variables and the objective keep the user's units, so that P needs no pass of ours around it.
class OperatorProblem final : public Instance {
public:
    /// From the parts under those names. Throws InputError if a probe finds P not symmetric or not convex.
    explicit OperatorProblem(const Dataset& data);

    static const Preconditioners<OperatorProblem>& preconditioners();

    const QuadraticProgram& program() const override { return program_; }
    std::unique_ptr<Preconditioner> preconditioner(const SolverSettings& settings) const override {
        return preconditioners().chosenBy(settings).make(*this, settings);
    }
    Start start(const BoundPairs& pairs, const SolverSettings& /*settings*/) const override {
        return startAt(pairs, 1, 1);
    }
    std::optional<Start> restart(const BoundPairs& pairs, int attempt) const override;
    /// Entry by entry, so that a large variable or row cannot hide a fault in a small one.
    Assessment assess(const BoundPairs& pairs, const Point& point, const Residuals& residuals,
                      Preset preset) const override;
    void adjust(SolverSettings& settings) const override;

    Description describe() const override { return description_; }
    Array solution(ConstSpan x) const override;
    std::vector<Field> show(ConstSpan x) const override { return layOut(layers::solution, x); }
    std::vector<Field> layOut(const std::string& layer, ConstSpan perVariable) const override {
        return {{layer, "Variables", imageRows_, perVariable.first(n_)}};
    }
    UsersForm usersForm() const override;
    std::optional<Duals> duals(const Point& last, Status status, ConstSpan certificate) const override;

private:
    void takeP(const OperatorPtr& P);
    void findSizes();
    /// With distances from the bounds, and multipliers, of so many times their usual size.
    Start startAt(const BoundPairs& pairs, double furtherX, double furtherS) const;
    /// Of each row, and each variable's dual equation: the size of the terms that its residual is the sum of.
    Vector termsOfRows(const Point& point) const;
    Vector termsOfColumns(const BoundPairs& pairs, const Point& point, const Residuals& residuals) const;

    std::size_t n_;
    std::size_t imageRows_;
    bool isInSingle_;
    Description description_;
    std::shared_ptr<const OperatorRows> rows_;
    QuadraticProgram program_;
    /// An estimate, with zeros for the slacks.
    Vector diagonalQ_;
    long long productsOfProbes_ = 0;
    /// Guesses at the size of a variable, and of a multiplier.
    double sizeOfX_ = 1;
    double sizeOfS_ = 1;
};

}  // namespace ipmscope
