#include <QPushButton>
#include <QScrollBar>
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

    static void checkStep(Driver& user) {
        const LessonPlayer& player = user.window.lessons();
        QVERIFY(player.isReady());
        const LessonStep& step = *player.step();
        if (!step.answer.empty()) {
            const QString before = lessonText(user);
            user.click("lesson-next");
            QVERIFY(lessonText(user).size() > before.size());
        }
        QVERIFY(!step.claims.empty());
        for (const std::string& claim : step.claims)
            QVERIFY2(player.facts().holds(claim), qPrintable(qString(claim) + "\n" + lessonText(user)));
        QVERIFY2(!lessonText(user).contains(QRegularExpression("[{}]| …")), qPrintable(lessonText(user)));
        QCOMPARE(user.workspace().selected()->name, step.shown.front());
        if (step.solve) QVERIFY(user.workspace().solve()->context.id == *step.solve);
        for (const std::string& pane : step.watched)
            QVERIFY2(user.the<ViewTabs>().current().findChild<PlotStack*>()->pane(qString(pane)) != nullptr,
                     pane.c_str());
    }

private slots:
    void everyLessonPlaysAndItsClaimsHold_data() {
        QTest::addColumn<int>("number");
        for (int number = 1; number <= 8; ++number) QTest::addRow("%d", number) << number;
    }

    void everyLessonPlaysAndItsClaimsHold() {
        QFETCH(const int, number);
        Driver user;
        user.trigger(QStringLiteral("lesson-%1").arg(number));
        user.settle();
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

    void theGlossaryHasEverySymbolOfThePlots() {
        Driver user;
        user.press(Qt::Key_F1);
        const QString glossary = user.the<QTextBrowser>("help-page").toPlainText();
        for (std::size_t k = 0; k < quantityNames.size(); ++k)
            VERIFY_CONTAINS(glossary, qString(symbolOf(static_cast<Quantity>(k))).remove(u'_'));
    }
};

IPMSCOPE_SUITE(TeachingTest)

}  // namespace ipmscope::test

#include "teaching_test.moc"
