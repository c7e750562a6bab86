#include <filesystem>

#include "core/problems/tomography/doubts/trial.hpp"
#include "core/problems/tomography/scan/alignment.hpp"
#include "core/problems/tomography/scan/robust.hpp"
#include "core/problems/tomography/scan/scan.hpp"
#include "core/problems/tomography/scan/scan_preview.hpp"
#include "core/study/reports/reports.hpp"
#include "core/study/requests/options_json.hpp"
#include "core/study/runs/recorder.hpp"
#include "core/study/storage/study_file.hpp"
#include "core/study/volumes/volume_solver.hpp"
#include "core/support/text.hpp"
#include "tests/support/body_scan.hpp"
#include "tests/support/files.hpp"
#include "tests/support/suite.hpp"

namespace ipmscope::test {

/// What the beam, the detector and the stage do to a scan is doubted by name, and --mend auto undoes it.
class ScanPhysicsTest : public QObject {
    Q_OBJECT

    Request requestOn(const Array& sinogram, const Options& more = {}) const {
        const std::string path = scratch_.write("scan.npy", encodeNpy(sinogram));
        return Request{"scan", {{"sinogram", path}, {"level", 48}, {"angle-range", "0:180"}}}.with(more);
    }

    static TomographyData dataOf(const Request& request) {
        const Setup setup = prepare(request).setup;
        ScanOptions options = scanOptions().read(setup.inForce);
        return prepareScan(options, *setup.data);
    }

    static QString kindsOf(const std::vector<Doubt>& doubts) {
        QStringList kinds;
        for (const Doubt& doubt : doubts) kinds << asText(wordOf(doubt.kind));
        return kinds.join(u' ');
    }

    static QString outcomesOf(const Description& description) {
        QStringList outcomes;
        for (const Remedy& remedy : description.remedies)
            outcomes << asText(remedy.options.begin()->first) << asText(wordOf(remedy.outcome));
        return outcomes.join(u' ');
    }

    /// Poisson's, as the arrivals in a unit of time, or for many, normal.
    static Array photonsOf(const Array& sinogram, double beam) {
        Random random(5);
        return changed(sinogram, [&](double p, auto, auto) {
            const double mean = beam * std::exp(-p);
            if (mean > 50) return std::round(mean + std::sqrt(mean) * random.normal());
            int count = -1;
            double time = 0;
            for (; time < mean; ++count) time -= std::log(1 - random.uniform());
            return static_cast<double>(count);
        });
    }

    /// The inverse of w + a·w².
    static Array hardened(const Array& sinogram, double a) {
        return changed(sinogram, [=](double p, auto, auto) { return (std::sqrt(1 + 4 * a * p) - 1) / (2 * a); });
    }

    static Array withZingers(const Array& sinogram) {
        return changed(sinogram,
                       [](double p, auto view, auto bin) { return (view * 96 + bin) % 397 == 5 ? -0.6 : p; });
    }

    /// Each view is projected about an axis of its own.
    static Array jittered(const Body& body, const Geometry& geometry, const Vector& shifts) {
        Array all{{geometry.angles.size(), geometry.bins}, {}};
        for (std::size_t view = 0; view < shifts.size(); ++view) {
            Geometry own = geometry;
            own.angles = {geometry.angles[view]};
            own.axisOffset += shifts[view];
            std::ranges::copy(body.sinogram(own, 0).values, std::back_inserter(all.values));
        }
        addScaled(0.004, Random(2).normals(all.values.size()), all.values);
        return all;
    }

    /// Quick ones, which are neither a shift of the axis nor one of the object.
    static Vector shiftsFor(std::size_t views) {
        Vector shifts;
        for (std::size_t k = 0; k < views; ++k)
            shifts.push_back(1.5 * std::sin(2.1 * static_cast<double>(k)) + std::cos(1.3 * static_cast<double>(k)));
        return shifts;
    }

    Scratch scratch_;
    Body body_;
    Array clean_ = body_.sinogram(halfTurn());
    Geometry fan_{evenAngles(120, 0, 360), 96, 1.5, -2, Fan{200, 300}};
    Options ofFan_{{"angle-range", "0:360"}, {"bin-size", 1.5}, {"source-origin", 200}, {"source-detector", 300}};

private slots:
    void eachFlawIsNamedAndMended() {
        const Array shaded = changed(photonsOf(clean_, 3e4), [](double count, auto, auto bin) {
            return bin < 3 || bin >= 94 ? std::round(count / 30) : count;
        });
        const std::vector<std::tuple<Array, const char*, const char*>> flaws{
            {withZingers(clean_), "zingers", "zingers kept"},
            {jittered(body_, halfTurn(), shiftsFor(72)), "jitter", "align kept"},
            {hardened(clean_, 0.3), "hardening", "hardening kept"},
            {shaded, "shaded_edges", "crop kept"},
            {withZingers(hardened(jittered(body_, halfTurn(), shiftsFor(72)), 0.3)), "zingers jitter",
             "zingers kept align kept hardening kept"}};
        const double cleanError = body_.errorOf(runToEnd(requestOn(clean_)));
        for (const auto& [sinogram, kinds, outcomes] : flaws) {
            const Run flawed = runToEnd(requestOn(sinogram));
            QCOMPARE(kindsOf(flawed.setup.description.doubts), kinds);
            const Run mended = runToEnd(flawed.setup.request.with({{"mend", "auto"}}));
            QCOMPARE(outcomesOf(mended.setup.description), outcomes);
            QCOMPARE(kindsOf(mended.setup.description.doubts), "");
            VERIFY_AT_MOST(body_.errorOf(mended), std::min(1.4 * cleanError, 0.8 * body_.errorOf(flawed)));
        }
    }

    void aCleanScanIsLeftAlone() {
        const Run plain = runToEnd(requestOn(clean_));
        const Run mended = runToEnd(requestOn(clean_, {{"mend", "auto"}}));
        QCOMPARE(outcomesOf(mended.setup.description), "");
        QVERIFY(*mended.solution == *plain.solution);
        const Request all = requestOn(clean_, {{"zingers", "remove"}, {"align", "auto"}, {"hardening", "auto"}});
        VERIFY_AT_MOST(relativeError(dataOf(all).w, clean_.values), 0.01);
    }

    void theHardeningIsFoundInRoundAndOtherObjects() {
        const std::vector<Shape> disc{{Shape::Kind::Ellipse, 0, 0, 0.8, 0.8, 0, {0.025, 0}},
                                      {Shape::Kind::Ellipse, 0.2, 0.1, 0.2, 0.2, 0, {-0.025, 0}}};
        const auto ofDisc = [&](const Geometry& geometry) {
            return Array{{geometry.angles.size(), 96}, lineIntegrals(disc, geometry, {96}, 1)};
        };
        const std::vector<std::pair<Array, Options>> scans{
            {clean_, {}},
            {body_.sinogram(fan_), ofFan_},
            {ofDisc(halfTurn()), {}},
            {ofDisc({evenAngles(30, 0, 60), 96}), {{"angle-range", "0:60"}, {"axis-offset", 0}}}};
        for (const auto& [sinogram, options] : scans) {
            const Request request = requestOn(hardened(sinogram, 0.25), options).with({{"hardening", "auto"}});
            VERIFY_AT_MOST(std::abs(prepare(request).setup.inForce.real("hardening") - 0.25), 0.05);
        }
        const Setup wide = prepare(requestOn(Body{70}.sinogram(halfTurn()), {{"hardening", "auto"}})).setup;
        QCOMPARE(wide.inForce.real("hardening"), 0.0);
        VERIFY_CONTAINS(join(sentencesOf(wide.description.notices), " "), "does not tell the beam's hardening");
    }

    /// Its views have equal totals, which hardening would not leave in an oval.
    void aRimThatReallyIsDenserIsNoHardening() {
        std::vector<Shape> graded{{Shape::Kind::Ellipse, 0, 0, 0.8, 0.5, 0, {0.03, 0}}};
        for (int k = 2; k < 20; ++k)
            graded.push_back({Shape::Kind::Ellipse, 0, 0, 0.04 * k, 0.025 * k, 0, {-0.00004 * k, 0}});
        const Array sinogram{{72, 96}, lineIntegrals(graded, halfTurn(), {96}, 1)};
        QCOMPARE(kindsOf(prepare(requestOn(sinogram)).setup.description.doubts), "");
    }

    void eachEnergyHasItsOwnHardening() {
        const std::vector<std::string> files{scratch_.write("low.npy", encodeNpy(hardened(clean_, 0.3))),
                                             scratch_.write("high.npy", encodeNpy(hardened(clean_, 0.1)))};
        const TomographyData data = dataOf(requestOn(clean_, {{"sinogram", files}, {"hardening", "auto"}}));
        VERIFY_AT_MOST(
            relativeError(Vector(data.w.begin(), data.w.begin() + std::ssize(clean_.values)), clean_.values), 0.03);
        VERIFY_AT_MOST(
            relativeError(Vector(data.w.begin() + std::ssize(clean_.values), data.w.end()), clean_.values), 0.03);
        QVERIFY_THROWS_EXCEPTION(InputError, prepare(requestOn(clean_, {{"hardening-high", 0.1}})));
    }

    void shiftsAreFoundInAFanAndInAWideObject() {
        for (const auto& [body, geometry, most] :
             {std::tuple(body_, halfTurn(), 0.1), {body_, fan_, 0.1}, {Body{60}, halfTurn(), 0.3}}) {
            const Vector shifts = shiftsFor(geometry.angles.size());
            const Vector w = jittered(body, geometry, shifts).values;
            VERIFY_AT_MOST(relativeError(findShifts(w, geometry, DetectorEnds(w, 96)), shifts), most);
        }
    }

    void croppingKeepsTheAxisAndTheFields() {
        const Array beam = changed(Array::zeros({1, 96}),
                                   [](double, auto, auto bin) { return 1e4 + 90 * static_cast<double>(bin); });
        const Array counts =
            changed(clean_, [&](double p, auto, auto bin) { return beam.values[bin] * std::exp(-p); });
        const Request request = requestOn(counts, {{"flat-field", scratch_.write("flat.npy", encodeNpy(beam))}});
        const Run run = runToEnd(request.with({{"crop", "10:"}}));
        VERIFY_AT_MOST(std::abs(run.setup.inForce.real("axis-offset") - 3.5), 0.1);
        VERIFY_AT_MOST(body_.errorOf(run), 0.06);
        for (const char* wrong : {"5", "9:9", "0:97", "-1:50", "a:b", "1.5:40"})
            QVERIFY_THROWS_EXCEPTION(InputError, prepare(request.with({{"crop", wrong}})));
    }

    /// Against the scatter that the delivered log data really have.
    void weightsAreInverseVariancesThroughEveryMend() {
        const Array deep = changed(body_.sinogram(halfTurn(), 0), [](double p, auto, auto) { return 2.5 * p; });
        const Options mends{{"data", "counts"},    {"white", 1e4}, {"weighting", "counts"}, {"axis-offset", 3.5},
                            {"drop-views", "4-9"}, {"every", 2},   {"binning", 2},          {"hardening", 0.3}};
        const Vector exact =
            dataOf(requestOn(changed(deep, [](double p, auto, auto) { return 1e4 * std::exp(-p); }), mends)).w;
        const TomographyData data = dataOf(requestOn(photonsOf(deep, 1e4), mends));
        QCOMPARE(data.rayWeights.size(), exact.size());
        for (const bool inDark : {false, true}) {
            double sum = 0;
            double count = 0;
            for (std::size_t k = 0; k < exact.size(); ++k) {
                if ((exact[k] > 3) != inDark) continue;
                sum += data.rayWeights[k] * std::pow(data.w[k] - exact[k], 2);
                ++count;
            }
            VERIFY_AT_MOST(std::abs(sum / count - 1), 0.2);
        }
    }

    void starvedRaysAreDoubtedAndCountForLittle() {
        const Vector metal =
            lineIntegrals({{Shape::Kind::Ellipse, 0.3, -0.1, 0.1, 0.1, 0, {0.9, 0}}}, halfTurn(), {96}, 1);
        const Array counts =
            photonsOf(changed(body_.sinogram(halfTurn(), 0),
                              [&](double p, auto view, auto bin) { return p + metal[view * 96 + bin]; }),
                      3000);
        const Array logs =
            changed(counts, [](double count, auto, auto) { return -std::log(std::max(count, 0.5) / 3000); });
        for (const Array& sinogram : {logs, counts})
            QCOMPARE(kindsOf(prepare(requestOn(sinogram)).setup.description.doubts), "starved_rays");
        const Request request = requestOn(counts, {{"mend", "auto"}});
        QCOMPARE(outcomesOf(prepare(request).setup.description), "weighting kept");
        const Vector weights = dataOf(request).rayWeights;
        for (std::size_t k = 0; k < weights.size(); ++k) QCOMPARE(weights[k] == 0, counts.values[k] == 0);

        const Setup setup = prepare(requestOn(counts)).setup;
        QVERIFY(previewScan(setup.request.options, *setup.data).guessed.is("weighting", "counts"));
        QVERIFY(!previewScan(setup.request.with({{"weighting", "none"}}).options, *setup.data)
                     .guessed.has("weighting"));
    }

    /// Along a plate, the beam is stopped in fewer bins, and the view's total falls.
    void metalIsNoLostBeam() {
        const Vector metal =
            lineIntegrals({{Shape::Kind::Ellipse, 0, 0, 0.5, 0.03, 0, {6, 0}}}, halfTurn(), {96}, 1);
        const Array logs =
            changed(photonsOf(changed(body_.sinogram(halfTurn(), 0),
                                      [&](double p, auto view, auto bin) { return p + metal[view * 96 + bin]; }),
                              3000),
                    [](double count, auto, auto) { return -std::log(std::max(count, 0.5) / 3000); });
        VERIFY_CONTAINS(kindsOf(prepare(requestOn(logs)).setup.description.doubts), "starved_rays");
    }

    void aWrongRangeOfAnglesIsMended() {
        const Setup setup = prepare(requestOn(clean_, {{"angle-range", "0:360"}, {"mend", "auto"}})).setup;
        QCOMPARE(setup.inForce.text("angle-range"), "0:180");
    }

    void theUsersOwnOptionsStay() {
        const Setup setup = prepare(requestOn(withZingers(clean_), {{"zingers", "keep"}, {"mend", "auto"}})).setup;
        QCOMPARE(outcomesOf(setup.description), "zingers not_tried");
        QVERIFY(setup.inForce.is("zingers", "keep"));
        QCOMPARE(kindsOf(setup.description.doubts), "zingers");
    }

    void aRemedyThatHarmsIsRejected() {
        const TomographyData good = dataOf(requestOn(clean_));
        const Doubt doubt(Doubt::Kind::OtherReading, "", {{"angle-range", "0:360"}});
        const TomographyData bad = dataOf(requestOn(clean_, doubt.remedy));
        for (const Doubt::Kind kind : {Doubt::Kind::OtherReading, Doubt::Kind::Rings, Doubt::Kind::RepeatedView})
            QCOMPARE(judgeRemedy({kind, "", doubt.remedy}, good, bad).outcome, Remedy::Outcome::Rejected);
        QCOMPARE(judgeRemedy(doubt, bad, good).outcome, Remedy::Outcome::Kept);
    }

    void aMendedStudyIsSolvedAgainWithoutItsFiles() {
        Array stack{{20, 72, 96}, {}};
        for (int slice = 0; slice < 20; ++slice)
            std::ranges::copy(hardened(clean_, 0.3).values, std::back_inserter(stack.values));
        Study study;
        study.runs.push_back({runToEnd(requestOn(stack, {{"mend", "auto"}}))});
        const Run& run = study.runs.front().run;
        QCOMPARE(outcomesOf(run.setup.description), "axes kept hardening kept");
        QVERIFY(
            optionsOf(Json::parse(summaryJson(run)).at("remedies").at(1).at("options")).is("hardening", "auto"));
        saveStudy(study, scratch_.path("study.h5"));
        std::filesystem::remove(scratch_.path("scan.npy"));
        const Setup setup = loadStudy(scratch_.path("study.h5")).runs.front().run.setup;
        QVERIFY(setup.description.remedies == run.setup.description.remedies);
        const Run again = runToEnd({"scan", setup.inForce}, {}, setup.data);
        QCOMPARE(outcomesOf(again.setup.description), "");
        QVERIFY(*again.solution == *run.solution);
    }

    void aVolumeIsMendedForFlawsOfOnlySomeSlices() {
        Array stack = stackOf(hardened(clean_, 0.3), {1, 1, 1});
        for (std::size_t view = 3; view < 72; view += 5) stack.values[(view * 3 + 2) * 96 + view] = -0.6;
        const VolumeSolver solver(requestOn(stack, {{"mend", "auto"}}), ":", {});
        const Options& options = solver.volume().request.options;
        QVERIFY(options.is("zingers", "remove"));
        VERIFY_AT_MOST(std::abs(options.real("hardening") - 0.3), 0.05);
        QVERIFY(!options.has("mend"));
        QVERIFY(!options.has("slice"));
        QCOMPARE(solver.volume().description.remedies.size(), 2);
    }

    void aMeasuredDiscBecomesFlat() {
        NEED_PUBLIC_DATA();
        const Run run = runToEnd(requestFor(publicData("ct/htc2022/htc2022_ta_full.mat"))
                                     .with({{"level", 96}, {"every", 8}, {"binning", 4}, {"hardening", "auto"}}));
        const Grid grid{96, run.setup.inForce.real("pixel-size")};
        const Vector& image = run.solution->values;
        const double half = quantileOf(image, 0.8) / 2;
        Vector middle;
        Vector rim;
        Vector holes;
        for (std::size_t k = 0; k < image.size(); ++k) {
            const double radius = std::hypot(grid.coordinate(k / 96), grid.coordinate(k % 96));
            const auto isHole = [&](std::size_t at) { return image[at] < half; };
            // Away from their blurred edges.
            if (radius < 28 && std::ranges::all_of(std::array{k, k - 2, k + 2, k - 192, k + 192}, isHole))
                holes.push_back(image[k]);
            if (radius < 14 && image[k] > half) middle.push_back(image[k]);
            if (radius > 28 && radius < 33 && image[k] > half) rim.push_back(image[k]);
        }
        VERIFY_AT_MOST(std::abs(medianOf(middle) / medianOf(rim) - 1), 0.08);
        VERIFY_AT_MOST(medianOf(holes) / medianOf(rim), 0.08);
    }
};

IPMSCOPE_SUITE(ScanPhysicsTest)

}  // namespace ipmscope::test

#include "scan_physics_test.moc"
