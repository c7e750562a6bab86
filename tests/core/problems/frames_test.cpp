#include <QJsonArray>
#include <filesystem>

#include "core/io/tiff/tiff.hpp"
#include "core/problems/tomography/import/scan_import.hpp"
#include "core/problems/tomography/import/turned_slice.hpp"
#include "core/study/runs/recorder.hpp"
#include "core/study/runs/replay.hpp"
#include "core/study/storage/study_file.hpp"
#include "core/support/text.hpp"
#include "tests/support/ball_scan.hpp"
#include "tests/support/body_scan.hpp"
#include "tests/support/hdf5_writer.hpp"
#include "tests/support/shell.hpp"
#include "tests/support/suite.hpp"

namespace ipmscope::test {

/// How the axis, the beam and the detector stand to each other.
class FramesTest : public QObject {
    Q_OBJECT

    static constexpr double uprightError = 0.1;

    Request requestOf(const Array& frames, const Balls::Stand& stand = {}) const {
        Request request{"scan",
                        {{"sinogram", scratch_.write("frames.npy", encodeNpy(frames))},
                         {"angle-range", "0:" + exactText(stand.span)},
                         {"level", 32},
                         {"slice", 26},
                         {"penalty", "tv"},
                         {"preset", "quick"}}};
        if (stand.source == 0) return request;
        return request.with(
            {{"source-origin", stand.source}, {"source-detector", 2 * stand.source}, {"bin-size", 2}});
    }

    Request requestOf(const Balls::Stand& stand) const { return requestOf(balls_.frames(stand), stand); }

    template <class Remark>
    static QString said(const std::vector<Remark>& remarks) {
        return asText(join(sentencesOf(remarks), " "));
    }

    static QString doubted(const Request& request) { return said(prepare(request).setup.description.doubts); }
    static QString noticed(const Request& request) { return said(prepare(request).setup.description.notices); }

    /// Under a beam that is far from symmetric.
    static Array underUnevenBeam(Array logs) {
        for (std::size_t k = 0; k < logs.values.size(); ++k) {
            const auto beam =
                static_cast<double>(9000 + 1500 * (k % Balls::bins % 7) + 90 * (k / Balls::bins % Balls::rows));
            logs.values[k] = 100 + beam * std::exp(-logs.values[k]);
        }
        return logs;
    }

    Scratch scratch_;
    Balls balls_;

private slots:
    void aLeanIsDoubtedAndFoundInEveryBeam() {
        for (const Balls::Stand& stand : {Balls::Stand{6}, {-1.5}, {-8, 360}, {2, 360, 100}, {4, 130}}) {
            const Request request = requestOf(stand);
            VERIFY_CONTAINS(doubted(request), "Try --axis-tilt auto");
            const Setup upright = prepare(request.with({{"axis-tilt", "auto"}})).setup;
            VERIFY_AT_MOST(std::abs(upright.inForce.real("axis-tilt") - stand.lean), 0.3);
            QCOMPARE(said(upright.description.doubts), "");
        }
    }

    void anUprightAxisRaisesNoDoubt() {
        for (const Balls::Stand& stand : {Balls::Stand{}, {0, 360}, {0, 360, 100}, {0, 130}})
            QCOMPARE(doubted(requestOf(stand)), "");
    }

    void turnedFramesGiveTheTrueSlice() {
        const Request request = requestOf({6});
        QVERIFY(balls_.errorOf(runToEnd(request)) > 1.5 * uprightError);
        VERIFY_AT_MOST(balls_.errorOf(runToEnd(request.with({{"axis-tilt", "auto"}}))), uprightError);
        VERIFY_CONTAINS(doubted(request.with({{"axis-tilt", -6}})), "and not by -6°");
    }

    void aSliceReadsOnlyItsRowsAndInterpolatesAPlaneExactly() {
        const TurnedSlice slice(-10, 30, 50, 21);
        Dataset row;
        std::vector<std::size_t> asked;
        const auto rowAt = [&](std::size_t index) -> const Dataset& {
            Vector values(21);
            std::iota(values.begin(), values.end(), 100.0 * static_cast<double>(index));
            row.arrays["sinogram1"] = {{1, 21}, values};
            asked.push_back(index);
            return row;
        };
        Dataset scan{{{"sinogram1", Array::zeros({1, 21})}}, {}, {}};
        slice.fill(scan, rowAt);
        QCOMPARE(asked, (std::vector<std::size_t>{28, 29, 30, 31, 32}));
        // Bin 15 is 5 from the middle column, and slice 30 is 5.5 from the middle row.
        const double column = 10 + 5 * 0.98480775 - 5.5 * 0.17364818;
        const double height = 24.5 + 5 * 0.17364818 + 5.5 * 0.98480775;
        VERIFY_AT_MOST(std::abs(scan.array("sinogram1").values[15] - 100 * height - column), 1e-5);
    }

    void flatsAndDarksAreTurnedWithTheFrames() {
        Array flat = underUnevenBeam(Array::zeros({1, Balls::rows, Balls::bins}));
        Array counts = underUnevenBeam(balls_.frames({-5}));
        const std::size_t dead = 26 * Balls::bins + 22;
        flat.values[dead] = NAN;
        for (std::size_t k = dead; k < counts.values.size(); k += flat.values.size()) counts.values[k] = 6e4;
        const Array dark{flat.shape, Vector(flat.values.size(), 100)};
        {
            const Hdf5Writer file(scratch_.path("exchange.h5"));
            file.write("exchange/data", counts);
            file.write("exchange/data_white", flat);
            file.write("exchange/data_dark", dark);
        }
        const Request apart =
            requestOf(counts).with({{"flat-field", scratch_.write("flat.npy", encodeNpy(flat.plane(0, 0)))},
                                    {"dark-field", scratch_.write("dark.npy", encodeNpy(dark))}});
        for (const Request& request :
             {apart, requestOf(counts).with({{"sinogram", scratch_.path("exchange.h5")}})}) {
            VERIFY_CONTAINS(doubted(request), "leans by about -5");
            VERIFY_AT_MOST(balls_.errorOf(runToEnd(request.with({{"axis-tilt", "auto"}}))), uprightError);
        }
    }

    void bothEnergiesAreTurned() {
        Array high = balls_.frames({6});
        const std::string low = scratch_.write("low.npy", encodeNpy(high));
        scale(0.5, high.values);
        const std::vector both{low, scratch_.write("high.npy", encodeNpy(high))};
        const Dataset scan = importScan({{"sinogram", both}, {"axis-tilt", "auto"}});
        Vector expected = importScan({{"sinogram", low}, {"axis-tilt", "auto"}}).array("sinogram1").values;
        scale(0.5, expected);
        QCOMPARE(scan.array("sinogram2").values, expected);
    }

    void aVolumeSharesOneLean() {
        requestOf({6});
        const QString solve =
            "ipmscope-cli solve scan --sinogram frames.npy --angle-range 0:180 --level 32 "
            "--penalty tv --preset quick --slices 13:27 --json --solution v.npy";
        const QJsonArray doubts = shell(scratch_, solve).json()["doubts"].toArray();
        VERIFY_CONTAINS(doubts.first().toString(), "Try --axis-tilt auto");
        const QJsonObject result = shell(scratch_, solve + " --axis-tilt auto").json();
        QCOMPARE(result["doubts"].toArray(), QJsonArray());
        VERIFY_AT_MOST(std::abs(result["settings"].toObject()["axis_tilt"].toDouble() - 6), 0.3);
        const Array volume = parseNpy(readBytes(scratch_.path("v.npy")));
        const Grid grid{32, result["settings"].toObject()["pixel_size"].toDouble()};
        for (const std::size_t slice : {13U, 20U, 26U}) {
            const ConstSpan image = ConstSpan(volume.values).subspan((slice - 13) * grid.pixels(), grid.pixels());
            VERIFY_AT_MOST(balls_.errorOf(image, grid, slice), uprightError);
        }
    }

    void aTurnedScanReplaysWithoutItsFiles() {
        requestOf({6});
        QCOMPARE(shell(scratch_,
                       "ipmscope-cli solve scan --sinogram frames.npy --angle-range 0:180 --level 16 "
                       "--axis-tilt auto --save s.h5 && rm frames.npy")
                     .status,
                 0);
        const Study study = loadStudy(scratch_.path("s.h5"));
        QVERIFY(replay({study.runs[0].run, {2, 0}}).repeatsRecord);
        const Setup& kept = study.runs[0].run.setup;
        QCOMPARE(prepare(kept.request, kept.data).setup.inForce.real("axis-tilt"), kept.inForce.real("axis-tilt"));
    }

    void aStudyWithoutASurveyHasNotChanged() {
        const Request request = requestOf(Balls::Stand{});
        auto older = std::make_shared<Dataset>(*prepare(request).setup.data);
        QVERIFY(std::erase_if(older->arrays, [](const auto& entry) { return entry.first.starts_with("frames-"); }) >
                0);
        QVERIFY(!said(prepareAfresh(request, older, {}, {}).setup.description.notices).contains("changed"));
    }

    void aLeanThatCannotBeToldOrUsedIsNamed() {
        const Array noise{{30, 20, 20}, Random(1).normals(12'000)};
        VERIFY_CONTAINS(doubted(requestOf(noise).with({{"slice", 3}, {"axis-tilt", "auto"}})),
                        "say little about how");
        const Request flat = requestOf(noise.plane(1, 0)).with({{"slice", 0}, {"axis-tilt", 2}});
        VERIFY_CONTAINS(errorOf([&] { prepare(flat); }), "only one row");
    }

    void anAxisAlongTheRowsIsDoubted() {
        for (const Balls::Stand& stand : {Balls::Stand{}, {3, 360, 100}, {0, 130}}) {
            VERIFY_CONTAINS(doubted(requestOf(withFramesTransposed(balls_.frames(stand)), stand)),
                            "Try --axes angles,bins,slices");
        }
        const Array lying = withFramesTransposed(balls_.frames({}));
        std::filesystem::create_directory(scratch_.path("lying"));
        for (std::size_t k = 0; k < Balls::views; ++k)
            scratch_.write("lying/" + std::to_string(k) + ".tif", encodeTiff({lying.plane(0, k)}));
        const Request folder = requestOf(lying).with({{"sinogram", scratch_.path("lying")}});
        const Run mended = runToEnd(folder.with(prepare(folder).setup.description.doubts.at(0).remedy));
        VERIFY_AT_MOST(balls_.errorOf(mended), uprightError);
        QCOMPARE(said(mended.setup.description.doubts), "");
    }

    void aVolumeIsSurveyedAgainInItsMendedOrder() {
        requestOf(withFramesTransposed(balls_.frames({})));
        const QJsonObject result = shell(scratch_,
                                         "ipmscope-cli solve scan --sinogram frames.npy --angle-range 0:180 "
                                         "--level 16 --slices 20:22 --mend auto --json --solution v.npy")
                                       .json();
        QCOMPARE(result["settings"].toObject()["axes"].toString(), "angles,bins,slices");
        QCOMPARE(result["doubts"].toArray(), QJsonArray());
    }

    void aRowFarFromAConesMiddleIsNoticed() {
        // The field's radius is 23.3, so a ray strays by a slice 100 / 23.3 rows from row 19.5.
        const Request cone = requestOf({0, 360, 100});
        VERIFY_CONTAINS(noticed(cone), "cone beam, that holds only near the middle row: rows 16 to 23 are safe");
        QVERIFY(!noticed(cone.with({{"slice", 23}})).contains("cone"));
        const QString volume =
            shell(scratch_, asText(commandLine(cone)) + " --slices 22:25 --json --solution v.npy").out;
        QCOMPARE(volume.count("rows 16 to 23 are safe"), 1);
        VERIFY_CONTAINS(volume, "The rays of row 24");
        QVERIFY(!noticed(requestOf({0, 360})).contains("cone"));
    }

    void theOtherShapeOfDetectorIsDoubted() {
        const Body body{32};
        const auto fanOf = [&](bool isArc, double hardening) {
            const Array exact = body.sinogram({evenAngles(120, 0, 360), 96, 2, 1.5, Fan{80, 160, isArc}});
            const Array read = changed(exact, [&](double p, auto, auto) { return p - hardening * p * p; });
            return requestOf(read, {0, 360, 80}).with({{"slice", 0}, {"level", 48}});
        };
        const Options arc{{"detector", "arc"}};
        VERIFY_CONTAINS(doubted(fanOf(true, 0)), "Try --detector arc");
        const Run mended = runToEnd(fanOf(true, 0).with(arc));
        QCOMPARE(said(mended.setup.description.doubts), "");
        VERIFY_AT_MOST(body.errorOf(mended), 0.06);
        VERIFY_AT_MOST(std::abs(mended.setup.inForce.real("axis-offset") - 1.5), 0.1);
        QCOMPARE(doubted(fanOf(false, 0)), "");
        QVERIFY(!doubted(fanOf(true, 0.08).with(arc)).contains("--detector"));
        VERIFY_CONTAINS(errorOf([&] {
                            prepare(fanOf(true, 0).with(arc).with({{"bin-size", 6}, {"pixel-size", 1}}));
                        }),
                        "90°");
        VERIFY_CONTAINS(errorOf([&] { prepare({"tomography", arc}); }), "for a fan beam");
    }
};

IPMSCOPE_SUITE(FramesTest)

}  // namespace ipmscope::test

#include "frames_test.moc"
