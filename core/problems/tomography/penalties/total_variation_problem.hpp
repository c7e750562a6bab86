#pragma once

#include "core/problems/tomography/penalties/edge_systems.hpp"
#include "core/problems/tomography/tomography_problem.hpp"

namespace ipmscope {

/// A tomography problem with λ‖Gx‖₁ added. As a QP its variables are (x, p, q) ≥ 0, with Gx − p + q = 0 and a cost
/// of λ on p and q.
class TotalVariationProblem final : public Instance, public HasOwnSystem {
public:
    TotalVariationProblem(std::shared_ptr<const TomographyProblem> smooth, double lambda);

    const QuadraticProgram& program() const override { return program_; }
    Start start(const BoundPairs& pairs, const SolverSettings& settings) const override;
    std::size_t unknowns() const override { return G_.columns(); }
    void restoreEqualities(Point& point) const override;
    std::unique_ptr<NewtonSystem> system(const SolverSettings& settings,
                                         const std::stop_token& stop) const override;

    Description describe() const override { return smooth_->describe(); }
    Array solution(ConstSpan x) const override { return smooth_->solution(imageOf(x)); }
    std::vector<Field> show(ConstSpan x) const override { return smooth_->show(imageOf(x)); }
    std::vector<Figure> quality(ConstSpan x) const override { return smooth_->quality(imageOf(x)); }
    std::optional<double> misfit(ConstSpan x) const override { return smooth_->misfit(imageOf(x)); }
    std::vector<Field> references(const std::stop_token& stop) const override { return smooth_->references(stop); }
    std::vector<Field> rivals(const Options& options, const std::stop_token& stop) const override {
        return smooth_->rivals(options, stop);
    }
    /// A pixel shows the largest of its own number and those of the edges that start at it.
    std::vector<Field> layOut(const std::string& layer, ConstSpan perVariable) const override;

private:
    ConstSpan imageOf(ConstSpan variables) const { return variables.first(G_.columns()); }
    OperatorPtr equalities() const;

    std::shared_ptr<const TomographyProblem> smooth_;
    Differences G_;
    double lambda_;
    QuadraticProgram program_;
};

}  // namespace ipmscope
