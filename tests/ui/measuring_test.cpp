#include <QCheckBox>

#include "core/io/array_file.hpp"
#include "core/io/npy.hpp"
#include "core/study/storage/study_file.hpp"
#include "tests/support/ball_scan.hpp"
#include "tests/support/driver.hpp"
#include "tests/support/files.hpp"
#include "tests/support/suite.hpp"
#include "ui/images/tools/image_measures.hpp"
#include "ui/views/regions_view.hpp"

namespace ipmscope::test {

class MeasuringTest : public QObject {
    Q_OBJECT

    static Request oneMaterial() { return {"tomography", {{"level", 32}, {"energies", 1}, {"penalty", "tv"}}}; }

    static void dragOver(ImageCanvas& canvas, QPointF from, QPointF to) {
        Driver::drag(canvas, canvas.painterOf(0).pixelOf(from), canvas.painterOf(0).pixelOf(to));
    }

    static const std::vector<Region>& regionsOf(Driver& user) { return user.workspace().study().measuring.regions; }

    static QString cellOf(Driver& user, const char* table, int row, int column) {
        return user.the<QTableView>(table).model()->index(row, column).data().toString();
    }

    Request ballVolume() const {
        return {"scan",
                {{"sinogram", scratch_.write("balls.npy", encodeNpy(Balls().frames({})))},
                 {"level", 24},
                 {"bin-size", 0.5},
                 {"angle-range", "0:180"},
                 {"length-unit", "mm"}}};
    }

    Scratch scratch_;

private slots:
    void aRegionAndItsRingGiveADifferenceWithAnErrorBar() {
        Driver user(oneMaterial());
        user.trigger("view-regions");
        user.settle();
        user.choose("region-shape", "Rectangle");
        dragOver(user.the<ImageCanvas>("images"), {14 / 32.0, 15 / 32.0}, {18 / 32.0, 17 / 32.0});
        // Without Enter.
        user.the<QComboBox>("region").lineEdit()->selectAll();
        QTest::keyClicks(user.the<QComboBox>("region").lineEdit(), "=<b>grain");
        user.trigger("surround-region");
        user.settle();
        const RegionTable table = measureRegions(user.run(), user.workspace().study().measuring, true, {});
        double sum = 0;
        for (std::size_t k = 0; k < 8; ++k) sum += user.run().solution->values[(15 + k / 4) * 32 + 14 + k % 4];
        QCOMPARE(cellOf(user, "regions-means", 0, 2), QString::number(sum / 8, 'g', 5));
        QCOMPARE(user.text("regions-findings"), qString(contrastSentence(table, table.rows[0])));
        VERIFY_CONTAINS(user.text("regions-findings"), "“Surroundings”");
        VERIFY_CONTAINS(user.text("image-readout"), "±");
        VERIFY_CONTAINS(user.text("regions-notes"), "not the penalty's bias");
        VERIFY_CONTAINS(user.exportTo("regions-export", scratch_.path("regions.csv")),
                        ",'=<b>grain,Density,8,px,8,");
        VERIFY_CONTAINS(user.exportTo("export-figure", scratch_.path("figure.svg")), "Surroundings");

        Driver::type(user.the<QLineEdit>("regions-noise"), "nonsense");
        QVERIFY(user.the("regions-error").isVisible());
        Driver::type(user.the<QLineEdit>("regions-noise"), "2");
        user.settle();
        VERIFY_CONTAINS(user.text("regions-notes"), "is 2, as given");

        user.enter("weight", "50");
        user.settle();
        user.the<QCheckBox>("regions-all-runs").setChecked(true);
        user.settle();
        QCOMPARE(cellOf(user, "regions-means", 1, 3), QString::number(sum / 8, 'g', 5));
        QVERIFY(!cellOf(user, "regions-means", 1, 4).isEmpty());
    }

    void regionsAreMovedReshapedUndoneAndSaved() {
        Driver user(oneMaterial());
        user.choose("image-tool", "Regions");
        user.settle();
        auto& canvas = user.the<ImageCanvas>("images");
        dragOver(canvas, {0.2, 0.2}, {0.4, 0.4});
        const Region drawn = regionsOf(user).at(0);
        dragOver(canvas, {0.3, 0.3}, {0.5, 0.3});
        VERIFY_AT_MOST(std::abs(regionsOf(user).at(0).bounds().first.x - 0.4), 0.02);
        dragOver(canvas, {0.6, 0.4}, {0.8, 0.5});
        VERIFY_AT_MOST(std::abs(regionsOf(user).at(0).bounds().second.x - 0.8), 0.02);
        for (int k = 0; k < 2; ++k) user.trigger("undo");
        QVERIFY(regionsOf(user) == std::vector{drawn} && canvas.regions().regions() == regionsOf(user));

        user.choose("region-shape", "Polygon");
        for (const QPointF corner : {QPointF(0.5, 0.5), QPointF(0.9, 0.5), QPointF(0.9, 0.9), QPointF(0.5, 0.5)})
            QTest::mouseClick(&canvas, Qt::LeftButton, {}, canvas.painterOf(0).pixelOf(corner).toPoint());
        QCOMPARE(regionsOf(user).at(1).corners.size(), 3);
        const std::vector<Region> both = regionsOf(user);
        QTest::keyClick(&canvas, Qt::Key_Delete);
        QCOMPARE(regionsOf(user).size(), 1);
        user.trigger("undo");
        user.exportTo("save", scratch_.path("regions.h5"));

        Driver later;
        later.drop({scratch_.path("regions.h5")});
        later.settle();
        QVERIFY(later.the<ImageCanvas>("images").regions().regions() == both);
    }

    void aThresholdGivesAnAreaAndAMask() {
        Driver user(oneMaterial());
        user.choose("image-tool", "Threshold");
        user.settle();
        Driver::type(user.the<QLineEdit>("threshold-value"), "0.5");
        user.settle();
        const Vector& x = user.run().solution->values;
        const auto above = std::ranges::count_if(x, [](double value) { return value > 0.5; });
        VERIFY_CONTAINS(
            user.text("image-readout"),
            QString("%1 pixels, %1 px², %2%").arg(above).arg(100.0 * static_cast<double>(above) / 1024, 0, 'g', 3));
        VERIFY_CONTAINS(user.text("image-readout"), "Dice 0.9");
        user.choose("threshold-side", "Up to");
        user.settle();
        user.exportTo("export-mask", scratch_.path("mask.npy"));
        QVERIFY(std::ranges::equal(ArrayFile(scratch_.path("mask.npy")).read("").values, x, {}, {},
                                   [](double value) { return value > 0.5 ? 0.0 : 1.0; }));
    }

    void aLineHasALengthAndAnEdgeAWidth() {
        Field field(layers::solution, {}, 64, Vector(4096));
        for (std::size_t k = 0; k < 4096; ++k)
            field.values[k] =
                static_cast<float>(std::erfc((static_cast<double>(k % 64) - 30) / (3 * std::sqrt(2.0))));
        // A Gaussian blur rises from 10% to 90% in 2.563 deviations.
        VERIFY_AT_MOST(std::abs(edgeWidthOf(field, {0.1, 0.5, 0.9, 0.5}, {2, 2}).value() - 2.563 * 3 * 2), 0.2);
        QVERIFY(!edgeWidthOf(field, {0.5, 0.1, 0.5, 0.9}, {2, 2}));
        QCOMPARE(extentOf(field, {0, 0, 0.5, 0.25}, {2, 10}), QPointF(64, 160));
    }

    void theSolversLayersAreOfferedAndNoiseIsMadeOnRequest() {
        Driver user(oneMaterial());
        const std::vector<ImageTile>& tiles = user.the<ImageCanvas>("images").tiles();
        user.choose("layer", "Held at zero");
        user.settle();
        QVERIFY(tiles.at(0).field.values.at(0) == 1 && tiles[0].field.values.at(528) == 0);
        user.choose("layer", "Pixel noise");
        user.settle();
        QVERIFY(tiles.at(0).field.values == ErrorBars(user.run(), {}).pixelNoise({}).at(0).values);
    }

    void aVolumeIsMeasuredOnItsSectionsAndComesBackWithItsStudy() {
        Driver user(ballVolume());
        user.window.turnTo("volume");
        Driver::type(user.the<QLineEdit>("volume-slices"), "16:22");
        user.settle();
        auto& atRow = user.the<ImageCanvas>("volume-row");
        auto& slice = user.the<ImageCanvas>("volume-slice");
        QTest::mouseClick(&slice, Qt::LeftButton, {}, slice.painterOf(0).pixelOf({0.4, 0.3}).toPoint());
        const int narrow = atRow.width();
        user.press(Qt::Key_0, Qt::ControlModifier);
        user.settle();
        VERIFY_AT_MOST(1.2 * narrow, atRow.width());
        user.choose("volume-image-tool", "Ruler");
        dragOver(atRow, {0.5, 0.01}, {0.5, 1.5});
        VERIFY_AT_MOST(std::abs(user.text("volume-image-readout").section(u' ', 1, 1).toDouble() - 3), 0.1);
        VERIFY_CONTAINS(atRow.accessibleDescription(), "slice 21, column");
        user.choose("volume-image-tool", "Regions");
        dragOver(atRow, {0.3, 0.1}, {0.6, 0.9});
        QVERIFY(regionsOf(user).at(0).plane == Region::Plane::AtRow);
        VERIFY_CONTAINS(user.text("volume-image-readout"), "mean 0.");
        VERIFY_AT_MOST(1.4 * atRow.width(), slice.width());
        VERIFY_CONTAINS(user.exportTo("export-figure", scratch_.path("volume.svg")), "Region 1");
        user.choose("volume-image-tool", "Contrast");
        user.settle();
        double voxels = 0;
        for (const Bar& bar : user.plot("volume-image-plot").model().panes.at(0).bars) voxels += bar.y.most;
        QCOMPARE(voxels, 6 * 24 * 24);
        user.exportTo("save", scratch_.path("volume-study.h5"));
        const Field section = atRow.tiles().at(0).field;

        Driver later;
        later.drop({scratch_.path("volume-study.h5")});
        later.settle();
        QCOMPARE(later.the<ImageCanvas>("volume-row").tiles().at(0).field.values, section.values);

        QVERIFY(QFileInfo(qString(later.workspace().study().volume->plan)).dir().removeRecursively());
        later.drop({scratch_.path("volume-study.h5")});
        later.settle();
        VERIFY_CONTAINS(later.text("volume-hint"), "no longer at");
        later.trigger("volume-solve");
        later.settle();
        QCOMPARE(later.the<ImageCanvas>("volume-row").tiles().at(0).field.values, section.values);
    }
};

IPMSCOPE_SUITE(MeasuringTest)

}  // namespace ipmscope::test

#include "measuring_test.moc"
