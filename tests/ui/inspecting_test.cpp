#include <QCheckBox>
#include <QPushButton>
#include <QSlider>

#include "core/io/array_file.hpp"
#include "core/io/mat/mat.hpp"
#include "core/io/npy.hpp"
#include "core/support/random.hpp"
#include "tests/support/driver.hpp"
#include "tests/support/numerics.hpp"
#include "tests/support/sample_scan.hpp"
#include "tests/support/suite.hpp"
#include "ui/images/tools/image_measures.hpp"
#include "ui/plots/plot_geometry.hpp"
#include "ui/scans/scan_dialog.hpp"

namespace ipmscope::test {

class InspectingTest : public QObject {
    Q_OBJECT

    static const std::vector<ImageTile>& showLayer(Driver& user, const QString& layer) {
        user.choose("layer", layer);
        user.settle();
        return user.the<ImageCanvas>("images").tiles();
    }

    static ScanDialog& previewed(Driver& user) {
        user.settle();
        auto& dialog = user.the<ScanDialog>();
        Driver::waitUntil([&] { return !dialog.isBusy(); }, "the preview");
        return dialog;
    }

    Scratch scratch_;

private slots:
    void aPlainSinogramIsPreviewedGuessedAndReconstructed() {
        Array counts = sampleSinogram().transposed();
        for (double& value : counts.values) value = 4000 * std::exp(-value);
        Driver user;
        user.drop({scratch_.write("mine.npy", encodeNpy(counts))});
        const ScanDialog& dialog = previewed(user);
        for (const char* said : {"Guessed data counts", "Guessed layout detectors-first",
                                 "Guessed angle-range 0:180", "rotation axis was found", "“Open beam” sets it"}) {
            VERIFY_CONTAINS(user.text("remarks"), said);
        }
        const auto& canvas = user.the<ImageCanvas>("preview");
        const Field sharp = canvas.tiles().at(1).field;
        QTest::keyClick(&user.the("axis-slider"), Qt::Key_PageUp);
        previewed(user);
        QVERIFY(canvas.tiles().at(1).field != sharp);
        VERIFY_AT_MOST(std::abs(dialog.order().request.options.real("axis-offset") - 4.4), 0.15);

        for (const auto& [option, text] :
             {std::pair("axis-offset", "auto"), {"level", "32"}, {"pixel-size", "2"}}) {
            Driver::type(*dialog.findChild<QLineEdit*>(QString(option) + "-input"), text);
        }
        // Without waiting for the preview of the last edit.
        user.click("reconstruct");
        Driver::waitUntil([&] { return user.runCount() == 1; }, "the run");
        user.settle();
        VERIFY_AT_MOST(relativeError(user.run().solution->values, rasterise(sampleShapes(), 32, 1)), 0.12);
        QVERIFY(user.run().setup.request.options.is("data", "counts"));
    }

    void whatCouldNotBeGuessedIsMarkedUntilItIsSet() {
        Array quarterTurn = sampleSinogram();
        quarterTurn.shape[0] /= 2;
        quarterTurn.values.resize(quarterTurn.values.size() / 2);
        Driver user;
        user.drop({scratch_.write("part.npy", encodeNpy(quarterTurn))});
        const ScanDialog& dialog = previewed(user);
        const QLabel& doubt = *dialog.findChild<QLabel*>("angle-range-error");
        VERIFY_CONTAINS(doubt.text(), "please check");
        QVERIFY(doubt.isVisible() && user.the("reconstruct").isEnabled());
        Driver::type(*dialog.findChild<QLineEdit*>("angle-range-input"), "0:90");
        previewed(user);
        QVERIFY(!doubt.isVisible());
    }

    void aFileWithSeveralArraysListsThem() {
        Driver user;
        user.drop(
            {scratch_.write("two.mat", encodeMat({{"other", Array::zeros({3, 3})}, {"sino", sampleSinogram()}}))});
        const ScanDialog& dialog = previewed(user);
        VERIFY_CONTAINS(dialog.findChild<QLabel*>("sinogram-error")->text(), "sino (60 × 100)");
        QVERIFY(!user.the("reconstruct").isEnabled());
        user.choose("arrays", "sino");
        previewed(user);
        QVERIFY(user.the("reconstruct").isEnabled());
    }

    void everyLayerShowsWhatItsNameSays() {
        Driver user(smallTomography());
        user.enter("rho", "2000");
        user.settle();
        const std::size_t pixel = 12 * 24 + 5;
        const float solution = showLayer(user, "Solution").at(0).field.values[pixel];
        QCOMPARE(solution, static_cast<float>(user.run().solution->values[pixel]));
        const float truth = showLayer(user, "Truth").at(0).field.values[pixel];
        QCOMPARE(showLayer(user, "Error").at(0).field.values[pixel], solution - truth);
        QCOMPARE(showLayer(user, "Minus").at(0).field.values[pixel],
                 solution - static_cast<float>(user.workspace().study().runs[0].run.solution->values[pixel]));
        QCOMPARE(showLayer(user, "Run ").at(0).field.values[pixel],
                 static_cast<float>(user.workspace().study().runs[0].run.solution->values[pixel]));
        QCOMPARE(showLayer(user, "Overlay").at(0).overlaid->channel, "Iodine");
        QCOMPARE(showLayer(user, "Back-projection").size(), 2);
        QCOMPARE(showLayer(user, "Sinogram residual").at(1).field.rows, 65);
    }

    void zoomIsLinkedAndValuesCanBeReadOff() {
        Driver user(smallTomography());
        auto& canvas = user.the<ImageCanvas>("images");
        const QPointF place(10.5 / 24, 6.5 / 24);
        Driver::wheel(canvas, canvas.painterOf(0).pixelOf(place), 3);
        QVERIFY(canvas.painterOf(1).placeAt(canvas.painterOf(1).picture().topLeft()).x() > 0.2);
        Driver::move(canvas, canvas.painterOf(1).pixelOf(place));
        QCOMPARE(canvas.accessibleDescription(),
                 "row 6, column 10: " + shortNumber(user.run().solution->values[576 + 154]));
        QTest::keyClick(&canvas, Qt::Key_Escape);

        user.choose("image-tool", "Line profile");
        user.settle();
        Driver::drag(canvas, canvas.painterOf(0).pixelOf(place),
                     canvas.painterOf(0).pixelOf(place + QPointF(0, 10.0 / 24)));
        QCOMPARE(user.plot("image-plot").model().panes[0].curves.at(1).points.at(4).y(),
                 static_cast<float>(user.run().solution->values[576 + 154 + 4 * 24]));
    }

    void levelsCanBeSetAndReset() {
        Driver user(smallTomography());
        const std::vector<ImageTile>& tiles = user.the<ImageCanvas>("images").tiles();
        user.choose("image-tool", "Contrast");
        Driver::type(user.the<QLineEdit>("level-most"), "0.25");
        user.choose("colour-map", "Ember");
        user.settle();
        QVERIFY(tiles[0].range.most == 0.25 && tiles[1].range.most == 1 && tiles[0].map == ColourMap::Ember);
        const PlotPane& histogram = *user.plot("image-plot").pane("histogram");
        Driver::drag(*histogram.viewport(), Driver::placeOf(histogram, 0.25, 3),
                     Driver::placeOf(histogram, 0.6, 3));
        user.settle();
        VERIFY_AT_MOST(std::abs(tiles[0].range.most - 0.6), 0.01);
        user.trigger("automatic-levels");
        user.settle();
        QCOMPARE(tiles[0].range.most, 1.0);
    }

    void anyOuterIterationCanBeShownAndPlayed() {
        Driver user({"tomography", {{"level", 16}}});
        const std::vector<ImageTile>& tiles = user.the<ImageCanvas>("images").tiles();
        const Field third = user.run().frames.at(3)->front();
        user.window.workbench().workspace.edit(user.workspace().selected()->id,
                                               [](KeptRun& kept) { kept.run.frames.erase(3); });
        auto& slider = user.the<QSlider>("outer-slider");
        QTest::keyClick(&slider, Qt::Key_Home);
        for (int k = 0; k < 3; ++k) QTest::keyClick(&slider, Qt::Key_Right);
        user.settle();
        QVERIFY(tiles.at(0).field == third);
        user.click("play-button");
        Driver::waitUntil([&] { return !user.the<QAction>("play").isChecked(); }, "the end of the film");
        QCOMPARE(slider.value(), user.run().summary->last.outer);
    }

    void theCursorPicksTheInnerIterationWhoseImageIsShown() {
        Driver user(smallTomography());
        const PlotPane& pane = *user.plot("inner-plot").pane("m");
        const SolveTrace solve = *user.workspace().solve();
        for (const int inner : {3, 8}) {
            Driver::move(*pane.viewport(), Driver::placeOf(pane, inner, 1));
            const QString layer = "|Δs/s|";
            const std::vector<ImageTile>& tiles = showLayer(user, layer);
            VERIFY_CONTAINS(user.text("moment"), QStringLiteral("inner %1").arg(inner));
            const ImageTile& marked = *std::ranges::find_if(
                tiles, [](const ImageTile& tile) { return !tile.marks.empty() && !tile.marks[0].blocksStep; });
            QCOMPARE(marked.field.values[marked.marks[0].index],
                     static_cast<float>(*solve.records[static_cast<std::size_t>(inner - 1)][Quantity::Ms]));
        }
    }

    void imagesAreExportedWithTheirTrueValues() {
        Driver user(smallTomography());
        const Field error = showLayer(user, "Error").at(1).field;
        for (const std::string name : {"error.tif", "error.npy", "error.mat"}) {
            user.trigger("export-values");
            user.answerWith(scratch_.path(name));
            const ArrayFile file(scratch_.path(name));
            QCOMPARE(file.readSlice(file.choose("", 3, 3), 7).values.at(24 + 9), error.values[7 * 24 + 9]);
        }
        user.trigger("export-solution");
        user.answerWith(scratch_.path("solution.npy"));
        QVERIFY(parseNpy(readBytes(scratch_.path("solution.npy"))) == *user.run().solution);
        user.trigger("export-images");
        user.answerWith(scratch_.path("shown.png"));
        QVERIFY(!QImage(QString::fromStdString(scratch_.path("shown.png"))).allGray());
        // With the plots out of sight, the images are the view's figure.
        user.trigger("enlarge");
        user.trigger("export-figure");
        user.answerWith(scratch_.path("large.png"));
        const QImage saved(asText(scratch_.path("large.png")));
        const QImage drawn = pictureOf(*user.window.results().drawing(), {}, 600);
        QCOMPARE(saved.size(), drawn.size());
        int largest = 0;
        for (int y = 0; y < saved.height(); ++y) {
            for (int x = 0; x < saved.width(); ++x)
                largest = std::max(largest, std::abs(qGray(saved.pixel(x, y)) - qGray(drawn.pixel(x, y))));
        }
        // The labels' pixels vary by up to 15 levels of 255 from one drawing to the next.
        VERIFY_AT_MOST(largest, 30);
    }

    void theAutomaticRangeCopesWithTinyValuesAndOutliers() {
        Vector values(1000);
        for (std::size_t k = 0; k < values.size(); ++k) values[k] = 1e-25 * static_cast<double>(k);
        values[0] = 1e-20;
        VERIFY_AT_MOST(relativeDifference(automaticRange({"", "", 10, values}, false).most, 1e-22), 0.01);
        QVERIFY(automaticRange({"", "", 2, Vector(4)}, false).span() > 0);
    }

    void colourMapsRiseEvenlyInLightness() {
        for (const ColourMap map : {ColourMap::Grey, ColourMap::Ocean, ColourMap::Ember}) {
            const auto lightness = [&](std::size_t k) {
                const QColor colour(tableOf(map).at(k));
                return std::cbrt(0.2126 * std::pow(colour.redF(), 2.2) + 0.7152 * std::pow(colour.greenF(), 2.2) +
                                 0.0722 * std::pow(colour.blueF(), 2.2));
            };
            const double step = (lightness(255) - lightness(0)) / 5;
            for (std::size_t k = 0; k < 255; k += 51)
                VERIFY_AT_MOST(std::abs((lightness(k + 51) - lightness(k)) / step - 1), 0.25);
        }
    }

    void linesSurviveZerosAndKeepTheirSpikes() {
        Curve curve{"", {}};
        for (int k = 0; k < 10'000; ++k) curve.points.emplace_back(k, k == 5000 ? 1e-15 : (k == 7000 ? 0 : 1e-18));
        // One zero is a dip to the pane's floor, and a stretch of them a gap.
        const std::vector<QList<QPointF>> dipping = visibleLines(curve, true, {0, 9999}, {-20, -14}, 100);
        QCOMPARE(dipping.size(), 1);
        QCOMPARE(std::ranges::min(dipping[0], {}, &QPointF::y).y(), -20.0);
        for (std::size_t k = 7000; k < 7500; ++k) curve.points[k].setY(0);
        const std::vector<QList<QPointF>> lines = visibleLines(curve, true, {0, 9999}, {-20, -14}, 100);
        QCOMPARE(lines.size(), 2);
        VERIFY_AT_MOST(lines[0].size() + lines[1].size(), 205);
        QCOMPARE(std::ranges::max(lines[0], {}, &QPointF::y).y(), -15.0);
        QVERIFY(logTicks({-14.6, -14.1}, 3).size() >= 2);
        QCOMPARE(shortNumber(-3.14e-7, 2), "−3.1·10⁻⁷");
    }

    void aLowPaneStillShowsItsScale() {
        Random random(4);
        for (int trial = 0; trial < 500; ++trial) {
            const double least = random.uniform(-15, 5);
            const Range range{least, least + random.uniform(0.5, 12)};
            for (const std::vector<Tick>& ticks : {linearTicks(range, 2), logTicks(range, 2)}) {
                QVERIFY(ticks.size() == 2 || ticks.size() == 3);
                QVERIFY(range.contains(ticks.front().at) && range.contains(ticks.back().at));
            }
        }
    }
};

IPMSCOPE_SUITE(InspectingTest)

}  // namespace ipmscope::test

#include "inspecting_test.moc"
