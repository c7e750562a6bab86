#include "core/study/runs/recorder.hpp"
#include "tests/core/differential/random_models.hpp"
#include "tests/support/models.hpp"
#include "tests/support/numerics.hpp"
#include "tests/support/suite.hpp"

namespace ipmscope::test {

class DifferentialTest : public QObject {
    Q_OBJECT

    static int fromEnvironment(const char* name, int fallback) {
        return qEnvironmentVariableIsSet(name) ? qEnvironmentVariableIntValue(name) : fallback;
    }

private slots:
    void theExactSolverKnowsTheExamples() {
        QCOMPARE(solveExactly(exampleModel("bakery.mps")).objective, 712.5);
        QCOMPARE(solveExactly(exampleModel("overbooked.mps")).status, Status::PrimalInfeasible);
        Model model;
        model.Q.emplace_back(0, model.addVariable("x", -6, -infinity, 2), 2);
        QCOMPARE(solveExactly(model).objective, -8.0);
        model.addVariable("y", -1, 0, infinity);
        QCOMPARE(solveExactly(model).status, Status::DualInfeasible);
    }

    void noClaimIsWrongAndNearlyAllAreDecided_data() {
        QTest::addColumn<QString>("rule");
        for (const char* rule : {"neighbourhood", "payoff"}) QTest::newRow(rule) << QString(rule);
    }

    void noClaimIsWrongAndNearlyAllAreDecided() {
        QFETCH(const QString, rule);
        const int count = fromEnvironment("IPMSCOPE_MODELS", 300);
        const int first = fromEnvironment("IPMSCOPE_SEED", 0);
        std::map<Status, int> decided;
        QStringList wrong;
        int undecided = 0;
        double worstError = 0;
        for (int seed = first; seed < first + count; ++seed) {
            const auto [model, answer] = randomModel(static_cast<std::uint64_t>(seed));
            const auto [verdict, last] = *solveModel(model, {{"rule", rule.toStdString()}}).summary;
            if (!isClaim(verdict.status)) {
                ++undecided;
                continue;
            }
            ++decided[answer.status];
            const double error = verdict.status == Status::Optimal && answer.status == Status::Optimal
                                     ? objectiveError(last.objective, answer.objective)
                                     : 0;
            worstError = std::max(worstError, error);
            if (verdict.status != answer.status || !(error <= 1e-6)) wrong << QString::number(seed);
        }
        qInfo("%d optimal, %d infeasible, %d unbounded, %d undecided; %d wrong; worst error %.1e",
              decided[Status::Optimal], decided[Status::PrimalInfeasible], decided[Status::DualInfeasible],
              undecided, static_cast<int>(wrong.size()), worstError);
        QVERIFY2(wrong.isEmpty(), qPrintable("wrong claims for the seeds " + wrong.join(u' ')));
        VERIFY_AT_MOST(undecided, 0.03 * count);
        for (const auto& [status, times] : decided) VERIFY_AT_MOST(0.05 * count, times);
    }
};

IPMSCOPE_SUITE(DifferentialTest)

}  // namespace ipmscope::test

#include "differential_test.moc"
