#include <QClipboard>
#include <QImageReader>
#include <QSlider>
#include <QSpinBox>

#include "core/problems/quality.hpp"
#include "core/study/lessons/step_writer.hpp"
#include "core/study/reports/equal_work.hpp"
#include "core/study/runs/recorder.hpp"
#include "core/support/text.hpp"
#include "tests/support/driver.hpp"
#include "tests/support/shell.hpp"
#include "tests/support/suite.hpp"

namespace ipmscope::test {

class EqualWorkTest : public QObject {
    Q_OBJECT

    static const std::vector<ImageTile>& tilesOf(Driver& user) { return user.the<ImageCanvas>("images").tiles(); }
    static const Run& runAt(Driver& user, std::size_t index) { return user.workspace().study().runs.at(index).run; }

    static void compareAt(Driver& user, int work) {
        user.click("equal-work-button");
        user.settle();
        user.the<QSpinBox>("work").setValue(work);
        user.settle();
    }

    /// From the solves, which the panel does not read.
    static int outersPaidFor(const Run& run, long long work) {
        for (const SolveTrace& solve : run.solves) {
            work -= solve.iterations();
            if (work < 0) return solve.context.id.outer - 1;
        }
        return run.solves.back().context.id.outer;
    }

    static double differenceOf(const Field& a, const Field& b) {
        return relativeError(Vector(a.values.begin(), a.values.end()), Vector(b.values.begin(), b.values.end()));
    }

    Finished launch(const QString& arguments) const {
        return shell(scratch_, "QT_QPA_PLATFORM=offscreen ipmscope " + arguments);
    }

    Scratch scratch_;

private slots:
    void oneClickOnTheFirstScreenShowsTwoImagesThatDiffer() {
        Driver user(MainWindow::firstRequest());
        VERIFY_CONTAINS(user.text("image-note"), "final image: the same as that of fixtol");
        user.click("equal-work-button");
        user.settle();
        QCOMPARE(user.runCount(), 2);
        QCOMPARE(tilesOf(user).size(), 4);
        QCOMPARE(tilesOf(user)[1].caption->run, "fixtol");
        VERIFY_AT_MOST(0.3, differenceOf(tilesOf(user)[2].field, tilesOf(user)[3].field));
        const auto& canvas = user.the<ImageCanvas>("images");
        QCOMPARE(canvas.painterOf(0).picture().top(), canvas.painterOf(1).picture().top());
        VERIFY_CONTAINS(user.text("image-note"), "both reach the same image");
        VERIFY_CONTAINS(user.text("image-note"),
                        "fixtol after " + qString(grouped(runAt(user, 1).innerIterations())));
    }

    void aSmallPanelOverlaysTheMaterialsUntilTheUserChooses() {
        Driver user(smallTomography());
        user.window.setAppearance(false, true);
        compareAt(user, 150);
        QCOMPARE(tilesOf(user).size(), 2);
        QCOMPARE(tilesOf(user)[1].overlaid.value().channel, "Iodine");
        user.choose("layer", "Solution");
        user.settle();
        QCOMPARE(tilesOf(user).size(), 4);
        user.window.setAppearance(false, false);
    }

    void aLessonKeepsTheWork() {
        Driver author(smallTomography());
        compareAt(author, 150);
        author.window.turnTo("images");
        author.settle();
        writeStep(scratch_.path("own.lesson"), author.workspace().study(),
                  {.view = "images",
                   .layers = {"Solution", "Run fixtol"},
                   .atWork = author.window.results().shownWork()});
        Driver student;
        student.window.openLesson(scratch_.path("own.lesson"));
        student.settle();
        for (std::size_t k = 0; k < 4; ++k)
            QCOMPARE(tilesOf(student).at(k).field.values, tilesOf(author).at(k).field.values);
    }

    void eachRunShowsItsLastIterateWithinTheWork() {
        Driver user(smallTomography());
        compareAt(user, 1);
        QCOMPARE(runAt(user, 1).setup.inForce.text("rule"), "fixtol");
        const long long boundary = user.run().outers.at(5).innerIterations;
        for (const long long work : {1LL, boundary - 1, boundary, 1'000'000LL}) {
            user.the<QSpinBox>("work").setValue(static_cast<int>(work));
            user.settle();
            for (std::size_t side = 0; side < 2; ++side) {
                const Run& run = runAt(user, side);
                const int outer = outersPaidFor(run, work);
                const ImageTile& tile = tilesOf(user).at(side);
                QCOMPARE(tile.field.values, run.frames.at(outer)->front().values);
                const auto index = static_cast<std::size_t>(outer);
                VERIFY_CONTAINS(tile.caption->subject, shortNumber(run.quality[index].front().value));
                if (outer > 0)
                    VERIFY_CONTAINS(tile.caption->work, qString(grouped(run.outers[index].innerIterations)));
            }
        }
        QCOMPARE(tilesOf(user)[1].caption->state, "finished");
    }

    void thinnedFramesAreMadeAgainOrOwnedUpTo() {
        Driver user(smallTomography());
        compareAt(user, 200);
        const std::vector<ImageTile> whole = tilesOf(user);
        const auto thin = [](KeptRun& kept) { kept.run.frames.erase(outersPaidFor(kept.run, 200)); };
        for (const KeptRun& kept : user.workspace().study().runs) user.workspace().edit(kept.id, thin);
        user.settle();
        for (std::size_t k = 0; k < whole.size(); ++k)
            QCOMPARE(tilesOf(user).at(k).field.values, whole[k].field.values);

        // As on another processor, whose replay leads elsewhere.
        Study study = user.workspace().study();
        for (OuterRecord& record : study.runs[0].run.outers) record.objective += 1000;
        const int before = outersPaidFor(study.runs[0].run, 200) - 1;
        user.workspace().replace(study);
        user.settle();
        QCOMPARE(tilesOf(user)[0].field.values, user.run().frames.at(before)->front().values);
        VERIFY_CONTAINS(tilesOf(user)[0].caption->work, QStringLiteral("outer %1,").arg(before));
        VERIFY_CONTAINS(user.text("image-note"), "Not at equal work");
    }

    void thePartnerAndTheWorkOutlastChangesOfEpsilon() {
        Driver user(smallTomography());
        compareAt(user, 150);
        user.workspace().setBudget(0);
        const Field before = tilesOf(user)[0].field;
        const Field partner = tilesOf(user)[1].field;
        QStringList states;
        QTimer watch;
        watch.callOnTimeout(
            [&] { states << (tilesOf(user).size() == 4 ? tilesOf(user)[0].caption->work : "unpaired"); });
        watch.start(0);
        for (const char* eps : {"0.001", "0.05", "0.2"}) {
            user.enter("eps", eps);
            user.settle();
            QCOMPARE(tilesOf(user)[0].caption->run, QString("ε=") + eps);
            QCOMPARE(tilesOf(user)[1].field.values, partner.values);
            QCOMPARE(user.window.results().shownWork().value(), 150);
        }
        VERIFY_AT_MOST(0.01, differenceOf(tilesOf(user)[0].field, before));
        QCOMPARE(states.count("unpaired") + states.count("no step done yet"), 0);
    }

    void anotherProblemIsNotComparedWithTheOldPartner() {
        Driver user(smallTomography());
        compareAt(user, 150);
        user.window.begin(smallTomography().with({{"seed", 2}}));
        user.settle();
        QCOMPARE(tilesOf(user).size(), 2);
        VERIFY_CONTAINS(user.text("image-note"), "no other run on this problem");
        emit user.the<QLabel>("image-note").linkActivated({});
        user.settle();
        QCOMPARE(tilesOf(user).at(1).caption->run, "fixtol, seed=2");
    }

    void theSameImageIsClaimedOnlyOfOptimalRunsThatAgree() {
        const auto solved = [](const Options& changes) {
            return runToEnd(smallTomography().with(changes), {.pictures = true});
        };
        const Run exact = solved({{"rule", "fixtol"}});
        QVERIFY(agreementOf(solved({}), exact)->isSameImage);
        const Run rough = solved({{"tol", 0.1}});
        QVERIFY(rough.isOptimal());
        VERIFY_AT_MOST(differenceOf(rough.lastFrame()->front(), exact.lastFrame()->front()),
                       agreementOf(rough, exact)->difference);
        QVERIFY(!agreementOf(rough, exact)->isSameImage);
        const Run cut = solved({{"rule", "fixtol"}, {"max-outer", exact.summary->last.outer - 1}});
        VERIFY_AT_MOST(agreementOf(cut, exact)->difference, Agreement::unseen);
        QVERIFY(!agreementOf(cut, exact)->isSameImage);
        VERIFY_CONTAINS(agreementText({{{.run = cut, .name = "cut"}, {.run = exact}}}, {.run = exact}, true),
                        "cut did not reach the optimum");
    }

    void theImageFollowsTheChosenSolveOrSaysThatItDoesNot() {
        Driver user(smallTomography());
        const auto chooseAndCheck = [&] {
            user.settle();
            QCOMPARE(tilesOf(user)[0].field.values, user.run().frames.at(4)->front().values);
            VERIFY_CONTAINS(user.text("image-note"), "After the selected solve");
        };
        user.workspace().chooseSolve({4, 0});
        chooseAndCheck();
        user.the<QSlider>("outer-slider").setValue(7);
        user.settle();
        VERIFY_CONTAINS(user.text("image-note"), "Not at the selected solve");
        emit user.the<QLabel>("image-note").linkActivated({});
        chooseAndCheck();
        user.workspace().follow();
        user.settle();
        QCOMPARE(tilesOf(user)[0].field.values, user.run().lastFrame()->front().values);
    }

    void onlyASolveThatWasPickedInThisProblemMovesTheImage() {
        Driver user(smallTomography());
        emit user.plot("inner-plot").dragged("eps", 0.1, true);
        user.settle();
        QCOMPARE(user.run().settings().eps, 0.1);
        QCOMPARE(tilesOf(user)[0].field.values, user.run().lastFrame()->front().values);

        user.workspace().chooseSolve({2, 0});
        user.settle();
        user.window.begin({"pde", {{"nc", 3}}});
        user.settle();
        QVERIFY(user.workspace().isFollowing());
        QCOMPARE(tilesOf(user)[0].field.values, user.run().lastFrame()->front().values);
    }

    void noToolResizesThePictures() {
        Driver user(smallTomography());
        const auto& canvas = user.the<ImageCanvas>("images");
        for (const char* view : {"inner", "images"}) {
            user.window.turnTo(view);
            user.settle();
            const QRectF picture = canvas.painterOf(0).picture();
            for (const char* tool : {"Ruler", "Line profile", "Region", "Threshold", "Contrast", "Zoom"}) {
                user.choose("image-tool", tool);
                user.settle();
                QCOMPARE(canvas.painterOf(0).picture(), picture);
            }
        }
    }

    void theFigureOnScreenCanBeMadeByItsCommand() {
        Driver user(smallTomography());
        compareAt(user, 150);
        user.window.turnTo("images");
        user.settle();
        user.trigger("copy-figure-command");
        user.answerWith(scratch_.path("pair.h5"));
        const QString command =
            QApplication::clipboard()->text().section(u' ', 1).replace("figure.pdf", "pair.svg");
        QCOMPARE(launch(command + " --export pair.gif").status, 0);
        const QString figure = asText(readBytes(scratch_.path("pair.svg")));
        QCOMPARE(figure, QString(svgOf(*user.window.results().drawing(), {})));
        VERIFY_CONTAINS(figure, "indicators</text>");
        VERIFY_CONTAINS(figure, "after at most 150 inner iterations");
        VERIFY_AT_MOST(outersPaidFor(user.run(), 150),
                       QImageReader(asText(scratch_.path("pair.gif"))).imageCount());
    }

    void aUselessAmountOfWorkIsExplained() {
        const QString small = "tomography --level 16 --export f.png ";
        for (const auto& [arguments, message] :
             {std::pair(small + "--view images --at-work 0", "whole number of inner iterations"),
              {small + "--view images --at-work 2.5", "whole number of inner iterations"},
              {small + "--view outer --at-work 50", "needs --view images"},
              {small + "--view images --at-work 50 --layers truth", "--layers takes one of Solution"},
              {small + "--view images --at-work 900000", "Notice: --at-work 900000 shows the final images"},
              {"$examples/polygon.mps --at-work 5 --screenshot f.png", "whose solution is an image"}}) {
            VERIFY_CONTAINS(launch(arguments).err, message);
        }
    }
};

IPMSCOPE_SUITE(EqualWorkTest)

}  // namespace ipmscope::test

#include "equal_work_test.moc"
