#include "core/io/mat/mat.hpp"
#include "core/io/npy.hpp"
#include "core/study/runs/recorder.hpp"
#include "tests/support/files.hpp"
#include "tests/support/numerics.hpp"
#include "tests/support/segmentation.hpp"
#include "tests/support/suite.hpp"

namespace ipmscope::test {

class TomographyTest : public QObject {
    Q_OBJECT

private slots:
    void theRuleSavesWhatThePaperSays() {
        const Request request{"tomography", {{"preset", "paper"}, {"seed", 5}}};
        const Run indicators = runToEnd(request);
        QVERIFY(indicators.isOptimal());
        for (const auto& [rule, share] : {std::pair("fixtol", 0.3), std::pair("vartol", 0.5)}) {
            const OuterRecord baseline = runToEnd(request.with({{"rule", rule}})).summary->last;
            VERIFY_AT_MOST(indicators.innerIterations(), share * static_cast<double>(baseline.innerIterations));
            VERIFY_AT_MOST(indicators.summary->last.outer, 1.25 * baseline.outer);
            VERIFY_AT_MOST(relativeDifference(indicators.summary->last.objective, baseline.objective), 1e-8);
        }
    }

    void roughCorrectorsDoNotJamAPairAgainstBothItsBounds() {
        for (const int seed : {1, 5, 6})
            QVERIFY(runToEnd({"tomography", {{"preset", "paper"}, {"eps", 0.05}, {"seed", seed}}}).isOptimal());
    }

    void everyRuleAndPresetReachesTheDirectSolution() {
        for (const Options& variant :
             {Options{}, Options{{"energies", 1}, {"source-origin", 40}, {"source-detector", 60}}}) {
            const Request request = Request{"tomography", {{"level", 16}}}.with(variant);
            const Run direct = runToEnd(request.with({{"method", "direct"}, {"tol", 1e-11}}));
            QVERIFY(direct.isOptimal());
            for (const char* preset : {"paper", "standard"}) {
                for (const char* rule : {"fixtol", "vartol", "indicators", "neighbourhood", "ipm-i"}) {
                    const Run run = runToEnd(request.with({{"preset", preset}, {"rule", rule}}));
                    QVERIFY2(run.isOptimal(), rule);
                    VERIFY_AT_MOST(relativeDifference(run.summary->last.objective, direct.summary->last.objective),
                                   1e-8);
                    VERIFY_AT_MOST(relativeError(run.solution->values, direct.solution->values), 1e-3);
                }
            }
        }
    }

    void theObjectiveIsTheMisfitPlusThePenalties() {
        const Run run = runToEnd({"tomography", {{"level", 16}, {"rho", 50}, {"eta", 20}}}, {.pictures = true});
        double misfit = 0;
        for (const Field& field : *run.frames.rbegin()->second) {
            for (const float value : field.values)
                misfit += field.layer == layers::sinogramResidual ? value * value / 2 : 0;
        }
        const ConstSpan x = run.solution->values;
        VERIFY_AT_MOST(relativeDifference(run.summary->last.objective,
                                          misfit + 25 * dot(x, x) + 20 * dot(x.first(256), x.last(256))),
                       1e-6);
    }

    void theThreadCountChangesNoDigit() {
        const Request request{"tomography", {{"level", 192}, {"max-outer", 2}}};
        const Run alone = runToEnd(request.with({{"threads", 1}}), {Detail::Indicators});
        const Run shared = runToEnd(request.with({{"threads", 3}}), {Detail::Indicators});
        QVERIFY(alone.solves == shared.solves && *alone.solution == *shared.solution);
    }

    void standardDoesNotCareAboutTheScaleOfTheObjective() {
        const Request request{"tomography", {{"level", 16}, {"attenuation", "1.5,8.5,0.5,12"}, {"rho", 800}}};
        const Run usual = runToEnd(request);
        for (const Options& scaled : {Options{{"attenuation", "1500,8500,500,12000"}, {"rho", 8e8}},
                                      Options{{"attenuation", "0.0015,0.0085,0.0005,0.012"}, {"rho", 8e-4}}}) {
            VERIFY_AT_MOST(relativeError(runToEnd(request.with(scaled)).solution->values, usual.solution->values),
                           1e-5);
        }
    }

    void qualityFiguresMatchCasesWorkedByHand() {
        Vector truth(100);
        std::fill_n(truth.begin(), 30, 1.0);
        Vector image = truth;
        QCOMPARE(structuralSimilarity(image, truth, 10), 1.0);
        std::swap(image[0], image[99]);
        QCOMPARE(misclassifiedShare(image, truth), 0.02);
        QCOMPARE(relativeError(image, truth), std::sqrt(2.0 / 30));
        // Flat images differ in their means alone.
        VERIFY_AT_MOST(std::abs(structuralSimilarity(Vector(100, 0.5), Vector(100, 1), 10) - 1.0001 / 1.2501),
                       1e-12);
    }

    void ownImagesCanBeThePhantom() {
        const Scratch scratch;
        Array picture = Array::zeros({40, 80});
        for (std::size_t k = 0; k < picture.values.size(); ++k)
            picture.values[k] = k / 80 < 20 && k % 80 >= 40 && k % 80 < 70 ? 255 : 0;
        const Run run =
            runToEnd({"tomography", {{"level", 32}, {"phantom", scratch.write("own.npy", encodeNpy(picture))}}});
        QCOMPARE(run.solution->shape, (std::vector<std::size_t>{1, 32, 32}));
        QVERIFY(run.solution->values[12 * 32 + 22] > 0.8);
        for (const std::size_t mirrored : {12U * 32 + 9, 19U * 32 + 22})
            VERIFY_AT_MOST(run.solution->values[mirrored], 0.1);
    }

    void contradictoryOptionsAreNamed() {
        const auto errorWith = [](const Options& options) {
            return errorOf([&] { prepare({"tomography", options}); });
        };
        VERIFY_CONTAINS(errorWith({{"eta", 900}}), "at most --rho");
        VERIFY_CONTAINS(errorWith({{"attenuation", "1,2,2,4"}}), "not proportional");
        VERIFY_CONTAINS(errorWith({{"attenuation", "1,2,3"}}), "4 numbers");
        VERIFY_CONTAINS(errorWith({{"source-origin", 100}}), "needs both");
        VERIFY_CONTAINS(errorWith({{"source-origin", 10}, {"source-detector", 20}}), "inside the image");
        VERIFY_CONTAINS(errorWith({{"phantom", "cat"}}), "one of inclusions");
        VERIFY_CONTAINS(errorWith({{"level", 128}, {"method", "direct"}}), "at most 8,192");
    }

    void theHelsinkiScanMatchesItsPublishedSegmentation() {
        NEED_PUBLIC_DATA();
        const Run run = runToEnd(requestFor(publicData("ct/htc2022/htc2022_ta_full.mat"))
                                     .with({{"every", 11}, {"pixel-size", 0.593288}}));
        QVERIFY(run.isOptimal());
        const Dataset published = readMat(publicData("ct/htc2022/htc2022_ta_full_recon_fbp_seg.mat"));
        VERIFY_AT_MOST(0.97, matthewsCorrelation(run.solution->values, published.array("reconFullFbpSeg").values));
    }
};

IPMSCOPE_SUITE(TomographyTest)

}  // namespace ipmscope::test

#include "tomography_test.moc"
