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

    struct Tally {
        std::map<Status, int> decided;
        /// Their seeds.
        QStringList wrong;
        QStringList undecided;
    };

    static Tally tallyOf(int first, int count, const Options& options,
                         const std::function<KnownModel(std::uint64_t)>& make) {
        Tally tally;
        double worstError = 0;
        for (int seed = first; seed < first + count; ++seed) {
            const auto [model, answer] = make(static_cast<std::uint64_t>(seed));
            const auto [verdict, last] = *solveModel(model, options).summary;
            if (!isClaim(verdict.status)) {
                tally.undecided << QString::number(seed);
                continue;
            }
            ++tally.decided[answer.status];
            const double error = verdict.status == Status::Optimal && answer.status == Status::Optimal
                                     ? objectiveError(last.objective, answer.objective)
                                     : 0;
            worstError = std::max(worstError, error);
            if (verdict.status != answer.status || !(error <= 1e-6)) tally.wrong << QString::number(seed);
        }
        qInfo("%d optimal, %d infeasible, %d unbounded, %d undecided; %d wrong; worst error %.1e",
              tally.decided[Status::Optimal], tally.decided[Status::PrimalInfeasible],
              tally.decided[Status::DualInfeasible], static_cast<int>(tally.undecided.size()),
              static_cast<int>(tally.wrong.size()), worstError);
        return tally;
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
        const Tally tally = tallyOf(first, count, {{"rule", rule.toStdString()}},
                                    [](std::uint64_t seed) { return randomModel(seed); });
        QVERIFY2(tally.wrong.isEmpty(), qPrintable("wrong claims for the seeds " + tally.wrong.join(u' ')));
        VERIFY_AT_MOST(tally.undecided.size(), 0.03 * count);
        for (const auto& [status, times] : tally.decided) VERIFY_AT_MOST(0.05 * count, times);
    }

    void hardKindsAreSolved_data() {
        QTest::addColumn<int>("kind");
        QTest::addColumn<QString>("method");
        for (int kind = 0; const char* name : {"redundant equations", "cancelling constant", "big M"}) {
            for (const char* method : {"", "direct"})
                QTest::addRow("%s %s", name, method) << kind << QString(method);
            ++kind;
        }
    }

    void hardKindsAreSolved() {
        QFETCH(const int, kind);
        QFETCH(const QString, method);
        const int count = fromEnvironment("IPMSCOPE_MODELS", 100);
        const Tally tally =
            tallyOf(fromEnvironment("IPMSCOPE_SEED", 0), count,
                    method.isEmpty() ? Options() : Options{{"method", method.toStdString()}},
                    [&](std::uint64_t seed) { return randomModel(seed, static_cast<HardKind>(kind)); });
        QVERIFY2(tally.wrong.isEmpty(), qPrintable("wrong claims for the seeds " + tally.wrong.join(u' ')));
        QVERIFY2(tally.undecided.size() <= count / 30, qPrintable("undecided: " + tally.undecided.join(u' ')));
    }
};

IPMSCOPE_SUITE(DifferentialTest)

}  // namespace ipmscope::test

#include "differential_test.moc"
