#pragma once

#include "core/problems/family.hpp"
#include "core/problems/pde/q1_grid.hpp"

namespace ipmscope {

/// minimise ½(y − y₀)ᵀM(y − y₀) + ½β·uᵀMu subject to Ky = Mu and bounds on u. The variables are y, then u.
class ControlProblem final : public Instance {
public:
    explicit ControlProblem(const Options& options);

    const QuadraticProgram& program() const override { return program_; }
    std::unique_ptr<Preconditioner> preconditioner(const SolverSettings& settings) const override;
    Start start(const BoundPairs& pairs, const SolverSettings& settings) const override;

    Description describe() const override { return {title_}; }
    Array solution(ConstSpan x) const override { return Array::list({x.begin(), x.end()}); }
    std::vector<Field> show(ConstSpan x) const override;
    std::vector<Field> layOut(const std::string& layer, ConstSpan perVariable) const override;
    /// Steps of different lengths feed QΔx into the dual residual, which can jam even the exact method.
    void adjust(SolverSettings& settings) const override { settings.commonStep = true; }

protected:
    double primalScale(const Point& point, const Residuals& residuals) const override;

private:
    void buildOperators();

    std::string title_;
    Q1Grid grid_;
    double beta_;
    double controlMin_;
    double controlMax_;
    Vector desired_;
    QuadraticProgram program_;
};

}  // namespace ipmscope
