#include <numbers>

#include "core/problems/pde/control_preconditioner.hpp"
#include "core/study/runs/recorder.hpp"
#include "tests/support/numerics.hpp"
#include "tests/support/suite.hpp"

namespace ipmscope::test {

class PdeTest : public QObject {
    Q_OBJECT

private slots:
    /// The optima were found by another method.
    void reachesThePublishedOptima() {
        for (const auto& [beta, optimum] :
             {std::pair(1e-4, 6.0756760e-3), {1e-5, 4.7481613e-3}, {1e-6, 4.2889730e-3}}) {
            for (const Options& options : {Options{}, Options{{"preconditioner", "paper"}, {"rule", "fixtol"}}}) {
                const Run run = runToEnd(Request{"pde", {{"beta", beta}}}.with(options));
                QVERIFY(run.isOptimal());
                VERIFY_AT_MOST(relativeDifference(run.summary->last.objective, optimum), 1e-7);
            }
        }
    }

    void matchesTheDirectSolutionWithOtherBounds() {
        const Request request{"pde", {{"nc", 4}, {"control-min", -1}, {"control-max", 8}}};
        const Run run = runToEnd(request);
        VERIFY_AT_MOST(
            relativeError(run.solution->values, runToEnd(request.with({{"method", "direct"}})).solution->values),
            1e-4);
        const auto [least, most] = std::ranges::minmax(ConstSpan(run.solution->values).last(225));
        VERIFY_AT_MOST(std::abs(least + 1) + std::abs(most - 8), 1e-4);
    }

    void theWaveHasTheOptimumOfItsClosedForm() {
        // It is an eigenfunction of the Laplacian, with λ = 2π², and the bounds are out of reach.
        const double beta = 1e-3;
        const double damping = beta * 4 * std::pow(std::numbers::pi, 4);
        const Run run = runToEnd({"pde", {{"nc", 6}, {"beta", beta}, {"desired", "wave"}, {"control-max", 100}}});
        VERIFY_AT_MOST(relativeDifference(run.summary->last.objective, damping / (1 + damping) / 8), 2e-3);
    }

    void thePaperPresetSaysWhenItsGapIsLarge() {
        const Run run = runToEnd({"pde", {{"preset", "paper"}, {"rule", "fixtol"}}});
        QVERIFY(run.isOptimal() && run.summary->last.relativeGap > 1e-6);
        VERIFY_CONTAINS(run.summary->verdict.message, "relative gap is still");
    }

    void neighbourhoodBeatsBothBaselines() {
        std::map<std::string, double> work;
        for (const char* rule : {"fixtol", "vartol", "neighbourhood"}) {
            for (const double beta : {1e-4, 1e-5, 1e-6})
                work[rule] +=
                    static_cast<double>(runToEnd({"pde", {{"beta", beta}, {"rule", rule}}}).innerIterations());
        }
        VERIFY_AT_MOST(work["neighbourhood"], 0.6 * work["fixtol"]);
        VERIFY_AT_MOST(work["neighbourhood"], 0.9 * work["vartol"]);
    }

    void followingTheBarrierSavesIterations() {
        // With few controls at a bound there is little to adapt to, and it must do no harm.
        for (const auto& [options, share] :
             {std::pair(Options{{"beta", 1e-6}}, 0.5),
              {Options{{"beta", 1e-5}, {"control-min", -20}, {"control-max", 30}}, 1.0}}) {
            const Run adaptive = runToEnd({"pde", options});
            const Run fixed = runToEnd(Request{"pde", options}.with({{"preconditioner", "chebyshev"}}));
            QVERIFY(adaptive.isOptimal());
            VERIFY_AT_MOST(relativeDifference(adaptive.summary->last.objective, fixed.summary->last.objective),
                           1e-7);
            VERIFY_AT_MOST(adaptive.innerIterations(), share * static_cast<double>(fixed.innerIterations()));
        }
    }

    void aNearlyFreeControlIsSolvedInFewSteps() {
        const Run run = runToEnd({"pde", {{"beta", 1e-10}, {"max-outer", 25}}});
        QVERIFY(run.isOptimal());
        // At most what the optimum for β = 1e-6, which has the same bounds, costs.
        VERIFY_AT_MOST(run.summary->last.objective, 4.2889730e-3);
    }

    void itsOperatorsHaveTheirAdjoints() {
        const Prepared prepared = prepare({"pde", {{"nc", 4}}});
        VERIFY_AT_MOST(adjointMismatch(*prepared.instance().program().A), 1e-14);
        VERIFY_AT_MOST(adjointMismatch(*prepared.instance().program().Q), 1e-14);
    }

    void sineTransformsInvertTheSchurApproximation() {
        const Q1Grid grid(4);
        const ControlPreconditioner preconditioner(grid, 1e-4, 1);
        // With F = K + M/√β, which commutes with M: S̃·Mv = F·F·v.
        const Vector v = Random(1).normals(grid.nodes());
        Vector Fv(v.size());
        Vector FFv(v.size());
        Vector Mv(v.size());
        grid.apply(1, 100, v, 0, Fv);
        grid.apply(1, 100, Fv, 0, FFv);
        grid.apply(0, 1, v, 0, Mv);
        preconditioner.applyToSchur(FFv, Fv);
        VERIFY_AT_MOST(relativeError(Fv, Mv), 1e-11);
    }

    void chebyshevStepsApproachTheMassMatrixsInverse() {
        const Q1Grid grid(4);
        const std::size_t n = grid.nodes();
        ControlPreconditioner preconditioner(grid, 1, 12);
        const Vector D(2 * n);
        preconditioner.update(D, 1, 1);
        const Vector v = Random(1).normals(2 * n);
        Vector Mv(2 * n);
        Vector z(2 * n);
        for (const std::size_t first : {std::size_t{0}, n})
            grid.apply(0, 1, ConstSpan(v).subspan(first, n), 0, Span(Mv).subspan(first, n));
        preconditioner.applyToPrimal(Mv, z);
        VERIFY_AT_MOST(relativeError(z, v), 2 * std::pow(0.5, 12));
    }
};

IPMSCOPE_SUITE(PdeTest)

}  // namespace ipmscope::test

#include "pde_test.moc"
