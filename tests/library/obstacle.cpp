#include <cmath>
#include <iostream>

#include "core/ipm/solver.hpp"
#include "core/linalg/composite.hpp"

using namespace ipmscope;

/// A string under a unit load, which may sag by at most 0.05: minimise ∫ ½u'² − u with u ≤ 0.05.
class Obstacle final : public Problem {
public:
    explicit Obstacle(std::size_t n) {
        const double h = 1 / static_cast<double>(n + 1);
        program_.Q = makeSymmetricOperator(n, [=](ConstSpan u, Span Qu) {
            for (std::size_t i = 0; i < n; ++i)
                Qu[i] = (2 * u[i] - (i > 0 ? u[i - 1] : 0) - (i + 1 < n ? u[i + 1] : 0)) / h;
        });
        program_.c.assign(n, -h);
        program_.lower.assign(n, -infinity);
        program_.upper.assign(n, 0.05);
    }

    const QuadraticProgram& program() const override { return program_; }

private:
    QuadraticProgram program_;
};

/// Stops once both steps are long and the dual infeasibility has halved.
class LongStep final : public StoppingRule {
public:
    bool stops(History history, const SolveContext& context) const override {
        const InnerRecord& now = history.back();
        return *now[Quantity::AlphaX] > 0.9 && *now[Quantity::AlphaS] > 0.9 &&
               *now[Quantity::DualInf] < 0.5 * context.tightening * context.dual.current;
    }
};

int main() {
    const LongStep rule;
    const auto [verdict, last] = solve(Obstacle(199), SolverSettings(), {.rule = &rule}).summary;
    std::cout << verdict.message << ' ' << last.innerIterations << " inner iterations\n";

    // The string meets the obstacle at √0.1 from either end.
    const double exact = 2 * std::pow(0.1, 1.5) / 3 - 0.05;
    return verdict.status == Status::Optimal && std::abs(last.objective - exact) < 1e-5 ? 0 : 1;
}
