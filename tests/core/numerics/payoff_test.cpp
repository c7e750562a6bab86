#include "core/ipm/inner/gain.hpp"
#include "core/ipm/rules/named_rule.hpp"
#include "core/study/experiments/baselines.hpp"
#include "core/study/runs/hindsight.hpp"
#include "core/study/runs/recorder.hpp"
#include "tests/support/files.hpp"
#include "tests/support/numerics.hpp"
#include "tests/support/suite.hpp"

namespace ipmscope::test {

class PayoffTest : public QObject {
    Q_OBJECT

    /// A feasible point with μ = 1, whose dual infeasibility is allowed a tenth of what is asked, which is 1.
    static inline const SolveContext feasible{
        .id = {1, 0}, .mu = 1, .initialMu = 1, .primal = {}, .dual = {.asked = 10}};

    static InnerRecord trialWith(double mu, double dualInf) {
        InnerRecord record;
        record[Quantity::Mu] = mu;
        record[Quantity::DualInf] = dualInf;
        return record;
    }

    /// Of a solve whose trial points are feasible, so that each gain is −log μ.
    static int stopOf(const std::function<double(int)>& gain, double residual,
                      const SolveContext& context = feasible, double theta = 1) {
        std::vector<InnerRecord> history;
        for (int j = 1; j <= 200; ++j) {
            history.push_back(trialWith(std::exp(-gain(j)), 0));
            history.back().inner = j;
            history.back()[Quantity::Residual] = residual;
            addGain(history, context);
        }
        SolverSettings settings;
        settings.rule = "payoff";
        settings.innerTol = 0;
        settings.ruleOptions["theta"] = std::to_string(theta);
        return whereItWouldStop(settings, history, context).value_or(0);
    }

    static double risingUntilTen(int j) { return std::exp(std::min(j, 10)) / 10'000; }
    static double levellingOff(int j) { return 2 * (1 - std::exp(-j / 5.0)); }

    static std::vector<Request> oneOfEachFamily() {
        const Request bakery = requestFor(projectFile("resources/examples/bakery.mps"));
        return {{"tomography", {{"level", 24}}},
                {"tomography", {{"level", 16}, {"penalty", "tv"}}},
                {"tomography", {{"level", 16}, {"penalty", "tv"}, {"outer-step", "ordinary"}, {"energies", 1}}},
                {"pde", {{"nc", 4}}},
                {"sensing", {{"sparco", 9}}},
                bakery.with({{"preconditioner", "diagonal"}}),
                requestFor(projectFile("resources/examples/nearest.qps"))};
    }

private slots:
    void theGainIsTheLogarithmOfTheFallInMerit() {
        QCOMPARE(gainOf(trialWith(0.1, 0), feasible).value(), std::log(10));
        // (m + i)²/m with m = 0.1 and i = 0.3.
        QCOMPARE(gainOf(trialWith(0.1, 0.3), feasible).value(), -std::log(1.6));
        QVERIFY(!gainOf(trialWith(0, 0), feasible) && !gainOf(trialWith(0.1, 0), {}));
    }

    void aSolveGoesOnWhileItsGainRises() {
        QCOMPARE(stopOf([](int j) { return 1 + 10 * risingUntilTen(j) + 3 * std::min(j, 10); }, 1e-9), 2);
    }

    void aLowerLineADearerUpdateAndTighteningEachLengthenASolve() {
        const int usual = stopOf(levellingOff, 1e-9, feasible, 0.1);
        QVERIFY(stopOf(levellingOff, 1e-9, feasible, 0.01) > usual);
        SolveContext context = feasible;
        context.costOfUpdate = 50;
        QVERIFY(stopOf(levellingOff, 1e-9, context, 0.1) > usual);
        context = feasible;
        context.tightening = 0.1;
        QCOMPARE(stopOf(levellingOff, 1e-9, context), usual);
    }

    void aPredictorThatRestsWithALargeResidualIsNotGivenUp() {
        const auto resting = [](int) { return 0.2; };
        QCOMPARE(stopOf(resting, 1e-9), 2);
        QCOMPARE(stopOf(resting, 0.5), 0);
    }

    void aTinyResidualEndsASolveAtOnceUnlessItsErrorStillCosts() {
        const auto payoffWith = [](double dualInf, int version) {
            InnerRecord record = trialWith(0.1, dualInf);
            record.inner = 1;
            record[Quantity::Residual] = 1e-8;
            record[Quantity::AlphaX] = record[Quantity::AlphaS] = 0.9;
            addGain({&record, 1}, feasible, version);
            return *record[Quantity::Payoff];
        };
        VERIFY_AT_MOST(payoffWith(0, 2), 1e-4);
        VERIFY_AT_MOST(1, payoffWith(0.15, 2));
        // The gain g over 5g/(1 + 6).
        VERIFY_AT_MOST(std::abs(payoffWith(0, 1) - 1.4), 1e-6);
    }

    void aCorrectorIsJudgedOnWhatItAdds() {
        SolveContext corrector = feasible;
        corrector.id.solve = 1;
        corrector.gainBefore = 1;
        QCOMPARE(stopOf([](int) { return 1.0; }, 0.5, corrector), 1);
    }

    void itReachesTheOptimumOfFixtolInEveryFamily() {
        for (const Request& request : oneOfEachFamily()) {
            const Run run = runToEnd(request.with({{"rule", "payoff"}}));
            QVERIFY2(run.isOptimal(), request.family.c_str());
            VERIFY_AT_MOST(relativeDifference(run.summary->last.objective,
                                              runToEnd(request.with({{"rule", "fixtol"}})).summary->last.objective),
                           1e-6);
        }
    }

    void watchingChangesNoStop() {
        for (const Request& request : oneOfEachFamily()) {
            const Request payoff = request.with({{"rule", "payoff"}});
            const OuterRecord unwatched = runToEnd(payoff).summary->last;
            const OuterRecord watched = runToEnd(payoff, {Detail::PastStop}).summary->last;
            QVERIFY(watched.objective == unwatched.objective &&
                    watched.operatorProducts == unwatched.operatorProducts);
        }
    }

    void itBeatsTheSteadyBestOnSmallProblems() {
        for (const Request& request : {Request{"tomography", {{"level", 32}}}, Request{"pde", {{"nc", 4}}}}) {
            const Run run = runToEnd(request.with({{"rule", "payoff"}}));
            QVERIFY(run.summary->last.operatorProducts < tuneBaselines(run.setup).steady->products());
        }
    }

    void givingUpLosersChangesNoBaseline() {
        for (const Request& request : oneOfEachFamily()) {
            const OuterRecord usual = runToEnd(request.with({{"rule", "fixtol"}})).summary->last;
            std::map<std::string, long long> least{{"fixtol", usual.operatorProducts},
                                                   {"vartol", std::numeric_limits<long long>::max()},
                                                   {"steady", usual.operatorProducts}};
            const auto tryOnce = [&](const Options& options) {
                const Run run = runToEnd(request.with(options));
                if (!run.isOptimal()) return;
                const OuterRecord& last = run.summary->last;
                least[options.text("rule")] = std::min(least[options.text("rule")], last.operatorProducts);
                if (last.outer <= 1.3 * usual.outer)
                    least["steady"] = std::min(least["steady"], last.operatorProducts);
            };
            const auto tryWith = [&](const char* rule, const char* option, double value) {
                for (const int limit : {0, 1})
                    tryOnce({{"rule", rule},
                             {option, value},
                             {"residual-ceiling", "off"},
                             {"corrector-max-inner", limit}});
            };
            tryOnce({{"rule", "fixtol"}, {"corrector-max-inner", 1}});
            for (const double tolerance : {0.3, 0.1, 1e-2, 1e-3, 1e-4}) tryWith("fixtol", "inner-tol", tolerance);
            for (const double tol0 : {1.0, 0.1, 1e-2}) tryWith("vartol", "tol0", tol0);

            const TunedBaselines found = tuneBaselines(prepare(request).setup);
            QCOMPARE(found.fixtol->products(), least["fixtol"]);
            QCOMPARE(found.vartol->products(), least["vartol"]);
            QCOMPARE(found.steady->products(), least["steady"]);
        }
    }
};

IPMSCOPE_SUITE(PayoffTest)

}  // namespace ipmscope::test

#include "payoff_test.moc"
