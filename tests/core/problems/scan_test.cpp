#include "core/problems/tomography/scan/scan.hpp"

#include <QPointF>

#include "core/io/csv.hpp"
#include "core/io/hdf5/hdf5_file.hpp"
#include "core/io/mat/mat.hpp"
#include "core/io/npy.hpp"
#include "core/io/tiff/tiff.hpp"
#include "core/problems/tomography/import/scan_import.hpp"
#include "core/problems/tomography/scan/rotation_axis.hpp"
#include "core/problems/tomography/scan/scan_preview.hpp"
#include "core/study/runs/recorder.hpp"
#include "core/support/text.hpp"
#include "tests/support/numerics.hpp"
#include "tests/support/sample_scan.hpp"
#include "tests/support/suite.hpp"

namespace ipmscope::test {

class ScanTest : public QObject {
    Q_OBJECT

    static Request requestOn(const std::string& address, const Options& more = {}) {
        Request request{"scan", {{"sinogram", address}, {"level", 32}, {"pixel-size", 2.0}}};
        if (!more.has("angle-file")) request.options.set("angle-range", "0:180");
        return request.with(more);
    }

    static Array mapped(Array array, const std::function<double(double)>& map) {
        std::ranges::transform(array.values, array.values.begin(), map);
        return array;
    }

    static std::string asCsv(const Array& array) {
        CsvWriter csv;
        for (std::size_t k = 0; k < array.values.size(); ++k) {
            csv.number(array.values[k]);
            if ((k + 1) % array.shape.back() == 0) csv.endRow();
        }
        return csv.str();
    }

    /// Raw counts in the middle one of three slices, with uneven flat and dark fields.
    std::string writeDataExchange(const Array& sinogram) const {
        const std::size_t bins = sinogram.shape[1];
        Array data = Array::zeros({sinogram.shape[0], 3, bins});
        Array white = Array::zeros({2, 3, bins});
        Array dark = white;
        for (std::size_t k = 0; k < white.values.size(); ++k) {
            dark.values[k] = 100 + static_cast<double>(k % bins % 7);
            white.values[k] = dark.values[k] + 5000 + 10 * static_cast<double>(k % bins);
        }
        for (std::size_t k = 0; k < sinogram.values.size(); ++k) {
            const std::size_t bin = k % bins;
            data.values[(k / bins * 3 + 1) * bins + bin] =
                dark.values[bin] + (white.values[bin] - dark.values[bin]) * std::exp(-sinogram.values[k]);
        }
        Hdf5File file;
        file.write("exchange/data", data);
        file.write("exchange/data_white", white);
        file.write("exchange/data_dark", dark);
        file.write("exchange/theta", Array::list(sampleGeometry().angles));
        file.setAttribute("exchange/theta", "units", "radians");
        return scratch_.write("exchange.h5", file.close());
    }

    Scratch scratch_;

private slots:
    void everyFormatGivesTheSameUnmirroredImage() {
        const Array sinogram = sampleSinogram();
        const std::string plain = scratch_.write("plain.npy", encodeNpy(sinogram));
        const Run reference = runToEnd(requestOn(plain));
        QVERIFY(reference.isOptimal());
        VERIFY_AT_MOST(relativeError(reference.solution->values, rasterise(sampleShapes(), 32, 1)), 0.12);

        Hdf5File named;
        named.write("deep/inside/sinogram", sinogram);
        named.write("other", Array::zeros({4, 4}));
        const std::string radians = scratch_.write("angles.txt", asCsv({{60, 1}, sampleGeometry().angles}));
        const std::string transposed = scratch_.write("transposed.npy", encodeNpy(sinogram.transposed()));
        for (const Request& request :
             {requestOn(scratch_.write("a.mat", encodeMat({{"sinogram", sinogram}, {"count", Array::scalar(3)}}))),
              requestOn(scratch_.write("a.tif", encodeTiff({sinogram}))),
              requestOn(scratch_.write("a.csv", asCsv(sinogram))),
              requestOn(scratch_.write("a.h5", named.close()) + ":sinogram"),
              requestOn(transposed, {{"layout", "detectors-first"}}),
              requestOn(transposed, {{"angle-file", radians}, {"angle-unit", "rad"}}),
              requestOn(scratch_.write("t.npy", encodeNpy(mapped(sinogram, [](double p) { return std::exp(-p); }))),
                        {{"data", "transmission"}}),
              requestOn(
                  scratch_.write("c.npy", encodeNpy(mapped(sinogram, [](double p) { return 9e3 * std::exp(-p); }))),
                  {{"data", "counts"}}),
              requestFor(writeDataExchange(sinogram)).with({{"level", 32}, {"pixel-size", 2.0}})}) {
            VERIFY_AT_MOST(relativeError(runToEnd(request).solution->values, reference.solution->values), 1e-4);
        }
    }

    /// Coarser data blur the image, so it is the centre of its strong parts that must stay.
    void binningAndSubsetsKeepTheImageInPlace() {
        const auto centreOf = [](const Vector& image) {
            Vector sums(3);
            for (std::size_t k = 0; k < image.size(); ++k) {
                addScaled(image[k] * image[k],
                          Vector{std::floor(static_cast<double>(k) / 32), static_cast<double>(k % 32), 1}, sums);
            }
            return QPointF(sums[0], sums[1]) / sums[2];
        };
        const std::string plain = scratch_.write("plain.npy", encodeNpy(sampleSinogram()));
        for (const Options& options : {Options{{"binning", 2}}, Options{{"binning", 3}, {"every", 2}}}) {
            const Vector image = runToEnd(requestOn(plain, options).with({{"rho", 0.1}})).solution->values;
            VERIFY_AT_MOST((centreOf(image) - centreOf(rasterise(sampleShapes(), 32, 1))).manhattanLength(), 0.15);
        }
    }

    void theAxisIsFoundWithinHalfABin() {
        const std::vector<Shape> cutOff{
            sampleShapes()[0], sampleShapes()[1], {Shape::Kind::Ellipse, 0.1, 0, 2.2, 1.9, 20, {0.01, 0}}};
        for (const double offset : {0.0, -7.3, 11.6}) {
            for (const auto& [geometry, shapes] :
                 {std::pair(Geometry{evenAngles(65, 0, 180), 120, 1, offset}, sampleShapes()),
                  {Geometry{evenAngles(91, 0, 360), 120, 1, offset}, cutOff},
                  {Geometry{evenAngles(180, 0, 180), 120, 1, offset}, cutOff},
                  {Geometry{evenAngles(120, 0, 360), 120, 1.5, offset, Fan{120, 180}}, sampleShapes()},
                  {Geometry{evenAngles(90, 0, 180), 120, 1.5, offset, Fan{400, 600}}, sampleShapes()}}) {
                Vector sinogram = lineIntegrals(shapes, geometry, {64}, 1);
                addScaled(0.01 * maxAbs(sinogram), Random(1).normals(sinogram.size()), sinogram);
                const AxisEstimate found = findRotationAxis(sinogram, geometry);
                QVERIFY(found.trustworthy);
                VERIFY_AT_MOST(std::abs(found.offset - offset), 0.5);
            }
        }
    }

    void zeroCountsAndDeadPixelsAreFilledInAndReported() {
        Array counts = mapped(sampleSinogram(), [](double p) { return 9e3 * std::exp(-p); });
        for (std::size_t angle = 0; angle < 60; ++angle) counts.values[angle * 100 + 40] = 0;
        counts.values[7 * 100 + 55] = counts.values[9 * 100 + 3] = 0;
        const Run run = runToEnd(requestOn(scratch_.write("holes.npy", encodeNpy(counts)), {{"data", "counts"}}));
        const std::string notices = join(sentencesOf(run.setup.description.notices), " ");
        VERIFY_CONTAINS(notices, "Dead detector pixels were filled in from their neighbours (1 of them)");
        VERIFY_CONTAINS(notices, "zero or less were filled in from their neighbours (2 of them)");
        VERIFY_AT_MOST(relativeError(run.solution->values, rasterise(sampleShapes(), 32, 1)), 0.12);
    }

    void thePreviewGuessesAndSaysSo() {
        Geometry turn = sampleGeometry();
        turn.angles = evenAngles(90, 0, 360);
        const Array counts = mapped({{90, 100}, lineIntegrals(sampleShapes(), turn, {64}, 1)},
                                    [](double p) { return 9e3 * std::exp(-p); });
        const Options chosen{{"sinogram", "x"}, {"level", 32}, {"every", 1}, {"binning", 1}};
        const ScanPreview preview = previewScan(chosen, {{{"sinogram1", counts.transposed()}}, {}, {}});
        QVERIFY(preview.guessed == Options({{"data", "counts"},
                                            {"weighting", "counts"},
                                            {"layout", "detectors-first"},
                                            {"angle-range", "0:360"}}));
        VERIFY_CONTAINS(join(preview.remarks, " "), "Guessed angle-range 0:360");
        QVERIFY(
            previewScan(chosen, {{{"sinogram1", sampleSinogram()}}, {}, {}}).guessed.is("angle-range", "0:180"));
    }

    void badScansAreRefusedWithTheirCause() {
        Array sinogram = sampleSinogram();
        const std::string plain = scratch_.write("plain.npy", encodeNpy(sinogram));
        const auto errorWith = [](const Request& request) { return errorOf([&] { prepare(request); }); };
        VERIFY_CONTAINS(errorWith(requestOn(plain, {{"angle-file", scratch_.write("few.txt", "0\n1\n2\n")}})),
                        "3 angles, but the sinogram is 60 × 100");
        VERIFY_CONTAINS(errorWith({"scan", {{"sinogram", plain}}}), "give --angle-range");
        VERIFY_CONTAINS(errorWith(requestOn(plain, {{"angle-range", "5:5"}})), "all the angles are the same");
        VERIFY_CONTAINS(errorWith(requestOn(plain, {{"axis-offset", 5000}})), "no ray passes");
        VERIFY_CONTAINS(
            errorWith(requestOn(scratch_.write("two.mat", encodeMat({{"low", sinogram}, {"high", sinogram}})))),
            "high (60 × 100), low (60 × 100)");
        VERIFY_CONTAINS(
            errorWith(requestOn(
                plain,
                {{"sinogram", std::vector{plain, scratch_.write("t.npy", encodeNpy(sinogram.transposed()))}}})),
            "differ in shape");
        VERIFY_CONTAINS(errorWith(requestFor(writeDataExchange(sinogram)).with({{"slice", 3}})), "no slice 3");
        sinogram.values[205] = 1e200;
        VERIFY_CONTAINS(errorWith(requestOn(scratch_.write("huge.npy", encodeNpy(sinogram)))),
                        "huge.npy: row 3, column 6");
    }

    void theToothsAxisIsFoundFromRawCounts() {
        NEED_PUBLIC_DATA();
        const Setup setup = prepare(requestFor(publicData("ct/tooth/tooth.h5"))).setup;
        QVERIFY(setup.inForce.is("data", "counts"));
        VERIFY_AT_MOST(std::abs(319.5 + setup.inForce.real("axis-offset") - 296.2), 0.5);
    }

    void chalkAndEpoxySeparate() {
        NEED_PUBLIC_DATA();
        const std::string stem = publicData("ct/chalkpoxy/chalkpoxy_sinogram_binning_");
        const Request request{"scan",
                              {{"sinogram", std::vector{stem + "low8.mat", stem + "8.mat"}},
                               {"layout", "detectors-first"},
                               {"angle-range", "0:360"},
                               {"bin-size", 0.4},
                               {"source-origin", 410.66},
                               {"source-detector", 553.74},
                               {"every", 11},
                               {"level", 48},
                               {"binning", 4},
                               {"attenuation", "0.0395,0.0928,0.0212,0.0653"}}};
        const auto epoxyInRods = [](const Run& run) {
            const ConstSpan x = run.solution->values;
            Vector rods(x.size() / 2);
            std::ranges::transform(x.last(rods.size()), rods.begin(),
                                   [&](double chalk) { return chalk > 0.7 * maxAbs(x.last(rods.size())) ? 1 : 0; });
            return dot(rods, x.first(rods.size())) / dot(rods, x.last(rods.size()));
        };
        const Run run = runToEnd(request);
        QVERIFY(run.isOptimal());
        VERIFY_AT_MOST(std::abs(run.setup.inForce.real("axis-offset") - 0.8), 0.5);
        VERIFY_AT_MOST(epoxyInRods(run), 0.5 * epoxyInRods(runToEnd(request.with({{"eta", 0}}))));
    }

    void theLimitedAngleHelsinkiFileOpens() {
        NEED_PUBLIC_DATA();
        const Run run = runToEnd(requestFor(publicData("ct/htc2022/htc2022_ta_sparse_example.mat"))
                                     .with({{"level", 32}, {"binning", 8}}));
        QVERIFY(run.isOptimal());
        QCOMPARE(run.setup.inForce.real("bin-size"), 0.2);
        QCOMPARE(run.setup.inForce.real("source-origin"), 410.66);
        QCOMPARE(run.setup.inForce.real("axis-offset"), 0.0);
    }
};

IPMSCOPE_SUITE(ScanTest)

}  // namespace ipmscope::test

#include "scan_test.moc"
