#include <QJsonArray>
#include <QThread>
#include <csignal>

#include "core/io/npy.hpp"
#include "core/study/experiments/reproduction.hpp"
#include "tests/support/shell.hpp"
#include "tests/support/suite.hpp"

namespace ipmscope::test {

class CommandLineTest : public QObject {
    Q_OBJECT

    Finished cli(const QString& arguments) const { return shell(scratch_, "ipmscope-cli " + arguments); }
    QString contents(const std::string& name) const {
        return QString::fromStdString(readBytes(scratch_.path(name)));
    }
    QStringList lines(const std::string& name) const { return contents(name).trimmed().split(u'\n'); }

    /// Times differ from run to run.
    static QStringList withoutSeconds(const QString& table) {
        return table.trimmed().split(u'\n').replaceInStrings(QRegularExpression("^((?:[^,]*,){9})[^,]*"), "\\1");
    }

    Scratch scratch_;

private slots:
    void solvePrintsAndWritesWhatItPromises() {
        const Finished run =
            cli("solve tomography --level=16 --preset paper --json --trace t.csv --solution x.npy");
        QCOMPARE(run.status, 0);
        const QJsonObject json = run.json();
        for (const char* key : {"message", "objective", "outer_iterations", "operator_products",
                                "dual_infeasibility", "mu", "relative_gap", "seconds"}) {
            QVERIFY2(json[key].isDouble() || json[key].isString(), key);
        }
        QCOMPARE(json["status"], "optimal");
        QVERIFY(json["primal_infeasibility"].isNull());
        QCOMPARE(json["settings"]["inner_tol"], 1e-6);
        QCOMPARE(json["settings"]["rule"], "indicators");
        QCOMPARE(json["settings"]["eta"], 0.8 * 811);

        const QStringList trace = lines("t.csv");
        QCOMPARE(trace.front(),
                 "outer,solve,inner,residual,primal_inf,dual_inf,mu,alpha_x,alpha_s,m_x,m_s,var_p,var_d,var_mx,"
                 "var_ms,var_mu,past_stop,stop_reason,tolerance,tolerance_set_by,energy,gain,payoff,"
                 "current_mu,initial_mu,primal_current,primal_initial,primal_scale,primal_asked,"
                 "dual_current,dual_initial,dual_scale,dual_asked,tightening,residual_ceiling,gain_before,cost_of_"
                 "update,ritz_min,ritz_max,fall,rhs_norm,objective");
        QCOMPARE(trace.size() - 1, json["inner_iterations"].toInt());
        QVERIFY(trace[1].startsWith("1,0,1,") && trace[1].contains(",,,,,,0,,1e-06,inner-tol,1,"));
        QVERIFY(!trace.filter(",0,indicators").isEmpty());
        QCOMPARE(parseNpy(readBytes(scratch_.path("x.npy"))).shape, (std::vector<std::size_t>{2, 16, 16}));
    }

    void pastStopAddsRowsAndChangesNoOthers() {
        QCOMPARE(
            cli("solve pde --nc 3 --trace plain.csv && ipmscope-cli solve pde --nc 3 --past-stop --trace more.csv")
                .status,
            0);
        QStringList more = lines("more.csv");
        QVERIFY(more.removeIf([](const QString& row) { return row.section(u',', 16, 16) == "1"; }) > 20);
        QCOMPARE(more, lines("plain.csv"));
    }

    void theResidualCeilingIsShownAndCanBeTurnedOff() {
        const QString solve =
            "solve $examples/bakery.mps --rule fixtol --inner-tol 0.5 --preconditioner diagonal "
            "--max-outer 4 --json --trace t.csv";
        const Finished on = cli(solve);
        VERIFY_CONTAINS(on.err, "The residual ceiling lowered the inner tolerance");
        QVERIFY(on.json()["solves_under_ceiling"].toInt() > 0 &&
                on.json()["least_inner_tolerance"].toDouble() < 0.5);
        QVERIFY(lines("t.csv").back().contains(",ceiling,"));

        const Finished off = cli(solve + " --residual-ceiling off");
        QVERIFY(!off.err.contains("ceiling") && off.json()["solves_under_ceiling"] == 0);
        QVERIFY(off.json()["inner_iterations"].toInt() < on.json()["inner_iterations"].toInt());
        for (const QString& row : lines("t.csv").mid(1)) {
            QVERIFY2(row.contains(",0.5,inner-tol,"), qPrintable(row));
            QCOMPARE(row.contains(",residual,"), row.section(u',', 3, 3).toDouble() <= 0.5);
        }
    }

    void threadsFollowTheSchedulersWishes() {
#ifdef __SANITIZE_THREAD__
        QSKIP("this build has no OpenMP");
#endif
        if (QThread::idealThreadCount() < 2) QSKIP("there is only one core");
        // OpenMP itself tells the size of each team, LLVM's on standard output.
        const auto usesASecondThread = [&](const QString& prefix) {
            return shell(scratch_,
                         "unset OMP_NUM_THREADS; export OMP_DISPLAY_AFFINITY=true OMP_AFFINITY_FORMAT='team of "
                         "%N'; " +
                             prefix + " ipmscope-cli solve tomography --level 128 --max-outer 1 >&2")
                .err.contains(QRegularExpression(R"(team of (?!1\b))"));
        };
        QVERIFY(usesASecondThread(""));
        QVERIFY(!usesASecondThread("OMP_NUM_THREADS=1"));
        QVERIFY(!usesASecondThread("taskset -c $(taskset -cp $$ | grep -oP ': \\K[0-9]+')"));
    }

    void helpForAProblemHasOnlyItsOptions() {
        const QString all = cli("solve --help").out;
        for (const char* flag : {"--nc", "--level", "--sinogram", "--sparco", "--edit"}) VERIFY_CONTAINS(all, flag);
        for (const QString arguments : {"solve pde --help", "sweep --help pde"}) {
            // Versions of CLI11 break the lines at different places.
            const QString help = cli(arguments).out.simplified();
            QVERIFY(help.contains("--nc") && help.contains("--rule") && !help.contains("--level"));
            VERIFY_CONTAINS(help, "paper|chebyshev|adaptive");
            VERIFY_CONTAINS(help, "relative residual. [1e-08]");
        }
        const QString ofFile = cli("solve $examples/bakery.mps --help").out;
        QVERIFY(ofFile.contains("--edit") && !ofFile.contains("--nc") && !ofFile.contains("coarse"));
        VERIFY_CONTAINS(cli("solve $examples/nearest.qps --help").out.simplified(), "exact IPM. [minres]");
        VERIFY_CONTAINS(cli("solve pde --rule ipm-i --help").out.simplified(), "outer iterations. [1000]");
    }

    void showRepeatsWhatSolveSaid() {
        const Finished solved =
            cli("solve $examples/bakery.mps --json --save s.h5 --trace a.csv --solution named.csv");
        const Finished shown = cli("show s.h5 --json --trace b.csv");
        QCOMPARE(shown.status, 0);
        QCOMPARE(shown.out, solved.out);
        QCOMPARE(contents("b.csv"), contents("a.csv"));
        QVERIFY(lines("named.csv").at(3).startsWith("cakes,"));
    }

    void aRunWithoutAnOptimumExitsWithOne() {
        QCOMPARE(cli("solve tomography --level 16 --max-outer 2").status, 1);
        const Finished infeasible = cli("solve $examples/overbooked.mps --json");
        QCOMPARE(infeasible.status, 1);
        QCOMPARE(infeasible.json()["status"], "primal_infeasible");
        VERIFY_CONTAINS(cli("solve $examples/overbooked.mps").out, "the last iterate, which is not a solution");
    }

    void badInputExitsWithTwoAndNamesItsCause() {
        scratch_.write("empty.mps", "");
        scratch_.write("table.csv", "1,2\n3,4\n");
        scratch_.write("own.mps", readBytes(projectFile("resources/examples/bakery.mps")));
        const QList<std::pair<QString, QString>> cases{
            {"", "name a command"},
            {"solve", "name a PROBLEM"},
            {"solve nothing", "nothing: there is no such file"},
            {"solve .", "folder"},
            {"solve empty.mps", "empty.mps: the file is empty"},
            {"solve table.csv", "scan --sinogram"},
            {"solve tomography --level 2000", "--level is '2000'"},
            {"solve tomography --eps nan", "--eps"},
            {"solve tomography --eps 0,1", "without commas"},
            {"solve tomography --nc 4", "--nc is not an option"},
            {"solve tomography --wat 1", "--wat"},
            {"solve pde --rule best", "one of indicators"},
            {"solve pde --indicators p,q", "--indicators"},
            {"solve pde --control-min 50", "below --control-max"},
            {"solve sensing --sparco 5", "one of 6, 9"},
            {"solve pde --trace no/such/t.csv", "cannot write no/such/t.csv"},
            {"solve pde --nc 3 --trace /dev/full", "No space left"},
            {"solve pde --nc 3 > /dev/full", "standard output"},
            {"solve pde --solution x.tif", "not an image"},
            {"solve own.mps --save own.mps", "will not write over"},
            {"show table.csv", "table.csv: this is not an HDF5 file"},
            {"sweep pde --eps 0.1,,2", "an empty place"},
            {"sweep pde --eps 0.1 --seeds 1", "has no seed"},
            {"tune pde --rule fixtol", "no option to search"},
            {"reproduce all", "FAMILY"}};
        for (const auto& [arguments, cause] : cases) {
            const Finished run = cli(arguments);
            QVERIFY2(run.status == 2, qPrintable(arguments));
            VERIFY_CONTAINS(run.err, cause);
        }
    }

    void pastTheMemoryAtHandTheAnswerIsARefusal() {
#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
        QSKIP("sanitizers need more address space than this leaves");
#endif
        const Finished run =
            shell(scratch_, "ulimit -v 2000000; ipmscope-cli solve tomography --level 1024 --angles 20000");
        QCOMPARE(run.status, 2);
        VERIFY_CONTAINS(run.err, "level 1024 with 20000 angles needs about");
    }

    void ctrlCEndsAsCancelledAndStillWritesTheTrace() {
        QProcess process;
        startShell(process, scratch_,
                   "exec ipmscope-cli solve tomography --level 128 --preset paper --rule fixtol --json --trace "
                   "so-far.csv");
        process.setReadChannel(QProcess::StandardError);
        for (QString progress; !progress.contains("\n    1 ") && process.waitForReadyRead(120'000);)
            progress += process.readAllStandardError();
        kill(static_cast<pid_t>(process.processId()), SIGINT);
        const Finished run = waitFor(process);
        QCOMPARE(run.status, 1);
        QCOMPARE(run.json()["status"], "cancelled");
        QCOMPARE(lines("so-far.csv").size() - 1, run.json()["inner_iterations"].toInt());
    }

    void jobsRunByGnuParallelGatherIntoTheSameSweep() {
        const QString sweep = "sweep tomography --level 16 --eps 0.01,0.1 --itstart 5,9 --seeds 1,2";
        const Finished together = cli(sweep);
        QCOMPARE(withoutSeconds(together.out).size(), 9);
        QCOMPARE(cli(sweep + " --print-jobs --jobs-dir \"it's \\$here\" | HOME=. parallel --will-cite").status, 0);
        QCOMPARE(withoutSeconds(cli("sweep --gather \"it's \\$here\"").out), withoutSeconds(together.out));
        QCOMPARE(cli("solve tomography --level 17 --save odd.h5").status, 0);
        VERIFY_CONTAINS(cli("sweep --gather \"it's \\$here\" odd.h5").err, "--level differs");
    }

    void tunePrintsItsEvidence() {
        const QJsonObject json = cli("tune pde --nc 3 --json").json();
        QVERIFY(json["eps"].toDouble() > 0 && json["itstart"].toInt() > 0);
        VERIFY_AT_MOST(32, json["cells"].toArray().size());
        QCOMPARE(json["grid_extended"].toBool(), json["cells"].toArray().size() > 32);
        QVERIFY(json["confirmation"].isNull());
        VERIFY_CONTAINS(json["message"].toString(), "no seeds");
    }

    void thetaIsSweptThroughJobsToo() {
        const QString sweep = "sweep pde --nc 3 --rule payoff --theta 0.1,3";
        const Finished together = cli(sweep);
        VERIFY_CONTAINS(together.out.section(u'\n', 0, 0), "theta");
        QCOMPARE(cli(sweep + " --print-jobs --jobs-dir thetas | bash").status, 0);
        QCOMPARE(withoutSeconds(cli("sweep --gather thetas").out), withoutSeconds(together.out));
        VERIFY_CONTAINS(cli("sweep pde --nc 3 --theta 1,2").err, "try --rule payoff");
    }

    void anyOptionIsSweptWithAColumnOfItsOwn() {
        const QString sweep = "sweep tomography --energies 1 --vary level=16,20 --vary preset=paper,quick";
        const QStringList rows = withoutSeconds(cli(sweep).out);
        QVERIFY(rows.size() == 5 && rows[0].endsWith(",level,preset,l2_error"));
        const QJsonObject alone = cli("solve tomography --energies 1 --level 20 --preset quick --json").json();
        const QStringList last = rows[4].split(u',');
        QVERIFY(last[0] == "energy" && last[6].toInt() == alone["inner_iterations"].toInt() && last[10] == "20" &&
                last[11] == "quick");
        QCOMPARE(last[12].toDouble(), alone["quality"][0]["value"].toDouble());
        QCOMPARE(cli(sweep + " --print-jobs --jobs-dir levels | bash").status, 0);
        QCOMPARE(withoutSeconds(cli("sweep --gather levels").out), rows);
    }

    void formulasAreSweptAndARefusedCellStopsNothing() {
        const QString formulas =
            "sweep pde --nc 3 --vary 'stop-when=max(var_d, var_mx) < a, inner / 2 >= 9' --a 0.1,1";
        const QString table = cli(formulas).out;
        QVERIFY(table.count("\nformula,") == 4 && table.count("\"max(var_d, var_mx) < a\"") == 2);
        QCOMPARE(cli(formulas + " --print-jobs --jobs-dir formulas | bash").status, 0);
        QCOMPARE(cli("sweep --gather formulas").out.count(",optimal,"), 4);
        const Finished rules = cli("sweep pde --nc 3 --vary rule=energy,payoff");
        QVERIFY(rules.out.contains(",input_error,") && rules.out.contains(",optimal,") &&
                rules.err.contains("needs CG"));
    }

    void aTunedBaselineIsTheRunThatItsOptionsGive() {
        const QJsonObject tuned = cli("tune pde --nc 3 --rule payoff --baselines --json").json();
        QVERIFY(tuned["theta"].toDouble() > 0);
        const QJsonValue vartol = tuned["baselines"]["vartol"];
        const QString command =
            "solve pde --nc 3 --json --rule vartol --residual-ceiling off --tol0 %1 --corrector-max-inner %2";
        QCOMPARE(cli(command.arg(vartol["options"]["tol0"].toDouble())
                         .arg(vartol["options"]["corrector_max_inner"].toInt()))
                     .json()["operator_products"]
                     .toInt(),
                 vartol["operator_products"].toInt());
    }

    void aCopiedCommandSurvivesAnyFileName() {
        const std::string name = "-a b'$(touch hit)\n;.mps";
        scratch_.write(name, readBytes(projectFile("resources/examples/bakery.mps")));
        const Finished run =
            shell(scratch_, QString::fromStdString(
                                commandLine({"model", {{"file", name}, {"edit", "c1=-1"}, {"past-stop", true}}})) +
                                " --json");
        QCOMPARE(run.json().value("settings")["edit"], "c1=-1");
        QCOMPARE(run.json().value("settings")["past_stop"], true);
        QVERIFY(!QFile::exists(QString::fromStdString(scratch_.path("hit"))));
    }

    void aReproductionShowsThePapersFiguresBesideOurs() {
        std::vector<Experiment> experiments = planReproduction("pde", false);
        QVERIFY(planReproduction("pde", true).size() > experiments.size());
        for (Experiment& experiment : std::span(experiments).first(5)) runExperiment(experiment);
        const QString tables = QString::fromStdString(reproductionTables(experiments));
        VERIFY_CONTAINS(tables, "| fixtol | vartol | as printed | mx,ms only | neighbourhood |");
        VERIFY_CONTAINS(tables, "(10/747)");
        QCOMPARE(experiments[0].ours->inner,
                 cli("solve pde --preset paper --rule fixtol --json").json()["inner_iterations"].toDouble());
        QCOMPARE(QString::fromStdString(reproductionCsv(experiments)).count(u'\n'), 6);
    }
};

IPMSCOPE_SUITE(CommandLineTest)

}  // namespace ipmscope::test

#include "command_line_test.moc"
