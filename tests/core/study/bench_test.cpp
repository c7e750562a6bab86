#include <QJsonArray>
#include "core/study/benches/bench_jobs.hpp"
#include "core/study/benches/bench_report.hpp"
#include "core/study/benches/problem_set.hpp"
#include "core/study/runs/recorder.hpp"
#include "core/study/storage/study_file.hpp"
#include "tests/support/shell.hpp"
#include "tests/support/suite.hpp"

namespace ipmscope::test {

class BenchTest : public QObject {
    Q_OBJECT

    Finished cli(const QString& arguments) const { return shell(scratch_, "ipmscope-cli " + arguments); }

    /// The columns up to `operator_products`.
    static QStringList counts(const QString& table) {
        QStringList rows = table.trimmed().split(u'\n');
        for (QString& row : rows) row = row.section(u',', 0, 6);
        return rows;
    }

    /// Two settings on three problems, with these products; 0 is a failure.
    static Bench benchWith(const std::array<int, 6>& products) {
        Bench bench = planBench({{"p", "pde"}, {"q", "pde"}, {"r", "pde"}}, {{"one"}, {"two"}});
        for (std::size_t cell = 0; cell < products.size(); ++cell) {
            Summary& summary = bench.cells[cell].emplace().summary;
            summary.verdict.status = products.at(cell) > 0 ? Status::Optimal : Status::Stalled;
            summary.last.operatorProducts = products.at(cell);
        }
        return bench;
    }

    const QString settings_ =
        " --setting 'plain=--rule fixtol' --setting \"mine=--stop-when 'inner >= 4 && max(residual, 0) < a / "
        "1e3'\"";
    Scratch scratch_;

private slots:
    void initTestCase() {
        QCOMPARE(shell(scratch_,
                       "mkdir set && cp $examples/bakery.mps set && gzip < $examples/polygon.mps > set/polygon")
                     .status,
                 0);
        scratch_.write("set/broken.mps", "ROWS\n N cost\nCOLUMNS\n x nowhere 1\n");
        scratch_.write("set/README.txt", "Two LPs.\n");
        scratch_.write(
            "list.txt",
            "# Mine\r\npde --nc 3   # small\r\n\r\nset\\bakery.mps --preconditioner diagonal\r\nset/gone.mps\r\n");
    }

    void eachProblemAndSettingHasItsRowAndNoFaultStopsTheRest() {
        const Finished run = cli("bench set list.txt --csv rows.csv --save bench.h5" + settings_);
        QCOMPARE(run.status, 0);
        VERIFY_CONTAINS(run.err, "README.txt");
        VERIFY_CONTAINS(run.out, "| plain | 2 input_error | 4 of 6 |");
        const QStringList rows = counts(asText(readBytes(scratch_.path("rows.csv"))));
        QCOMPARE(rows.size(), 13);
        QCOMPARE(rows[3], "broken.mps,plain,input_error,0,,,");
        const OuterRecord alone =
            runToEnd({"pde", {{"nc", 3}, {"stop-when", "inner >= 4 && max(residual, 0) < a / 1e3"}}}).summary->last;
        QCOMPARE(rows[8], QStringLiteral("pde --nc 3,mine,optimal,1,%1,%2,%3")
                              .arg(alone.outer)
                              .arg(alone.innerIterations)
                              .arg(alone.operatorProducts));
        QCOMPARE(benchCsv(loadStudy(scratch_.path("bench.h5")).benches.at(0)),
                 readBytes(scratch_.path("rows.csv")));
        QVERIFY(!QFile::exists(asText(scratch_.path("rows.csv.runs"))));
    }

    void jobsGatherIntoTheSameRowsAndTheMissingAreNamed() {
        const QStringList direct = counts(cli("bench set" + settings_).out);
        QCOMPARE(cli("bench set --print-jobs --jobs-dir \"it's here\"" + settings_ + " | sed 2d | bash").status, 0);
        VERIFY_CONTAINS(cli("bench --gather \"it's here\"").err, "missing: bakery.mps, mine");
        const Finished rest = cli("bench set --print-jobs --jobs-dir \"it's here\"" + settings_);
        QCOMPARE(rest.out.count(u'\n'), 1);
        QCOMPARE(shell(scratch_, rest.out).status, 0);
        QCOMPARE(counts(cli("bench --gather \"it's here\"").out), direct);
    }

    void aRunThatIsOutOfTimeSaysSo() {
        VERIFY_CONTAINS(cli("bench tomography --level 256 --preset paper --time-limit 0.01").out,
                        "tomography,default,time_limit,0");
    }

    void aKnownOptimumIsHeldAgainstTheRun() {
        scratch_.write("optima.csv", "Objective;File\n712,5;bakery.mps\n1;polygon\n");
        VERIFY_CONTAINS(cli("bench set/bakery.mps set/polygon --optima optima.csv").err,
                        "| default | 1 wrong_objective | 1 of 2 |");
    }

    void aKnownOptimumIsHeldAgainstARunOfNoSteps() {
        scratch_.write("fixed.mps",
                       "NAME F\nROWS\n N obj\n E r\nCOLUMNS\n x obj 2 r 1\nRHS\n rhs r 3\n"
                       "BOUNDS\n FX b x 3\nENDATA\n");
        scratch_.write("optima.csv", "file,objective\nfixed.mps,100\n");
        VERIFY_CONTAINS(cli("bench fixed.mps --optima optima.csv").out, "default,wrong_objective,0,0,");
        scratch_.write("optima.csv", "file,objective\nfixed.mps,6\n");
        VERIFY_CONTAINS(cli("bench fixed.mps --optima optima.csv").out, "default,optimal,1,0,");
    }

    void theBaselinesAreThoseOfTune() {
        const QJsonObject tuned = cli("tune pde --nc 3 --rule fixtol --baselines --json").json();
        const QJsonValue steady = tuned["baselines"]["steady"];
        const QString row = counts(cli("bench pde --nc 3 --baselines --setting 'p=--rule payoff'").out).at(1);
        QVERIFY(row.startsWith("pde,steady best,optimal") &&
                row.section(u',', 6).toInt() == steady["operator_products"].toInt());
    }

    void profilesAndMeansAreDolanAndMores() {
        const Bench bench = benchWith({10, 40, 90, 10, 0, 7});
        const Profiles profiles = profilesOf(bench, Cost::Products);
        const auto ratios = [&](std::size_t setting) {
            Vector found;
            for (const ProfileStep& step : profiles.steps[setting]) found.push_back(step.ratio);
            return found;
        };
        QVERIFY(profiles.problems == 3 && ratios(0) == (Vector{1, 9}) && ratios(1) == (Vector{1, 1, 4}));
        VERIFY_CONTAINS(summaryText(bench), "| one | 1 stalled | 2 of 3 | 30.0 |");
        VERIFY_CONTAINS(summaryText(bench), "| two | none | 3 of 3 | 20.0 (0.67) |");
    }

    void tuneConfirmsOnProblemsThatItHeldOut() {
        scratch_.write("pdes.txt", "pde --beta 1e-3\npde --beta 1e-4\npde --beta 1e-5\npde --beta 1e-6\n");
        const QJsonObject json = cli("tune pdes.txt --nc 3 --rule payoff --theta 0.001 --json").json();
        QCOMPARE(json["confirmation"]["problems"].toArray(), (QJsonArray{"pde --beta 1e-4", "pde --beta 1e-6"}));
        double ratio = 1;
        for (const double beta : {1e-4, 1e-6}) {
            const auto work = [&](double theta) {
                return static_cast<double>(
                    runToEnd({"pde", {{"nc", 3}, {"beta", beta}, {"rule", "payoff"}, {"theta", theta}}})
                        .summary->last.operatorProducts);
            };
            ratio *= std::sqrt(work(json["advised"]["theta"].toDouble()) / work(0.001));
        }
        QVERIFY(ratio < 0.9);
        QCOMPARE(json["confirmation"]["saving"].toDouble(), 1 - ratio);
    }

    void badInputIsRefusedBeforeAnyRun() {
        scratch_.write("faulty.txt", "pde\npde --ncc 3\n");
        for (const auto& [arguments, cause] : {std::pair("set --setting '--rule fixtol'", "NAME=OPTIONS"),
                                               {"set --setting 'a=--rul fixtol'", "nearest is --rule"},
                                               {"set --setting 'a=--eps x'", "--eps is 'x'"},
                                               {"set --setting a= --setting a=", "two settings"},
                                               {"faulty.txt", "faulty.txt: line 2"},
                                               {"list.txt --csv list.txt", "input file"},
                                               {"set --csv set/bakery.mps", "input file"},
                                               {"set --time-limit 0", "--time-limit"},
                                               {"--gather set", "no plan"},
                                               {"", "name a PROBLEM"}}) {
            const Finished refused = cli(QStringLiteral("bench ") + arguments);
            QVERIFY2(refused.status == 2 && refused.err.contains(cause) && !refused.err.contains("[1/"),
                     qPrintable(refused.err));
        }
    }
};

IPMSCOPE_SUITE(BenchTest)

}  // namespace ipmscope::test

#include "bench_test.moc"
