#include <QSlider>
#include <QToolButton>

#include "tests/support/driver.hpp"
#include "tests/support/numerics.hpp"
#include "tests/support/suite.hpp"
#include "tests/support/two_energies.hpp"
#include "ui/images/image_canvas.hpp"

namespace ipmscope::test {

class WeightsTest : public QObject {
    Q_OBJECT

    static Request fewViews() { return {"tomography", {{"level", 32}, {"angles", 15}, {"energies", 1}}}; }
    static double weightOf(Driver& user) { return user.run().setup.inForce.real("weight"); }

private slots:
    void theSliderMovesAroundTheDatasOwnWeight() {
        Driver user(fewViews());
        auto& slider = user.the<QSlider>("weight-slider");
        QVERIFY(!slider.isVisible());
        user.choose("penalty-input", "tv");
        user.settle();
        const double usual = weightOf(user);
        slider.setValue(slider.maximum() - 20);
        user.settle();
        VERIFY_AT_MOST(std::abs(weightOf(user) / usual - 10), 1.5);
        VERIFY_CONTAINS(user.workspace().nameOfSelected(), "tv, λ=");
        user.choose("penalty-input", "norm");
        user.settle();
        QVERIFY(user.run().setup.inForce.is("penalty", "norm") && !user.run().setup.inForce.has("weight"));
    }

    void oneClickGivesTheTrueAmounts() {
        Driver user({"tomography", {{"level", 32}, {"rho", 900}}});
        VERIFY_CONTAINS(user.text("shrunk"), "shrinks PVC");
        QVERIFY(user.the("shrunk").isVisible());
        emit user.the<QLabel>("shrunk").linkActivated({});
        user.settle();
        QVERIFY(!user.the("shrunk").isVisible());
        const Figure mean = *std::ranges::find(user.run().lastQuality(), Figure::Kind::Mean, &Figure::kind);
        VERIFY_AT_MOST(std::abs(mean.value - 1), 0.05);
    }

    void twoMarkedRegionsGiveTheAttenuations() {
        const TwoEnergies scan;
        Request request = scan.request();
        request.options.erase("attenuation");
        Driver user(request);
        QVERIFY(!user.the("mark-material-1").isVisible());
        user.choose("image-tool", "Region");
        user.settle();
        auto& canvas = user.the<ImageCanvas>("images");
        const auto mark = [&](double across, const char* button) {
            user.trigger("delete-region");
            Driver::drag(canvas, canvas.painterOf(0).pixelOf({across - 0.05, 0.45}),
                         canvas.painterOf(0).pixelOf({across + 0.05, 0.55}));
            user.click(button);
            user.settle();
        };
        mark(0.3, "mark-material-1");
        mark(0.35, "mark-material-2");
        VERIFY_CONTAINS(user.text("material-hint"), "cannot tell");
        mark(0.3, "mark-material-1");
        mark(0.7, "mark-material-2");
        const Attenuation found(user.run().setup.inForce.text("attenuation"));
        for (std::size_t k = 0; k < 4; ++k)
            VERIFY_AT_MOST(relativeDifference(found(k / 2, k % 2), TwoEnergies::attenuation(1)(k / 2, k % 2)),
                           0.02);
    }

    void aClickInTheStripRunsThatWeight() {
        Driver user(fewViews());
        user.window.turnTo("weights");
        user.trigger("use-tv");
        user.settle();
        const double usual = weightOf(user);
        user.trigger("weight-strip");
        user.settle();
        auto& canvas = user.the<ImageCanvas>("strip-images");
        QCOMPARE(canvas.tiles().size(), 6U);
        const std::vector<float> shown = canvas.tiles().back().field.values;
        QTest::mouseClick(&canvas, Qt::LeftButton, {}, canvas.painterOf(5).picture().center().toPoint());
        user.settle();
        VERIFY_AT_MOST(std::abs(weightOf(user) / usual - 30), 1.5);
        VERIFY_AT_MOST(relativeError(Vector(shown.begin(), shown.end()), user.run().solution->values), 0.002);
        QVERIFY(canvas.tiles().at(5).title.startsWith("●"));
        user.enter("level", "24");
        user.settle();
        QVERIFY(canvas.tiles().empty());
    }

    void aChosenWeightShowsItsCurve() {
        Driver user(fewViews().with({{"penalty", "tv"}}));
        user.window.turnTo("weights");
        user.settle();
        QVERIFY(!user.plot("weight-curve").isVisible());
        user.trigger("weight-auto");
        user.settle();
        const PlotModel& plot = user.plot("weight-curve").model();
        QCOMPARE(plot.panes.at(0).curves.at(0).points.size(), user.run().setup.description.weightCurve.size());
        QCOMPARE(plot.marks.at(0).at, std::log10(weightOf(user)));
    }

    void aStopDuringTheChoiceLeavesTheFormWithTheRunShown() {
        Driver user(fewViews().with({{"penalty", "tv"}, {"weight", 7}}));
        user.enter("weight", "auto");
        user.window.workbench().runs.stop();
        user.settle();
        QCOMPARE(user.the<QLineEdit>("weight-input").text(), "7");
    }

    void sirtIsMadeWhenItIsChosenAndItsErrorShown() {
        Driver user(fewViews());
        user.choose("beside", "SIRT");
        user.settle();
        QCOMPARE(user.runCount(), 1U);
        QCOMPARE(user.the<ImageCanvas>("images").tiles().at(1).field.layer, layers::sirt);
        VERIFY_CONTAINS(user.text("quality"), "by SIRT");
        VERIFY_CONTAINS(user.text("quality"), shortNumber(classicalErrors(user.run()).back().value));
    }

    void theEnergyRulesLineCanBeDragged() {
        Driver user(fewViews().with({{"preset", "quick"}}));
        QVERIFY(user.the("energy-share").isVisible() && !user.the("eps").isVisible());
        emit user.plot("inner-plot").dragged("energy-share", 0.03, true);
        user.settle();
        QCOMPARE(user.run().setup.inForce.real("energy-share"), 0.03);
        QCOMPARE(user.plot("inner-plot").model().panes.back().levels.at(0).at, 0.03);
    }
};

IPMSCOPE_SUITE(WeightsTest)

}  // namespace ipmscope::test

#include "weights_test.moc"
