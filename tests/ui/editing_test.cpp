#include <QMessageBox>
#include <QPlainTextEdit>
#include <QPushButton>
#include <QStandardPaths>
#include <QTableView>

#include "core/io/file.hpp"
#include "core/io/mat/mat.hpp"
#include "core/io/text_file.hpp"
#include "core/study/storage/study_file.hpp"
#include "tests/support/driver.hpp"
#include "tests/support/files.hpp"
#include "tests/support/suite.hpp"
#include "ui/views/plane/plane_view.hpp"

namespace ipmscope::test {

class EditingTest : public QObject {
    Q_OBJECT

    static QPlainTextEdit& editor(Driver& user) { return user.the<QPlainTextEdit>("lp-text"); }

    static void typeOver(Driver& user, const QString& old, const QString& typed) {
        editor(user).moveCursor(QTextCursor::Start);
        QVERIFY(editor(user).find(old));
        QTest::keyClicks(&editor(user), typed);
        user.settle();
    }

    static void typeAnew(Driver& user, const QString& text) {
        editor(user).selectAll();
        editor(user).insertPlainText(text);
        user.settle();
    }

    static void beginTyping(Driver& user) {
        user.press(Qt::Key_N, Qt::ControlModifier);
        user.settle();
    }

    static void pressInFocus(Driver& user, Qt::Key key) {
        QTest::keyClick(QApplication::focusWidget(), key, Qt::ControlModifier);
        user.settle();
    }

    static int optimum(Driver& user) { return qRound(user.run().summary->last.objective); }

private slots:
    void theMultipliersFollowTheTypedProblemAndCanBeExported() {
        Driver user;
        beginTyping(user);
        typeAnew(user, "max: 3 x + 2 y\nst\n oven: x + y <= 4\n flour: x <= 1\nend");
        user.window.turnTo("duals");
        user.settle();
        const QAbstractItemModel& table = *user.the<QTableView>("duals").model();
        QCOMPARE(table.index(0, 0).data().toString(), "oven");
        VERIFY_AT_MOST(std::abs(table.index(0, 2).data().toDouble() - 2), 1e-6);
        const Scratch scratch;
        user.exportTo("export-duals", scratch.path("y.csv"));
        VERIFY_CONTAINS(readBytes(scratch.path("y.csv")), "reduced_cost");
        user.exportTo("export-newton", scratch.path("k.mat"));
        QCOMPARE(readMat(scratch.path("k.mat")).matrix("K").rows, 2U);
        typeAnew(user, "max: x\nst\n oven: x + y <= 4\n order: x + y >= 5\nend");
        VERIFY_CONTAINS(user.text("duals-caption"), "infeasible");
    }

    void thePlaneFollowsTheTextAndUndoFollowsBoth() {
        Driver user;
        beginTyping(user);
        QVERIFY(editor(user).hasFocus());
        QCOMPARE(optimum(user), 21);
        typeOver(user, "<= 8", "<= 7");
        QVERIFY(editor(user).hasFocus());
        QCOMPARE(optimum(user), 20);
        QCOMPARE(user.the<PlaneView>().scene()->plane.halfPlanes().front().limit, 7.0);
        typeOver(user, "3 x", "4 x");
        QVERIFY(optimum(user) == 26 && user.runCount() == 1);

        pressInFocus(user, Qt::Key_Z);
        pressInFocus(user, Qt::Key_Z);
        QCOMPARE(optimum(user), 21);
        QCOMPARE(editor(user).toPlainText().toStdString(), LpEditor::firstProblem().options.text("lp"));
        pressInFocus(user, Qt::Key_Y);
        QCOMPARE(optimum(user), 20);
        VERIFY_CONTAINS(editor(user).toPlainText(), "<= 7");
    }

    void aProblemWithoutAnOptimumSaysSoAndQuotesNone() {
        Driver user;
        beginTyping(user);
        const auto scene = [&] { return *user.the<PlaneView>().scene(); };
        QVERIFY(scene().caption.isEmpty());
        VERIFY_CONTAINS(user.text("status-detail"), "Objective 21");
        for (const auto& [text, outcome] : {std::pair("max x + y st a: x - y <= 1\nend", "Unbounded"),
                                            {"max x + y st a: x + y <= 1 b: x + 2 y >= 40\nend", "Infeasible"}}) {
            typeAnew(user, text);
            VERIFY_CONTAINS(scene().caption, outcome);
            QVERIFY(!user.text("status-detail").contains("Objective"));
        }
        // Both of the lines that contradict each other are in the picture.
        QVERIFY(scene().box.most[0] > 40 && scene().box.most[1] > 20 && scene().box.least[0] < 0);
    }

    void theArrowCrossesTheLevelLinesOnStretchedAxes() {
        Driver user;
        beginTyping(user);
        typeAnew(user, "max 40x + 3y\nst\n200x + y <= 3000\n50x + y <= 2000\nEnd");
        const auto& view = user.the<PlaneView>();
        const PlanePainter drawn(*view.scene(), view);
        const QLineF arrow(drawn.pixelOf(view.scene()->arrowFoot), drawn.pixelOf(view.scene()->arrowTip()));
        const QLineF level(drawn.pixelOf({3, 0}), drawn.pixelOf({0, 40}));
        QVERIFY(arrow.dy() < -20 && std::abs(std::fmod(arrow.angleTo(level), 180) - 90) < 0.1);
    }

    void anOptimumThatAnEditPushesOutOfSightIsFramedAgain() {
        Driver user;
        beginTyping(user);
        typeAnew(user, "max x\nst\n a: x - 0.01 y <= 1\n b: y - 1.5 x <= 0\n c: 1.4 x - y <= 0.1\nEnd");
        auto& view = user.the<PlaneView>();
        const PlanePoint before = view.scene()->box.most;
        user.window.workbench().runs.start(
            {.request = user.run().setup.request.with({{"edit", "ru1=50"}}), .data = user.run().setup.data});
        user.settle();
        QVERIFY(view.scene()->box.most[0] > 10 * before[0]);
        QVERIFY(PlanePainter(*view.scene(), view).shows(view.scene()->iterates.back()));
    }

    void theEditorHasItsRoomAgainAfterALesson() {
        Driver user;
        beginTyping(user);
        const int height = editor(user).height();
        user.window.openLesson(1);
        user.settle();
        beginTyping(user);
        QVERIFY(editor(user).height() > 0.9 * height);
    }

    void aFaultIsShownAtItsLineAndNothingTypedIsLost() {
        Driver user;
        beginTyping(user);
        typeOver(user, "<= 13", "13");
        VERIFY_CONTAINS(user.text("lp-error"), "Line 6: expected");
        QCOMPARE(editor(user).extraSelections().at(0).cursor.blockNumber(), 5);
        QCOMPARE(optimum(user), 21);
        user.enter("eps", "0.5");
        user.settle();
        VERIFY_CONTAINS(editor(user).toPlainText(), "2 x + y 13");

        typeOver(user, "y 13", "y <= 13");
        typeOver(user, "3 x", "x^2");
        VERIFY_CONTAINS(user.text("lp-error"), "convex");
    }

    void aFaultyTextOutlastsAnotherRunAndIsAskedAbout() {
        Driver user;
        beginTyping(user);
        typeOver(user, "<= 8", "<= 7");
        typeOver(user, "<= 13", "<=");
        const QString faulty = editor(user).toPlainText();
        user.trigger("undo");
        user.settle();
        QVERIFY(editor(user).toPlainText().contains("<= 8"));
        user.click("bring-back-button");
        QCOMPARE(editor(user).toPlainText(), faulty);
    }

    void everyTypedTextIsKeptWithTheStudy() {
        const Scratch scratch;
        QStringList faulty;
        {
            Driver user;
            beginTyping(user);
            for (const char* part : {"<= 13", "<= 10"}) {
                user.workspace().setModified(false);
                typeOver(user, part, "<=");
                faulty << editor(user).toPlainText();
                user.drop({projectFile("resources/examples/bakery.mps")});
                user.settle();
                beginTyping(user);
            }
            user.workspace().setModified(false);
            typeOver(user, "<= 8", "<=");
            faulty << editor(user).toPlainText();
            user.window.begin(smallTomography());
            user.settle();
            QVERIFY(!user.window.close());
            user.the<QMessageBox>().button(QMessageBox::Save)->click();
            user.answerWith(scratch.path("typed.h5"));
        }
        Driver user;
        user.drop({scratch.path("typed.h5")});
        user.settle();
        user.click("banner-offer-0");
        for (const int place : {2, 1, 0, 2}) {
            user.settle();
            QCOMPARE(editor(user).toPlainText(), faulty[place]);
            user.trigger("bring-back");
        }
    }

    void aFaultyTextIsRecoveredAfterACrash() {
        const QDir folder(QStandardPaths::writableLocation(QStandardPaths::AppLocalDataLocation) + "/recovery");
        Driver user;
        beginTyping(user);
        typeOver(user, "<= 13", "<= <= 14");
        const auto isInACopy = [&](const QFileInfo& copy) {
            return loadStudy(copy.filePath().toStdString()).drafts ==
                   std::vector{editor(user).toPlainText().toStdString()};
        };
        QTRY_VERIFY_WITH_TIMEOUT(std::ranges::any_of(folder.entryInfoList({"*.h5"}), isInACopy), 20'000);
    }

    void theRunOfATypedProblemNeverMakesWay() {
        Driver user;
        beginTyping(user);
        typeOver(user, "<= 8", "<= 7.25");
        user.workspace().setBudget(0);
        for (int seed = 1; seed <= 3; ++seed) {
            user.window.begin({"tomography", {{"level", 16}, {"seed", seed}}});
            user.settle();
        }
        QCOMPARE(user.runCount(), 2);
        VERIFY_CONTAINS(user.workspace().study().runs.front().run.setup.request.options.text("lp"), "<= 7.25");
    }

    void aDragChangesOneNumberOfTheTextAndIsOneUndo() {
        Driver user;
        beginTyping(user);
        const QString before = editor(user).toPlainText();
        auto& plane = user.the<PlaneView>();
        const auto pixelOf = [&](PlanePoint point) { return PlanePainter(*plane.scene(), plane).pixelOf(point); };
        QTest::mousePress(&plane, Qt::LeftButton, {}, pixelOf({3.5, 4.5}).toPoint());
        for (const double y : {4.0, 3.5}) {
            Driver::move(plane, pixelOf({3.5, y}), Qt::LeftButton);
            user.settle();
        }
        QTest::mouseRelease(&plane, Qt::LeftButton);
        user.settle();
        QCOMPARE(editor(user).toPlainText(), QString(before).replace("<= 8", "<= 7"));
        user.trigger("undo");
        user.settle();
        QCOMPARE(editor(user).toPlainText(), before);
    }

    void anMpsFileCanBeEditedSavedAndKeptInAStudy() {
        const Scratch scratch;
        Driver user(requestFor(projectFile("resources/examples/bakery.mps")));
        typeOver(user, "Maximize", "Minimize");
        QVERIFY(optimum(user) == 0 && user.runCount() == 2);
        user.trigger("save-lp");
        user.answerWith(scratch.path("mine.lp"));
        QCOMPARE(qString(readText(scratch.path("mine.lp"))), editor(user).toPlainText());
        saveStudy(user.workspace().study(), scratch.path("study.h5"));
        Driver later;
        later.drop({scratch.path("study.h5")});
        later.settle();
        QCOMPARE(editor(later).toPlainText(), editor(user).toPlainText());
    }

    void settingsAndDeletionsAreUndoneAndRedoneInOrder() {
        Driver user(smallTomography());
        user.the("eps-input").setFocus();
        user.enter("eps", "0.2");
        user.settle();
        user.window.workbench().workspace.deleteRun(user.workspace().study().runs.front().id);
        pressInFocus(user, Qt::Key_Z);
        QCOMPARE(user.runCount(), 2);
        QCOMPARE(user.the<QAction>("undo").text(), "&Undo the change of ε");
        pressInFocus(user, Qt::Key_Z);
        QVERIFY(user.run().settings().eps == 0.01 && user.runCount() == 2);
        pressInFocus(user, Qt::Key_Y);
        QCOMPARE(user.run().settings().eps, 0.2);
        pressInFocus(user, Qt::Key_Y);
        QVERIFY(user.runCount() == 1 && !user.the<QAction>("redo").isEnabled());
    }
};

IPMSCOPE_SUITE(EditingTest)

}  // namespace ipmscope::test

#include "editing_test.moc"
