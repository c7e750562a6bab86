#include "core/io/mat/mat.hpp"
#include "core/ipm/inner/indicators.hpp"
#include "core/ipm/solver.hpp"
#include "core/problems/tomography/penalties/default_weights.hpp"
#include "core/problems/tomography/penalties/penalty.hpp"
#include "core/problems/tomography/projector/sirt.hpp"
#include "core/problems/tomography/tomography_options.hpp"
#include "core/study/experiments/weight_strip.hpp"
#include "core/study/requests/solver_options.hpp"
#include "core/study/runs/recorder.hpp"
#include "core/study/runs/replay.hpp"
#include "core/study/storage/study_file.hpp"
#include "tests/support/body_scan.hpp"
#include "tests/support/chambolle_pock.hpp"
#include "tests/support/files.hpp"
#include "tests/support/numerics.hpp"
#include "tests/support/segmentation.hpp"
#include "tests/support/stored_projector.hpp"
#include "tests/support/suite.hpp"

namespace ipmscope::test {

class PenaltiesTest : public QObject {
    Q_OBJECT

    /// A small problem, and the same written out as least squares with the quadratic penalties as further rows.
    struct WrittenOut {
        WrittenOut(std::size_t materials, const char* penalty, bool isWeighted = false, bool isCapped = false)
            : options{{"penalty", penalty}, {"weight", 3.0}}, G(storedDifferences(16, materials)) {
            if (materials == 2) options.set("separation", "paper");
            if (isCapped) options.set("fractions", "on");
            if (options.is("penalty", "norm")) options.erase("weight");
            const Geometry geometry{evenAngles(9, 0, 180), 23, 1, 0.3};
            const Grid grid{16};
            const Attenuation C = materials == 2 ? Attenuation(paperAttenuation) : Attenuation();
            const std::size_t n = grid.pixels();
            std::vector<Triplet> entries;
            double nu = 0;
            forEachJosephEntry(geometry, grid, [&](std::size_t ray, std::size_t pixel, double weight) {
                nu += weight * weight / static_cast<double>(n);
                for (std::size_t k = 0; k < materials * materials; ++k)
                    entries.emplace_back(k / 2 * geometry.rays() + ray, k % 2 * n + pixel,
                                         C(k / 2, k % 2) * weight);
            });
            Vector truth = rasterise(Body{7}.shapesIn(16), 16, 1);
            scale(10, truth);
            for (std::size_t j = 0; j < (materials - 1) * n; ++j)
                truth.push_back(j % 16 > 9 && j / 16 < 7 ? 0.3 : 0);
            w = SparseMatrix(materials * geometry.rays(), truth.size(), entries).times(truth);
            addScaled(0.3, Random(5).normals(w.size()), w);
            TomographyData data{geometry, grid, C, w, {}, {"a", "b"}, {}};
            if (isWeighted) weighRows(data, entries);
            problem = makeTomography(data, options);

            const double eta = materials == 2 ? options.real("eta") : 0;
            defaultRho = eta + 0.001 * nu * std::pow(materials == 2 ? std::hypot(C(0, 0), C(1, 0)) : 1, 2);

            // ρ‖x‖² + 2ηx₁ᵀx₂ = (ρ − η)‖x‖² + η‖x₁ + x₂‖²
            rest = options.real("rho") - eta;
            for (std::size_t j = 0; j < truth.size() && eta > 0; ++j)
                entries.emplace_back(w.size() + j % n, j, std::sqrt(eta));
            w.resize(w.size() + n);
            if (options.is("penalty", "gradient")) {
                for (const Triplet& entry : G.entries())
                    entries.emplace_back(w.size() + entry.row, entry.column, std::sqrt(3.0) * entry.value);
                w.resize(w.size() + G.rows());
            }
            A.emplace(w.size(), truth.size(), std::move(entries));
        }

        /// Draws weights, a tenth of them zero, and gives each row and datum the root of its own.
        void weighRows(TomographyData& data, std::vector<Triplet>& entries) {
            for (const double normal : Random(9).normals(w.size()))
                data.rayWeights.push_back(data.rayWeights.size() % 10 == 0 ? 0 : 500 * std::exp(normal));
            const Vector weights = withPixelError(data);
            double weighted = 0;
            double whole = 0;
            for (std::size_t k = 0; k < w.size(); ++k) {
                weighted += weights[k] * std::abs(w[k]);
                whole += std::abs(w[k]);
            }
            for (Triplet& entry : entries) entry.value *= std::sqrt(weights[entry.row] * whole / weighted);
            for (std::size_t k = 0; k < w.size(); ++k) w[k] *= std::sqrt(weights[k] * whole / weighted);
        }

        Vector byChambollePock() const {
            const ChambollePock method{
                *A, w, G, rest, options.is("penalty", "tv") ? 3.0 : 0.0, options.is("fractions", "on")};
            const bool isOfTwo = A->columns() > 256;
            return method.run(method.stepsFor(isOfTwo ? 0.01 : 0.1, 30),
                              [](int iteration, const Vector&) { return iteration == 20'000; });
        }

        Options options;
        SparseMatrix G;
        std::optional<SparseMatrix> A;
        Vector w;
        double rest = 0;
        double defaultRho = 0;
        std::unique_ptr<Instance> problem;
    };

    /// Works out each record's indicators again, by the general formulas on all the variables.
    struct Remeasurer final : Observer {
        Detail detail(SolveId id) const override { return id.outer <= 6 ? Detail::Indicators : Detail::Totals; }

        void innerIteration(const InnerRecord& record, const Trial& trial) override {
            Point next = trial.point;
            const PairChanges changes(trial);
            double Mx = 0;
            for (std::size_t k = 0; k < next.x.size(); ++k) {
                Mx = std::max(Mx, std::abs(changes.dt(k)) / trial.point.t[k]);
                next.x[k] = next.t[k] += *record[Quantity::AlphaX] * changes.dt(k);
                next.s[k] += *record[Quantity::AlphaS] * changes.ds(k);
            }
            addScaled(*record[Quantity::AlphaS], trial.direction.parts().dy, next.y);
            Residuals residuals;
            residuals.compute(trial.program, trial.pairs, next);
            worst = std::max({worst, relativeDifference(*record[Quantity::Mu], next.mu()),
                              relativeDifference(*record[Quantity::Mx], Mx),
                              relativeDifference(*record[Quantity::DualInf], residuals.dualNorm),
                              residuals.primalNorm});
            isInside = isInside && std::ranges::min(next.t) > 0 && std::ranges::min(next.s) > 0;
            ++records;
        }

        double worst = 0;
        bool isInside = true;
        int records = 0;
    };

    static void compareWithChambollePock(const WrittenOut& written) {
        const Vector expected = written.byChambollePock();
        for (const Options& variant :
             {Options{}, Options{{"outer-step", "ordinary"}}, Options{{"preset", "paper"}},
              Options{{"method", "minres"}}, Options{{"method", "direct"}}, Options{{"rule", "fixtol"}},
              Options{{"rule", "vartol"}}, Options{{"rule", "indicators"}}, Options{{"rule", "ipm-i"}},
              Options{{"rule", "energy"}}, Options{{"correctors", 2}},
              Options{{"preset", "quick"}, {"tol", 1e-8}}}) {
            Options options = variant;
            options.setDefaults(written.options);
            options.setDefaults(findFamily("scan")->solvingDefaults(options, {}));
            addSolverDefaults(options);
            const Result result = solve(*written.problem, solverSettingsOf(options));
            const QByteArray what =
                asText(commandLine({"tomography", options}) + result.summary.verdict.message).toUtf8();
            QVERIFY2(result.summary.verdict.status == Status::Optimal, what);
            const double distance = relativeError(written.problem->solution(result.point.x).values, expected);
            QVERIFY2(distance <= 1e-4, what + QByteArray::number(distance));
        }
    }

    static double errorOf(const Request& request) { return runToEnd(request).lastQuality().front().value; }
    static Request smallTv() { return {"tomography", {{"level", 24}, {"angles", 15}, {"penalty", "tv"}}}; }

private slots:
    void eachPenaltyGivesTheImageOfAnIndependentMethod() {
        for (const auto& [materials, penalty] :
             {std::pair(1U, "tv"), std::pair(2U, "tv"), std::pair(1U, "gradient"), std::pair(2U, "gradient")}) {
            const WrittenOut written(materials, penalty);
            VERIFY_AT_MOST(relativeDifference(written.options.real("rho"), written.defaultRho), 1e-12);
            compareWithChambollePock(written);
        }
    }

    void weightedRaysAndCapsGiveTheImageOfAnIndependentMethod() {
        compareWithChambollePock(WrittenOut(1, "tv", true));
        compareWithChambollePock(WrittenOut(2, "gradient", true));
        for (const char* penalty : {"norm", "gradient", "tv"}) {
            const WrittenOut written(2, penalty, penalty == std::string("tv"), true);
            compareWithChambollePock(written);
        }
    }

    void theIndicatorsOfTotalVariationAreThoseOfTheWholePoint() {
        for (const Options& options :
             {Options(), Options{{"fractions", "on"}}, Options{{"fractions", "on"}, {"penalty", "norm"}}}) {
            const Prepared prepared = prepare(smallTv().with(options).with({{"preset", "paper"}}));
            Remeasurer remeasurer;
            solve(prepared.instance(), prepared.settings, {.observer = &remeasurer});
            QVERIFY(remeasurer.records > 50 && remeasurer.isInside);
            VERIFY_AT_MOST(remeasurer.worst, 1e-6);
        }
    }

    void totalVariationBeatsTheNormAndAutoNearsTheBestWeight() {
        for (const auto& [views, noise] : {std::pair(20, 0.01), std::pair(60, 0.05)}) {
            const Request norm{"tomography",
                               {{"level", 128}, {"energies", 1}, {"angles", views}, {"noise", noise}}};
            const Request tv = norm.with({{"penalty", "tv"}, {"preset", "quick"}});
            const Run usual = runToEnd(tv);
            VERIFY_AT_MOST(usual.lastQuality().front().value, 0.75 * errorOf(norm));
            double best = infinity;
            for (const double weight : weightsAround(usual.setup))
                best = std::min(best, imageAtWeight(usual.setup, weight, {}).errors.at(0));
            VERIFY_AT_MOST(errorOf(tv.with({{"weight", "auto"}})), 1.2 * best);
        }
    }

    void seventeenViewsGiveTheHelsinkiSegmentation() {
        NEED_PUBLIC_DATA();
        const Run run =
            runToEnd(requestFor(publicData("ct/htc2022/htc2022_ta_full.mat"))
                         .with({{"every", 45}, {"pixel-size", 0.593288}, {"penalty", "tv"}, {"weight", "auto"}}));
        QVERIFY(run.isOptimal());
        const Dataset published = readMat(publicData("ct/htc2022/htc2022_ta_full_recon_fbp_seg.mat"));
        VERIFY_AT_MOST(
            0.98, matthewsCorrelation(run.solution->values, byMajority(published.array("reconFullFbpSeg").values)));
    }

    void theDefaultWeightFollowsTheUnits() {
        const Geometry geometry{evenAngles(20, 0, 180), 48, 2};
        const auto imageIn = [&](const char* penalty, double length, double value) {
            Vector w = Body().sinogram(geometry, 0.02).values;
            scale(value, w);
            Options options{{"penalty", penalty}};
            const auto problem = makeTomography(
                {{geometry.angles, 48, 2 * length}, {24, 4 * length}, {}, w, {}, {"a"}, {}}, options);
            Vector image = problem->solution(solve(*problem, {}).point.x).values;
            scale(length / value, image);
            return image;
        };
        for (const char* penalty : {"tv", "gradient"}) {
            VERIFY_AT_MOST(relativeError(imageIn(penalty, 1e-6, 1), imageIn(penalty, 1, 1)), 1e-4);
            VERIFY_AT_MOST(relativeError(imageIn(penalty, 1e3, 1e5), imageIn(penalty, 1, 1)), 1e-4);
        }
    }

    void aChosenWeightIsSavedWithItsCurveAndReplayed() {
        Study study;
        study.runs.push_back(
            {runToEnd(smallTv().with({{"weight", "auto"}, {"classical", true}}), {Detail::Indicators, true})});
        const Scratch scratch;
        saveStudy(study, scratch.path("tv.h5"));
        const Run run = loadStudy(scratch.path("tv.h5")).runs.at(0).run;
        const std::vector<WeightTrial>& curve = run.setup.description.weightCurve;
        QVERIFY(curve.size() >= 3 && curve == study.runs[0].run.setup.description.weightCurve);
        const double least = std::ranges::min(curve, {}, &WeightTrial::misfit).weight;
        VERIFY_AT_MOST(std::abs(std::log(run.setup.inForce.real("weight") / 2 / least)), std::log(3.0) / 2);
        QCOMPARE(classicalErrors(run).size(), 4U);
        QVERIFY(replay(ReplayQuery(run, {5, 0})).repeatsRecord);
    }

    void weightsThatMakeNoSenseAreRefused() {
        const auto refusalOf = [](const Options& options) {
            return test::errorOf([&] { prepare(smallTv().with(options)); });
        };
        VERIFY_CONTAINS(refusalOf({{"penalty", "norm"}, {"weight", 2}}), "the weight of norm is --rho");
        VERIFY_CONTAINS(refusalOf({{"weight", -1}}), "--weight");
        VERIFY_CONTAINS(refusalOf({{"weight", "auto"}, {"angles", 4}}), "at least 5");
        VERIFY_CONTAINS(refusalOf({{"rho", 1}, {"eta", 2}}), "convex");
    }

    /// By its definition: x += C·Rᵀ·S·(w − Rx), with the inverse sums of R's columns and rows, and then x ≥ 0.
    void sirtIsTheTextbookIteration() {
        const Geometry geometry{evenAngles(12, 0, 180), 20, 1, 0.4};
        const Grid grid{16};
        std::vector<Triplet> entries;
        forEachJosephEntry(geometry, grid, [&](std::size_t ray, std::size_t pixel, double weight) {
            entries.emplace_back(ray, pixel, weight);
        });
        const SparseMatrix R(geometry.rays(), grid.pixels(), entries);
        const Vector w = Body{7}.sinogram(geometry, 0.05).values;
        const Vector ones(w.size(), 1);
        const Vector ofRows = R.times(Vector(grid.pixels(), 1));
        const Vector ofColumns = R.adjointTimes(ones);
        Vector x(grid.pixels());
        for (int iteration = 0; iteration < 7; ++iteration) {
            Vector misfit = R.times(x);
            for (std::size_t i = 0; i < w.size(); ++i)
                misfit[i] = ofRows[i] > 0 ? (w[i] - misfit[i]) / ofRows[i] : 0;
            const Vector spread = R.adjointTimes(misfit);
            for (std::size_t j = 0; j < x.size(); ++j) x[j] = std::max(0.0, x[j] + spread[j] / ofColumns[j]);
        }
        VERIFY_AT_MOST(relativeError(sirt(Projector(geometry, grid, 1), w, ones, 7, {}), x), 1e-9);
    }
};

IPMSCOPE_SUITE(PenaltiesTest)

}  // namespace ipmscope::test

#include "penalties_test.moc"
