#include "core/io/models/lp/lp.hpp"
#include "core/ipm/solver.hpp"
#include "core/problems/explicit/explicit_problem.hpp"
#include "core/study/experiments/baselines.hpp"
#include "core/study/runs/mechanism/spectrum.hpp"
#include "core/support/text.hpp"
#include "tests/support/models.hpp"
#include "tests/support/numerics.hpp"
#include "tests/support/suite.hpp"

namespace ipmscope::test {

/// The preconditioners, correctors and presolve that a researcher can vary on a model.
class ChoicesTest : public QObject {
    Q_OBJECT

    /// The dual of a support vector machine with a Gaussian kernel on five features.
    static Model kernelMachine(std::size_t n) {
        Random random(1);
        const Vector points = random.normals(5 * n);
        Model model;
        model.addRow("balance", 0, 0);
        for (std::size_t j = 0; j < n; ++j)
            model.A.emplace_back(0, model.addVariable("", -1, 0, 10),
                                 points[5 * j] * points[5 * j + 1] > 0 ? 1 : -1);
        for (std::size_t k = 0; k < n * n; ++k) {
            double distance = 0;
            for (std::size_t f = 0; f < 5; ++f)
                distance += std::pow(points[k / n * 5 + f] - points[k % n * 5 + f], 2);
            model.Q.emplace_back(k / n, k % n,
                                 model.A[k / n].value * model.A[k % n].value * std::exp(-distance / 12));
        }
        return model;
    }

    /// Cheapest cover of 30 demands by 80 goods.
    static Model covering() {
        Random random(2);
        Model model;
        for (int i = 0; i < 30; ++i) model.addRow("", random.uniform(1, 5), infinity);
        for (std::size_t j = 0; j < 80; ++j) {
            model.addVariable("", random.uniform(1, 9), 0, infinity);
            for (const std::size_t i : random.sample(5, 30)) model.A.emplace_back(i, j, random.uniform(0.1, 2));
        }
        return model;
    }

    static OuterRecord totalsOf(const Model& model, const Options& options) {
        return solveModel(model, options).summary->last;
    }

private slots:
    void everyChoiceReachesTheOptimumOfTheDirectMethod() {
        const std::vector<Options> choices{{{"preconditioner", "incomplete"}},
                                           {{"preconditioner", "partial"}, {"rank", 20}},
                                           {{"preconditioner", "nystrom"}, {"rank", 20}},
                                           {{"factor-threshold", 0.0}},
                                           {{"factor-adapts", "off"}},
                                           {{"corrector-kind", "mehrotra"}},
                                           {{"corrector-kind", "both"}},
                                           {{"corrector-max-inner", 2}},
                                           {{"seed", 5}},
                                           {{"primal-regularisation", 1e-6}, {"dual-regularisation", 1e-9}}};
        for (const Model& model : {covering(), kernelMachine(60)}) {
            const double optimum = totalsOf(model, {{"method", "direct"}}).objective;
            for (const Options& choice : choices) {
                const Run run = solveModel(model, choice);
                QVERIFY2(run.isOptimal(), (choice.begin()->first + ": " + run.summary->verdict.message).c_str());
                VERIFY_AT_MOST(objectiveError(run.summary->last.objective, optimum), 1e-7);
            }
        }
    }

    void nystromSavesMostProductsOnAKernelWithItsSetUpCounted() {
        const Model model = kernelMachine(300);
        const auto runWith = [&](const char* name) {
            return solveModel(model,
                              {{"rule", "fixtol"}, {"max-inner", 3000}, {"preconditioner", name}, {"rank", 100}});
        };
        const Run run = runWith("nystrom");
        const OuterRecord& last = run.summary->last;
        VERIFY_AT_MOST(last.operatorProducts,
                       0.4 * static_cast<double>(runWith("diagonal").summary->last.operatorProducts));
        // The start takes one, and each point's residuals one.
        QCOMPARE(last.operatorProducts, last.innerIterations + 100 + 1 + (last.outer + 1));
        QCOMPARE(last.preconditionerSize, 300.0 * 101 + 1);
    }

    void anLpsLowRankFactorCostsItsProductsInEachOuterIteration() {
        const OuterRecord last = totalsOf(covering(), {{"preconditioner", "partial"}, {"rank", 7}});
        QCOMPARE(last.operatorProducts, last.innerIterations + 7LL * last.outer);
    }

    void workCountsTheFactorThatProductsLeaveOut() {
        const OuterRecord plain = totalsOf(covering(), {{"preconditioner", "none"}});
        QCOMPARE(plain.work, static_cast<double>(plain.operatorProducts));
        const OuterRecord direct = totalsOf(kernelMachine(120), {{"method", "direct"}});
        // A dense factor takes n³/6 multiplications, and a product n².
        VERIFY_AT_MOST(static_cast<double>(direct.operatorProducts) + 0.9 * 20 * direct.outer, *direct.work);
    }

    void aFrozenFactorIgnoresTheLengthOfSolves() {
        const auto sizesUnder = [](const char* adapts) {
            Vector sizes;
            for (const OuterRecord& record :
                 solveModel(
                     covering(),
                     {{"factor-adapts", adapts}, {"factor-threshold", 1e12}, {"rule", "fixtol"}, {"max-outer", 4}})
                     .outers)
                sizes.push_back(record.preconditionerSize.value_or(0));
            return sizes;
        };
        QCOMPARE(sizesUnder("off"), (Vector{0, 30, 30, 30, 30}));
        const ExplicitProblem problem(covering());
        SolverSettings settings;
        QCOMPARE(problem.preconditioner(settings)->retuned(1, 100), 0.25);
        settings.preconditionerOptions["factor-adapts"] = "off";
        QCOMPARE(problem.preconditioner(settings)->retuned(1, 100), 1.0);
    }

    void aFactorThatCannotBeMadeSaysSo() {
        const ExplicitProblem problem(covering());
        const auto preconditioner = problem.preconditioner({});
        preconditioner->update(Vector(problem.program().variables(), 1), 1, 1);
        QVERIFY(!preconditioner->lastUpdate().hasFailed);
        preconditioner->update(Vector(problem.program().variables(), 1e-320), 1, 1);
        QVERIFY(preconditioner->lastUpdate().hasFailed);
    }

    void aChoiceThatCannotMatterSaysSo() {
        const auto noticesOn = [](const Model& model, const char* name) {
            return join(sentencesOf(prepareModel(model, {{"preconditioner", name}}).setup.description.notices),
                        " ");
        };
        VERIFY_CONTAINS(noticesOn(parseLp("min: x + 2 y\nst\n x + y >= 1\nend"), "nystrom"), "cannot matter");
        VERIFY_CONTAINS(noticesOn(kernelMachine(10), "factored"), "the same as diagonal");
        QCOMPARE(noticesOn(covering(), "factored"), "");
    }

    void mehrotrasCorrectorMeetsHisEquation() {
        struct Watcher final : Observer {
            void solveEnded(const SolveRecord& record, const Trial& trial) override {
                const PairChanges changes(trial);
                const std::size_t count = trial.pairs.size();
                if (!aims.empty()) {
                    for (std::size_t k = 0; k < count; ++k)
                        worst = std::max(worst, std::abs(trial.point.s[k] * changes.dt(k) +
                                                         trial.point.t[k] * changes.ds(k) - aims[k]));
                    return;
                }
                double affine = 0;
                for (std::size_t k = 0; k < count; ++k)
                    affine += changes.product(k, {record.alphaX, record.alphaS}) / static_cast<double>(count);
                for (std::size_t k = 0; k < count; ++k)
                    aims.push_back(std::pow(affine, 3) / std::pow(trial.point.mu(), 2) -
                                   trial.point.t[k] * trial.point.s[k] - changes.dt(k) * changes.ds(k));
                worst = 0;
            }
            Vector aims;
            double worst = infinity;
        } watcher;
        const Prepared prepared =
            prepareModel(covering(), {{"corrector-kind", "mehrotra"}, {"method", "direct"}, {"max-outer", 1}});
        QCOMPARE(solve(prepared.instance(), prepared.settings, {.observer = &watcher, .diagnose = false})
                     .summary.last.solves,
                 2);
        VERIFY_AT_MOST(watcher.worst, 1e-12);
    }

    void limitsAreKeptAndReported() {
        const Run run = solveModel(covering(), {{"rule", "fixtol"},
                                                {"preconditioner", "diagonal"},
                                                {"max-inner", 12},
                                                {"corrector-max-inner", 2},
                                                {"max-outer", 5}});
        int atLimit = 0;
        for (const SolveTrace& solve : run.solves) {
            VERIFY_AT_MOST(solve.iterations(), solve.context.id.solve > 0 ? 2 : 12);
            atLimit += solve.iterations() == 12 ? 1 : 0;
        }
        VERIFY_CONTAINS(
            run.summary->verdict.message,
            QString("%1 of %2 solves ended at the inner limit of 12").arg(atLimit).arg(run.solves.size()));
    }

    void theBaselinesMayCutTheirCorrectors() {
        const TunedBaselines found = tuneBaselines(prepare({"pde", {{"nc", 4}}}).setup);
        VERIFY_CONTAINS(found.verdictOn({}), "with correctors cut to one iteration");
    }

    void theMultipliersOfRemovedRowsAreShadowPricesToo() {
        // The first two rows force y = 0 and then z = 1, and the last repeats the one before it.
        const Run run =
            solveModel(parseLp("max: -2 x + 3 y - 7 z - w\nst\n a: y <= 0\n b: y + z >= 1\n c: x + w - z = 4\n d: "
                               "2 x + 2 w - 2 z = 8\nbounds\n z <= 1\nend"));
        VERIFY_AT_MOST(objectiveError(run.summary->last.objective, -12), 1e-7);
        const Vector& y = run.duals->ofRows;
        VERIFY_AT_MOST(std::abs(y[0] - 11) + std::abs(y[1] + 8) + std::abs(y[2] + 2 * y[3] + 1), 1e-6);
        VERIFY_AT_MOST(std::abs(run.duals->ofVariables[0] + 1), 1e-6);
    }

    void aQpWhoseMultipliersOutgrowItsStartBeginsAgain() {
        // The nearest convex sequence to a noisy line.
        constexpr std::size_t n = 3000;
        Model model;
        for (std::size_t j = 0; j < n; ++j) {
            const auto place = static_cast<double>(j);
            model.Q.emplace_back(
                j, model.addVariable("", -std::sqrt(place / n) - 0.1 * std::sin(place), -infinity, infinity), 1);
            if (j < 2) continue;
            const std::size_t i = model.addRow("", 0, infinity);
            model.A.insert(model.A.end(), {Triplet(i, j - 2, 1), Triplet(i, j - 1, -2), Triplet(i, j, 1)});
        }
        const Run run = solveModel(model);
        QVERIFY2(run.isOptimal(), run.summary->verdict.message.c_str());
        VERIFY_AT_MOST(run.summary->last.outer, 70);
        VERIFY_AT_MOST(1, run.summary->last.restarts);
    }

    void aQpWithOnlyBoundsTakesCg() {
        Model model = kernelMachine(10);
        QCOMPARE(prepareModel(model).settings.method, Method::Minres);
        model.A.clear();
        QCOMPARE(prepareModel(model).settings.method, Method::Cg);
    }

    void kappaHasSettledOnlyOnceTheSolveHasFoundIt() {
        const Run run = runToEnd({"tomography",
                                  {{"level", 16},
                                   {"preconditioner", "none"},
                                   {"rule", "fixtol"},
                                   {"inner-tol", 1e-10},
                                   {"max-outer", 2}}},
                                 {Detail::Indicators});
        const History records = run.solves.back().records;
        QVERIFY(hasKappaSettled(records));
        QVERIFY(!hasKappaSettled(records.first(4)));
        VERIFY_AT_MOST(2 * *spectrumOf(records.first(4)).kappa(), *spectrumOf(records).kappa());
    }
};

IPMSCOPE_SUITE(ChoicesTest)

}  // namespace ipmscope::test

#include "choices_test.moc"
