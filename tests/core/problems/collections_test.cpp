#include "core/io/text_file.hpp"
#include "core/study/runs/recorder.hpp"
#include "core/support/text.hpp"
#include "tests/support/files.hpp"
#include "tests/support/numerics.hpp"
#include "tests/support/suite.hpp"

namespace ipmscope::test {

/// The public LPs and QPs, against their published answers.
class CollectionsTest : public QObject {
    Q_OBJECT

    /// Without the row of headings.
    static std::vector<std::vector<std::string>> rowsOf(const std::string& table) {
        std::vector<std::vector<std::string>> rows;
        forEachLine(readText(publicData(table)), [&](std::string_view line, std::size_t number) {
            const auto cells = split(line, ',');
            if (number > 1) rows.emplace_back(cells.begin(), cells.end());
        });
        return rows;
    }

    static Summary summaryOf(const std::string& file, const Options& options = {}) {
        return *runToEnd(requestFor(publicData(file)).with(options)).summary;
    }

    static void checkCollection(const std::string& folder, const char* method, const char* rule) {
        const auto rows = rowsOf(folder + "optima.csv");
        QVERIFY(rows.size() > 50);
        for (const auto& row : rows) {
            const auto [verdict, last] = summaryOf(folder + row[0], {{"method", method}, {"rule", rule}});
            QVERIFY2(verdict.status == Status::Optimal, (row[0] + ": " + verdict.message).c_str());
            QVERIFY2(objectiveError(last.objective, *parseNumber(row[1])) <= 1e-6, row[0].c_str());
        }
    }

private slots:
    void init() { NEED_PUBLIC_DATA(); }

    void netlibByCg() { checkCollection("netlib/", "cg", "neighbourhood"); }
    void marosMeszarosByMinres() { checkCollection("maros/", "minres", "neighbourhood"); }
    void netlibUnderPayoff() { checkCollection("netlib/", "cg", "payoff"); }
    void marosMeszarosUnderPayoff() { checkCollection("maros/", "minres", "payoff"); }

    void bothByTheDirectMethod() {
        checkCollection("netlib/", "direct", "neighbourhood");
        checkCollection("maros/", "direct", "neighbourhood");
    }

    void infeasibleLpsAreRecognised() {
        const QStringList names = QDir(asText(publicData("netlib-infeasible"))).entryList({"*.mps"});
        QVERIFY(names.size() > 10);
        for (const QString& name : names) {
            QVERIFY2(
                summaryOf("netlib-infeasible/" + name.toStdString()).verdict.status == Status::PrimalInfeasible,
                qPrintable(name));
        }
    }

    void everyDialectGivesItsAnswer() {
        const std::map<std::string, Status> statuses{{"optimal", Status::Optimal},
                                                     {"infeasible", Status::PrimalInfeasible},
                                                     {"unbounded", Status::DualInfeasible}};
        for (const auto& row : rowsOf("mps-dialects/expected.csv")) {
            const std::string file = "mps-dialects/" + row[0];
            if (!statuses.contains(row[1])) {
                VERIFY_CONTAINS(errorOf([&] { summaryOf(file); }), "semi-continuous");
                continue;
            }
            const auto [verdict, last] = summaryOf(file);
            QVERIFY2(verdict.status == statuses.at(row[1]), (row[0] + ": " + verdict.message).c_str());
            if (verdict.status == Status::Optimal)
                QVERIFY2(objectiveError(last.objective, *parseNumber(row[2])) <= 1e-6, row[0].c_str());
        }
    }

    void allThreeMatLayoutsAreRead() {
        for (const auto& [file, optimum] : {std::pair("netlib-mat/lp_afiro.mat", -464.75314286),
                                            {"netlib-mat/lp_blend.mat", -30.812149846},
                                            {"maros-mat/yan/HS21.mat", 0.04},
                                            {"maros-mat/osqp/HS21.mat", -99.96},
                                            {"maros-mat/yan/QPCBOEI2.mat", 8.1719623e6},
                                            {"maros-mat/osqp/QPCBOEI2.mat", 8.1719623e6},
                                            {"maros-mat/yan/CVXQP1_S.mat", 1.1590718e4},
                                            {"maros-mat/osqp/CVXQP1_S.mat", 1.1590718e4}}) {
            const Summary summary = summaryOf(file);
            QVERIFY2(summary.verdict.status == Status::Optimal &&
                         objectiveError(summary.last.objective, optimum) <= 1e-6,
                     file);
        }
    }
};

IPMSCOPE_SUITE(CollectionsTest)

}  // namespace ipmscope::test

#include "collections_test.moc"
