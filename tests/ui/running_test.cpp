#include <QLineSeries>
#include <QSlider>
#include <QToolButton>

#include "core/study/runs/recorder.hpp"
#include "tests/support/driver.hpp"
#include "tests/support/files.hpp"
#include "tests/support/suite.hpp"

namespace ipmscope::test {

class RunningTest : public QObject {
    Q_OBJECT

    static void stepAndWait(Driver& user, Qt::Key key) {
        user.press(key);
        Driver::waitUntil([&] { return user.window.workbench().runs.isPaused(); }, "the step");
        QTest::qWait(60);
    }

    /// At one inner iteration a second, the run is sure to be under way.
    static void startSlowRun(Driver& user) {
        QTest::keyClick(&user.the("pace"), Qt::Key_Home);
        user.press(Qt::Key_F5);
        Driver::waitUntil([&] { return user.window.workbench().runs.liveRun() != nullptr; }, "the run");
    }

    /// Reads the chart's own series back. A curve has one for each piece of its line and one for its dots, in an
    /// order that depends on what the pane showed before.
    static void checkDrawn(const PlotPane& pane, const QString& name, const SolveTrace& solve, Quantity quantity) {
        QList<QPointF> drawn;
        for (QAbstractSeries* series : pane.chart()->series()) {
            const auto* line = qobject_cast<QLineSeries*>(series);
            if (line == nullptr || line->name() != name || line->pen().style() == Qt::NoPen) continue;
            for (const QPointF point : line->points()) drawn << pane.chart()->mapToPosition(point, series);
        }
        for (const InnerRecord& record : solve.records) {
            const QPointF expected = Driver::placeOf(pane, record.inner, *record[quantity]);
            const auto isThere = [&](QPointF point) { return QLineF(point, expected).length() < 0.01; };
            QVERIFY2(std::ranges::any_of(drawn, isThere),
                     qPrintable(QString("%1 of iteration %2 is not at ").arg(name).arg(record.inner) +
                                QDebug::toString(expected) + " in " + QDebug::toString(drawn)));
        }
    }

private slots:
    void itOpensOnThePapersProblemAndShowsTheAnswerUnasked() {
        Driver user(MainWindow::firstRequest());
        QCOMPARE(user.run().setup.inForce.integer("level"), 64);
        VERIFY_CONTAINS(user.text("status"), "% fewer than fixtol");
        VERIFY_CONTAINS(user.text("solve-heading"), "stopped early");
        VERIFY_CONTAINS(user.text("stop-reason"), "more iterations");
        const PlotModel& model = user.plot("inner-plot").model();
        VERIFY_CONTAINS(model.panes.at(1).note.text, "no primal infeasibility");
        QCOMPARE(model.panes.at(0).curves.at(0).fadesAt.value(), user.workspace().solve()->iterations());
        QVERIFY(user.window.close());
    }

    void itPlotsTheSolversNumbers() {
        Driver user(smallTomography());
        const Run alone = runToEnd(smallTomography(), {Detail::Indicators});
        const PlotPane& bars = *user.plot("solve-strip").pane("solves");
        QTest::mouseClick(
            bars.viewport(), Qt::LeftButton, {},
            Driver::placeOf(bars, 3, alone.find({3, 0})->iterations() + alone.find({3, 1})->iterations() / 2.0)
                .toPoint());
        user.settle();
        VERIFY_CONTAINS(user.text("solve-heading"), "Outer iteration 3, corrector 1");
        const PlotStack& plot = user.plot("inner-plot");
        for (const auto& [pane, name, quantity] : {std::tuple("residual", "relative", Quantity::Residual),
                                                   {"infeasibility", "‖d_inf‖", Quantity::DualInf},
                                                   {"mu", "μ", Quantity::Mu},
                                                   {"steps", "α_x", Quantity::AlphaX},
                                                   {"steps", "α_s", Quantity::AlphaS},
                                                   {"m", "M_x", Quantity::Mx},
                                                   {"m", "M_s", Quantity::Ms}}) {
            checkDrawn(*plot.pane(pane), name, *alone.find({3, 1}), quantity);
        }
        user.press(Qt::Key_2, Qt::ControlModifier);
        QCOMPARE(user.plot("outer-plot").model().panes.at(0).curves.at(0).points.at(4).y(), alone.outers[4].mu);
    }

    void itRunsAgainWhenEpsilonChanges() {
        Driver user(smallTomography());
        user.enter("eps", "1e-1");
        user.settle();
        QCOMPARE(user.runCount(), 2);
        QVERIFY(user.run().solves == runToEnd(smallTomography().with({{"eps", 0.1}}), {Detail::Indicators}).solves);
        for (int k = 0; k < 4; ++k) QTest::keyClick(&user.the("itstart-slider"), Qt::Key_Right);
        user.settle();
        QCOMPARE(user.run().settings().itstart, 9);
        QCOMPARE(user.run().settings().eps, 0.1);
    }

    void stepsGoOneIterationOneSolveOrOneOuterIteration() {
        Driver user(smallTomography());
        const Run whole = user.run();
        for (const int expected : {1, 2}) {
            stepAndWait(user, Qt::Key_F7);
            QCOMPARE(user.run().innerIterations(), expected);
        }
        stepAndWait(user, Qt::Key_F8);
        QVERIFY(user.run().solves.size() == 1 && user.run().solves[0] == whole.solves[0]);
        stepAndWait(user, Qt::Key_F9);
        QCOMPARE(user.run().innerIterations(), whole.outers[1].innerIterations);
        VERIFY_CONTAINS(user.text("status"), "Paused");
        user.press(Qt::Key_F5);
        user.settle();
        QVERIFY(user.run().solves == whole.solves);
    }

    void aSlowPaceAndAPauseChangeNoResult() {
        Driver user(smallTomography());
        const Run whole = user.run();
        startSlowRun(user);
        user.press(Qt::Key_F6);
        QVERIFY(user.window.workbench().runs.isPaused() && !user.run().summary);
        VERIFY_CONTAINS(user.the<QAction>("pause").toolTip(), "paused already");
        QTest::keyClick(&user.the("pace"), Qt::Key_End);
        user.press(Qt::Key_F5);
        user.settle();
        QVERIFY(user.runCount() == 2 && user.run().solves == whole.solves);
    }

    void stopKeepsTheTraceAndTheImage() {
        Driver user(smallTomography());
        startSlowRun(user);
        user.press(Qt::Key_F5, Qt::ShiftModifier);
        user.settle();
        QCOMPARE(user.run().summary->verdict.status, Status::Cancelled);
        VERIFY_CONTAINS(user.text("status"), "Stopped");
        QVERIFY(!user.plot("inner-plot").model().panes.at(0).curves.at(0).points.empty());
        QCOMPARE(user.the<ImageCanvas>("images").tiles().size(), 2);
    }

    void afterRapidChangesOnlyTheLastIsShown() {
        Driver user(smallTomography());
        for (int k = 1; k <= 25; ++k) {
            user.enter("eps", QString::number(0.002 * k));
            QTest::qWait(k % 5 * 8);
        }
        user.settle();
        QVERIFY(user.run().solves ==
                runToEnd(smallTomography().with({{"eps", 0.05}}), {Detail::Indicators}).solves);
    }

    void itClosesInMidRunAndInMidSetup() {
        Driver running(smallTomography());
        startSlowRun(running);
        QVERIFY(running.window.close());
        Driver settingUp;
        settingUp.window.begin({"tomography", {{"level", 512}}});
        QVERIFY(settingUp.window.workbench().runs.isSettingUp());
        QVERIFY(settingUp.window.close());
    }

    void theEarlierRunStaysWhileALargeProblemIsSetUp() {
        Driver user(smallTomography());
        user.enter("level", "512");
        QVERIFY(user.window.workbench().runs.isSettingUp());
        QCOMPARE(user.run().setup.inForce.integer("level"), 24);
        user.trigger("stop");
        user.settle();
        QCOMPARE(user.runCount(), 1);
    }

    void aBadOptionIsExplainedBesideItsFieldAndCostsNothing() {
        Driver user(smallTomography());
        startSlowRun(user);
        user.enter("level", "9");
        VERIFY_CONTAINS(user.text("level-error"), "from 16 to 1024");
        user.enter("eta", "5000");
        Driver::waitUntil([&] { return user.the("eta-error").isVisible(); }, "the error");
        VERIFY_CONTAINS(user.text("eta-error"), "at most “ρ”");
        QCOMPARE(user.the<QLineEdit>("level-input").text(), "9");
        QCOMPARE(user.the<QLineEdit>("eta-input").text(), "5000");
        QCOMPARE(user.window.workbench().runs.liveRun(), user.workspace().selected());
    }

    void aBadFileIsExplainedAndTheRunStays() {
        Driver user(smallTomography());
        const Scratch scratch;
        user.drop({scratch.write("<b>bad.mps", "ROWS\n X r\n")});
        user.settle();
        VERIFY_CONTAINS(user.the<Banner>().text(), "<b>bad.mps: line 2");
        QVERIFY(user.runCount() == 1 && user.run().isOptimal());
    }

    void aHelsinkiScanOpensFromTheMenuAndByADrop() {
        NEED_PUBLIC_DATA();
        Driver user(smallTomography());
        user.drop({publicData("ct/htc2022/htc2022_ta_full.mat")});
        Driver::waitUntil([&] { return user.run().setup.request.family == "scan"; }, "the scan");
        QCOMPARE(user.run().setup.inForce.real("source-detector"), 553.74);
        user.trigger("open");
        user.submit(publicData("ct/htc2022/htc2022_ta_sparse_example.mat"));
        Driver::waitUntil([&] { return user.window.windowTitle().contains("sparse_example"); }, "the second scan");
        QVERIFY(user.run().setup.inForce.is("penalty", "tv"));
        // Over an arc of 60°, total variation takes thousands of products.
        user.choose("penalty-input", "norm");
        user.settle();
        QVERIFY(user.run().isOptimal());
        VERIFY_CONTAINS(user.window.windowTitle(), "sparse_example");
    }

    void everyFamilyRunsAndIsShown() {
        Driver user({"pde", {{"nc", 3}}});
        QCOMPARE(user.the<ImageCanvas>("images").tiles().size(), 4);
        QCOMPARE(user.plot("inner-plot").model().panes.at(1).curves.size(), 2);
        user.choose("family", "Compressed");
        user.settle();
        QCOMPARE(user.plot("signals").model().panes.at(0).curves.size(), 2);
        user.choose("family", "LP");
        user.settle();
        QVERIFY(user.run().isOptimal());
        const QAbstractItemModel& variables = *user.the<QTableView>("variables").model();
        QCOMPARE(variables.index(1, 0).data(), "y");
    }

    void zoomAndCursorAreSharedAndFollowUndoesThem() {
        Driver user(smallTomography());
        PlotStack& plot = user.plot("inner-plot");
        const PlotPane& pane = *plot.pane("mu");
        Driver::move(*pane.viewport(), Driver::placeOf(pane, 7, 1));
        QTest::keyClick(&plot, Qt::Key_Right);
        QCOMPARE(plot.cursorX().value(), 8);
        Driver::wheel(*pane.viewport(), Driver::placeOf(pane, 7, 1), 3);
        QCOMPARE(plot.visibleX().span(), plot.model().xRange.span() / 2);
        QCOMPARE(plot.pane("var")->mapping().pixelOfX(9), pane.mapping().pixelOfX(9));
        QVERIFY(!user.workspace().isFollowing());
        user.press(Qt::Key_L, Qt::ControlModifier);
        QVERIFY(user.workspace().isFollowing() && plot.visibleX() == plot.model().xRange);
        QTest::mouseDClick(pane.viewport(), Qt::LeftButton);
        QVERIFY(plot.pane("mu") != nullptr && plot.pane("var") == nullptr);
    }

    void everyControlHasAnAccessibleNameAndTheWindowFitsASmallScreen() {
        Driver user(smallTomography());
        for (QWidget* widget : user.window.findChildren<QWidget*>()) {
            const bool isInput = widget->inherits("QLineEdit") || widget->inherits("QComboBox") ||
                                 widget->inherits("QSlider") || widget->inherits("ipmscope::PlotStack");
            QVERIFY2(!isInput || !widget->accessibleName().isEmpty(), qPrintable(widget->objectName()));
        }
        for (const bool presentation : {true, false}) {
            user.window.setAppearance(presentation, presentation);
            user.settle();
            VERIFY_AT_MOST(user.window.minimumSizeHint().width(), 1280);
            VERIFY_AT_MOST(user.window.minimumSizeHint().height(), 680);
        }
    }
};

IPMSCOPE_SUITE(RunningTest)

}  // namespace ipmscope::test

#include "running_test.moc"
