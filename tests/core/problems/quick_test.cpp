#include "core/ipm/solver.hpp"
#include "core/problems/tomography/phantoms/phantoms.hpp"
#include "core/study/runs/recorder.hpp"
#include "core/study/runs/replay.hpp"
#include "tests/support/files.hpp"
#include "tests/support/numerics.hpp"
#include "tests/support/suite.hpp"

namespace ipmscope::test {

class QuickTest : public QObject {
    Q_OBJECT

    static void checkAgainstStandard(const Request& request, double shareOfProducts) {
        const Run standard = runToEnd(request);
        const Run quick = runToEnd(request.with({{"preset", "quick"}}));
        const double distance = relativeError(quick.solution->values, standard.solution->values);
        QVERIFY2(standard.isOptimal() && quick.isOptimal() && distance <= 0.002,
                 (commandLine(request) + ": " + std::to_string(distance)).c_str());
        VERIFY_CONTAINS(quick.summary->verdict.message, "relative gap of");
        VERIFY_AT_MOST(quick.summary->last.operatorProducts,
                       shareOfProducts * static_cast<double>(standard.summary->last.operatorProducts));
    }

private slots:
    void everyPhantomEndsNearItsConvergedImage() {
        for (const std::string& phantom : phantomNames()) {
            for (const Options& variant :
                 {Options{}, Options{{"energies", 1}, {"angles", 12}, {"noise", 0}},
                  Options{{"penalty", "gradient"}, {"noise", 0.05}},
                  Options{{"energies", 1}, {"penalty", "tv"}, {"source-origin", 90}, {"source-detector", 150}}})
                checkAgainstStandard(Request{"tomography", {{"level", 48}, {"phantom", phantom}}}.with(variant), 1);
        }
    }

    void aShortSolveOfAHardProblemIsNotTakenForConvergence() {
        checkAgainstStandard(
            {"tomography",
             {{"level", 128}, {"energies", 1}, {"angles", 20}, {"penalty", "gradient"}, {"weight", 1}}},
            2);
    }

    void measuredScansTakeAThirdOfTheProducts() {
        NEED_PUBLIC_DATA();
        checkAgainstStandard(requestFor(publicData("ct/tooth/tooth.h5")).with({{"level", 160}, {"binning", 4}}),
                             1 / 3.0);
        checkAgainstStandard(
            requestFor(publicData("ct/htc2022/htc2022_ta_full.mat")).with({{"every", 5}, {"binning", 4}}), 1 / 3.0);
    }

    void theBlurredStartSparesTotalVariationItsFirstSteps() {
        const Request request{"tomography",
                              {{"level", 96}, {"energies", 1}, {"penalty", "tv"}, {"preset", "quick"}}};
        const Run flat = runToEnd(request.with({{"start", "flat"}}));
        VERIFY_AT_MOST(runToEnd(request).summary->last.outer, flat.summary->last.outer - 1);
        checkAgainstStandard({"tomography", {{"level", 96}, {"energies", 1}, {"penalty", "tv"}}}, 0.5);
    }

    void eachOfItsOptionsAloneReachesTheDirectSolution() {
        const Request request{"tomography", {{"level", 20}}};
        const Run direct = runToEnd(request.with({{"method", "direct"}, {"tol", 1e-11}}));
        for (const Options& option :
             {Options{{"outer-step", "clipped"}}, Options{{"start", "fbp"}}, Options{{"start", "blurred"}},
              Options{{"preconditioner", "fourier"}}, Options{{"precision", "single"}}, Options{{"rule", "energy"}},
              Options{{"preset", "quick"}, {"tol", 1e-8}}}) {
            const Run run = runToEnd(request.with(option));
            QVERIFY(run.isOptimal() && run.summary->last.mu != runToEnd(request).summary->last.mu);
            VERIFY_AT_MOST(relativeDifference(run.summary->last.objective, direct.summary->last.objective), 1e-8);
        }
    }

    void theOrdinaryStepTakesOverWhereClippingMakesNoProgress() {
        const Request nearlySingular{"tomography", {{"level", 32}, {"angles", 20}, {"rho", 0.01}}};
        const Run run = runToEnd(nearlySingular.with({{"preset", "quick"}}));
        QVERIFY(run.isOptimal());
        VERIFY_CONTAINS(run.summary->verdict.message, "The ordinary step took over");
        QVERIFY(run.outers.at(1).alphaX == 1 && run.outers.back().alphaX < 1);
        VERIFY_AT_MOST(relativeError(run.solution->values, runToEnd(nearlySingular).solution->values), 0.002);
    }

    void aQuickRunReplaysFromItsCheckpoints() {
        const Run run =
            runToEnd({"tomography", {{"level", 32}, {"preset", "quick"}}}, {Detail::Indicators, false, true});
        QVERIFY(replay(ReplayQuery(run, {4, 0})).repeatsRecord);
        const Prepared prepared = prepare(run.setup.request);
        const Result resumed =
            solve(prepared.instance(), prepared.settings, {.resumeFrom = run.checkpoints.rbegin()->second.get()});
        QCOMPARE(resumed.summary.last.imageDistance, run.summary->last.imageDistance);
    }

    void otherFamiliesAreSolvedAsInStandard() {
        for (const Request& request :
             {Request{"pde", {{"nc", 3}}}, requestFor(projectFile("resources/examples/bakery.mps"))})
            QVERIFY(runToEnd(request.with({{"preset", "quick"}})).solution->values ==
                    runToEnd(request).solution->values);
    }

    void whatDoesNotGoTogetherIsRefused() {
        VERIFY_CONTAINS(errorOf([] {
                            prepare({"tomography", {{"rule", "ipm-i"}, {"outer-step", "clipped"}}});
                        }),
                        "a step of its own");
        VERIFY_CONTAINS(errorOf([] { prepare({"pde", {{"rule", "energy"}}}); }), "needs CG");
        const Prepared pde = prepare({"pde", {{"nc", 3}}});
        SolverSettings settings = pde.settings;
        settings.imageTol = 0.01;
        VERIFY_CONTAINS(errorOf([&] { solve(pde.instance(), settings); }), "imageTol needs");
        settings.clippedStep = true;
        VERIFY_CONTAINS(errorOf([&] { solve(pde.instance(), settings); }), "clippedStep needs");
    }
};

IPMSCOPE_SUITE(QuickTest)

}  // namespace ipmscope::test

#include "quick_test.moc"
