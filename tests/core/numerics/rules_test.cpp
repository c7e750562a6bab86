#include <thread>

#include "core/ipm/rules/named_rule.hpp"
#include "core/ipm/solver.hpp"
#include "core/ipm/steps/ipm_i_step.hpp"
#include "core/linalg/composite.hpp"
#include "core/study/runs/hindsight.hpp"
#include "core/study/runs/recorder.hpp"
#include "tests/support/numerics.hpp"
#include "tests/support/suite.hpp"

namespace ipmscope::test {

/// Checks the conclusions of Lemma 1 at the step that it guarantees, and the neighbourhood at each iterate.
class LemmaChecker final : public Observer {
public:
    explicit LemmaChecker(IpmISettings constants) : constants_(constants) {}

    void solveEnded(const SolveRecord& record, const Trial& trial) override {
        const PairChanges changes(trial);
        double M = 0;
        for (std::size_t k = 0; k < trial.pairs.size(); ++k) {
            M = std::max(
                {M, std::abs(changes.dt(k) / trial.point.t[k]), std::abs(changes.ds(k) / trial.point.s[k])});
        }
        if (record.reason == StopReason::Rule) {
            ++acceptedByRule;
            VERIFY_AT_MOST(M, constants_.M * (1 + 1e-9));
        }
        const double alpha = promised_ = lemmaStep(constants_, std::max(M, constants_.M));
        Vector products(trial.pairs.size());
        for (std::size_t k = 0; k < products.size(); ++k) products[k] = changes.product(k, {alpha, alpha});
        const double mu = checkCentred(products);
        VERIFY_AT_MOST(mu, (1 - 0.01 * alpha) * trial.point.mu());
        VERIFY_AT_MOST((1 - constants_.omega() * alpha) * trial.point.mu(), mu);
    }

    void outerIteration(const Checkpoint& state) override {
        Vector products = state.point.t;
        for (std::size_t k = 0; k < products.size(); ++k) products[k] *= state.point.s[k];
        checkCentred(products);
        if (state.record.outer == 0) return;
        VERIFY_AT_MOST(relativeDifference(state.record.lemmaAlpha.value(), promised_), 1e-9);
        VERIFY_AT_MOST(promised_, state.record.alphaX.value());
        QCOMPARE(state.record.alphaX, state.record.alphaS);
    }

    int acceptedByRule = 0;

private:
    double checkCentred(const Vector& products) const {
        const double mu = dot(products, Vector(products.size(), 1)) / static_cast<double>(products.size());
        const auto [least, most] = std::ranges::minmax(products);
        if (least < constants_.gamma * mu * (1 - 1e-9) || most > mu / constants_.gamma * (1 + 1e-9)) {
            QTest::qFail("a product left the neighbourhood", __FILE__, __LINE__);
        }
        return mu;
    }

    IpmISettings constants_;
    double promised_ = 0;
};

class RulesTest : public QObject {
    Q_OBJECT

    /// Forty records in which every var is 0.001, and the residual halves each time.
    static std::vector<InnerRecord> settledHistory() {
        std::vector<InnerRecord> history(40);
        for (int inner = 1; InnerRecord & record : history) {
            record.values.fill(1.0);
            record[Quantity::Residual] = std::ldexp(1.0, -inner);
            for (const Indicator& indicator : allIndicators)
                record[indicator.var] = inner > 5 ? std::optional(1e-3) : std::nullopt;
            record.inner = inner++;
        }
        return history;
    }

    static int stopOf(const std::vector<InnerRecord>& history, const std::string& rule,
                      const std::function<void(SolverSettings&)>& change = {}, SolveContext context = {}) {
        SolverSettings settings;
        settings.rule = rule;
        if (change) change(settings);
        return whereItWouldStop(settings, history, context).value_or(0);
    }

private slots:
    void fixtolStopsAtTheToleranceOrTheLimit() {
        QCOMPARE(stopOf(settledHistory(), "fixtol"), 20);
        QCOMPARE(stopOf(settledHistory(), "fixtol", [](auto& settings) { settings.maxInner = 7; }), 7);
    }

    void vartolFollowsMu() {
        for (const auto& [mu, stop] : {std::pair(50.0, 10), {10.0, 10}, {1.0, 14}, {1e-9, 20}}) {
            QCOMPARE(stopOf(settledHistory(), "vartol", {},
                            {.id = {}, .mu = mu, .initialMu = 10, .primal = {}, .dual = {}}),
                     stop);
        }
    }

    void theEarliestStopIsAtItstartOrSix() {
        for (const auto& [itstart, stop] : {std::pair(1, 6), {6, 6}, {11, 11}}) {
            QCOMPARE(stopOf(settledHistory(), "indicators",
                            [first = itstart](auto& settings) { settings.itstart = first; }),
                     stop);
        }
    }

    void onlyChosenIndicatorsThatExistHoldTheRuleUp() {
        std::vector<InnerRecord> history = settledHistory();
        for (InnerRecord& record : history) record[Quantity::VarP] = record.inner < 12 ? 0.5 : 0;
        QCOMPARE(stopOf(history, "indicators"), 12);
        QCOMPARE(stopOf(history, "indicators", [](auto& settings) { settings.indicators = {Quantity::VarMx}; }), 6);
        for (InnerRecord& record : history) record[Quantity::PrimalInf] = record[Quantity::VarP] = std::nullopt;
        QCOMPARE(stopOf(history, "indicators"), 6);
        QCOMPARE(stopOf(history, "indicators", [](auto& settings) { settings.indicators = {Quantity::VarP}; }), 20);
    }

    void neighbourhoodAcceptsAnInfeasibilityThatKeepsUpWithMu() {
        std::vector<InnerRecord> history = settledHistory();
        for (InnerRecord& record : history) {
            record[Quantity::PrimalInf] = record[Quantity::Residual];
            record[Quantity::VarP] = 0.5;
        }
        const SolveContext context{.id = {}, .mu = 1, .initialMu = 1e4, .primal = {.initial = 1}, .dual = {}};
        QCOMPARE(stopOf(history, "indicators", {}, context), 20);
        QCOMPARE(stopOf(history, "neighbourhood", {}, context), 10);  // 2^−10 ≤ κ·1e-4
        QCOMPARE(stopOf(history, "neighbourhood", {}, {.id = {}, .primal = {.asked = 1e-3}, .dual = {}}), 14);
        QCOMPARE(stopOf(history, "neighbourhood", {}, {.id = {}, .primal = {.current = 0.05}, .dual = {}}), 8);
    }

    void aNearlyFeasibleStartDoesNotShrinkTheAllowance() {
        std::vector<InnerRecord> history = settledHistory();
        for (InnerRecord& record : history) {
            record[Quantity::PrimalInf] = record[Quantity::Residual];
            record[Quantity::VarP] = 0.5;
        }
        const SolveContext context{
            .id = {}, .mu = 1, .initialMu = 1e4, .primal = {.initial = 1e-12, .scale = 1}, .dual = {}};
        QCOMPARE(stopOf(history, "neighbourhood", {}, context), 10);
        const auto asInOlderStudies = [](auto& settings) { settings.ruleOptions["allowance"] = "initial"; };
        QCOMPARE(stopOf(history, "neighbourhood", asInOlderStudies, context), 20);
    }

    void aRuleAskedAgainGivesTheSameStops() {
        for (const std::string& rule : ruleNames()) {
            const Request request = ruleKind(rule).needsCg
                                        ? Request{"tomography", {{"level", 16}, {"preset", "quick"}}}
                                        : Request{"pde", {{"nc", 3}}};
            const Run run = runToEnd(request.with({{"rule", rule}}), {Detail::PastStop});
            QVERIFY(run.isOptimal());
            for (const SolveTrace& solve : run.solves)
                QCOMPARE(whereItWouldStop(run.settings(), solve.records, solve.context), solve.iterations());
        }
    }

    void energyIsTheFallOfTheQuadraticModel() {
        // From zero, CG's model is −½fᵀΔx, and here f = r_μ/x − r_D.
        struct ModelWatcher final : Observer {
            Detail detail(SolveId id) const override { return id.outer == 3 ? Detail::Indicators : Detail::Totals; }
            void innerIteration(const InnerRecord& record, const Trial& trial) override {
                double fall = 0;
                for (std::size_t j = 0; j < trial.point.x.size(); ++j)
                    fall += (trial.direction.rMu[j] / trial.point.x[j] - trial.residuals.rD[j]) *
                            trial.direction.parts().dx[j] / 2;
                expected.push_back(record.inner * (fall - std::exchange(before, fall)) / fall);
                recorded.push_back(*record[Quantity::Energy]);
            }
            double before = 0;
            Vector expected;
            Vector recorded;
        } watcher;
        const Prepared prepared =
            prepare({"tomography", {{"level", 16}, {"rule", "energy"}, {"energy-share", 0.02}}});
        solve(prepared.instance(), prepared.settings, {.observer = &watcher});
        VERIFY_AT_MOST(relativeError(watcher.recorded, watcher.expected), 1e-9);
        QVERIFY(watcher.expected.size() > 3 && watcher.expected.back() < 0.02 &&
                watcher.expected.rbegin()[1] >= 0.02);
    }

    void lemmaOneHoldsAlongAnIpmIRun() {
        for (const Request& request :
             {Request{"tomography", {{"level", 16}, {"preset", "paper"}}}, Request{"pde", {{"nc", 3}}}}) {
            const Prepared prepared = prepare(request.with({{"rule", "ipm-i"}}));
            LemmaChecker checker(prepared.settings.ipmI);
            QCOMPARE(solve(prepared.instance(), prepared.settings, {.observer = &checker}).summary.verdict.status,
                     Status::Optimal);
            QVERIFY(checker.acceptedByRule > 5);
        }
    }

    void lemmaStepMatchesItsFormula() { QCOMPARE(lemmaStep({}, 5), 0.5 * 0.01 * 0.99 / (25 * 1.0001)); }

    void anEagerRuleStallsInPaperAndIsTightenedInStandard() {
        const Request eager{"tomography", {{"level", 32}, {"eps", 5}, {"rule", "indicators"}}};
        QCOMPARE(runToEnd(eager.with({{"preset", "paper"}})).summary->verdict.status, Status::Stalled);
        const Run standard = runToEnd(eager);
        QVERIFY(standard.isOptimal());
        VERIFY_CONTAINS(standard.summary->verdict.message, "tightened");
        VERIFY_AT_MOST(relativeDifference(standard.summary->last.objective,
                                          runToEnd(eager.with({{"rule", "fixtol"}})).summary->last.objective),
                       2e-8);
    }

    void aStopFromAnotherThreadEndsTheRunAsCancelled() {
        std::stop_source source;
        const Prepared prepared = prepare({"tomography", {{"level", 16}}});
        Run run{prepared.setup};
        const auto take = [&](RunEvent event) {
            run.apply(std::move(event));
            if (run.innerIterations() == 30) std::jthread([&] { source.request_stop(); }).join();
        };
        record(prepared, {Detail::Indicators}, take, source.get_token());
        QCOMPARE(run.summary->verdict.status, Status::Cancelled);
        QCOMPARE(run.summary->last.innerIterations, 30);
        QCOMPARE(run.solution->values.size(), 512);
    }

    void aProblemThatBreaksDownKeepsAFinitePoint() {
        struct Concave final : Problem {
            const QuadraticProgram& program() const override { return qp; }
            QuadraticProgram qp;
        } problem;
        problem.qp.Q = makeSymmetricOperator(1, [](ConstSpan x, Span y) { y[0] = -100 * x[0]; });
        problem.qp.c = {1};
        problem.qp.lower = {0};
        problem.qp.upper = {infinity};
        const Result result = solve(problem, {});
        QCOMPARE(result.summary.verdict.status, Status::NumericalError);
        VERIFY_CONTAINS(result.summary.verdict.message, "non_positive_curvature");
        QVERIFY(std::isfinite(result.point.x[0]));
    }
};

IPMSCOPE_SUITE(RulesTest)

}  // namespace ipmscope::test

#include "rules_test.moc"
