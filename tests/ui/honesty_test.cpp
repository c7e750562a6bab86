#include <QLineSeries>

#include "tests/support/driver.hpp"
#include "tests/support/files.hpp"
#include "tests/support/suite.hpp"
#include "ui/plots/plot_geometry.hpp"

namespace ipmscope::test {

/// What is shown is what happened.
class HonestyTest : public QObject {
    Q_OBJECT

private slots:
    void aCurveThatLeavesItsAxisIsNotDrawnAlongTheEdge() {
        const Curve curve{"", {}, {{0, 1}, {1, 1e-2}, {2, 1e-6}, {3, 0}, {4, 1e-6}, {5, 1e-2}, {6, 1e2}, {7, 1e3}}};
        const std::vector<QList<QPointF>> expected{{{0, 0}, {1, -2}, {1.5, -4}}, {{4.5, -4}, {5, -2}, {5.75, 1}}};
        QCOMPARE(visibleLines(curve, true, {0, 7}, {-4, 1}, 100), expected);
        QCOMPARE(departures(curve, true, {0, 7}, {-4, 1}), (std::vector<QPointF>{{2, -4}, {6, 1}}));
    }

    void noChartDrawsAPlateauOnItsFloor() {
        PlotStack plot("floor", "floor");
        PlotModel model;
        model.xRange = {0, 40};
        PaneModel& pane = model.panes.emplace_back();
        pane.id = "falling";
        pane.logarithmic = true;
        pane.yRange = Range{1e-6, 1};
        pane.curves.push_back({"residual", {}});
        for (int k = 0; k <= 40; ++k) pane.curves[0].points.emplace_back(k, std::pow(0.3, k));
        plot.resize(600, 300);
        plot.show();
        plot.setModel(model);
        QVERIFY(QTest::qWaitForWindowExposed(&plot));
        const PlotPane& drawn = *plot.pane("falling");
        double furthest = 0;
        for (QAbstractSeries* series : drawn.chart()->series()) {
            for (const QPointF point : static_cast<const QLineSeries*>(series)->points())
                furthest = std::max(furthest, drawn.mapping().xAt(drawn.chart()->mapToPosition(point, series).x()));
        }
        VERIFY_AT_MOST(std::abs(furthest + 6 / std::log10(0.3)), 1e-9);
    }

    void theToleranceInForceIsDrawnWithWhatSetIt() {
        Driver user(requestFor(projectFile("resources/examples/bakery.mps"))
                        .with({{"rule", "fixtol"}, {"inner-tol", 0.5}, {"preconditioner", "diagonal"}}));
        const SolveTrace last = user.run().solves.back();
        user.window.workbench().workspace.chooseSolve(last.context.id);
        user.settle();
        const auto level = [&] { return user.plot("inner-plot").model().panes.at(0).levels.at(0); };
        VERIFY_CONTAINS(level().label.text, "set by the residual ceiling in place of 0.5");
        QCOMPARE(level().at, last.context.residualCeiling);
        user.choose("residual-ceiling-input", "off");
        user.settle();
        user.window.workbench().workspace.chooseSolve({1, 0});
        user.settle();
        QCOMPARE(level().at, 0.5);
    }

    void aRestartIsMarkedAsOne() {
        Driver user(requestFor(projectFile("resources/examples/overbooked.mps")));
        user.window.turnTo("outer");
        user.settle();
        const auto labelOf = [](const Guide& mark) { return mark.label.text; };
        QVERIFY(user.run().summary->last.restarts > 0);
        QCOMPARE(std::ranges::count(user.plot("outer-plot").model().marks, "restarted", labelOf),
                 user.run().summary->last.restarts);
    }

    void compareWarnsOfRunsThatAreNotAlike() {
        Driver user({"pde", {{"nc", 3}}});
        user.trigger("baselines");
        user.window.turnTo("compare");
        user.settle();
        QVERIFY(!user.the("compare-warnings").isVisible());
        user.enter("tol", "1e-3");
        user.settle();
        VERIFY_CONTAINS(user.the("compare-warnings").toolTip(), "in more than its rule (tol)");
        VERIFY_CONTAINS(user.the("compare-warnings").toolTip(), "ended less accurately");
        QVERIFY(user.the("compare-warnings").isVisible());
    }
};

IPMSCOPE_SUITE(HonestyTest)

}  // namespace ipmscope::test

#include "honesty_test.moc"
