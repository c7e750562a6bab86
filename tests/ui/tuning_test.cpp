#include <QAbstractItemModelTester>
#include <QClipboard>
#include <QMessageBox>
#include <QPushButton>
#include <QStandardPaths>
#include <QSvgRenderer>

#include "core/study/experiments/baselines.hpp"
#include "core/study/runs/recorder.hpp"
#include "core/study/storage/study_file.hpp"
#include "tests/support/driver.hpp"
#include "tests/support/same_study.hpp"
#include "tests/support/shell.hpp"
#include "tests/support/suite.hpp"
#include "ui/panels/run_list.hpp"
#include "ui/views/sweep/heat_map.hpp"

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

    QString exported(Driver& user, const QString& action, const std::string& name) const {
        user.trigger(action);
        user.answerWith(scratch_.path(name));
        return QString::fromStdString(readBytes(scratch_.path(name)));
    }

    Scratch scratch_;

private slots:
    void lookingPastTheStopMarksTheOtherRulesAndAltersNothing() {
        Driver user(smallTomography());
        user.window.bench().workspace.chooseSolve({1, 0});
        user.settle();
        const PlotStack& plot = user.plot("inner-plot");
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
        user.window.bench().workspace.chooseSolve({1, 0});
        user.settle();
        const PlotStack& plot = user.plot("inner-plot");
        const PlotPane& pane = *plot.pane("var");
        std::optional<double> preview;
        Driver::drag(*pane.viewport(), Driver::placeOf(pane, 30, 0.01), Driver::placeOf(pane, 30, 0.001), [&] {
            preview = markAt(plot, "preview");
            QVERIFY(!user.window.bench().runs.isBusy());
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
        user.window.bench().workspace.deleteRun(runs[3].id);
        user.settle();
        QVERIFY(user.the("compare-untuned").isVisible());
        user.trigger("tuned-baselines");
        user.settle();
        QCOMPARE(runs.size(), count);
    }

    void payoffShowsItsGainAndItsLineCanBeDragged() {
        Driver user({"pde", {{"nc", 4}, {"rule", "payoff"}}});
        user.window.bench().workspace.chooseSolve({1, 0});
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

    void thetaIsSweptAndTuned() {
        Driver user({"pde", {{"nc", 3}, {"rule", "payoff"}, {"theta", 0.001}}});
        user.window.turnTo("sweep");
        user.settle();
        QCOMPARE(user.the<QComboBox>("sweep-option-1").currentText(), "θ");
        Driver::type(user.the<QLineEdit>("sweep-theta"), "0.1, 1, 10");
        user.settle();
        QCOMPARE(user.the<HeatMap>().tiles().size(), 3);
        user.click("tune-button");
        user.settle();
        VERIFY_CONTAINS(user.text("sweep-status"), "The best of nine tolerances");
        const long long before = user.run().innerIterations();
        user.click("use-tuned-button");
        user.settle();
        QVERIFY(user.run().isOptimal() && user.run().innerIterations() < before);
    }

    void runsCanBeRenamedPinnedHiddenAndDeleted() {
        Driver user({"pde", {{"nc", 3}}});
        rename(user, "<i>mine</i>");
        for (int k = 1; k <= Workspace::mostUnpinned + 2; ++k) {
            user.enter("itstart", QString::number(k + 5));
            user.settle();
        }
        const std::vector<KeptRun>& runs = user.workspace().study().runs;
        QCOMPARE(runs.size(), Workspace::mostUnpinned + 1);
        QVERIFY(runs[0].name == "<i>mine</i>" && runs[0].pinned);

        auto& list = user.the<RunList>();
        QTest::keyClick(&list, Qt::Key_Up);
        QCOMPARE(user.the<QLineEdit>("itstart-input").text(), "14");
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
        for (int k = 0; k < Workspace::mostUnpinned; ++k) {
            user.enter("itstart", QString::number(k + 7));
            user.settle();
        }
        QCOMPARE(user.runCount(), Workspace::mostUnpinned);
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

    void aSweepFillsInMarksFailuresResumesAndOpensItsCells() {
        Driver user({"tomography", {{"level", 32}, {"preset", "paper"}}});
        user.window.turnTo("sweep");
        Driver::type(user.the<QLineEdit>("sweep-eps"), "0.01, x");
        VERIFY_CONTAINS(user.text("sweep-error"), "“ε” is 'x'");
        user.the<QLineEdit>("sweep-itstart").setText("5, 20");
        user.the<QLineEdit>("sweep-seeds").setText("1, 2");
        Driver::type(user.the<QLineEdit>("sweep-eps"), "0.01, 5");
        user.trigger("sweep-cancel");
        user.settle();
        VERIFY_CONTAINS(user.text("sweep-status"), "0 of 8");
        user.click("sweep-resume-button");
        user.settle();

        auto& map = user.the<HeatMap>();
        QVERIFY(map.tiles().at({"5", "5"}).failed > 0);
        QCOMPARE(map.tiles().at({"0.01", "20"}).done, 2);
        QTest::mouseClick(&map, Qt::LeftButton, {}, map.tileRect({"0.01", "20"}).center().toPoint());
        user.settle();
        QCOMPARE(user.run().settings().itstart, 20);
        QCOMPARE(user.run().summary->last.objective,
                 user.workspace().study().sweep()->cells[1].result->last.objective);
        QCOMPARE(exported(user, "export-sweep", "sweep.csv").count(u'\n'), 9);
    }

    void anyTwoOptionsMakeTheMapAndImageErrorColoursIt() {
        Driver user({"tomography", {{"level", 16}, {"energies", 1}}});
        user.window.turnTo("sweep");
        user.settle();
        user.choose("sweep-option-1", "Penalty");
        user.choose("sweep-option-2", "Angles");
        Driver::type(user.the<QLineEdit>("sweep-angles"), "8, 30");
        user.choose("sweep-measure", "Image error");
        user.settle();
        auto& map = user.the<HeatMap>();
        QCOMPARE(map.tiles().size(), 6);
        const double error = map.tiles().at({"tv", "8"}).mean;
        QTest::mouseClick(&map, Qt::LeftButton, {}, map.tileRect({"tv", "8"}).center().toPoint());
        user.settle();
        QVERIFY(user.run().setup.inForce.is("penalty", "tv") && user.run().setup.inForce.is("angles", "8"));
        QCOMPARE(user.run().lastQuality()[0].value, error);
    }

    void tuneOffersItsResultAndAStudyKeepsIt() {
        {
            Driver earlier({"pde", {{"nc", 3}, {"eps", 0.001}}});
            earlier.window.turnTo("sweep");
            earlier.click("tune-button");
            earlier.settle();
            earlier.trigger("save");
            earlier.answerWith(scratch_.path("tuned.h5"));
        }
        Driver user;
        user.drop({scratch_.path("tuned.h5")});
        user.window.turnTo("sweep");
        user.settle();
        VERIFY_CONTAINS(user.text("sweep-status"), "less work");
        const long long before = user.run().innerIterations();
        user.click("use-tuned-button");
        user.settle();
        QVERIFY(user.run().isOptimal() && user.run().innerIterations() < before);
    }

    void theWindowGathersTheStudiesOfJobs() {
        QCOMPARE(
            shell(scratch_, "ipmscope-cli sweep pde --nc 3 --eps 0.01,0.1 --print-jobs --jobs-dir . | bash").status,
            0);
        Driver user;
        user.trigger("gather");
        user.answerWith('"' + scratch_.path("eps0.01_itstart5.h5") + "\" \"" + scratch_.path("eps0.1_itstart5.h5") +
                        '"');
        QCOMPARE(user.the<HeatMap>().tiles().size(), 2);
    }

    void aStudySavedOnClosingReopensIdentical() {
        Driver user(smallTomography());
        user.enter("eps", "0.05");
        user.settle();
        QVERIFY(!user.window.close());
        user.the<QMessageBox>().button(QMessageBox::Cancel)->click();
        QVERIFY(user.window.isVisible() && !user.window.close());
        user.the<QMessageBox>().button(QMessageBox::Save)->click();
        user.answerWith(scratch_.path("closing"));
        QVERIFY(!user.window.isVisible());

        Driver again;
        again.drop({scratch_.path("closing.h5")});
        again.settle();
        compareStudies(again.workspace().study(), user.workspace().study());
        VERIFY_CONTAINS(again.text("stop-reason"), "more iterations");
        QVERIFY(StudyFiles::recentFiles().front().endsWith("closing.h5") && again.window.close());
    }

    void aFailedSaveLeavesTheWorkUnsaved() {
        Driver user(smallTomography());
        rename(user, "kept");
        user.trigger("save");
        user.the<QFileDialog>().setOption(QFileDialog::DontConfirmOverwrite);
        user.the<QFileDialog>().setDefaultSuffix({});
        user.answerWith("/dev/full");
        VERIFY_CONTAINS(user.the<Banner>().text(), "No space left");
        QVERIFY(user.workspace().isModified());
    }

    void workIsRecoveredAfterACrash() {
        const QDir folder(QStandardPaths::writableLocation(QStandardPaths::AppLocalDataLocation) + "/recovery");
        {
            Driver crashing(smallTomography());
            rename(crashing, "precious");
            Driver::waitUntil([&] { return !folder.entryList({"*.h5"}).isEmpty(); }, "the recovery copy");
            QVERIFY(Recovery::orphan().isEmpty());
            // A crash leaves the copy without a living owner.
            QVERIFY(QFile::copy(folder.filePath(folder.entryList({"*.h5"}).front()), folder.filePath("left.h5")));
        }
        Driver user;
        user.window.resumeLastUse();
        user.click("banner-offer-0");
        user.settle();
        QCOMPARE(user.workspace().selected()->name, "precious");
        QVERIFY(user.run().isOptimal() && user.workspace().isModified() && Recovery::orphan().isEmpty());
    }

    void everyViewExportsItsFigure() {
        Driver user(requestFor(projectFile("resources/examples/polygon.mps")));
        rename(user, "M_x <&> run");
        user.window.bench().sweeps.run(planSweep(user.run().setup, {{"eps", {0.1}}, {"itstart", {5}}}));
        for (const auto& [view, word] : {std::pair<std::string, QString>("inner", "Still changing?"),
                                         {"outer", "Final residual"},
                                         {"compare", "M_x &lt;&amp;&gt; run"},
                                         {"sweep", "itstart"},
                                         {"centrality", "Before the step"},
                                         {"plane", "central path"}}) {
            user.window.turnTo(view);
            user.settle();
            const QString svg = exported(user, "export-figure", view + ".svg");
            QVERIFY(QSvgRenderer(svg.toUtf8()).isValid());
            QVERIFY2(svg.contains(word), view.c_str());
        }
        QVERIFY(exported(user, "export-figure", "plane.pdf").startsWith("%PDF"));
        exported(user, "export-figure", "plane.png");
        QVERIFY(QImage(QString::fromStdString(scratch_.path("plane.png"))).width() > 2000);
    }

    void tablesAndTheCommandLineAreExported() {
        Driver user(smallTomography().with({{"eps", 0.03}}));
        rename(user, "=50%");
        QCOMPARE(exported(user, "export-traces", "traces.csv").count("\n'=50%,"), user.run().innerIterations());
        VERIFY_CONTAINS(exported(user, "export-comparison", "table.tex"), "=50\\% & optimal");
        VERIFY_CONTAINS(exported(user, "export-comparison", "table.csv"), "'=50%,optimal");
        user.trigger("copy-command");
        QVERIFY(shell(scratch_, QApplication::clipboard()->text() + " --json").json()["objective"].toDouble() ==
                user.run().summary->last.objective);
    }

    void screenshotWaitsForTheRunAndNeverForADialog() {
        QCOMPARE(
            shell(
                scratch_,
                "env -u QT_QPA_PLATFORM -u DISPLAY -u WAYLAND_DISPLAY ipmscope pde --nc 3 --screenshot window.png")
                .status,
            0);
        QCOMPARE(QImage(QString::fromStdString(scratch_.path("window.png"))).size(), QSize(1280, 720));
        scratch_.write("broken.h5", "no study");
        for (const QString arguments : {"tomography --eta 1e9", "broken.h5", "--lesson 12", "--level 3"}) {
            const Finished run = shell(scratch_, "ipmscope --screenshot bad.png " + arguments);
            QVERIFY2(run.status == 2 && run.err.contains(arguments.section(u' ', -2, -2)),
                     qPrintable(arguments + run.err));
        }
    }
};

IPMSCOPE_SUITE(TuningTest)

}  // namespace ipmscope::test

#include "tuning_test.moc"
