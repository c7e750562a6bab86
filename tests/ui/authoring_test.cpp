#include <QImageReader>
#include <QProgressDialog>
#include <QTextBrowser>

#include "core/io/text_file.hpp"
#include "tests/support/driver.hpp"
#include "tests/support/files.hpp"
#include "tests/support/suite.hpp"

namespace ipmscope::test {

class AuthoringTest : public QObject {
    Q_OBJECT

    static QTextBrowser& card(Driver& user) { return user.the<QTextBrowser>("lesson-text"); }

    static void waitForText(Driver& user, const char* text) {
        Driver::waitUntil([&] { return card(user).toPlainText().contains(text); }, text);
        user.settle();
    }

private slots:
    void aLessonFollowsItsFileAndSurvivesAFault() {
        const Scratch scratch;
        const std::string head = "# Mine\n## One\n@run a pde --nc 3\n## Two\n";
        Driver user;
        user.window.openLesson(scratch.write("own.lesson", head + "Before"), 1);
        user.settle();
        const int id = user.workspace().selected()->id;
        scratch.write("own.lesson", head + "*After* $x^2$");
        waitForText(user, "After x2");
        VERIFY_CONTAINS(card(user).toHtml(), "italic;\">After");
        QCOMPARE(user.workspace().selected()->id, id);

        scratch.write("own.lesson", head + "![none](absent.png)");
        QTRY_VERIFY(user.the<Banner>().text().contains("line 5: absent.png"));
        VERIFY_CONTAINS(card(user).toPlainText(), "After");
        QImage picture(30, 20, QImage::Format_RGB32);
        picture.fill(Qt::red);
        QVERIFY(picture.save(qString(scratch.path("red.png"))));
        scratch.write("own.lesson", "# Mine\n## One\n@run a pde --nc 4\n## Two\nRed ![a red one](red.png)");
        waitForText(user, "Red");
        VERIFY_CONTAINS(card(user).toHtml(), "<img");
        QVERIFY(user.run().setup.inForce.integer("nc") == 4 && user.runCount() == 1 &&
                !user.the<Banner>().isVisible());
    }

    void aSolveOrLayerThatIsNotThereIsNamed() {
        const Scratch scratch;
        Driver user;
        user.window.openLesson(
            scratch.write("own.lesson",
                          "# Mine\n## One\n@run a tomography --level 16\n@solve 99 0\n@layers Truth, Eror\nText\n"
                          "## Two\n@solve 2 0\n@layers Truth, Error\nRight"));
        waitForText(user, "no @solve 99 0");
        VERIFY_CONTAINS(card(user).toPlainText(), "no layer 'Eror'. There are: Solution; ");
        user.window.lessons().goTo(1);
        waitForText(user, "Right");
        QVERIFY(!card(user).toPlainText().contains("has no"));
    }

    void objectivesKeepTheirDigitsAndNoneIsMadeUp() {
        const Scratch scratch;
        Driver user;
        user.window.openLesson(scratch.write(
            "own.lesson",
            "# Mine\n## One\n@run a model --lp 'max x st c: x <= 1234.5'\n"
            "@control b model --lp \"max x st c: x <= 11500087\"\n@control c model --lp 'max x st c: x <= -1'\n"
            "@control d model --lp 'min -x st c: x <= 200'\n"
            "Are {a.objective} | {b.objective} | {c.objective} | {d.objective} | {a.objective / 7; 2} | {1 / 3 %; "
            "1}"));
        waitForText(user, "Are 1,234.5 | 11,500,087 | … | −200 | 176.36 | 33.3%");
        VERIFY_CONTAINS(
            errorOf(
                [&] { user.window.openLesson(scratch.write("bad.lesson", "# A\n## B\n@run a pde\n{a.mu; two}")); }),
            "0 to 9 decimals");
    }

    void savedViewsPlayAgainAsSteps() {
        const Scratch scratch;
        Driver user(smallTomography());
        user.window.turnTo("inner", {"residual", "var"});
        user.window.workbench().workspace.chooseSolve({4, 1});
        user.settle();
        user.trigger("save-step");
        user.answerWith(scratch.path("my talk.lesson"));
        user.trigger("save-step");
        user.settle();
        // This ends the lesson, so the file is asked for again.
        user.trigger("new-lp");
        user.settle();
        user.trigger("save-step");
        user.answerWith(scratch.path("my talk.lesson"));
        QCOMPARE(user.window.lessons().stepNumber(), 2);

        Driver student;
        student.window.openLesson(scratch.path("my talk.lesson"));
        student.settle();
        QVERIFY(student.run().setup.request == smallTomography() &&
                student.workspace().solve()->context.id == (SolveId{4, 1}));
        QCOMPARE(student.plot("inner-plot").paneIds(), (QStringList{"residual", "var"}));
        student.window.lessons().goTo(2);
        student.settle();
        QVERIFY(student.window.views().currentName() == "plane" &&
                qRound(student.run().summary->last.objective) == 21);
    }

    void theFileMenuExportsALessonAndLeavesTheWindowAsItWas() {
        const Scratch scratch;
        Driver user;
        QVERIFY(!user.the<QAction>("export-lesson").isEnabled());
        user.window.openLesson(1, 2);
        user.settle();
        const std::size_t runs = user.runCount();
        user.trigger("export-lesson");
        user.answerWith(scratch.path("one.html"));
        VERIFY_CONTAINS(readText(scratch.path("one.html")), "<h2>4. <span>Each step is a linear solve");
        QVERIFY(user.window.lessons().stepNumber() == 2 && user.runCount() == runs);

        user.trigger("export-report");
        QTimer impatience;
        connect(&impatience, &QTimer::timeout, this, [&] {
            if (auto* dialog = user.window.findChild<QProgressDialog*>()) dialog->cancel();
        });
        impatience.start(1);
        user.answerWith(scratch.path("cancelled.html"));
        QVERIFY(!QFile::exists(qString(scratch.path("cancelled.html"))));
    }

    void anExportNamesALessonsFaultsAndStillWritesThePage() {
        const Scratch scratch;
        Driver user;
        user.window.openLesson(scratch.write("own.lesson", "# T\n## S\n@run a pde --nc 3\n@claim a.outer < 1\n"));
        user.settle();
        user.trigger("export-exercise");
        user.answerWith(scratch.path("own.html"));
        VERIFY_CONTAINS(user.the<Banner>().text(), "Step 1: These runs do not bear out the claim a.outer < 1");
        VERIFY_CONTAINS(readText(scratch.path("own.html")), "</html>");
    }

    void animationsHaveAFrameForEachIteration() {
        const Scratch scratch;
        Driver user(smallTomography());
        const auto framesOf = [&](const char* command) {
            const QString path = qString(scratch.path(std::string(command) + ".gif"));
            user.trigger(command);
            user.answerWith(path.toStdString());
            QList<QImage> frames;
            for (QImageReader reader(path); reader.canRead();) frames << reader.read();
            return frames;
        };
        const QList<QImage> solve = framesOf("export-animation");
        QCOMPARE(solve.size(), std::ssize(user.plot("inner-plot").model().panes.front().curves.front().points));
        const QImage still = pictureOf(*user.window.shownView().drawing(), {.widthMm = 200, .points = 11}, 127);
        const auto differingShare = [&](const QImage& frame) {
            double count = 0;
            for (int y = 0; y < std::min(still.height(), frame.height()); ++y) {
                for (int x = 0; x < still.width(); ++x)
                    count += std::abs(qGray(still.pixel(x, y)) - qGray(frame.pixel(x, y))) > 24 ? 1 : 0;
            }
            return count / still.width() / still.height();
        };
        VERIFY_AT_MOST(differingShare(solve.back()), 1e-4);
        QVERIFY(differingShare(solve.front()) > 0.005);
        const QList<QImage> film = framesOf("export-film");
        QVERIFY(film.size() == std::ssize(user.run().outers) && film.front() != film.back());
        // The object lies on black.
        int dark = 0;
        for (int x = 0; x < film.back().width(); ++x)
            dark += qGray(film.back().pixel(x, film.back().height() / 2)) < 160 ? 1 : 0;
        QVERIFY(dark > film.back().width() / 2);
    }
};

IPMSCOPE_SUITE(AuthoringTest)

}  // namespace ipmscope::test

#include "authoring_test.moc"
