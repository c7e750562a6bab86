#include <QPlainTextEdit>
#include <QPushButton>
#include <QScrollBar>
#include <QSlider>
#include <QTextBrowser>

#include "core/study/runs/hindsight.hpp"
#include "tests/support/driver.hpp"
#include "tests/support/files.hpp"
#include "tests/support/suite.hpp"
#include "ui/views/plane/plane_view.hpp"

namespace ipmscope::test {

class TeachingTest : public QObject {
    Q_OBJECT

    static QString lessonText(Driver& user) { return user.the<QTextBrowser>("lesson-text").toPlainText(); }

    static void checkScene(Driver& user) {
        const LessonPlayer& player = user.window.lessons();
        QVERIFY(player.isReady());
        const LessonScene& scene = player.scene();
        QVERIFY2(!lessonText(user).contains(QRegularExpression("[{}$@*]| …")), qPrintable(lessonText(user)));
        QCOMPARE(user.workspace().selected()->name, scene.shown.front());
        QVERIFY(user.window.shownView().drawing().has_value());
        if (scene.solve) QVERIFY(user.workspace().solve()->context.id == *scene.solve);
        for (const std::string& pane : scene.watched)
            QVERIFY2(user.window.views().plot()->pane(qString(pane)) != nullptr, pane.c_str());
        if (scene.view != "plane") return;
        auto& plane = user.the<PlaneView>();
        for (const PlanePoint dot : plane.scene()->trials) QVERIFY(PlanePainter(*plane.scene(), plane).shows(dot));
    }

    static void checkStep(Driver& user) {
        const LessonPlayer& player = user.window.lessons();
        const LessonStep& step = *player.step();
        checkScene(user);
        if (player.awaitsAnswer()) {
            // The list of runs gives their totals, so a run that the answer makes must not be there yet.
            QVERIFY(step.revealed.has_value());
            QCOMPARE(user.runCount(), step.scene.runsKnown);
            const QString before = lessonText(user);
            user.click("lesson-next");
            user.settle();
            QVERIFY(lessonText(user).size() > before.size());
            checkScene(user);
        }
        QVERIFY(!step.claims.empty());
        for (const std::string& claim : step.claims)
            QVERIFY2(player.facts().holds(claim), qPrintable(qString(claim) + "\n" + lessonText(user)));
    }

private slots:
    void everyLessonPlaysAndItsClaimsHold_data() {
        QTest::addColumn<int>("number");
        for (int number = 1; number <= 11; ++number) QTest::addRow("%d", number) << number;
    }

    void everyLessonPlaysAndItsClaimsHold() {
        QFETCH(const int, number);
        Driver user;
        user.trigger(QStringLiteral("lesson-%1").arg(number));
        user.settle();
        const std::vector<LessonStep>& all = user.window.lessons().lesson()->steps;
        QVERIFY(QFileInfo(qString(user.window.lessons().lesson()->files.front().path))
                    .fileName()
                    .startsWith(QString::number(number) + "-"));
        QVERIFY(std::ranges::any_of(all, [](const LessonStep& step) { return !step.question.empty(); }));
        QVERIFY(std::ranges::any_of(all, [](const LessonStep& step) { return !step.tasks.empty(); }));
        int steps = 0;
        for (; user.window.lessons().step() != nullptr; ++steps) {
            checkStep(user);
            user.click("lesson-next");
            user.settle();
        }
        QVERIFY(steps >= 3 && !user.workspace().isModified());
    }

    void aLecturersOwnLessonOpensAndLeavesTheirRunsAlone() {
        const Scratch scratch;
        scratch.write("plan.mps", readBytes(projectFile("resources/examples/bakery.mps")));
        Driver user(smallTomography());
        user.drop({scratch.write("own.lesson",
                                 "# Mine\n## <b>Bread</b>\n@run a plan.mps\nIt earns {a.objective - 0.5}, with ε = "
                                 "{you.eps}.\n@claim a.outer > 99\n")});
        user.settle();
        VERIFY_CONTAINS(lessonText(user), "<b>Bread</b>\nIt earns 712, with ε = 0.01.");
        VERIFY_CONTAINS(lessonText(user), "do not bear out the claim a.outer > 99");
        user.enter("eps", "0.2");
        user.settle();
        VERIFY_CONTAINS(lessonText(user), "ε = 0.2.");
        user.click("lesson-next");
        QVERIFY(!user.workspace().study().runs[0].hidden);

        user.drop({scratch.write("faulty.lesson", "# Mine\n## Step\n@run a pde --nc 1\n")});
        user.settle();
        VERIFY_CONTAINS(user.the<Banner>().text(), "faulty.lesson: line 3: nc is '1'");
    }

    void aTaskSaysWhyAnAttemptFallsShortAndAnswersAreSaved() {
        const Scratch scratch;
        const std::string lesson =
            scratch.write("task.lesson",
                          "# A task\n## Sooner\n@run a tomography --level 16 --preset paper\n@lab eps = 0.01, "
                          "0.1\n@task Halve the "
                          "work.\n@check you.eps > 0.05\n@else Only {you.eps}.\n@hint Go up.\n");
        {
            Driver user;
            user.window.openLesson(lesson);
            user.settle();
            VERIFY_CONTAINS(lessonText(user), "Halve the work.\nNot yet. Only 0.01.");
            user.enter("itstart", "9");
            user.settle();
            VERIFY_CONTAINS(lessonText(user), "Change only ε. This run also differs from the step's in itstart.");
            user.enter("itstart", "5");
            user.settle();
            user.trigger("lesson-hint");
            user.enter("eps", "0.1");
            user.settle();
            VERIFY_CONTAINS(lessonText(user), "Hint: Go up.\n✓ Solved.");
            user.enter("eps", "0.02");
            user.settle();
            VERIFY_CONTAINS(lessonText(user), "✓ Solved earlier.");
            user.trigger("lesson-write");
            user.the<QPlainTextEdit>("lesson-answer").insertPlainText("<b>ε</b> %1\nhelps");
        }
        std::string edited = readBytes(lesson);
        edited.replace(edited.find("## Sooner"), 9,
                       "## New\n@run b pde --nc 3\n@ask Why?\n@answer So.\n## Renamed");
        Driver later;
        later.window.openLesson(scratch.write("task.lesson", edited));
        later.settle();
        later.trigger("save-answers");
        later.answerWith(scratch.path("mine.txt"));
        const std::string saved = readBytes(scratch.path("mine.txt"));
        VERIFY_CONTAINS(saved,
                        "My answer:\n    <b>ε</b> %1\n    helps\nSettings that I tried:\n    ε = 0.1. Optimal");
        VERIFY_CONTAINS(saved, "Solves the task.");
        VERIFY_CONTAINS(saved, "1. New\nWhy?\nMy answer:\n    (none)");
    }

    void draggingAConstraintOrTheObjectiveMovesTheOptimum() {
        Driver user(requestFor(projectFile("resources/examples/nearest.qps")));
        user.window.turnTo("plane");
        user.settle();
        auto& plane = user.the<PlaneView>();
        QVERIFY(plane.scene()->exact && plane.scene()->iterates.size() == user.run().outers.size());
        const auto pixelOf = [&](PlanePoint point) { return PlanePainter(*plane.scene(), plane).pixelOf(point); };
        Driver::drag(plane, pixelOf({5, 3}), pixelOf({4, 3}));
        user.settle();
        VERIFY_AT_MOST(std::abs(user.run().solution->values[0] + user.run().solution->values[1] - 7), 0.05);

        const double height = user.run().solution->values[1];
        Driver::drag(plane, pixelOf(plane.scene()->arrowTip()),
                     pixelOf(plane.scene()->arrowFoot) + QPointF(30, 40));
        user.settle();
        QVERIFY(user.run().isOptimal() && user.run().solution->values[1] < height - 0.5);
        QCOMPARE(user.runCount(), 2);
    }

    void centralityIsShownBeforeAndAfterEachSolve() {
        Driver user(smallTomography());
        user.window.turnTo("centrality");
        user.settle();
        const int outer = user.workspace().solve()->context.id.outer;
        const std::vector<PaneModel>& panes = user.plot("centrality-plot").model().panes;
        QCOMPARE(std::ssize(panes), 1 + std::ranges::count(user.run().solves, outer, [](const SolveTrace& solve) {
                                        return solve.context.id.outer;
                                    }));
        double total = 0;
        for (const Bar& bar : panes.back().bars) total += bar.y.most;
        QCOMPARE(total, 1.0);
    }

    void presentationModeEnlargesTypeAndLines() {
        Driver user(smallTomography());
        const Theme usual(user.plot("inner-plot"));
        user.press(Qt::Key_P, Qt::ControlModifier);
        const Theme large(user.plot("inner-plot"));
        QVERIFY(large.em() > 1.25 * usual.em() && large.lineWidth() > 1.5 * usual.lineWidth());
        user.press(Qt::Key_P, Qt::ControlModifier);
    }

    void aLessonsTextIsWhollyInViewOnASmallProjector() {
        Driver user;
        user.window.openLesson(2);
        user.press(Qt::Key_P, Qt::ControlModifier);
        user.settle();
        QVERIFY(!user.the("settings").isVisible());
        QTRY_COMPARE(user.the<QTextBrowser>("lesson-text").verticalScrollBar()->maximum(), 0);
        user.press(Qt::Key_PageDown);
        QCOMPARE(user.window.lessons().stepNumber(), 1);
        user.press(Qt::Key_PageUp);
        QCOMPARE(user.window.lessons().stepNumber(), 0);
        user.press(Qt::Key_P, Qt::ControlModifier);
        QVERIFY(user.the("settings").isVisible());
    }

    void pageDownShowsAllOfALongTextBeforeItGoesOn() {
        const Scratch scratch;
        std::string text = "# Long\n## One\n@run a pde --nc 3\n";
        for (int line = 0; line < 60; ++line) text += "A paragraph.\n\n";
        Driver user;
        user.window.openLesson(scratch.write("long.lesson", text + "## Two\nShort.\n"));
        user.settle();
        QTest::qWait(100);
        const QScrollBar& bar = *user.the<QTextBrowser>("lesson-text").verticalScrollBar();
        QVERIFY(user.the("lesson-more").isVisible());
        while (bar.value() < bar.maximum()) {
            const int seen = bar.value() + bar.pageStep();
            user.press(Qt::Key_PageDown);
            QVERIFY(user.window.lessons().stepNumber() == 0 && bar.value() < seen);
        }
        for (int press = 0; press < 3; ++press) user.press(Qt::Key_PageDown);
        QVERIFY(user.window.lessons().lesson() && user.window.lessons().stepNumber() == 1);
    }

    void aLessonFitsAFullHdScreenAtAScaleOfTwo() {
        Driver user;
        user.window.openLesson(2);
        for (int round = 0; round < 2; ++round) {
            user.window.resize(960, 500);
            user.settle();
            user.click("lesson-next");
            user.settle();
            QCOMPARE(user.window.size(), QSize(960, 500));
            // The columns beside the plot are wider in the font that stands in for Inter.
            const bool hasInter = QFontInfo(user.window.font()).family() == "Inter";
            VERIFY_AT_MOST(hasInter ? 501 : 470, user.plot("inner-plot").width());
            user.press(Qt::Key_P, Qt::ControlModifier);
        }
    }

    void aSlowPaceDoesNotHoldALessonUp() {
        Driver user;
        user.the<QSlider>("pace").setValue(0);
        // At one iteration a second, this step's run would take over an hour.
        user.window.openLesson(2);
        user.settle();
        QVERIFY(user.run().isOptimal());
    }

    void innerIteratesAppearInThePlaneOneByOne() {
        Driver user(requestFor(projectFile("resources/examples/field.lp")).with({{"preconditioner", "none"}}));
        user.window.turnTo("plane");
        const auto& plane = user.the<PlaneView>();
        for (std::size_t dots = 1; dots <= 4; ++dots) {
            user.press(Qt::Key_F7);
            Driver::waitUntil([&] { return plane.scene() && plane.scene()->trials.size() == dots; },
                              "the next dot");
            QVERIFY(plane.scene()->stop == 0 && plane.scene()->exact && user.window.workbench().runs.isPaused());
        }
    }

    void theWhyViewShowsTheMechanism() {
        Driver user({"pde", {{"nc", 3}}});
        const auto panesOf = [&](const char* view) {
            user.window.turnTo(view);
            user.settle();
            return user.plot("why-plot").paneIds().join(u' ');
        };
        QCOMPARE(panesOf("parts"), "primal dual");
        QCOMPARE(panesOf("spectrum"), "ritz negative residual");
        QCOMPARE(panesOf("conditioning"), "theta ritz negative kappa work");
        QCOMPARE(panesOf("system"), "theta");
        VERIFY_CONTAINS(user.the<QTextBrowser>("system-text").toPlainText(), "MINRES solves for all");
        user.window.begin(smallTomography());
        QCOMPARE(panesOf("spectrum"), "ritz residual");
        QCOMPARE(user.plot("why-plot").model().panes.back().curves.back().name.text, "estimate");
    }

    void theGlossaryHasEverySymbolOfThePlots() {
        Driver user;
        user.press(Qt::Key_F1);
        const QString glossary = user.the<QTextBrowser>("help-page").toPlainText();
        VERIFY_CONTAINS(glossary, "primal feasible");
        for (std::size_t k = 0; k < quantityNames.size(); ++k)
            VERIFY_CONTAINS(glossary, qString(symbolOf(static_cast<Quantity>(k))).remove(u'_'));
    }
};

IPMSCOPE_SUITE(TeachingTest)

}  // namespace ipmscope::test

#include "teaching_test.moc"
