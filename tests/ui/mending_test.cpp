#include <QCheckBox>
#include <QSlider>
#include <QToolButton>
#include <filesystem>

#include "tests/support/body_scan.hpp"
#include "tests/support/driver.hpp"
#include "tests/support/files.hpp"
#include "tests/support/suite.hpp"
#include "ui/scans/scan_dialog.hpp"

namespace ipmscope::test {

/// Doubts, their remedies and volumes in the window.
class MendingTest : public QObject {
    Q_OBJECT

    Request requestOn(const Array& data) const {
        return {
            "scan",
            {{"sinogram", scratch_.write("scan.npy", encodeNpy(data))}, {"angle-range", "0:180"}, {"level", 24}}};
    }

    static void clickAt(ImageCanvas& canvas, QPointF place) {
        QTest::mouseClick(&canvas, Qt::LeftButton, {}, canvas.painterOf(0).pixelOf(place).toPoint());
    }

    /// Counts of a beam that hardens by 0.3, with zingers.
    Array twiceFlawed() const {
        return changed(clean_, [](double p, auto view, auto bin) {
            const bool isHit = (view * 96 + bin) % 397 == 5;
            return std::round(3e4 * (isHit ? 2 : std::exp((1 - std::sqrt(1 + 1.2 * p)) / 0.6)));
        });
    }

    Scratch scratch_;
    Array clean_ = Body().sinogram(halfTurn());

private slots:
    void aDoubtsButtonAppliesItsRemedyBesideTheEarlierImage() {
        Driver user(requestOn(changed(clean_, [](double p, auto, auto) { return p + 0.15; })));
        const auto& doubts = user.the("doubts");
        QVERIFY(doubts.isVisible());
        VERIFY_CONTAINS(doubts.findChild<QLabel*>("doubt")->text(), "air should read 0");
        const Field before = user.the<ImageCanvas>("images").tiles().at(0).field;
        QTest::mouseClick(doubts.findChild<QToolButton*>("remedy"), Qt::LeftButton);
        user.settle();
        QVERIFY(user.run().setup.request.options.is("air", "edges"));
        QVERIFY(!doubts.isVisible());
        QVERIFY(user.the<ImageCanvas>("images").tiles().at(1).field.values == before.values);
        VERIFY_CONTAINS(user.text("quality"), "misfit");
    }

    void oneButtonMendsAndTellsWhatItKept() {
        Driver user(requestOn(twiceFlawed()));
        QTest::mouseClick(user.the("doubts").findChild<QToolButton*>("mend"), Qt::LeftButton);
        user.settle();
        QVERIFY(user.run().setup.request.options.is("zingers", "remove"));
        QVERIFY(user.run().setup.request.options.is("hardening", "auto"));
        const QWidget* list = user.the<DoubtList>("doubts").widget();
        QVERIFY(list->isVisible());
        QCOMPARE(list->findChildren<QLabel*>("remedy-outcome").size(), 2);
        QCOMPARE(list->findChild<QToolButton*>("mend"), nullptr);
    }

    void theDialogWeightsCountsMendsAndHasASliderForHardening() {
        Driver user;
        user.drop({scratch_.write("counts.npy", encodeNpy(twiceFlawed()))});
        user.settle();
        const auto& dialog = user.the<ScanDialog>();
        QVERIFY(dialog.order().request.options.is("weighting", "counts"));
        QTest::mouseClick(user.the<DoubtList>("scan-doubts").widget()->findChild<QToolButton*>("mend"),
                          Qt::LeftButton);
        user.settle();
        QVERIFY(user.the<QCheckBox>("mend-zingers").isChecked());
        QVERIFY(user.the<QToolButton>("hardening-auto").isChecked());
        auto& slider = user.the<QSlider>("hardening-slider");
        VERIFY_AT_MOST(std::abs(slider.value() - 30), 5);
        const Field found = user.the<ImageCanvas>("preview").tiles().at(2).field;
        slider.setValue(10);
        user.settle();
        QCOMPARE(dialog.order().request.options.real("hardening"), 0.1);
        QVERIFY(user.the<ImageCanvas>("preview").tiles().at(2).field != found);
    }

    void aDroppedFolderIsMendedInTheDialog() {
        const Array frames =
            stackOf(changed(clean_, [](double p, auto view, auto) { return view == 20 ? 0 : p; }), {1, 1, 1});
        std::filesystem::create_directory(scratch_.path("frames"));
        for (std::size_t k = 0; k < 72; ++k)
            scratch_.write("frames/" + std::to_string(k) + ".tif", encodeTiff({frames.plane(0, k)}));
        Driver user;
        user.drop({scratch_.path("frames")});
        user.settle();
        const auto& dialog = user.the<ScanDialog>();
        auto& canvas = user.the<ImageCanvas>("preview");
        const Field asRead = canvas.tiles().at(1).field;
        QVERIFY(user.the("scan-doubts").isVisible());

        clickAt(canvas, {0.5, 20.5 / 72});
        user.settle();
        QVERIFY(dialog.order().request.options.is("drop-views", "20"));
        QVERIFY(!user.the("scan-doubts").isVisible() && user.the<QCheckBox>("mend-views").isChecked());
        QCOMPARE(canvas.tiles().at(0).struck.size(), 1);
        VERIFY_AT_MOST(relativeError(Vector(canvas.tiles().at(1).field.values.begin(),
                                            canvas.tiles().at(1).field.values.end()),
                                     Vector(asRead.values.begin(), asRead.values.end())),
                       0.01);
        QVERIFY(canvas.tiles().at(2).field != canvas.tiles().at(1).field);

        const QPointF middle = canvas.painterOf(0).picture().center();
        Driver::wheel(canvas, middle, 3);
        QTest::mouseClick(&canvas, Qt::LeftButton, {}, middle.toPoint());
        QTest::mouseDClick(&canvas, Qt::LeftButton, {}, middle.toPoint());
        QTest::qWait(QApplication::doubleClickInterval() + 50);
        QVERIFY(dialog.order().request.options.is("drop-views", "20"));

        for (const char* name : {"mend-views", "mend-air", "mend-rings", "include-stop-input"}) {
            user.the<QCheckBox>(name).click();
            user.settle();
        }
        const Options options = dialog.order().request.options;
        QVERIFY(!options.has("drop-views") && options.is("air", "edges") && options.is("rings", "remove") &&
                options.flag("include-stop"));
    }

    void aVolumeIsSolvedSteppedThroughSavedAndOpened() {
        Driver user(requestOn(stackOf(clean_, {0.5, 1, 1.5, 2})));
        user.window.turnTo("volume");
        Driver::type(user.the<QLineEdit>("volume-slices"), "1:9");
        user.settle();
        VERIFY_CONTAINS(user.text("volume-error"), "0:4");
        Driver::type(user.the<QLineEdit>("volume-slices"), "1:");
        user.settle();
        VERIFY_CONTAINS(user.text("volume-status"), "Every slice is optimal");

        auto& slice = user.the<ImageCanvas>("volume-slice");
        auto& atRow = user.the<ImageCanvas>("volume-row");
        clickAt(slice, {9.5 / 24, 14.5 / 24});
        user.settle();
        clickAt(atRow, {9.5 / 24, 0.9});
        user.settle();
        QCOMPARE(slice.tiles().at(0).title, "Slice 3");
        const Field last = slice.tiles().at(0).field;
        QCOMPARE(atRow.tiles().at(0).field.values.at(2 * 24 + 7), last.values.at(14 * 24 + 7));
        QCOMPARE(user.the<ImageCanvas>("volume-column").tiles().at(0).field.values.at(2 * 24 + 7),
                 last.values.at(7 * 24 + 9));

        Driver::type(user.the<QLineEdit>("volume-level-most"), "0.5");
        user.settle();
        QCOMPARE(atRow.tiles().at(0).range.most, 0.5);

        user.trigger("volume-inspect");
        user.settle();
        QVERIFY(user.the<ImageCanvas>("images").tiles().at(0).field.values == last.values);
        QVERIFY(!user.run().setup.request.options.has("pixel-size"));
        user.trigger("volume-save");
        user.answerWith(scratch_.path("volume.tif"));

        Driver other;
        other.drop({scratch_.path("volume.tif")});
        other.settle();
        QTest::keyClick(&other.the("volume-slider"), Qt::Key_End);
        other.settle();
        QVERIFY(other.the<ImageCanvas>("volume-slice").tiles().at(0).field.values == last.values);
    }

    void aLargeVolumeIsShownReduced() {
        const VolumeLayout layout{1000, 1, 512, {2, "mm"}};
        VolumeStack stack(layout);
        Array slice = Array::zeros(layout.sliceShape());
        slice.values[512 + 3] = 8;
        stack.put(5, VolumeStack::reduced(slice, layout));
        QCOMPARE(stack.slice(5, 0).values.at(1), 2.0F);
        QCOMPARE(stack.slice(5, 0).pixelSize, 4.0);
        QVERIFY(std::isnan(stack.sectionAtRow(0, 0).values.front()));
    }
};

IPMSCOPE_SUITE(MendingTest)

}  // namespace ipmscope::test

#include "mending_test.moc"
