#pragma once

#include "core/problems/family.hpp"
#include "core/problems/pde/q1_grid.hpp"

namespace ipmscope {

enum class DesiredState { Peak, Wave, Plateau };
inline std::vector<std::string> wordsOf(DesiredState /*any*/) {
    return {"peak", "wave", "plateau"};
}

struct ControlOptions {
    int nc;
    double beta;
    DesiredState desired;
    double controlMin;
    std::optional<double> controlMax;
};

/// minimise ½(y − y₀)ᵀM(y − y₀) + ½β·uᵀMu subject to Ky = Mu and bounds on u. The variables are y, then u.
class ControlProblem final : public Instance {
public:
    /// `controlMax` must have been settled.
    explicit ControlProblem(const ControlOptions& options);

    const Q1Grid& grid() const { return grid_; }
    double beta() const { return beta_; }
    static const Preconditioners<ControlProblem>& preconditioners();

    const QuadraticProgram& program() const override { return program_; }
    std::unique_ptr<Preconditioner> preconditioner(const SolverSettings& settings) const override {
        return preconditioners().chosenBy(settings).make(*this, settings);
    }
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
