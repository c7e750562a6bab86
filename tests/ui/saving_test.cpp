#include <QClipboard>
#include <QMessageBox>
#include <QPushButton>
#include <QStandardPaths>
#include <QSvgRenderer>

#include "tests/support/driver.hpp"
#include "tests/support/same_study.hpp"
#include "tests/support/shell.hpp"
#include "tests/support/suite.hpp"
#include "ui/panels/run_list.hpp"

namespace ipmscope::test {

class SavingTest : public QObject {
    Q_OBJECT

    static void rename(Driver& user, const QString& name) {
        user.trigger("rename-run");
        Driver::type(*user.the<RunList>().findChildren<QLineEdit*>().back(), name);
        user.settle();
    }

    Scratch scratch_;

private slots:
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
        user.window.workbench().workspace.addSweep(planSweep(user.run().setup, {{"eps", {0.1}}, {"itstart", {5}}}));
        user.window.workbench().sweeps.run(*user.workspace().study().sweep());
        for (const auto& [view, word] : {std::pair<std::string, QString>("inner", "Still changing?"),
                                         {"outer", "Final residual"},
                                         {"compare", "M_x &lt;&amp;&gt; run"},
                                         {"sweep", "itstart"},
                                         {"centrality", "Before the step"},
                                         {"plane", "central path"}}) {
            user.window.turnTo(view);
            user.settle();
            const QString svg = user.exportTo("export-figure", scratch_.path(view + ".svg"));
            QVERIFY(QSvgRenderer(svg.toUtf8()).isValid());
            QVERIFY2(svg.contains(word), view.c_str());
        }
        QVERIFY(user.exportTo("export-figure", scratch_.path("plane.pdf")).startsWith("%PDF"));
        user.exportTo("export-figure", scratch_.path("plane.png"));
        QVERIFY(QImage(QString::fromStdString(scratch_.path("plane.png"))).width() > 2000);
    }

    void tablesAndTheCommandLineAreExported() {
        Driver user(smallTomography().with({{"eps", 0.03}}));
        rename(user, "=50%");
        QCOMPARE(user.exportTo("export-traces", scratch_.path("traces.csv")).count("\n'=50%,"),
                 user.run().innerIterations());
        VERIFY_CONTAINS(user.exportTo("export-comparison", scratch_.path("table.tex")), "=50\\% & optimal");
        VERIFY_CONTAINS(user.exportTo("export-comparison", scratch_.path("table.csv")), "'=50%,optimal");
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

IPMSCOPE_SUITE(SavingTest)

}  // namespace ipmscope::test

#include "saving_test.moc"
