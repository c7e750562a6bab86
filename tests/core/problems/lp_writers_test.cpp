#include <QDir>

#include "core/io/models/lp/lp.hpp"
#include "core/io/models/lp/lp_writer.hpp"
#include "core/io/models/mps.hpp"
#include "core/io/text_file.hpp"
#include "core/study/runs/recorder.hpp"
#include "tests/support/numerics.hpp"
#include "tests/support/shell.hpp"
#include "tests/support/suite.hpp"

namespace ipmscope::test {

/// LP files from other programs, against their optima.
class LpWritersTest : public QObject {
    Q_OBJECT

    static double optimumOf(const Request& request) {
        const Run run = runToEnd(request);
        return run.isOptimal() ? run.summary->last.objective : std::nan("");
    }

    static QFileInfoList filesIn(const char* folder, const QStringList& patterns) {
        return QDir(QString::fromStdString(publicData(folder))).entryInfoList(patterns, QDir::Files);
    }

private slots:
    void netlibAsGlpkWritesIt() {
        NEED_PUBLIC_DATA();
        const Scratch scratch;
        const QFileInfoList files = filesIn("netlib", {"*.mps", "*.mps.gz"});
        QVERIFY(files.size() > 50);
        for (const QFileInfo& file : files) {
            const Finished written =
                shell(scratch, "gzip -dcf '" + file.filePath() +
                                   "' | grep . >in.mps && glpsol --check --wlp out.lp --mps in.mps");
            QVERIFY2(written.status == 0, qPrintable(file.fileName() + written.out + written.err));
            // Where it has dropped the blanks that told two names apart, its file holds another problem.
            if (shell(scratch, "glpsol --check --lp out.lp").out.contains("multiple use of variable")) {
                VERIFY_CONTAINS(parseLp(readText(scratch.path("out.lp"))).notices.at(0), "appears twice");
                continue;
            }
            // GLPK takes the objective's right-hand side in MPS with the other sign.
            const double constant = parseMps(readText(scratch.path("in.mps"))).constant;
            const double expected = optimumOf(requestFor(scratch.path("in.mps"))) - 2 * constant;
            QVERIFY2(objectiveError(optimumOf(requestFor(scratch.path("out.lp"))), expected) <= 1e-6,
                     qPrintable(file.fileName()));
        }
    }

    void quadraticProgramsAsWeWriteThem() {
        NEED_PUBLIC_DATA();
        const QFileInfoList files = filesIn("maros", {"HS*.QPS", "DUALC*.QPS", "QAFIRO.QPS", "CVXQP*_S.QPS"});
        QVERIFY(files.size() > 8);
        for (const QFileInfo& file : files) {
            const std::string path = file.filePath().toStdString();
            const double typed = optimumOf({"model", {{"lp", lpText(parseMps(readText(path)))}}});
            QVERIFY2(objectiveError(typed, optimumOf(requestFor(path))) <= 1e-6, path.c_str());
        }
    }

    void aModelAsPulpWritesIt() {
        const Scratch scratch;
        scratch.write("make.py",
                      "from pulp import *\n"
                      "p = LpProblem('plan', LpMaximize)\n"
                      "x = LpVariable.dicts('x', [(1, 'a'), (2, 'b')], 0, 4)\n"
                      "y, k = LpVariable('y'), LpVariable('k', cat='Binary')\n"
                      "p += 3 * x[1, 'a'] + 2 * x[2, 'b'] - y + k\n"
                      "p += lpSum(x.values()) <= 5, 'all of it'\n"
                      "p += y - x[2, 'b'] == -3.5\n"
                      "p.writeLP('plan.lp')\n");
        const Finished written = shell(scratch, "python make.py");
        QVERIFY2(written.status == 0, qPrintable(written.err));
        // x = (4, 1), y = −2.5 and k = 1.
        VERIFY_AT_MOST(std::abs(optimumOf(requestFor(scratch.path("plan.lp"))) - 17.5), 1e-6);
    }
};

IPMSCOPE_SUITE(LpWritersTest)

}  // namespace ipmscope::test

#include "lp_writers_test.moc"
