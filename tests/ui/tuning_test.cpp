#include <QAbstractItemModelTester>
#include <QToolButton>

#include "core/study/experiments/baselines.hpp"
#include "core/study/runs/recorder.hpp"
#include "tests/support/driver.hpp"
#include "tests/support/suite.hpp"
#include "ui/panels/run_list.hpp"

namespace ipmscope::test {

class TuningTest : public QObject {
    Q_OBJECT

    static std::optional<double> markAt(const PlotStack& plot, const QString& label) {
        const auto found = std::ranges::find_if(
            plot.model().marks, [&](const Guide& mark) { return mark.label.text.startsWith(label); });
        return found == plot.model().marks.end() ? std::nullopt : std::optional(found->at);
    }

    static void rename(Driver& user, const QString& name) {
        user.trigger("rename-run");
        Driver::type(*user.the<RunList>().findChildren<QLineEdit*>().back(), name);
        user.settle();
    }

private slots:
    void lookingPastTheStopMarksTheOtherRulesAndAltersNothing() {
        Driver user(smallTomography());
        user.window.workbench().workspace.chooseSolve({1, 0});
        user.settle();
        const PlotStack& plot = user.plot("inner-plot");
        QCOMPARE(markAt(plot, "fixtol"), std::nullopt);
        user.click("other-rules");
        user.settle();
        // The first solve is the same under every rule.
        for (const char* rule : {"fixtol", "vartol"}) {
            QCOMPARE(markAt(plot, rule).value(),
                     runToEnd(smallTomography().with({{"rule", rule}, {"max-outer", 1}})).solves[0].iterations());
        }
        QVERIFY(user.run().solves == runToEnd(smallTomography(), {Detail::Indicators}).solves);
        user.trigger("past-stop");
        user.settle();
        QVERIFY(!plot.model().panes[0].curves[0].fadesAt && !markAt(plot, "fixtol"));
    }

    void draggingEpsilonPreviewsTheStopAndRunsOnRelease() {
        Driver user(smallTomography());
        user.window.workbench().workspace.chooseSolve({1, 0});
        user.settle();
        const PlotStack& plot = user.plot("inner-plot");
        const PlotPane& pane = *plot.pane("var");
        std::optional<double> preview;
        Driver::drag(*pane.viewport(), Driver::placeOf(pane, 30, 0.01), Driver::placeOf(pane, 30, 0.001), [&] {
            preview = markAt(plot, "preview");
            QVERIFY(!user.window.workbench().runs.isBusy());
        });
        user.settle();
        VERIFY_AT_MOST(std::abs(user.run().settings().eps - 0.001), 2e-4);
        QCOMPARE(preview.value(), user.run().solves[0].iterations());
        QVERIFY(!markAt(plot, "preview"));

        const PlotPane& top = *plot.pane("residual");
        Driver::drag(*top.viewport(), Driver::placeOf(top, 5, 1e-5), Driver::placeOf(top, 30, 1e-5));
        user.settle();
        QCOMPARE(user.run().settings().itstart, 30);
    }

    void oneClickRunsTheBaselinesForTheComparison() {
        Driver user(smallTomography());
        user.press(Qt::Key_3, Qt::ControlModifier);
        QAbstractItemModel& totals = *user.the<QTableView>("totals").model();
        const QAbstractItemModelTester tester(&totals);
        user.click("baselines-button");
        user.settle();
        QCOMPARE(totals.rowCount(), 3);
        QCOMPARE(totals.index(2, 0).data(), "vartol");
        QVERIFY(totals.index(0, 4).data().toString().endsWith(u'%'));
        const PlotStack& plot = user.plot("compare-plot");
        const Run& fixtol = user.workspace().study().runs[1].run;
        QCOMPARE(plot.model().panes[0].curves[1].points[0].y(), fixtol.outers[1].innerIterations);
        QCOMPARE(plot.model().panes[1].curves[1].points.size(), fixtol.solves.size());
        user.choose("compare-mode", "Quality");
        user.settle();
        QCOMPARE(plot.model().panes[0].curves[1].points.back(),
                 QPointF(static_cast<double>(fixtol.innerIterations()), fixtol.quality.back()[0].value));
    }

    void theSecondClickTunesTheBaselines() {
        Driver user({"pde", {{"nc", 3}}});
        user.window.turnTo("compare");
        user.click("baselines-button");
        user.settle();
        QVERIFY(user.the("compare-untuned").isVisible());
        user.click("baselines-button");
        user.settle();
        QVERIFY(!user.the("compare-untuned").isVisible());

        const TunedBaselines expected = tuneBaselines(user.run().setup);
        const std::vector<KeptRun>& runs = user.workspace().study().runs;
        QCOMPARE(runs.size(), 3 + expected.named().size());
        QCOMPARE(runs[3].tunedAs, "best fixtol");
        QCOMPARE(runs[3].run.summary->last.operatorProducts, expected.fixtol->products());
        QCOMPARE(runs[4].run.summary->last.operatorProducts, expected.vartol->products());
        VERIFY_CONTAINS(user.text("status"), "the best of nine tolerances");
        VERIFY_CONTAINS(user.the<QAction>("baselines").toolTip(), "in the list");

        const std::size_t count = runs.size();
        user.window.workbench().workspace.deleteRun(runs[3].id);
        user.settle();
        QVERIFY(user.the("compare-untuned").isVisible());
        user.trigger("tuned-baselines");
        user.settle();
        QCOMPARE(runs.size(), count);
    }

    void payoffShowsItsGainAndItsLineCanBeDragged() {
        Driver user({"pde", {{"nc", 4}, {"rule", "payoff"}}});
        user.window.workbench().workspace.chooseSolve({1, 0});
        user.settle();
        VERIFY_CONTAINS(user.text("stop-reason"), "no longer paid");
        const PlotStack& plot = user.plot("inner-plot");
        const auto gain = std::ranges::find(plot.model().panes, "gain", &PaneModel::id);
        QVERIFY(gain != plot.model().panes.end());
        QCOMPARE(gain->curves[0].points[1].y(), *user.run().solves[0].records[1][Quantity::Gain]);

        const int before = user.run().solves[0].iterations();
        const PlotPane& pane = *plot.pane("var");
        std::optional<double> preview;
        Driver::drag(*pane.viewport(), Driver::placeOf(pane, 3, 1), Driver::placeOf(pane, 3, 0.02),
                     [&] { preview = markAt(plot, "preview"); });
        user.settle();
        VERIFY_AT_MOST(std::abs(user.run().setup.inForce.real("theta") - 0.02), 0.005);
        QCOMPARE(preview.value(), user.run().solves[0].iterations());
        QVERIFY(*preview > before);
    }

    void runsCanBeRenamedPinnedHiddenAndDeleted() {
        Driver user({"pde", {{"nc", 3}}});
        rename(user, "<i>mine</i>");
        for (int k = 1; k <= 3; ++k) {
            user.enter("itstart", QString::number(k + 5));
            user.settle();
        }
        const std::vector<KeptRun>& runs = user.workspace().study().runs;
        QCOMPARE(runs.size(), 4);
        QVERIFY(runs[0].name == "<i>mine</i>" && runs[0].pinned);

        auto& list = user.the<RunList>();
        QTest::keyClick(&list, Qt::Key_Up);
        QCOMPARE(user.the<QLineEdit>("itstart-input").text(), "7");
        user.trigger("hide-run");
        user.trigger("pin-run");
        QVERIFY(user.workspace().selected()->hidden && user.workspace().selected()->pinned);
        user.window.turnTo("compare");
        QCOMPARE(user.plot("compare-plot").model().panes[0].curves.size(), runs.size() - 1);
        while (!runs.empty()) user.trigger("delete-run");
        user.settle();
        QCOMPARE(list.topLevelItemCount(), 0);
    }

    void tuningKeepsTheBaselinesAndRepeatsNoRun() {
        Driver user({"pde", {{"nc", 3}}});
        user.trigger("baselines");
        user.settle();
        user.enter("itstart", "6");
        user.settle();
        user.enter("itstart", "5");
        user.settle();
        QVERIFY(user.runCount() == 4 && user.workspace().study().selected == 0);
        user.workspace().setBudget(0);
        for (int k = 0; k < 3; ++k) {
            user.enter("itstart", QString::number(k + 7));
            user.settle();
        }
        QCOMPARE(user.runCount(), 3);
        VERIFY_CONTAINS(user.text("status"), "vartol");
        VERIFY_CONTAINS(user.text("status"), "fixtol");
    }

    void aBaselineKeepsItsColourWhateverRanBefore() {
        const auto colourOfFixtolAfter = [](int runs) {
            Driver user({"pde", {{"nc", 3}}});
            for (int k = 1; k < runs; ++k) {
                user.enter("itstart", QString::number(k + 5));
                user.settle();
            }
            user.choose("rule-input", "fixtol");
            user.settle();
            return user.workspace().selected()->colour;
        };
        QCOMPARE(colourOfFixtolAfter(3), colourOfFixtolAfter(1));
    }

    void changedSettingsAreCountedAndCanBeReset() {
        Driver user({"pde", {{"nc", 3}, {"preset", "paper"}}});
        QVERIFY(!user.the<QAction>("reset-stopping").isEnabled());
        user.enter("eps", "0.2");
        user.settle();
        user.enter("window", "3");
        user.settle();
        const auto folds = user.window.findChildren<QToolButton*>("more");
        QCOMPARE(std::ranges::count(folds, "More (1 set) ▾", &QToolButton::text), 1);
        user.click("reset-stopping-button");
        user.settle();
        QVERIFY(user.runCount() == 3 && user.workspace().study().selected == 0);
        QCOMPARE(std::ranges::count(folds, "More (1 set) ▾", &QToolButton::text), 0);
    }
};

IPMSCOPE_SUITE(TuningTest)

}  // namespace ipmscope::test

#include "tuning_test.moc"
