#include <QJsonArray>
#include <numbers>

#include "core/io/npy.hpp"
#include "core/problems/tomography/scan/robust.hpp"
#include "core/study/measure/label_image.hpp"
#include "core/study/measure/region_report.hpp"
#include "core/study/measure/threshold.hpp"
#include "core/study/runs/recorder.hpp"
#include "core/study/storage/study_file.hpp"
#include "core/support/text.hpp"
#include "tests/support/files.hpp"
#include "tests/support/sample_scan.hpp"
#include "tests/support/shell.hpp"
#include "tests/support/suite.hpp"

namespace ipmscope::test {

class RegionsTest : public QObject {
    Q_OBJECT

    /// One inside each of the sample's shapes.
    static Measuring insideBothShapes() {
        return {{{"ellipse", Region::Shape::Ellipse, {{0.63, 0.27}, {0.77, 0.39}}},
                 {"box", Region::Shape::Rectangle, {{0.25, 0.47}, {0.35, 0.63}}}}};
    }

    /// With Gaussian noise of 0.03, or as counts, each photon giving `gain` of them.
    Request noisyScan(int seed, double gain, const Options& options) const {
        constexpr double photons = 2000;
        Array readings = sampleSinogram();
        Random random(static_cast<std::uint64_t>(seed));
        for (double& value : readings.values) {
            const double expected = photons * std::exp(-value);
            value = gain > 0 ? gain * (expected + std::sqrt(expected) * random.normal())
                             : value + 0.03 * random.normal();
        }
        const Request request{"scan",
                              {{"sinogram", scratch_.write("scan.npy", encodeNpy(readings))},
                               {"level", 32},
                               {"pixel-size", 2.0},
                               {"axis-offset", 3.4},
                               {"angle-range", "0:180"}}};
        return request.with(options).with(gain > 0 ? Options{{"data", "counts"}, {"white", gain * photons}}
                                                   : Options{{"data", "log"}});
    }

    static RegionTable tableOf(const Request& request, const Measuring& measuring, bool halvesWeight = false) {
        return measureRegions(runToEnd(request), measuring, halvesWeight, {});
    }

    static double scatterOf(Vector values) {
        const double mean = meanOf(values);
        for (double& value : values) value -= mean;
        return norm(values) / std::sqrt(static_cast<double>(values.size() - 1));
    }

    std::string labelFile(const std::vector<std::size_t>& shape,
                          const std::map<std::size_t, double>& labels) const {
        Array image = Array::zeros(shape);
        for (const auto& [pixel, label] : labels) image.values.at(pixel) = label;
        return scratch_.write("labels.npy", encodeNpy(image));
    }

    Scratch scratch_;

private slots:
    void shapesHoldTheirAreas() {
        constexpr double quarterPi = std::numbers::pi / 4;
        const std::vector<Place> box{{0.7, 0.1}, {0.2, 0.5}};
        for (const auto& [shape, corners, area] :
             {std::tuple(Region::Shape::Rectangle, box, 0.2),
              {Region::Shape::Ellipse, box, 0.2 * quarterPi},
              {Region::Shape::Ring, box, 0.2 * quarterPi * 0.51},
              {Region::Shape::Polygon, {{0, 0}, {1, 0}, {0.5, 0.3}, {1, 1}, {0, 1}}, 0.75},
              {Region::Shape::Rectangle, {{-1, 0.5}, {0.5, 3}}, 0.25}}) {
            const auto pixels = static_cast<double>(Region{"", shape, corners}.pixelsIn(300, 400).size());
            VERIFY_AT_MOST(std::abs(pixels / (300 * 400) / area - 1), 0.003);
        }
    }

    void errorBarsMatchTheScatterOfRepeatedScans_data() {
        QTest::addColumn<QString>("penalty");
        QTest::addColumn<double>("gain");
        QTest::addColumn<bool>("isWeighted");
        QTest::newRow("norm") << "norm" << 0.0 << false;
        QTest::newRow("gradient, counts with a gain") << "gradient" << 9.0 << false;
        QTest::newRow("tv, weighted photons") << "tv" << 1.0 << true;
    }

    void errorBarsMatchTheScatterOfRepeatedScans() {
        QFETCH(const QString, penalty);
        QFETCH(const double, gain);
        QFETCH(const bool, isWeighted);
        const Options options{
            {"penalty", penalty.toStdString()}, {"preset", "quick"}, {"weighting", isWeighted ? "counts" : "none"}};
        std::array<Vector, 4> values;
        std::array<Vector, 4> errors;
        for (int seed = 0; seed < 40; ++seed) {
            const RegionTable table = tableOf(noisyScan(seed, gain, options), insideBothShapes());
            const Contrast contrast = table.rows[table.rows[0].contrast ? 0 : 1].contrast.value();
            const std::array found{std::pair(table.rows[0].statistics.mean, table.rows[0].standardError.value()),
                                   std::pair(table.rows[1].statistics.mean, table.rows[1].standardError.value()),
                                   std::pair(contrast.difference, contrast.differenceError.value()),
                                   std::pair(contrast.relative.value(), contrast.relativeError.value())};
            for (std::size_t k = 0; k < found.size(); ++k) {
                values.at(k).push_back(found.at(k).first);
                errors.at(k).push_back(found.at(k).second);
            }
        }
        for (std::size_t k = 0; k < values.size(); ++k) {
            VERIFY_AT_MOST(medianOf(errors.at(k)) / scatterOf(values.at(k)), 1.6);
            VERIFY_AT_MOST(0.65, medianOf(errors.at(k)) / scatterOf(values.at(k)));
        }
    }

    void bothMaterialsAndEachPixelHaveTheirNoise() {
        const Request request{"tomography", {{"level", 24}, {"penalty", "gradient"}, {"preset", "quick"}}};
        const Measuring whole{{{"whole", Region::Shape::Rectangle, {{0.2, 0.2}, {0.8, 0.8}}}}};
        const Run first = runToEnd(request);
        const RegionTable table = measureRegions(first, whole, false, {});
        const std::vector<Field> noise = ErrorBars(first, {}).pixelNoise({});
        std::array<Vector, 2> means;
        std::vector<Vector> ofPixels(first.solution->values.size());
        for (int seed = 2; seed < 42; ++seed) {
            const Run run = runToEnd(request.with({{"seed", seed}}));
            for (std::size_t m = 0; m < 2; ++m)
                means.at(m).push_back(Statistics(ConstSpan(run.solution->values).subspan(576 * m, 576),
                                                 whole.regions[0].pixelsIn(24, 24))
                                          .mean);
            for (std::size_t j = 0; j < ofPixels.size(); ++j) ofPixels[j].push_back(run.solution->values[j]);
        }
        for (std::size_t m = 0; m < 2; ++m) {
            Vector scatter;
            for (std::size_t j = 0; j < 576; ++j) scatter.push_back(scatterOf(ofPixels[576 * m + j]));
            VERIFY_AT_MOST(std::abs(std::log(*table.rows[m].standardError / scatterOf(means.at(m)))), 0.4);
            VERIFY_AT_MOST(
                std::abs(std::log(norm(Vector(noise[m].values.begin(), noise[m].values.end())) / norm(scatter))),
                0.25);
        }
    }

    void theNoiseIsFoundOrGiven() {
        VERIFY_CONTAINS(tableOf(noisyScan(1, 1, {}), insideBothShapes()).noise, "from the counts.");
        VERIFY_CONTAINS(tableOf(noisyScan(1, 9, {}), insideBothShapes()).noise, "scaled");
        Measuring measuring = insideBothShapes();
        const RegionTable found = tableOf(noisyScan(1, 0, {}), measuring);
        measuring.noise = 0.06;
        const RegionTable given = tableOf(noisyScan(1, 0, {}), measuring);
        VERIFY_CONTAINS(found.noise + given.noise,
                        "from the data.The noise of a ray's log datum is 0.06, as given");
        VERIFY_AT_MOST(std::abs(*given.rows[0].standardError / *found.rows[0].standardError - 2), 0.2);
    }

    void theShiftIsThatOfARunAtHalfTheWeight() {
        for (const auto& [penalty, option] : {std::pair("tv", "weight"), {"norm", "rho"}}) {
            const auto at = [&, own = penalty, name = option](double weight) {
                return noisyScan(1, 0, {{"penalty", own}, {name, weight}});
            };
            const RegionRow row = tableOf(at(8), insideBothShapes(), true).rows[1];
            QCOMPARE(row.statistics.mean + row.shift.value(),
                     tableOf(at(4), insideBothShapes()).rows[1].statistics.mean);
        }
    }

    void theMultipliersAreTheGradientAtThePixelsHeldAtZero() {
        const Request request = noisyScan(1, 0, {});
        const Run run = runToEnd(request, {.pictures = true});
        const Prepared prepared = prepare(request);
        Vector gradient = prepared.instance().program().Q->times(run.solution->values);
        addScaled(1, prepared.instance().program().c, gradient);
        const double largest = maxAbs(gradient);
        addScaled(-1, Vector(run.findings->at(0).values.begin(), run.findings->at(0).values.end()), gradient);
        VERIFY_AT_MOST(maxAbs(gradient), 1e-3 * largest);
    }

    void aValueEndsWhereItsErrorDoes() {
        QCOMPARE(withError(12.3456, 3.14, "%"), "12.3 ± 3.1%");
        QCOMPARE(withError(0.0345678, 0.000123), "0.03457 ± 0.00012");
        QCOMPARE(withError(3.45678e-8, 1.2e-10), "(3.457 ± 0.012)e-8");
        QCOMPARE(withError(12345, 678), "(1.234 ± 0.068)e4");
        QCOMPARE(withError(0.5, 0), "0.5 ± 0");
    }

    void otsuDividesTwoClassesAndMasksAgree() {
        const std::vector<float> image{1, 2, 1, 2, 9, 10, std::nanf(""), 8};
        VERIFY_AT_MOST(std::abs(otsuThreshold(image) - 5), 0.01);
        const std::vector<std::uint32_t> all{0, 1, 2, 3, 4, 5, 6, 7};
        const Mask above(image, all, 5, false);
        QCOMPARE(above.pixels, (std::vector<std::uint32_t>{4, 5, 7}));
        const MaskAgreement agreement(above, {image, all, 8.5, false});
        QCOMPARE(agreement.alike, 6 / 7.0);
        QCOMPARE(agreement.dice, 0.8);
    }

    void labelsAreCheckedAndMayDifferByMaterial() {
        std::vector<std::string> notices;
        const auto read = [&](const std::string& path) { return readLabelImage(path, {2, 16, 16}, notices); };
        VERIFY_CONTAINS(errorOf([&] { read(labelFile({16, 17}, {{0, 1}})); }), "16 × 17, but the image is 16 × 16");
        VERIFY_CONTAINS(errorOf([&] { read(labelFile({16, 16}, {{18, 0.5}})); }), "row 1, column 2 has 0.5");
        VERIFY_CONTAINS(errorOf([&] { read(labelFile({16, 16}, {})); }), "no region");
        QCOMPARE(read(labelFile({2, 16, 16}, {{3, 7}, {259, 7}})).size(), 1);
        const std::vector<Region> apart = read(labelFile({2, 16, 16}, {{3, 7}, {260, 7}}));
        QVERIFY(apart.at(1).appliesTo(1) && !apart[1].appliesTo(0));
        QCOMPARE(apart[1].pixelsIn(32, 32), (std::vector<std::uint32_t>{8, 9, 40, 41}));
    }

    void labelsAreReadAsImageProgramsSaveThem() {
        const Finished made = shell(scratch_, R"(python - <<END
import numpy as np
from PIL import Image
labels = np.zeros((16, 16), np.uint8)
labels[1, 2:4], labels[5, 9] = 1, 2
indexed = Image.fromarray(labels, 'P')
indexed.putpalette([0, 0, 0, 255, 0, 0, 0, 255, 0])
for ending in 'png', 'tif':
    indexed.save('palette.' + ending)
    indexed.convert('RGB').save('colour.' + ending)
    Image.fromarray(labels == 1).save('bits.' + ending)
    Image.fromarray(labels).save('grey.' + ending)
END)");
        QVERIFY2(made.status == 0, qPrintable(made.err));
        std::vector<std::string> notices;
        for (const char* ending : {".png", ".tif"}) {
            const auto read = [&](const std::string& name) {
                return readLabelImage(scratch_.path(name + ending), {1, 16, 16}, notices);
            };
            for (const char* name : {"palette", "grey", "bits"})
                QCOMPARE(read(name).at(0).labelled->pixels, (std::vector<std::uint32_t>{18, 19}));
            QCOMPARE(read("palette").at(1).name, "2");
            VERIFY_CONTAINS(errorOf([&] { read("colour"); }), "in colour");
        }
    }

    void eachRegionIsComparedWithItsOwnRing() {
        using enum Region::Shape;
        const Measuring marked{{{"a", Ellipse, {{0.2, 0.2}, {0.3, 0.3}}},
                                {"around a", Ring, {{0, 0}, {0.5, 0.5}}},
                                {"b", Ellipse, {{0.7, 0.7}, {0.8, 0.8}}},
                                {"around b", Ring, {{0.6, 0.6}, {0.9, 0.9}}}}};
        const RegionTable table(marked, {Field(layers::solution, "x", 40, Vector(1600, 1))}, nullptr, {});
        QVERIFY(table.rows[0].contrast->reference == 1 && table.rows[2].contrast->reference == 3 &&
                !table.rows[3].contrast);
    }

    void theCommandLineMeasuresLabelsAndAStudyKeepsThem() {
        labelFile({16, 16}, {{100, 5}, {101, 5}, {150, 2}});
        const Finished solved = shell(
            scratch_,
            "ipmscope-cli solve tomography --level 16 --regions labels.npy --save s.h5 --json --regions-csv r.csv");
        const QJsonArray rows = solved.json()["regions"].toArray();
        QCOMPARE(rows.size(), 4);
        const Vector x = loadStudy(scratch_.path("s.h5")).runs.at(0).run.solution->values;
        QVERIFY(rows[3]["label"] == 5 && rows[3]["material"] == "Iodine" && rows[3]["pixels"] == 2);
        QCOMPARE(rows[2]["mean"].toDouble(), (x[100] + x[101]) / 2);
        QCOMPARE(rows[2]["deviation"].toDouble(), std::abs(x[100] - x[101]) / 2);
        QCOMPARE(rows[0]["difference"].toDouble(), x[150] - (x[100] + x[101]) / 2);
        VERIFY_CONTAINS(readBytes(scratch_.path("r.csv")), ",5,Iodine,2,px,2,");
        QCOMPARE(shell(scratch_, "ipmscope-cli show s.h5 --json").json()["regions"].toArray(), rows);
        VERIFY_CONTAINS(shell(scratch_, "ipmscope-cli show s.h5 --reference 3").err, "no region has that label");
        VERIFY_CONTAINS(shell(scratch_, "ipmscope-cli solve sensing --regions labels.npy").err,
                        "regions are for an image");
        VERIFY_CONTAINS(shell(scratch_, "ipmscope-cli show s.h5 --regions labels.npy --regions-csv labels.npy").err,
                        "labels.npy");
    }

    void aPlainArrayTakesAUnitOfLength() {
        const Run run = runToEnd(noisyScan(1, 0, {{"length-unit", "µm"}, {"bin-size", 1.5}}));
        QCOMPARE(run.setup.description.lengthUnit, "µm");
        const auto noticesWith = [&](const Options& options) {
            return join(sentencesOf(prepare(noisyScan(1, 0, options)).setup.description.notices), " ");
        };
        VERIFY_CONTAINS(noticesWith({{"length-unit", "mm"}}), "a bin of 1 bin now counts as 1 mm");
        VERIFY_CONTAINS(errorOf([&] { noticesWith({{"length-unit", "0.2 mm"}}); }), "--bin-size");
    }
};

IPMSCOPE_SUITE(RegionsTest)

}  // namespace ipmscope::test

#include "regions_test.moc"
