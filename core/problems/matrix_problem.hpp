#pragma once

#include "core/ipm/problem.hpp"

namespace ipmscope {

class ExplicitProblem;

/// lower ≤ G x ≤ upper, where either side of a row may be infinite.
struct Inequalities {
    OperatorPtr G;
    Vector lower;
    Vector upper;
};

/// An LP or convex QP of explicit matrices, solved as a file's would be: scaled, preconditioned, checked as it was
/// given, and with a certificate if there is no optimum.
///
/// The result of `solve` is in the caller's terms; its y has the equalities' multipliers and then the
/// inequalities'. `program()`, observers and rules see the scaled form.
class MatrixProblem final : public Problem {
public:
    /// Copies what it needs, writing out any other operator at one product a column. Throws an InputError that
    /// names the field if the program is not well formed or not convex.
    explicit MatrixProblem(const QuadraticProgram& program, const Inequalities& inequalities = {});

    /// The method, tolerances and limits that a file gets.
    SolverSettings usualSettings() const;
    /// Such as that Q is convex only to within rounding.
    const std::vector<std::string>& notices() const;

    const QuadraticProgram& program() const override;
    std::unique_ptr<Preconditioner> preconditioner(const SolverSettings& settings) const override;
    Start start(const BoundPairs& pairs, const SolverSettings& settings) const override;
    Assessment assess(const BoundPairs& pairs, const Point& point, const Residuals& residuals,
                      Preset preset) const override;
    std::optional<Start> restart(const BoundPairs& pairs, int attempt) const override;
    std::optional<Verdict> certify(const Search& search) const override;
    /// Also takes MINRES in place of CG where Q is not diagonal and there are rows.
    void adjust(SolverSettings& settings) const override;
    Point asResult(Point last) const override;
    bool checksItself() const override { return true; }

private:
    std::shared_ptr<const ExplicitProblem> scaled_;
    BoundPairs pairs_;
};

}  // namespace ipmscope
