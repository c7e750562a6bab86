#include <QMessageBox>
#include <QPushButton>

#include "core/study/reports/comparison.hpp"
#include "core/study/storage/study_file.hpp"
#include "tests/support/driver.hpp"
#include "tests/support/same_study.hpp"
#include "tests/support/shell.hpp"
#include "tests/support/suite.hpp"
#include "ui/views/sweep/heat_map.hpp"

namespace ipmscope::test {

/// Nothing leaves a study unless the user deletes it.
class KeepingTest : public QObject {
    Q_OBJECT

    static inline const Request quick{"pde", {{"nc", 3}}};

    static void runMore(Driver& user, int firstItstart, int count) {
        for (int k = 0; k < count; ++k) {
            user.enter("itstart", QString::number(firstItstart + k));
            user.settle();
        }
    }

    static void sweep(Driver& user, const QString& eps) {
        user.window.turnTo("sweep");
        user.the<QLineEdit>("sweep-itstart").setText("5");
        Driver::type(user.the<QLineEdit>("sweep-eps"), eps);
        user.settle();
    }

    static void save(Driver& user) {
        user.trigger("save");
        user.settle();
    }

    Study saveAs(Driver& user, const std::string& name) const {
        user.trigger("save-as");
        user.answerWith(scratch_.path(name));
        return loadStudy(scratch_.path(name));
    }

    Scratch scratch_;

private slots:
    void savedAndOpenedRunsNeverMakeWay() {
        Driver user(quick);
        runMore(user, 6, 2);
        const Study first = saveAs(user, "runs.h5");
        user.workspace().setBudget(0);
        runMore(user, 10, 3);
        save(user);
        QCOMPARE(loadStudy(scratch_.path("runs.h5")).runs.size(), 3 + 1);

        Driver later;
        later.drop({scratch_.path("runs.h5")});
        later.settle();
        later.workspace().setBudget(0);
        runMore(later, 30, 2);
        save(later);
        const Study last = loadStudy(scratch_.path("runs.h5"));
        QCOMPARE(last.runs.size(), 3 + 1 + 1);
        for (std::size_t k = 0; k < first.runs.size(); ++k) compareRunsExactly(last.runs[k].run, first.runs[k].run);
    }

    void aRunThatWasSavedUnderWayOutlivesTheNext() {
        Driver user(smallTomography());
        QTest::keyClick(&user.the("pace"), Qt::Key_Home);
        user.enter("eps", "0.02");
        Driver::waitUntil([&] { return user.runCount() == 2; }, "the run");
        user.press(Qt::Key_F6);
        user.trigger("save");
        user.submit(scratch_.path("midway.h5"));
        Driver::waitUntil([&] { return !user.window.files().path().isEmpty(); }, "the file");
        QTest::keyClick(&user.the("pace"), Qt::Key_End);
        user.enter("eps", "0.03");
        user.settle();
        QCOMPARE(user.runCount(), 3);
    }

    void tuneAndANewSweepLeaveTheEarlierSweeps() {
        Driver user(quick);
        sweep(user, "0.01, 0.1");
        const Study first = saveAs(user, "sweeps.h5");
        sweep(user, "0.2");
        user.click("tune-button");
        user.settle();
        save(user);
        const Study last = loadStudy(scratch_.path("sweeps.h5"));
        QCOMPARE(last.sweeps.size(), 3);
        QVERIFY(last.sweeps[0].cells == first.sweeps.at(0).cells && last.sweep()->advice);
        user.choose("sweep-chooser", user.the<QComboBox>("sweep-chooser").itemText(0));
        user.settle();
        QCOMPARE(user.the<HeatMap>().tiles().size(), 2);
        user.enter("tol", "1e-3");
        user.settle();
        VERIFY_CONTAINS(user.text("sweep-status"), "differs from the selected run in tol");
    }

    void deletionsAreUndoneInOrderEvenAfterASave() {
        Driver user(quick);
        runMore(user, 6, 1);
        sweep(user, "0.01, 0.1");
        const QString beforeDeleting = user.the<QAction>("undo").text();
        user.the("sweep-eps").setFocus();
        const Study before = user.workspace().study();
        for (const char* action : {"delete-run", "delete-sweep", "delete-run"}) user.trigger(action);
        QVERIFY(user.runCount() == 0 && user.workspace().study().sweeps.empty());
        QVERIFY(qobject_cast<QLineEdit*>(user.window.focusWidget()) == nullptr);
        user.trigger("undo");
        QVERIFY(saveAs(user, "fewer.h5").sweeps.empty());
        user.window.activateWindow();
        QVERIFY(QTest::qWaitForWindowActive(&user.window));
        user.the("runs").setFocus();
        for (int k = 0; k < 2; ++k) user.press(Qt::Key_Z, Qt::ControlModifier);
        user.settle();
        compareStudies(user.workspace().study(), before);
        QVERIFY(user.workspace().isModified() && user.the<QAction>("undo").text() == beforeDeleting);
    }

    void aNewRunNoticesThatItsFileHasChanged() {
        const auto writeModel = [&](const std::string& least) {
            return scratch_.write("changing.mps",
                                  "ROWS\n N c\n G r\nCOLUMNS\n x c 1 r 1\nRHS\n b r " + least + "\nENDATA\n");
        };
        Driver user(requestFor(writeModel("3")));
        writeModel("7");
        user.press(Qt::Key_F5);
        user.settle();
        VERIFY_AT_MOST(std::abs(user.run().summary->last.objective - 7), 1e-6);
        VERIFY_CONTAINS(user.run().setup.description.notices.back().sentence, "changing.mps has changed on disk");
        VERIFY_AT_MOST(std::abs(user.workspace().study().runs.at(0).run.summary->last.objective - 3), 1e-6);
        user.enter("tol", "1e-7");
        user.settle();
        const ComparisonRow earlier = compareRuns(user.workspace().study()).at(0);
        VERIFY_CONTAINS(earlier.name, "data 1");
        VERIFY_CONTAINS(earlier.warnings.at(0), "(tol, the data)");

        QVERIFY(QFile::remove(qString(writeModel("9"))));
        user.enter("eps", "0.2");
        user.settle();
        VERIFY_AT_MOST(std::abs(user.run().summary->last.objective - 7), 1e-6);
        VERIFY_CONTAINS(user.run().setup.description.notices.back().sentence, "no longer on disk");
    }

    void aStudyThatChangedOnDiskIsNotReplacedUnasked() {
        Driver user(quick);
        saveAs(user, "shared.h5");
        QCOMPARE(shell(scratch_, "ipmscope-cli solve pde --nc 4 --save shared.h5").status, 0);
        const std::string theirs = readBytes(scratch_.path("shared.h5"));
        user.trigger("save");
        VERIFY_CONTAINS(user.the<QMessageBox>().text(), "Something else has written");
        user.the<QMessageBox>().button(QMessageBox::Cancel)->click();
        user.settle();
        QCOMPARE(readBytes(scratch_.path("shared.h5")), theirs);
    }

    void anExportNeverReplacesAnInput() {
        const std::string bytes = readBytes(projectFile("resources/examples/bakery.mps"));
        Driver user(requestFor(scratch_.write("own.mps", bytes)));
        for (const char* action : {"export-traces", "save-as"}) {
            user.trigger(action);
            user.the<QFileDialog>().setOption(QFileDialog::DontConfirmOverwrite);
            user.answerWith(scratch_.path("own.mps"));
            VERIFY_CONTAINS(user.the<Banner>().text(), "will not write over");
            QCOMPARE(readBytes(scratch_.path("own.mps")), bytes);
        }
    }
};

IPMSCOPE_SUITE(KeepingTest)

}  // namespace ipmscope::test

#include "keeping_test.moc"
