#include <QClipboard>
#include <QPlainTextEdit>
#include <QRegularExpression>
#include "core/study/runs/recorder.hpp"
#include "core/study/runs/trace_run.hpp"
#include "core/study/storage/study_file.hpp"
#include "core/support/text.hpp"
#include "tests/support/driver.hpp"
#include "tests/support/shell.hpp"
#include "tests/support/suite.hpp"

namespace ipmscope::test {

class ResearchTest : public QObject {
    Q_OBJECT

    static std::optional<double> previewOf(Driver& user) {
        for (const Guide& mark : user.plot("inner-plot").model().marks) {
            if (mark.label.text.startsWith("preview")) return mark.at;
        }
        return std::nullopt;
    }

    /// M_x closes in on 1, halving its distance each time.
    static std::string rowsOfSolve(int outer) {
        std::string rows;
        for (int inner = 1; inner <= 30; ++inner)
            rows += QStringLiteral("%1,%2,%3\n")
                        .arg(outer)
                        .arg(inner)
                        .arg(1 + std::ldexp(1, -inner), 0, 'g', 17)
                        .toStdString();
        return rows;
    }

    QString read(const std::string& name) const { return asText(readBytes(scratch_.path(name))); }
    Finished headless(const QString& command) const {
        return shell(scratch_, "env -u QT_QPA_PLATFORM -u DISPLAY -u WAYLAND_DISPLAY " + command);
    }

    Scratch scratch_;

private slots:
    void aTypedFormulaIsPreviewedAndEnterRunsIt() {
        Driver user(smallTomography());
        user.choose("rule-input", "formula");
        user.window.workbench().workspace.chooseSolve({1, 0});
        user.settle();
        auto& line = user.the<QLineEdit>("formula");
        QVERIFY(line.isVisible() && !user.the("a-slider").isVisible());
        line.selectAll();
        QTest::keyClicks(&line, "inner > 9 && var(mux, 2) < a");
        QVERIFY(user.the("formula-error").isVisible());
        VERIFY_CONTAINS(user.text("formula-error"), "nearest are mu");
        line.selectAll();
        QTest::keyClicks(&line, "inner > 9 && var(mu, 2) < a");
        const std::optional<double> preview = previewOf(user);
        QVERIFY(preview >= 10 && user.runCount() == 2);
        QTest::keyClick(&line, Qt::Key_Return);
        user.settle();
        QVERIFY(preview == user.run().solves[0].iterations() && !previewOf(user));
        QVERIFY(user.the("a-slider").isVisible() && !user.the("eps-slider").isVisible());

        const PlotPane& pane = *user.plot("inner-plot").pane("var");
        Driver::drag(*pane.viewport(), Driver::placeOf(pane, 15, 0.1), Driver::placeOf(pane, 15, 0.002));
        user.settle();
        VERIFY_AT_MOST(std::abs(user.run().setup.inForce.real("a") - 0.002), 5e-4);
    }

    void aTraceIsOpenedDraggedAndFollowed() {
        const std::string file = scratch_.write("live.csv", "Outer,Inner,M_x\n" + rowsOfSolve(1));
        Driver user;
        user.drop({file});
        user.settle();
        // The mean of the last five changes is about 6.2·2^−j.
        QCOMPARE(user.run().innerIterations(), 10);
        const PlotPane& pane = *user.plot("inner-plot").pane("var");
        Driver::drag(*pane.viewport(), Driver::placeOf(pane, 20, 0.01), Driver::placeOf(pane, 20, 0.001));
        user.settle();
        QCOMPARE(user.run().innerIterations(), 13);
        VERIFY_CONTAINS(user.text("status-detail"), "estimate");

        user.window.workbench().workspace.follow();
        scratch_.write("live.csv", readBytes(file) + rowsOfSolve(2) + "3,");
        Driver::waitUntil([&] { return recordedIterations(user.run()) == 60; }, "the trace to grow");
        QVERIFY(user.runCount() == 2 && user.workspace().solve()->context.id.outer == 2);
        user.workspace().setModified(false);
        scratch_.write("live.csv", "outer,inner,m_x\n1,1,7\n");
        Driver::waitUntil([&] { return user.runCount() == 3; }, "the solver's next run");
        QVERIFY(user.workspace().isModified());
        for (const std::string& view : viewNames()) {
            user.window.turnTo(view);
            user.settle();
        }
    }

    void aRunOfLostFunctionsIsShownAndSaysWhatItCannotDo() {
        Request request = smallTomography().with({{"rule", "own"}});
        request.supplied.rule = makeRule(SolverSettings());
        Study study;
        study.runs.push_back({runToEnd(request, {Detail::Indicators, true}), "mine"});
        saveStudy(study, scratch_.path("recorded.h5"));
        const Run& run = study.runs.front().run;
        QVERIFY(run.isOptimal());

        Driver user;
        user.drop({scratch_.path("recorded.h5")});
        Driver::waitUntil([&] { return user.runCount() == 1; }, "the study to open");
        QCOMPARE(user.run().solution->values, run.solution->values);
        auto& views = user.window.views();
        for (int view = views.count() - 1; view >= 0; --view) {
            views.setCurrentIndex(view);
            user.settle();
        }
        QVERIFY(!user.plot("inner-plot").model().panes.empty());
        QVERIFY(!user.the<QLineEdit>("eps-input").isEnabled());
        VERIFY_CONTAINS(user.window.workbench().replays.failure(), "Python functions");
        VERIFY_CONTAINS(errorOf([&] { prepare(user.run().setup.request); }), "cannot be run again");
    }

    void aBenchIsStartedSavedAndClickedThrough() {
        scratch_.write("list.txt", "pde --nc 3\npde --nc 4\nmissing.mps\n");
        Driver user({"pde", {{"nc", 3}, {"rule", "payoff"}}});
        user.trigger("baselines");
        user.window.turnTo("profile");
        user.settle();
        user.trigger("new-bench");
        QCOMPARE(user.the<QPlainTextEdit>("bench-settings").toPlainText(),
                 "payoff=--rule payoff\nfixtol=--rule fixtol\nvartol=--rule vartol");
        user.the<QPlainTextEdit>("bench-problems").setPlainText(asText(scratch_.path("list.txt")));
        user.click("bench-run");
        Driver::waitUntil([&] { return user.workspace().study().bench() != nullptr; }, "the bench to start");
        user.settle();
        const PlotStack& plot = user.plot("profile-plot");
        QCOMPARE(plot.model().panes[0].curves[0].points.front(), QPointF(0, 2.0 / 3));

        const Bench bench = *user.workspace().study().bench();
        const auto products = [&](std::size_t cell) {
            return static_cast<double>(bench.cells[cell]->summary.last.operatorProducts);
        };
        const bool isFirst = products(4) / products(3) < products(1) / products(0);
        QTest::mouseClick(
            plot.pane("profile")->viewport(), Qt::LeftButton, {},
            Driver::placeOf(*plot.pane("profile"), std::log10(products(4) / products(3)), isFirst ? 1.0 / 6 : 0.5)
                .toPoint());
        user.settle();
        QVERIFY(user.run().setup.inForce.is("nc", "4") &&
                user.run().summary->last.operatorProducts == bench.cells[4]->summary.last.operatorProducts);

        user.trigger("delete-bench");
        user.trigger("undo");
        user.trigger("save");
        user.answerWith(scratch_.path("bench.h5"));
        QVERIFY(loadStudy(scratch_.path("bench.h5")).benches.at(0).cells == bench.cells);
        QCOMPARE(
            headless("ipmscope bench.h5 --view profile --runs fixtol,payoff --measure outer --export p.csv").status,
            0);
        QVERIFY(read("p.csv").contains(",fixtol,") && !read("p.csv").contains("vartol"));
    }

    void aFigureHasItsSizeItsTextAndItsNumbers() {
        const Finished run = headless(
            "ipmscope pde --nc 3 --solve 2 --panes residual,var --width 120 --height 80 --export f.pdf --export "
            "f.svg --export f.png --export f.csv");
        QVERIFY2(run.status == 0 && run.err.isEmpty(), qPrintable(run.err));
        QVERIFY(read("f.pdf").contains(QRegularExpression(R"(MediaBox \[0 0 340\.0* 227\.0*\])")) &&
                read("f.pdf").contains("/FontFile2"));
        QVERIFY(read("f.svg").contains(R"(width="120mm" height="80mm")") &&
                read("f.svg").contains("Still changing?") && !read("f.svg").contains("Step lengths"));
        QCOMPARE(QImage(asText(scratch_.path("f.png"))).size(), QSize(2835, 1890));
        const SolveTrace solve = *runToEnd({"pde", {{"nc", 3}}}, {Detail::Indicators}).find({2, 0});
        VERIFY_CONTAINS(read("f.csv"),
                        "\nresidual,point,relative,3," + exactText(*solve.records[2][Quantity::Residual]) + "\n");
        for (const auto& [options, cause] : {std::pair("--panes resid", "residual;"),
                                             {"--solve 99", "no such solve"},
                                             {"--view profile", "no figure"},
                                             {"--export x.jpg", "must end in"},
                                             {"--font-size 30", "width of at least"},
                                             {"--runs fixtl", "fixtol"}})
            VERIFY_CONTAINS(headless(QStringLiteral("ipmscope pde --nc 3 --export bad.pdf ") + options).err, cause);
        QVERIFY(!QFile::exists(asText(scratch_.path("bad.pdf"))));
    }

    void theCopiedCommandMakesTheFigureOnScreen() {
        Driver user(smallTomography());
        const auto checkCommand = [&] {
            QCOMPARE(headless(QApplication::clipboard()->text() + " --export again.csv").status, 0);
            QCOMPARE(read("again.csv"), asText(user.window.shownView().drawing()->numbers()));
        };
        user.window.workbench().workspace.chooseSolve({4, 1});
        user.window.turnTo("inner", {"mu", "var"});
        user.settle();
        user.trigger("copy-figure-command");
        checkCommand();

        user.trigger("baselines");
        user.settle();
        user.trigger("hide-run");
        user.window.turnTo("progress");
        user.settle();
        user.trigger("copy-figure-command");
        user.answerWith(scratch_.path("compared.h5"));
        checkCommand();
    }

    void ctrlEExportsWhileAFieldHasTheFocus() {
        Driver user({"pde", {{"nc", 3}}});
        QWidget& field = user.the("eps-input");
        field.setFocus();
        // As the platform offers a key to the field first. Off the screen, Ctrl+E is no key of a field anyway.
        QKeyEvent offer(QEvent::ShortcutOverride, Qt::Key_E, Qt::ControlModifier);
        QVERIFY(static_cast<QObject&>(user.window).eventFilter(&field, &offer));
        QTest::keyClick(&field, Qt::Key_E, Qt::ControlModifier);
        QVERIFY(user.the<QFileDialog>().isVisible());
    }

    void namesThatAreCutKeepWhereTheyDiffer() {
        const QFont font = QApplication::font();
        std::vector<Label> names;
        for (const char* name :
             {"payoff, phantom=inclusions, level=32, seed=1", "payoff, phantom=inclusions, level=64, seed=1",
              "payoff, phantom=inclusions, level=64, seed=2"})
            names.push_back(Label::verbatim(name));
        const double room = Label("payoff, level=32, seed").width(font);
        const std::vector<Label> cut = fittedApart(names, font, room);
        VERIFY_CONTAINS(cut[0].text, "level=32");
        VERIFY_CONTAINS(cut[1].text, "seed=1");
        VERIFY_CONTAINS(cut[2].text, "seed=2");
        for (const Label& label : cut) VERIFY_AT_MOST(label.width(font), room);

        const std::vector<Label> runs =
            fittedApart({"ε=0.02, itstart=5, tomography", "ε=0.1, itstart=5, tomography",
                         "ε=0.1, itstart=15, tomography", "fixtol, tomography", "fixtol, tomography (2)"},
                        font, Label("itstart=15… ").width(font));
        QCOMPARE(runs[0].text, "ε=0.02…");
        QCOMPARE(runs[2].text, "itstart=15…");
        QCOMPARE(runs[4].text, "fixtol (2)…");
    }
};

IPMSCOPE_SUITE(ResearchTest)

}  // namespace ipmscope::test

#include "research_test.moc"
