#pragma once

#include "core/problems/tomography/penalties/edge_systems.hpp"
#include "core/problems/tomography/tomography_problem.hpp"

namespace ipmscope {

/// What needs equalities to be a QP.
struct Additions {
    /// Total variation Σ λ_e·|Gx|_e: a λ for each edge, which is the cost of its p and q. Empty without it.
    Vector lambda;
    /// x₁ + x₂ ≤ 1
    bool isCapped = false;
    /// The products with Q that choosing the costs took. They count in each run.
    long long products = 0;
};

/// A smooth tomography problem with those, in the variables of `Constraints`.
class ConstrainedProblem final : public Instance, private OwnSystem {
public:
    ConstrainedProblem(std::shared_ptr<const TomographyProblem> smooth, const Additions& additions);

    const QuadraticProgram& program() const override { return program_; }
    Start start(const BoundPairs& pairs, const SolverSettings& settings) const override;
    void adjust(SolverSettings& settings) const override;
    const OwnSystem* ownSystem() const override { return this; }

    Description describe() const override { return smooth_->describe(); }
    Array solution(ConstSpan x) const override { return smooth_->solution(imageOf(x)); }
    std::vector<Field> show(ConstSpan x) const override { return smooth_->show(imageOf(x)); }
    std::vector<Figure> quality(ConstSpan x) const override { return smooth_->quality(imageOf(x)); }
    std::optional<double> misfit(ConstSpan x) const override { return smooth_->misfit(imageOf(x)); }
    double dataNorm() const override { return smooth_->dataNorm(); }
    Remarks remarksOn(ConstSpan x) const override { return smooth_->remarksOn(imageOf(x), H_.caps > 0); }
    std::vector<Field> references(const std::stop_token& stop) const override { return smooth_->references(stop); }
    std::vector<Field> classicalImages(const Options& options, const std::stop_token& stop) const override {
        return smooth_->classicalImages(options, stop);
    }
    /// A pixel shows the largest of its own number and those of its cap and of the edges that start at it.
    std::vector<Field> layOut(const std::string& layer, ConstSpan perVariable) const override;
    std::vector<Field> multipliers(const Point& last) const override { return smooth_->multipliers(last); }
    std::unique_ptr<Sensitivity> sensitivity(ConstSpan solution, std::optional<double> noise,
                                             const std::stop_token& stop) const override;

private:
    std::size_t unknowns() const override { return H_.n; }
    void restoreEqualities(Point& point) const override;
    std::unique_ptr<NewtonSystem> system(const SolverSettings& settings,
                                         const std::stop_token& stop) const override;

    ConstSpan imageOf(ConstSpan variables) const { return variables.first(H_.n); }
    OperatorPtr equalities() const;
    /// Of x and s alone; absent unless the settings ask for it and the back-projection explains something.
    std::optional<Start> blurredStart(const SolverSettings& settings) const;
    void startCaps(Point& point, double mu) const;
    void startEdges(Point& point, double mu) const;

    std::shared_ptr<const TomographyProblem> smooth_;
    Constraints H_;
    long long products_;
    QuadraticProgram program_;
};

}  // namespace ipmscope
