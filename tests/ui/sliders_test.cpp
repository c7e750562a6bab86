#include <QLineEdit>
#include <QSlider>
#include <QToolButton>

#include "tests/support/driver.hpp"
#include "tests/support/suite.hpp"

namespace ipmscope::test {

/// The stopping sliders, and the curves of work above them.
class SlidersTest : public QObject {
    Q_OBJECT

    static WorkCurves& finishedCurves(Driver& user) {
        WorkCurves& curves = user.window.workbench().curves;
        Driver::waitUntil([&] { return !curves.isBusy(); }, "the work curves");
        return curves;
    }

    static std::ptrdiff_t pointsDone(const WorkCurves& curves, const std::string& option) {
        return std::ranges::count_if(curves.curve(option),
                                     [](const WorkCurves::Point& point) { return point.result.has_value(); });
    }

    static int positionOf(const std::string& option, double value) {
        const std::vector<double> ladder = ladderOf(smallTomography().parameter(option));
        return static_cast<int>(std::ranges::find(ladder, value) - ladder.begin());
    }

    static Run alone(const Options& changes) {
        return runToEnd(smallTomography().with(changes), {Detail::Indicators});
    }

private slots:
    void everyPointIsTheWorkOfThatRun() {
        Driver user(smallTomography());
        const WorkCurves& curves = finishedCurves(user);
        std::ptrdiff_t failures = 0;
        for (const std::string option : {"eps", "itstart"}) {
            for (const WorkCurves::Point& point : curves.curve(option)) {
                const Run run = alone({{option, point.value}});
                QCOMPARE(point.result.value().last.innerIterations, run.innerIterations());
                QCOMPARE(point.result.value().verdict.status, run.summary->verdict.status);
                failures += option == "eps" && !run.isOptimal() ? 1 : 0;
            }
        }
        QVERIFY(failures > 0);
        QCOMPARE(std::ssize(user.plot("eps-work-plot").model().panes.at(0).bars), failures);
        QCOMPARE(user.runCount(), 1);
        QVERIFY(!user.workspace().isModified());
    }

    void theNearestValuesComeFirstAndOnlyWhileNothingElseRuns() {
        Driver user;
        Workbench& workbench = user.window.workbench();
        std::vector<int> order;
        connect(&workbench.curves, &WorkCurves::changed, &user.window, [&] {
            const std::vector<WorkCurves::Point> points = workbench.curves.curve("eps");
            for (int k = 0; k < std::ssize(points); ++k) {
                if (points[static_cast<std::size_t>(k)].result && std::ranges::count(order, k) == 0)
                    order.push_back(k);
            }
        });
        user.window.begin(smallTomography());
        Driver::waitUntil([&] { return order.size() >= 3; }, "the first points");
        workbench.runs.start({.request = smallTomography().with({{"rule", "fixtol"}}), .select = false});
        workbench.runs.pause();
        const std::size_t before = order.size();
        QTest::qWait(400);
        QCOMPARE(order.size(), before);
        workbench.runs.resume();
        finishedCurves(user);
        QCOMPARE(order.size(), workbench.curves.curve("eps").size());
        QVERIFY(std::ranges::is_sorted(order, {}, [](int k) { return std::abs(k - positionOf("eps", 0.01)); }));
    }

    void aKnownValueIsShownWithoutSolvingAndADragLeavesOneRun() {
        Driver user(smallTomography());
        finishedCurves(user);
        auto& slider = user.the<QSlider>("eps-slider");
        bool hasSolved = false;
        connect(&user.window.workbench().runs, &RunController::stateChanged, &slider,
                [&] { hasSolved = hasSolved || user.window.workbench().runs.isBusy(); });
        slider.setSliderDown(true);
        for (const double eps : {0.02, 0.05, 0.01, 0.003, 0.1}) {
            slider.setSliderPosition(positionOf("eps", eps));
            user.settle();
            const Replay fresh = replay({user.run(), user.workspace().solve()->context.id}, {});
            QVERIFY(user.window.workbench().replays.ofSelectedSolve()->records == fresh.records);
            QCOMPARE(user.run().settings().eps, eps);
            QVERIFY(user.run().solves == alone({{"eps", eps}}).solves);
            QCOMPARE(user.runCount(), eps == 0.01 ? 1 : 2);
        }
        slider.setSliderDown(false);
        QVERIFY(!hasSolved);
        QVERIFY(user.run().setup.request == smallTomography().with({{"eps", 0.1}}));
        user.trigger("undo");
        user.settle();
        QCOMPARE(user.run().settings().eps, 0.01);
        QVERIFY(!user.the<QAction>("undo").isEnabled());
    }

    void aDragThatOutrunsTheCurvesLeavesOneRunToo() {
        Driver user;
        user.window.workbench().curves.setAutomatic(false);
        user.window.begin(smallTomography());
        user.settle();
        auto& slider = user.the<QSlider>("eps-slider");
        bool showedPart = false;
        connect(&user.workspace(), &Workspace::runSelected, &slider,
                [&] { showedPart = showedPart || !user.run().summary; });
        for (const int drags : {1, 2}) {
            slider.setSliderDown(true);
            for (int move = 0; move < 4; ++move) {
                slider.setSliderPosition(slider.sliderPosition() - 1);
                move == 1 ? user.settle() : QTest::qWait(3);
            }
            slider.setSliderDown(false);
            user.settle();
            QCOMPARE(user.runCount(), 1 + drags);
        }
        QVERIFY(!showedPart);
        QVERIFY(user.run().solves == alone({{"eps", 0.0005}}).solves);
    }

    void anUndoDuringADragLeavesTheSliderAtTheRunShown() {
        Driver user(smallTomography());
        auto& slider = user.the<QSlider>("eps-slider");
        slider.setSliderDown(true);
        slider.setSliderPosition(positionOf("eps", 0.03));
        user.settle();
        user.trigger("undo");
        user.settle();
        slider.setSliderDown(false);
        user.settle();
        QCOMPARE(user.run().settings().eps, 0.01);
        QCOMPARE(slider.value(), positionOf("eps", 0.01));
        QCOMPARE(user.the<QLineEdit>("eps-input").text(), "0.01");
    }

    void aRuleThatIgnoresTheSliderIsNotSolvedAgainForIt() {
        Driver user(smallTomography().with({{"rule", "fixtol"}}));
        const int first = user.workspace().selected()->id;
        user.choose("rule-input", "indicators");
        user.settle();
        user.enter("eps", "0.1");
        user.settle();
        user.choose("rule-input", "fixtol");
        user.settle();
        QCOMPARE(user.workspace().selected()->id, first);
    }

    void aClickOnTheCurveGoesThere() {
        Driver user(smallTomography());
        const WorkCurves& curves = finishedCurves(user);
        const PlotPane& pane = *user.plot("eps-work-plot").pane("work");
        QWidget& curve = user.the("eps-curve");
        const auto placeOf = [&](double eps) {
            return pane.mapTo(&curve, Driver::placeOf(pane, positionOf("eps", eps), 1).toPoint());
        };
        Driver::move(curve, placeOf(2));
        VERIFY_CONTAINS(user.text("eps-work"), "At 2: fails");
        QTest::mouseClick(&curve, Qt::LeftButton, {}, placeOf(0.05));
        user.settle();
        QCOMPARE(user.run().settings().eps, 0.05);
        VERIFY_CONTAINS(user.text("eps-work").remove(u','),
                        QString::number(alone({{"eps", 0.05}}).innerIterations()));
        // The other curve is of the new ε.
        finishedCurves(user);
        QCOMPARE(curves.curve("itstart").back().result.value().last.innerIterations,
                 alone({{"eps", 0.05}, {"itstart", 60}}).innerIterations());
    }

    void itstartSaysWhereItHasNoEffect() {
        Driver user(smallTomography());
        VERIFY_CONTAINS(user.text("itstart-work"), "No effect below 6");
        finishedCurves(user);
        user.the<QSlider>("itstart-slider").setValue(positionOf("itstart", 2));
        user.settle();
        QCOMPARE(user.run().settings().itstart, 2);
        QVERIFY(user.run().solves == alone({{"itstart", 2}}).solves);
        user.enter("window", "9");
        user.settle();
        VERIFY_CONTAINS(user.text("itstart-work"), "No effect below 10");
        QCOMPARE(user.plot("itstart-work-plot").model().shaded.value().most, 1.0 * positionOf("itstart", 10));
    }

    void aSlowProblemsCurveIsMadeOnRequest() {
        Run slow = alone({});
        slow.summary->last.seconds = 60;
        Driver user;
        user.workspace().replace({{{slow}}});
        const WorkCurves& curves = finishedCurves(user);
        QCOMPARE(pointsDone(curves, "eps"), 1);
        VERIFY_CONTAINS(user.the("eps-draw").toolTip(), "27 min");
        QVERIFY(user.the("eps-draw").isVisible());
        user.click("eps-draw");
        finishedCurves(user);
        QCOMPARE(pointsDone(curves, "eps"), std::ssize(curves.curve("eps")));
        QVERIFY(!user.the("eps-draw").isVisible());
    }

    void aSmallProblemStaysQuickOnABusyMachine() {
        for (const int level : {16, 80}) {
            Run delayed = alone({{"level", level}, {"max-outer", 2}});
            delayed.summary->last.seconds = 5;
            Driver user;
            user.workspace().replace({{{delayed}}});
            QCOMPARE(user.window.workbench().curves.isQuick(), level == 16);
        }
    }

    void aChangedFileIsNotAnsweredFromMemory() {
        const Scratch scratch;
        const std::string text = "min\n x + 2 y\nst\n a: x + y >= RHS\n b: x - y <= 1\nend\n";
        const auto write = [&](const QString& rhs) {
            return scratch.write("m.lp", asText(text).replace("RHS", rhs).toStdString());
        };
        Driver user({"model", {{"file", write("1")}}});
        finishedCurves(user);
        write("3.000");
        user.the<QSlider>("eps-slider").setValue(positionOf("eps", 0.1));
        user.settle();
        VERIFY_AT_MOST(std::abs(user.run().summary->last.objective - 4), 1e-6);
    }

    void theDefaultSweepShowsWhereTheRuleFails() {
        Driver user(smallTomography());
        user.window.turnTo("sweep");
        user.settle();
        user.trigger("sweep");
        user.settle();
        QVERIFY(std::ranges::any_of(user.workspace().study().sweep()->cells, [](const SweepCell& cell) {
            return cell.result.value().verdict.status != Status::Optimal;
        }));
    }
};

IPMSCOPE_SUITE(SlidersTest)

}  // namespace ipmscope::test

#include "sliders_test.moc"
