#include "core/problems/tomography/data_term.hpp"
#include "core/study/runs/recorder.hpp"
#include "core/study/runs/replay.hpp"
#include "core/study/storage/study_file.hpp"
#include "tests/support/numerics.hpp"
#include "tests/support/suite.hpp"
#include "tests/support/two_energies.hpp"

namespace ipmscope::test {

class MaterialsTest : public QObject {
    Q_OBJECT

    /// The mean of an image in the 3 × 3 pixels about this column of the middle row.
    static double readingAt(const Run& run, std::size_t material, std::size_t column) {
        const std::size_t level = run.solution->shape[1];
        double sum = 0;
        for (std::size_t k = 0; k < 9; ++k)
            sum += run.solution->values[(material * level + level / 2 - 1 + k / 3) * level + column - 1 + k % 3];
        return sum / 9;
    }

    static double figureOf(const Run& run, Figure::Kind kind, const std::string& channel) {
        for (const Figure& figure : run.lastQuality()) {
            if (figure.kind == kind && figure.channel == channel) return figure.value;
        }
        return infinity;
    }

    static std::string kindsOfDoubts(const Run& run) {
        std::string kinds;
        for (const Doubt& doubt : run.setup.description.doubts) kinds += wordOf(doubt.kind);
        return kinds;
    }

    static const Notice* shrinkingOf(const Run& run) {
        const std::vector<Notice>& notices = run.setup.description.notices;
        const auto found = std::ranges::find(notices, Notice::Kind::ShrunkMaterial, &Notice::kind);
        return found == notices.end() ? nullptr : &*found;
    }

private slots:
    void totalVariationKeepsTheAmountsAndBeatsBackProjection() {
        for (const char* phantom : {"inclusions", "letters", "thorax", "grains"}) {
            for (const auto& [fractions, mostOfFbp] : {std::pair("off", 0.85), std::pair("on", 0.75)}) {
                const Run run = runToEnd({"tomography",
                                          {{"phantom", phantom},
                                           {"penalty", "tv"},
                                           {"fractions", fractions},
                                           {"seed", 11},
                                           {"classical", true},
                                           {"sirt-iterations", 1}}},
                                         {.pictures = true});
                QVERIFY(run.isOptimal() && shrinkingOf(run) == nullptr);
                for (const char* material : {"PVC", "Iodine"})
                    VERIFY_AT_MOST(std::abs(figureOf(run, Figure::Kind::Mean, material) - 1), 0.06);
                VERIFY_AT_MOST(figureOf(run, Figure::Kind::Error, "PVC"),
                               mostOfFbp * classicalErrors(run).front().value);
            }
        }
    }

    void noDefaultDependsOnTheUnitOfLength() {
        const TwoEnergies scan;
        for (const Options& options : {Options{{"penalty", "norm"}}, Options{{"penalty", "gradient"}}, Options(),
                                       Options{{"fractions", "on"}}, Options{{"separation", "paper"}}}) {
            const Run inMillimetres = runToEnd(scan.request().with(options));
            for (const double unit : {1e-3, 1e3}) {
                const Run run = runToEnd(scan.request(unit).with(options));
                VERIFY_AT_MOST(relativeError(run.solution->values, inMillimetres.solution->values), 1e-3);
                QCOMPARE(kindsOfDoubts(run), "");
            }
        }
    }

    void materialsAreApartWhereTheyAreAndMixedWhereTheyAre() {
        for (const char* penalty : {"gradient", "tv"}) {
            for (const double resinInRod : {0.0, 0.6}) {
                const Run run = runToEnd(TwoEnergies(resinInRod).request().with({{"penalty", penalty}}));
                VERIFY_AT_MOST(std::abs(readingAt(run, 0, 12) - 1), 0.04);
                VERIFY_AT_MOST(readingAt(run, 1, 12), 0.02);
                VERIFY_AT_MOST(std::abs(readingAt(run, 0, 28) - resinInRod), 0.08);
                VERIFY_AT_MOST(std::abs(readingAt(run, 1, 28) - 1), 0.04);
            }
        }
    }

    /// With q at the true correlation and energies that are weighted alike, it is the fit of the energies.
    void theFitOfTheMaterialsIsThatOfTheEnergiesButForQ() {
        TomographyData data{
            {evenAngles(7, 0, 180), 20}, {16}, TwoEnergies::attenuation(1), Random(1).normals(280), {}, {}, {}};
        for (const bool isWeighted : {false, true}) {
            for (std::size_t k = 0; isWeighted && k < data.w.size(); ++k)
                data.rayWeights.push_back(static_cast<double>(k % 140 % 5));
            Fit fit = Fit::ofMaterials(data);
            fit.q = correlationOf(data.C);
            const DataTerm ofMaterials(data, fit);
            const DataTerm ofEnergies(data, Fit::ofEnergies(data));
            const Vector x = Random(2).normals(512);
            Vector found(x.size());
            Vector expected(x.size());
            ofMaterials.addProduct(x, found, false);
            ofEnergies.addProduct(x, expected, false);
            VERIFY_AT_MOST(relativeError(found, expected), 1e-10);
            VERIFY_AT_MOST(relativeError(ofMaterials.linear(), ofEnergies.linear()), 1e-10);
            VERIFY_AT_MOST(relativeDifference(ofMaterials.constant(), ofEnergies.constant()), 1e-10);
        }
    }

    /// The objective is the one that release f79d478 printed for these options.
    void givenWeightsKeepTheirProblem() {
        const Run run = runToEnd(
            {"tomography", {{"level", 32}, {"penalty", "tv"}, {"weight", 40}, {"rho", 300}, {"eta", 200}}});
        VERIFY_AT_MOST(relativeDifference(run.summary->last.objective, 112619.43074746057), 1e-7);
    }

    void thePapersShrinkingIsMeasuredWithoutTheTruth() {
        for (const char* phantom : {"inclusions", "grains"}) {
            const Run run = runToEnd({"tomography", {{"phantom", phantom}}});
            const Notice* notice = shrinkingOf(run);
            QVERIFY(notice != nullptr);
            QCOMPARE(notice->values.text("material"), "PVC");
            VERIFY_AT_MOST(
                std::abs(notice->values.real("percent") / 100 - figureOf(run, Figure::Kind::Mean, "PVC")), 0.12);
        }
        QVERIFY(shrinkingOf(runToEnd({"tomography", {{"rho", 20}}})) == nullptr);
    }

    void wrongAttenuationsRaiseADoubtWhoseRemedyGivesTheRightImage() {
        const TwoEnergies scan;
        const Run right = runToEnd(scan.request());
        const std::vector<std::pair<Options, const char*>> mistakes{
            {{{"sinogram", std::vector{scan.files[1], scan.files[0]}}}, "energy_order"},
            {{{"attenuation", TwoEnergies::attenuation(1).transposed().text()}}, "energy_order"},
            {{{"attenuation", TwoEnergies::attenuation(10).text()}}, "attenuation_unit"},
            {{{"attenuation", TwoEnergies::attenuation(1e-3).text()}}, "attenuation_unit"}};
        for (const auto& [mistake, kind] : mistakes) {
            const Run run = runToEnd(scan.request().with(mistake));
            QCOMPARE(kindsOfDoubts(run), kind);
            const Run mended = runToEnd(run.setup.request.with(run.setup.description.doubts.front().remedy));
            QCOMPARE(kindsOfDoubts(mended), "");
            VERIFY_AT_MOST(relativeError(mended.solution->values, right.solution->values), 0.01);
        }
    }

    void aCapThatCutsSomethingOffRaisesADoubt() {
        const TwoEnergies withAgent(1);
        QCOMPARE(kindsOfDoubts(runToEnd(withAgent.request())), "");
        QCOMPARE(kindsOfDoubts(runToEnd(withAgent.request().with({{"fractions", "on"}}))), "cut_off");
        const Options tooSmall{{"fractions", "on"}, {"attenuation", TwoEnergies::attenuation(0.1).text()}};
        QCOMPARE(kindsOfDoubts(runToEnd(TwoEnergies().request().with(tooSmall))), "attenuation_unit");
    }

    void energiesWithTwoAxesAreDoubtedAndMended() {
        const TwoEnergies scan(0,
                               [](Vector& w) { std::rotate(w.begin() + std::ssize(w) / 2, w.end() - 1, w.end()); });
        QCOMPARE(kindsOfDoubts(runToEnd(scan.request())), "axes_apart");
        const Run mended = runToEnd(scan.request().with({{"mend", "auto"}}));
        QCOMPARE(kindsOfDoubts(mended), "");
        VERIFY_AT_MOST(relativeError(mended.solution->values, runToEnd(TwoEnergies().request()).solution->values),
                       0.05);
    }

    void slightHardeningIsDoubtedWithTwoEnergies() {
        const TwoEnergies scan(0, [](Vector& w) {
            for (double& value : Span(w).first(w.size() / 2)) value -= 0.06 * value * value;
        });
        QCOMPARE(kindsOfDoubts(runToEnd(scan.request())), "hardening");
    }

    void aLargeMisfitAlwaysRaisesADoubt() {
        for (const int energies : {1, 2}) {
            const Request request{"tomography", {{"level", 24}, {"energies", energies}}};
            QCOMPARE(kindsOfDoubts(runToEnd(request)), "");
            QCOMPARE(kindsOfDoubts(runToEnd(request.with({{"rho", 1e8}}))), "large_misfit");
            QCOMPARE(kindsOfDoubts(runToEnd(request.with({{"noise", 3.0}}))), "no_object");
        }
    }

    void aBalancedRunIsSavedAndReplayed() {
        const TwoEnergies scan;
        Study study;
        study.runs.push_back({runToEnd(scan.request().with({{"fractions", "on"}}), {Detail::Indicators, true})});
        saveStudy(study, scan.scratch.path("two.h5"));
        const Run run = loadStudy(scan.scratch.path("two.h5")).runs.at(0).run;
        QVERIFY(replay(ReplayQuery(run, {4, 0})).repeatsRecord);
    }

    void optionsThatContradictAreRefused() {
        const auto refusalOf = [](const Options& options) {
            return errorOf([&] { prepare({"tomography", options}); });
        };
        VERIFY_CONTAINS(refusalOf({{"energies", 1}, {"fractions", "on"}}), "two materials");
        VERIFY_CONTAINS(refusalOf({{"separation", "balanced"}}), "--penalty gradient or tv");
    }
};

IPMSCOPE_SUITE(MaterialsTest)

}  // namespace ipmscope::test

#include "materials_test.moc"
