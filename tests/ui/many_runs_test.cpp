#include <QHeaderView>
#include <QScrollBar>

#include "core/study/reports/comparison_tables.hpp"
#include "core/study/runs/recorder.hpp"
#include "core/study/runs/run_size.hpp"
#include "tests/support/driver.hpp"
#include "tests/support/suite.hpp"
#include "ui/panels/run_list.hpp"
#include "ui/views/run_curves.hpp"

namespace ipmscope::test {

class ManyRunsTest : public QObject {
    Q_OBJECT

    static int addRun(Workspace& workspace, const Options& changes, bool select = true) {
        const Request request = Request{"tomography", {{"level", 16}, {"preset", "paper"}}}.with(changes);
        return workspace.add({runToEnd(request, {Detail::Indicators, true, true})}, select);
    }

    /// Ten values of ε out of order, and the two baselines.
    static void addDozen(Workspace& workspace) {
        for (const char* rule : {"fixtol", "vartol"}) addRun(workspace, {{"rule", rule}});
        for (const int k : {5, 2, 9, 1, 7, 3, 10, 4, 8, 6}) addRun(workspace, {{"eps", k / 100.0}});
    }

    static std::size_t distinctStrokes(const PaneModel& pane) {
        std::set<std::pair<Ink, Qt::PenStyle>> strokes;
        for (const Curve& curve : pane.curves) strokes.emplace(curve.stroke.ink, curve.stroke.dash);
        return strokes.size();
    }

private slots:
    void runsThatDifferInOneNumberDarkenInItsOrder() {
        Driver user;
        addDozen(user.workspace());
        addRun(user.workspace(), {{"itstart", 9}, {"eps", 0.5}});
        user.window.turnTo("compare");
        for (const bool dark : {true, false}) {
            user.window.setAppearance(dark, false);
            user.settle();
            const PlotStack& plot = user.plot("compare-plot");
            const std::vector<Curve>& curves = plot.model().panes.at(0).curves;
            QCOMPARE(distinctStrokes(plot.model().panes[0]), 13);
            const auto grey = [&](std::size_t k) { return qGray(Theme(plot).colour(curves[k].stroke.ink).rgb()); };
            for (std::size_t k = 1; k < 10; ++k) {
                VERIFY_CONTAINS(curves[k].name.text, QStringLiteral("ε=%1,").arg(static_cast<double>(k + 1) / 100));
                VERIFY_AT_MOST(grey(k) + 5, grey(k - 1));
            }
            QCOMPARE(curves[10].stroke.ink, Ink::Orange);
            QCOMPARE(curves[11].stroke.ink, Ink::Green);
            QCOMPARE(curves[12].stroke.ink, Ink::Red);
        }
    }

    void noColumnOfTheTotalsIsCutOff() {
        Driver user;
        addDozen(user.workspace());
        user.window.turnTo("compare");
        const auto& table = user.the<QTableView>("totals");
        for (const bool presentation : {false, true}) {
            user.window.setAppearance(false, presentation);
            user.settle();
            QCOMPARE(table.model()->rowCount(), 12);
            VERIFY_AT_MOST(table.horizontalHeader()->length(), table.viewport()->width());
            QCOMPARE(table.viewport()->height() % table.rowHeight(0), 0);
        }
        VERIFY_CONTAINS(user.text("compare-left-out"), "Objective");
        emit user.the<QLabel>("compare-left-out").linkActivated({});
        QCOMPARE(table.horizontalHeader()->hiddenSectionCount(), 0);
        for (int column = 0; column < table.model()->columnCount(); ++column)
            VERIFY_AT_MOST(30,
                           table.model()->headerData(column, Qt::Horizontal, Qt::ToolTipRole).toString().size());
    }

    void aHundredRunsStayAndThoseDrawnAreAllUnlike() {
        Driver user;
        addRun(user.workspace(), {{"rule", "fixtol"}});
        for (int k = 1; k < 100; ++k)
            addRun(user.workspace(), {{"eps", k / 1000.0}, {"itstart", 5 + k}, {"max-outer", 2}});
        user.window.turnTo("compare");
        user.settle();
        QCOMPARE(user.runCount(), 100);
        const PaneModel& pane = user.plot("compare-plot").model().panes.at(0);
        QCOMPARE(distinctStrokes(pane), mostRunsDrawn);
        QCOMPARE(pane.curves.front().stroke.ink, Ink::Orange);
        QVERIFY(user.the("compare-too-many").isVisible());
    }

    void theOldestMakeWayWhenMemoryRunsShort() {
        Workspace workspace;
        const int baseline = addRun(workspace, {{"rule", "fixtol"}});
        const int partner = addRun(workspace, {{"eps", 0.02}});
        const int selected = addRun(workspace, {{"eps", 0.03}});
        workspace.setPartners({partner});
        const int older = addRun(workspace, {{"eps", 0.04}}, false);
        const int newer = addRun(workspace, {{"eps", 0.05}}, false);
        const auto size = [&](int id) { return bytesOf(workspace.find(id)->run); };
        VERIFY_AT_MOST(workspace.find(older)->run.frames.size() * 2 * 16 * 16 * sizeof(float), size(older));

        workspace.setBudget(size(older) + size(newer) - 1);
        const int last = addRun(workspace, {{"eps", 0.06}}, false);
        QCOMPARE(workspace.study().runs.size(), 6);
        QCOMPARE(workspace.find(older)->run.checkpoints.size(), 0);

        workspace.edit(last, [](KeptRun& kept) { kept.pinned = true; });
        workspace.edit(newer, [](KeptRun& kept) { kept.run.checkpoints.clear(); });
        workspace.setBudget(size(newer));
        const int newest = addRun(workspace, {{"eps", 0.07}}, false);
        std::vector<int> ids;
        for (const KeptRun& kept : workspace.study().runs) ids.push_back(kept.id);
        QCOMPARE(ids, (std::vector{baseline, partner, selected, newer, last, newest}));
    }

    void theRunBesideTheImageNeverMakesWay() {
        Driver user;
        const int beside = addRun(user.workspace(), {{"eps", 0.02}});
        addRun(user.workspace(), {{"eps", 0.03}});
        user.settle();
        user.choose("beside", "Run ε=0.02");
        user.settle();
        user.workspace().setBudget(0);
        addRun(user.workspace(), {{"eps", 0.04}});
        QCOMPARE(user.runCount(), 2);
        QCOMPARE(user.workspace().study().runs[0].id, beside);
    }

    void exportsNameTheRuleAndTheListMarksFailures() {
        Driver user;
        addRun(user.workspace(), {{"max-outer", 2}});
        const Study& study = user.workspace().study();
        QCOMPARE(user.the<RunList>().topLevelItem(0)->text(0), "ε=0.01");
        QCOMPARE(user.the<RunList>().topLevelItem(0)->text(1), "✕ failed");
        VERIFY_CONTAINS(user.the<RunList>().topLevelItem(0)->toolTip(1), "Iteration limit");
        VERIFY_CONTAINS(comparisonCsv(compareRuns(study)), "\n\"ε=0.01, indicators\",");
        VERIFY_CONTAINS(comparisonLatex(compareRuns(study)), "0.01, indicators &");
        VERIFY_CONTAINS(tracesCsv(study), "\n\"ε=0.01, indicators\",");
    }
};

IPMSCOPE_SUITE(ManyRunsTest)

}  // namespace ipmscope::test

#include "many_runs_test.moc"
