#include "core/study/reports/reports.hpp"
#include "core/study/runs/recorder.hpp"
#include "core/study/storage/study_file.hpp"
#include "core/support/text.hpp"
#include "tests/support/body_scan.hpp"
#include "tests/support/files.hpp"
#include "tests/support/suite.hpp"

namespace ipmscope::test {

/// A flawed scan gives the right image, or a doubt whose remedy does. A clean one raises none.
class ScanFlawsTest : public QObject {
    Q_OBJECT

    static constexpr double cleanError = 0.06;

    Request requestOn(const Array& sinogram, const Options& more = {}) const {
        const std::string path = scratch_.write("scan.npy", encodeNpy(sinogram));
        return Request{"scan", {{"sinogram", path}, {"level", 48}, {"angle-range", "0:180"}}}.with(more);
    }

    static std::string doubtsOf(const Setup& setup) {
        std::string all;
        for (const Doubt& doubt : setup.description.doubts) {
            all += doubt.sentence;
            // Each must come back whole from what a study keeps of it.
            const Doubt reopened = Doubt::stored({}, doubt.sentence, doubt.remedy);
            [&] {
                QCOMPARE(reopened.kind, doubt.kind);
                QCOMPARE(asText(reopened.evidence), asText(doubt.evidence));
            }();
        }
        return all;
    }

    static Array asCounts(const Array& sinogram) {
        return changed(sinogram, [](double p, auto, auto) { return std::round(3e4 * std::exp(-p)); });
    }

    Scratch scratch_;
    Body body_;
    std::vector<Shape> pins_{{Shape::Kind::Ellipse, 0.5, 0.3, 0.08, 0.08, 0, {0.06, 0}},
                             {Shape::Kind::Ellipse, -0.4, 0.2, 0.1, 0.1, 0, {0.06, 0}},
                             {Shape::Kind::Ellipse, 0, -0.6, 0.07, 0.07, 0, {0.06, 0}}};
    Array clean_ = body_.sinogram(halfTurn());

private slots:
    void cleanScansRaiseNoDoubt() {
        const Geometry fan{evenAngles(120, 0, 360), 96, 1.5, -2, Fan{200, 300}};
        const std::vector<Shape> tube{{Shape::Kind::Ellipse, 0, 0, 0.6, 0.6, 0, {0.05, 0}},
                                      {Shape::Kind::Ellipse, 0, 0, 0.55, 0.55, 0, {-0.05, 0}}};
        std::vector<Shape> disc{{Shape::Kind::Ellipse, 0, 0, 0.912, 0.912, 0, {0.005, 0}}};
        for (int hole = 1; hole <= 24; ++hole) {
            const double radius = 0.16 * std::sqrt(hole);
            disc.push_back({Shape::Kind::Ellipse,
                            radius * std::cos(2.4 * hole),
                            radius * std::sin(2.4 * hole),
                            0.12,
                            0.09,
                            40.0 * hole,
                            {-0.005, 0}});
        }
        Array finelySeen{{17, 560}, lineIntegrals(disc, {evenAngles(17, 0, 180), 560}, {560}, 1)};
        addScaled(0.01, Random(4).normals(finelySeen.values.size()), finelySeen.values);
        QCOMPARE(doubtsOf(prepare(requestOn(finelySeen, {})).setup), "");
        const std::vector<std::pair<Array, Options>> scans{
            {clean_, {}},
            {body_.sinogram(halfTurn(), 0), {}},
            {body_.sinogram(halfTurn(), 0.15), {}},
            {Body{8}.sinogram(halfTurn()), {}},
            {asCounts(clean_), {}},
            {body_.sinogram({evenAngles(18, 0, 180), 96, 1, -5}), {}},
            {body_.sinogram({evenAngles(73, 0, 182.5), 96}), {{"include-stop", true}}},
            {body_.sinogram(halfTurn()), {{"angle-range", "0:3.14159265"}, {"angle-unit", "rad"}}},
            {{{72, 96}, lineIntegrals(tube, halfTurn(), {96}, 1)}, {}},
            {body_.sinogram(fan),
             {{"angle-range", "0:360"}, {"bin-size", 1.5}, {"source-origin", 200}, {"source-detector", 300}}}};
        for (const auto& [sinogram, options] : scans) {
            const Setup setup = prepare(requestOn(sinogram, options)).setup;
            QCOMPARE(doubtsOf(setup), "");
            VERIFY_AT_MOST(setup.inForce.real("pixel-size"), 2.0001);
        }
    }

    void eachFlawIsDoubtedAndItsRemedyMendsIt() {
        const Vector offsets = Random(3).normals(96);
        struct Flaw {
            Array sinogram;
            Options remedy;
        };
        const std::vector<Flaw> flaws{
            {clean_.transposed(), {{"layout", "detectors-first"}}},
            {body_.sinogram({evenAngles(144, 0, 360), 96, 1, 3.5}), {{"angle-range", "0:360"}}},
            {body_.sinogram({evenAngles(31, 0, 186), 96, 1, 3.5}), {{"include-stop", true}}},
            {changed(clean_, [](double p, auto view, auto) { return view == 40 || view == 41 ? 8 + p / 9 : p; }),
             {{"drop-views", "40-41"}}},
            {changed(clean_, [](double p, auto, auto) { return p + 0.15; }), {{"air", "edges"}}},
            {changed(clean_, [](double p, auto view, auto) { return p + static_cast<double>(view) / 250; }),
             {{"air", "edges"}}},
            {changed(clean_,
                     [&](double p, auto, auto bin) { return p + 0.02 * offsets[bin] + (bin == 60 ? 0.3 : 0); }),
             {{"rings", "remove"}}}};
        for (const auto& [sinogram, remedy] : flaws) {
            const Run flawed = runToEnd(requestOn(sinogram));
            QVERIFY2(flawed.setup.description.doubts.size() == 1, doubtsOf(flawed.setup).c_str());
            VERIFY_CONTAINS(doubtsOf(flawed.setup), "Try --" + remedy.begin()->first);
            QVERIFY(flawed.setup.description.doubts.front().remedy == remedy);
            const Run mended = runToEnd(flawed.setup.request.with(remedy));
            QCOMPARE(doubtsOf(mended.setup), "");
            VERIFY_AT_MOST(body_.errorOf(mended), std::min(1.4 * cleanError, body_.errorOf(flawed)));
        }
    }

    void wrongSettingsAreDoubted() {
        const std::string radians = scratch_.write("r.npy", encodeNpy(Array::list(halfTurn().angles)));
        Request listed = requestOn(clean_);
        listed.change("angle-file", radians);
        VERIFY_CONTAINS(doubtsOf(prepare(listed).setup), "Try --angle-unit rad");
        const auto doubtsWith = [&](const Array& sinogram, const Options& options) {
            return doubtsOf(prepare(requestOn(sinogram, options)).setup);
        };
        VERIFY_CONTAINS(doubtsWith(clean_, {{"level", 256}}), "Try --level 96");
        VERIFY_CONTAINS(doubtsWith(clean_, {{"axis-offset", -3}}), "Try --axis-offset auto");
        VERIFY_CONTAINS(doubtsWith(clean_, {{"pixel-size", 0.8}}), "Try --pixel-size");
        VERIFY_CONTAINS(doubtsWith(asCounts(clean_), {{"data", "log"}}), "Try --data counts");
        VERIFY_CONTAINS(doubtsWith(body_.sinogram({evenAngles(30, 0, 60), 96}), {{"angle-range", "0:60"}}),
                        "give --axis-offset");
        VERIFY_CONTAINS(doubtsWith({{72, 96}, Random(1).normals(std::size_t{72} * 96)}, {}), "No outline");
        const Array uneven = changed(Body{10}.sinogram(halfTurn()), [](double p, auto, auto bin) {
            return std::round(3e4 * (1 - std::pow(static_cast<double>(bin) / 96 - 0.5, 2)) * std::exp(-p));
        });
        VERIFY_CONTAINS(doubtsWith(uneven, {}), "Give --flat-field");
    }

    void aBeamThatIsReadWronglyIsDoubted() {
        const Array fan = body_.sinogram({evenAngles(120, 0, -360), 96, 1.5, -2, Fan{160, 240}});
        const Request asParallel = requestOn(fan, {{"angle-range", "0:360"}, {"bin-size", 1.5}});
        VERIFY_CONTAINS(doubtsOf(prepare(asParallel).setup), "give --source-origin");
        const Request asFan = asParallel.with({{"source-origin", 160}, {"source-detector", 240}});
        VERIFY_CONTAINS(doubtsOf(prepare(asFan).setup), "Try --turn reversed");
        VERIFY_AT_MOST(body_.errorOf(runToEnd(asFan.with({{"turn", "reversed"}}))), cleanError);

        VERIFY_CONTAINS(doubtsOf(prepare(requestOn(asCounts(Body{70}.sinogram(halfTurn())))).setup),
                        "Give --white");
        const Array longer{{72, 96}, lineIntegrals(pins_, {evenAngles(72, 0, 200), 96}, {96}, 1)};
        VERIFY_CONTAINS(doubtsOf(prepare(requestOn(longer)).setup), "about 200°");
    }

    void blankViewsAreNamedAmongOtherFlaws() {
        const Array flawed = changed(clean_, [](double p, auto view, auto bin) {
            return view == 20 || view == 41 || view == 42
                       ? 0
                       : p + static_cast<double>(view) / 300 + (bin == 60 ? 0.3 : 0);
        });
        const Setup setup = prepare(requestOn(flawed)).setup;
        QVERIFY2(setup.description.doubts.at(0).remedy.is("drop-views", "20,41-42"), doubtsOf(setup).c_str());
    }

    void slopingAirDoesNotMoveTheAxisOfASmallObject() {
        const Array sloping =
            changed({{72, 96}, lineIntegrals({pins_.front()}, halfTurn(), {96}, 1)},
                    [](double p, auto, auto bin) { return p + 2e-4 * (static_cast<double>(bin) - 48); });
        VERIFY_AT_MOST(std::abs(prepare(requestOn(sloping)).setup.inForce.real("axis-offset") - 3.5), 0.2);
    }

    void theGridGrowsForWhatIsWiderThanTheDetector() {
        for (const double radius : {60, 80}) {
            const Body wide{radius};
            const Run run = runToEnd(requestOn(wide.sinogram(halfTurn())), {.pictures = true});
            VERIFY_AT_MOST(wide.errorOf(run, 38), 0.13);
            VERIFY_AT_MOST(
                std::abs(run.frames.rbegin()->second->front().seenRadius * run.setup.inForce.real("pixel-size") -
                         44),
                0.5);
            VERIFY_AT_MOST(wide.errorOf(run, 38),
                           0.75 * wide.errorOf(runToEnd(run.setup.request.with({{"pixel-size", 2.0}})), 38));
        }
        const Body aside{70};
        const Run run =
            runToEnd(requestOn(aside.sinogram({evenAngles(144, 0, 360), 96, 1, -36}), {{"angle-range", "0:360"}}));
        QCOMPARE(doubtsOf(run.setup), "");
        VERIFY_AT_MOST(aside.errorOf(run), cleanError);
    }

    /// Against the same scan without them, which no filling in would match.
    void whatIsNanIsLeftOutOfTheFit() {
        const Options fixed{{"axis-offset", 3.5}, {"rho", 20.0}};
        const Run dropped = runToEnd(requestOn(clean_, fixed).with({{"drop-views", "10"}}));
        const Run viewless = runToEnd(requestOn(
            changed(clean_, [](double p, auto view, auto) { return view == 10 ? std::nan("") : p; }), fixed));
        VERIFY_CONTAINS(join(sentencesOf(viewless.setup.description.notices), " "), "left out: 10");
        QVERIFY(*viewless.solution == *dropped.solution);
        // Only its first bin, which sees air, is left of the view.
        const Run masked = runToEnd(requestOn(
            changed(clean_, [](double p, auto view, auto bin) { return view == 10 && bin > 0 ? std::nan("") : p; }),
            fixed));
        VERIFY_CONTAINS(join(sentencesOf(masked.setup.description.notices), " "), "(95 of them)");
        VERIFY_AT_MOST(relativeError(masked.solution->values, dropped.solution->values), 1e-3);
    }

    /// Without a penalty the objective is half the squared residual.
    void theMisfitIsReportedAndSavedWithTheDoubts() {
        const Array lifted = changed(clean_, [](double p, auto, auto) { return p + 0.15; });
        Study study;
        study.runs.push_back({runToEnd(requestOn(lifted, {{"rho", 0.0}, {"level", 16}}))});
        saveStudy(study, scratch_.path("study.h5"));
        const Run run = loadStudy(scratch_.path("study.h5")).runs.front().run;
        VERIFY_AT_MOST(
            std::abs(run.misfit.value() - std::sqrt(2 * run.summary->last.objective) / norm(lifted.values)), 1e-8);
        QVERIFY(run.setup.description.doubts == study.runs.front().run.setup.description.doubts);
        QCOMPARE(run.setup.description.doubts.at(0).kind, Doubt::Kind::AirLevel);
        QCOMPARE(asText(run.setup.description.doubts.at(0).evidence).right(18), "air should read 0.");
        VERIFY_CONTAINS(summaryJson(run), "Try --air edges.\"\n  ]");
    }

    void aRangeFarPastATurnStaysInDegrees() {
        const Setup setup = prepare(requestOn(clean_, {{"angle-unit", "rad"}})).setup;
        QVERIFY(setup.inForce.is("angle-unit", "deg"));
        VERIFY_CONTAINS(join(sentencesOf(setup.description.notices), " "), "taken in degrees");
    }

    void aRangeInAnOlderStudyStaysInDegrees() {
        Study study;
        study.runs.push_back({runToEnd(requestOn(clean_, {{"angle-range", "0:6"}, {"level", 16}}))});
        Setup& old = study.runs.front().run.setup;
        const Array solution = *study.runs.front().run.solution;
        for (Options* options : {&old.request.options, &old.inForce}) options->set("angle-unit", "rad");
        old.inForce.erase("include-stop");
        saveStudy(study, scratch_.path("old.h5"));
        QVERIFY(*runToEnd(loadStudy(scratch_.path("old.h5")).runs.front().run.setup.request).solution == solution);
    }
};

IPMSCOPE_SUITE(ScanFlawsTest)

}  // namespace ipmscope::test

#include "scan_flaws_test.moc"
