#include "tests/support/driver.hpp"
#include "tests/support/shell.hpp"
#include "tests/support/suite.hpp"
#include "ui/views/sweep/heat_map.hpp"

namespace ipmscope::test {

class SweepingTest : public QObject {
    Q_OBJECT

    Scratch scratch_;

    static void checkThatTheAdviceSaves(Driver& user) {
        const long long before = user.run().innerIterations();
        user.click("use-tuned-button");
        user.settle();
        QVERIFY(user.run().isOptimal() && user.run().innerIterations() < before);
    }

private slots:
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
        checkThatTheAdviceSaves(user);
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
        QCOMPARE(user.exportTo("export-sweep", scratch_.path("sweep.csv")).count(u'\n'), 9);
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

    void aSweepHasATimeLimit() {
        Driver user(smallTomography());
        user.window.turnTo("sweep");
        user.settle();
        user.the<QLineEdit>("sweep-eps").setText("0.1");
        user.the<QLineEdit>("sweep-itstart").setText("5");
        Driver::type(user.the<QLineEdit>("sweep-time-limit"), "1e-5");
        user.settle();
        QCOMPARE(user.workspace().study().sweep()->cells.at(0).result->verdict.status, Status::TimeLimit);
    }

    void theLabelsOfALargeSweepStayApart() {
        Driver user({"pde", {{"nc", 3}}});
        std::vector<SweepAxis> axes{{"eps", {}}, {"itstart", {}}};
        for (int k = 1; k <= 200; ++k) axes[0].values.emplace_back(k / 1000.0);
        for (int k = 1; k <= 100; ++k) axes[1].values.emplace_back(std::int64_t{k});
        Sweep sweep = planSweep(user.run().setup, axes);
        for (SweepCell& cell : sweep.cells) cell.result = user.run().summary;
        user.workspace().addSweep(sweep);
        user.window.turnTo("sweep");
        user.settle();
        auto& map = user.the<HeatMap>();
        const QSizeF tile = map.tileRect({"0.15", "70"}).size();
        const QFontMetricsF metrics(smallerFont(map.font()));
        VERIFY_AT_MOST(metrics.horizontalAdvance("0.188 "), map.labelSteps().x() * tile.width());
        VERIFY_AT_MOST(metrics.ascent(), map.labelSteps().y() * tile.height());
        QTest::mouseClick(&map, Qt::LeftButton, {}, map.tileRect({"0.15", "70"}).center().toPoint());
        user.settle();
        QCOMPARE(user.run().settings().itstart, 70);
    }

    void aDenseMapHasAColourScaleAndNoHoles() {
        Driver user({"pde", {{"nc", 3}}});
        std::vector<SweepAxis> axes{{"eps", {}}, {"itstart", {}}};
        for (int k = 1; k <= 40; ++k) axes[0].values.emplace_back(k / 100.0);
        for (int k = 1; k <= 25; ++k) axes[1].values.emplace_back(std::int64_t{k});
        Sweep sweep = planSweep(user.run().setup, axes);
        for (SweepCell& cell : sweep.cells) {
            cell.result = user.run().summary;
            cell.result->last.innerIterations = &cell == &sweep.cells.front() ? 10 : 100'000;
        }
        HeatMap map;
        map.resize(720, 420);
        map.setSweep(&sweep, sweep.names, HeatMap::Measure::InnerIterations, "inner iterations", {});
        const QImage shown = map.grab().toImage();
        const QRect same = (map.tileRect({"0.1", "5"}) | map.tileRect({"0.2", "15"})).toRect();
        const QRgb greatest = shown.pixel(same.center());
        for (int k = 0; k < same.width() * same.height(); ++k)
            QCOMPARE(shown.pixel(same.topLeft() + QPoint(k % same.width(), k / same.width())), greatest);
        const QRect scale = map.scaleRect().toRect();
        const int least = qGray(shown.pixel(map.tileRect({"0.01", "1"}).center().toPoint()));
        VERIFY_AT_MOST(std::abs(qGray(shown.pixel(scale.center().x(), scale.top() + 1)) - qGray(greatest)), 4);
        VERIFY_AT_MOST(std::abs(qGray(shown.pixel(scale.center().x(), scale.bottom() - 1)) - least), 4);

        sweep.cells.resize(5);
        map.setSweep(&sweep, sweep.names, HeatMap::Measure::InnerIterations, "inner iterations", {});
        QCOMPARE(map.scaleRect(), QRectF());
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
        checkThatTheAdviceSaves(user);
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
};

IPMSCOPE_SUITE(SweepingTest)

}  // namespace ipmscope::test

#include "sweeping_test.moc"
