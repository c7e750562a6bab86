#include "core/study/jobs/runner.hpp"
#include "core/study/reports/comparison_tables.hpp"
#include "core/study/reports/reports.hpp"
#include "core/study/runs/recorder.hpp"
#include "core/study/runs/replay.hpp"
#include "core/study/storage/study_file.hpp"
#include "core/study/storage/study_tables.hpp"
#include "core/study/sweeps/sweep_jobs.hpp"
#include "core/study/tuning/tuning.hpp"
#include "core/study/tuning/tuning_grid.hpp"
#include "tests/support/files.hpp"
#include "tests/support/numerics.hpp"
#include "tests/support/same_study.hpp"
#include "tests/support/suite.hpp"

namespace ipmscope::test {

class StudyTest : public QObject {
    Q_OBJECT

    static inline const Request small{"tomography", {{"level", 16}, {"preset", "paper"}}};

    static KeptRun kept(const Request& request) { return {runToEnd(request, {Detail::Indicators, true})}; }

    static Sweep planned(const Setup& setup, const std::vector<Value>& eps, const std::vector<Value>& itstarts,
                         const Vector& seeds = {}) {
        return planSweep(setup, {{"eps", eps}, {"itstart", itstarts}}, seeds);
    }

    static Sweep finished(Sweep sweep) {
        SweepJobs jobs(std::move(sweep));
        runJobs(jobs);
        return jobs.sweep;
    }

    Scratch scratch_;

private slots:
    void aSavedStudyReopensIdenticalAndWithoutItsFiles() {
        const std::string model =
            scratch_.write("bakery.mps", readBytes(projectFile("resources/examples/bakery.mps")));
        Study study{
            {kept(small.with({{"past-stop", true}})), kept(requestFor(model)),
             kept({"pde", {{"nc", 3}, {"rule", "ipm-i"}}}), kept(requestFor(model).with({{"rule", "payoff"}}))},
            1};
        study.runs[0] = {study.runs[0].run, "ε \"tiny\" <b>/\n", true, true, 5};
        study.sweeps = {finished(planned(study.runs[0].run.setup, {0.1}, {5}, {3})),
                        finished(planned(study.runs[1].run.setup, {0.1, 0.2}, {6})),
                        planned(study.runs[2].run.setup, {0.3}, {7}),
                        finished(planSweep(study.runs[3].run.setup,
                                           {{"theta", {0.3, 3.0}}, {"preconditioner", {"diagonal", "factored"}}}))};
        study.sweeps[3].advice = {{{"theta", 0.3}, {"preconditioner", "factored"}}, "θ = 0.3 takes less"};
        study.runs[2].tunedAs = "best fixtol";
        study.selectedSweep = 1;
        study.sweeps[0].cells.push_back({{{"eps", 0.2}, {"itstart", 7}}, 4});
        study.sweeps[0].advice = {{{"eps", 0.1 + 0.2}, {"itstart", 7}}, "ε = 0.3 takes less"};
        saveStudy(study, scratch_.path("a.h5"));
        QVERIFY(QFile::remove(QString::fromStdString(model)));

        const Study loaded = loadStudy(scratch_.path("a.h5"));
        compareStudies(loaded, study);
        QVERIFY(replay({loaded.runs[1].run, {3, 0}}).repeatsRecord);
        QVERIFY(replay({loaded.runs[3].run, {3, 0}}).repeatsRecord);
    }

    void aVersionOneStudyStillOpensWhole() {
        const Study study = loadStudy(projectFile("tests/data/version-1.h5"));
        QCOMPARE(runNames(study.runs), (std::vector<std::string>{"first run", "nearest.qps, ε=0.01"}));
        QCOMPARE(study.selected, 1);
        const Run& images = study.runs[0].run;
        QVERIFY(study.runs[0].pinned && study.runs[1].hidden);
        QCOMPARE(images.solution->shape, (std::vector<std::size_t>{2, 16, 16}));
        QCOMPARE(images.innerIterations(), images.summary->last.innerIterations);
        QVERIFY(images.setup.inForce.is("preconditioner", "paper"));
        QCOMPARE(images.frames.size(), 3);
        QCOMPARE(images.references->size(), 6);
        QCOMPARE(images.quality.back().size(), 6);
        QCOMPARE(images.quality.back()[3].kind, Figure::Kind::Error);
        QCOMPARE(images.quality.back()[4].kind, Figure::Kind::Similarity);
        QCOMPARE(images.quality.back()[5].kind, Figure::Kind::Misclassified);
        QCOMPARE(study.sweeps.at(0).cells.size(), 2);

        const Run& model = study.runs[1].run;
        QVERIFY(model.setup.request.options.is("allowance", "initial"));
        QCOMPARE(model.setup.description.variableNames, (std::vector<std::string>{"x", "y"}));
        VERIFY_AT_MOST(relativeError(model.solution->values, Vector{4, 4}), 1e-7);
        VERIFY_AT_MOST(
            relativeError(runToEnd(model.setup.request, {}, model.setup.data).solution->values, Vector{4, 4}),
            1e-7);
    }

    void aVersionTwoStudyOpensWithAllItsSweeps() {
        const Study study = loadStudy(projectFile("tests/data/version-2.h5"));
        QCOMPARE(study.runs.size(), 1);
        QVERIFY(study.runs[0].run.isOptimal());
        QCOMPARE(study.sweeps.size(), 3);
        QCOMPARE(study.selectedSweep, 1);
        for (std::size_t k = 0; k < 3; ++k) {
            QCOMPARE(study.sweeps[k].cells.size(), k + 1);
            VERIFY_AT_MOST(objectiveError(study.sweeps[k].cells.back().result->last.objective, 712.5), 1e-6);
        }
    }

    void tablesAreReadByTheNamesOfTheirColumns() {
        const auto readAs = [&](const std::string& names, const Vector& row) {
            Hdf5File file;
            file.write("outer", Array{{1, row.size()}, row});
            file.setAttribute("outer", "columns", names);
            return tables::read<OuterRecord>(Hdf5File(scratch_.write("table.h5", file.close())), "outer").at(0);
        };
        const std::string essential =
            "seconds,operator_products,inner_iterations,relative_gap,dual_infeasibility,outer";
        const OuterRecord record = readAs(essential + ",unknown,objective", {1, 2, 3, 4, 5, 6, 7, 8});
        QVERIFY(record.seconds == 1 && record.outer == 6 && record.objective == 8);
        QVERIFY(record.tightening == 1 && record.restarts == 0 && !record.alphaX);
        VERIFY_CONTAINS(errorOf([&] { readAs(essential, {1, 2, 3, 4, 5, 6}); }), "lacks the column 'objective'");
    }

    void aNewerVersionOrAnotherKindOfFileGetsAClearMessage() {
        const auto errorWith = [&](const char* format) {
            Hdf5File file;
            file.setAttribute("/", "format", format);
            file.setAttribute("/", "version", std::to_string(studyVersion + 1));
            return errorOf([&] { loadStudy(scratch_.write("other.h5", file.close())); });
        };
        VERIFY_CONTAINS(errorWith("ipmscope study"), "from a newer ipmscope");
        VERIFY_CONTAINS(errorWith("something else"), "not an ipmscope study");
    }

    void damageIsRefusedAndNeverMisread() {
        const Study study{{kept(small.with({{"max-outer", 2}}))}};
        saveStudy(study, scratch_.path("whole.h5"));
        const std::string bytes = readBytes(scratch_.path("whole.h5"));
        VERIFY_CONTAINS(errorOf([&] { loadStudy(scratch_.write("cut.h5", bytes.substr(0, bytes.size() / 2))); }),
                        "cut short or damaged");
        int refused = 0;
        for (const std::size_t place : Random(1).sample(60, bytes.size())) {
            std::string damaged = bytes;
            damaged[place] = static_cast<char>(~damaged[place]);
            // A flip in unused space does no harm.
            const QString error =
                errorOf([&] { compareStudies(loadStudy(scratch_.write("flipped.h5", damaged)), study); });
            refused += error.contains("flipped.h5") ? 1 : 0;
        }
        QVERIFY(refused > 30);
    }

    void aSweepCellEqualsTheSameRunMadeAlone() {
        const Sweep sweep = finished(planned(prepare(small).setup, {0.01, 0.1}, {5, 12}, {1, 2}));
        QCOMPARE(sweep.cells.size(), 8);
        for (const SweepCell& cell : sweep.cells) {
            Summary alone = *kept(small.with(cell.values).with({{"seed", *cell.seed}})).run.summary;
            alone.last.seconds = cell.result->last.seconds;
            QVERIFY(alone == cell.result);
        }
    }

    void aCancelledSweepResumes() {
        SweepJobs jobs(planned(prepare(small).setup, {0.01, 0.03, 0.1}, {5}));
        std::stop_source source;
        runJobs(
            jobs, [&](const Attempt&) { source.request_stop(); }, source.get_token());
        std::vector<std::size_t> resumed;
        runJobs(jobs, [&](const Attempt& done) { resumed.push_back(done.job); });
        QCOMPARE(resumed, (std::vector<std::size_t>{1, 2}));
    }

    void tuningSavesOnSeedsThatItNeverSaw() {
        const Request request = small.with({{"level", 24}});
        const Tuning tuning = tune(prepare(request).setup);
        for (const int seed : tuning.onHeldOut->seeds)
            QCOMPARE(std::ranges::count(tuning.grid->cells, seed, &SweepCell::seed), 0);
        const Advice& advice = tuning.advice;
        double given = 0;
        double tuned = 0;
        for (const int seed : {71, 72, 73}) {
            const Run run = runToEnd(request.with({{"seed", seed}}).with(advice.values));
            QVERIFY(run.isOptimal());
            tuned += static_cast<double>(run.innerIterations());
            given += static_cast<double>(runToEnd(request.with({{"seed", seed}})).innerIterations());
        }
        VERIFY_AT_MOST(tuned, 0.9 * given);
    }

    void tuningLooksBeyondTheEdgeOfItsGrid() {
        const Tuning tuning = tune(prepare({"pde", {{"nc", 3}, {"rule", "indicators"}}}).setup);
        QVERIFY(tuning.hasGrown);
        QVERIFY(tuning.advice.values.real("eps") > 0.5);
        VERIFY_CONTAINS(tuning.advice.message, "on the edge");

        TuningAxis axis(ruleKind("indicators").tuned.front(), {});
        QVERIFY(!axis.growBeyond(0.1) && axis.remarkOn(0.1).empty());
        while (axis.growBeyond(axis.values().back())) continue;
        VERIFY_CONTAINS(axis.remarkOn(axis.values().back()), "a larger one may do better");
    }

    void aComparisonGivesTheGapsAndWarnsOfUnlikeRuns() {
        const Request standard{"tomography", {{"level", 16}}};
        const Study study{{kept(standard), kept(standard.with({{"rule", "fixtol"}})),
                           kept(standard.with({{"tol", 1e-3}})), kept(standard.with({{"correctors", 2}}))}};
        const std::vector<ComparisonRow> rows = compareRuns(study);
        QVERIFY(rows[0].warnings.empty() && rows[1].warnings.empty());
        const QStringList csv = asText(comparisonCsv(rows)).split(u'\n');
        VERIFY_CONTAINS(csv[0], ",distance,relative_gap,tightening,warning");
        QVERIFY(csv[2].section(u',', -5, -5).toDouble() == study.runs[1].run.summary->last.relativeGap);
        VERIFY_CONTAINS(csv[3], "ended less accurately");
        VERIFY_CONTAINS(csv[4], "in more than its rule (correctors)");
        for (const char* part : {"& Final gap & Tightening &", "ended less accurately", "(correctors)"})
            VERIFY_CONTAINS(comparisonLatex(rows), part);
    }

    void aBaselineThatTheCeilingTightenedIsMarked() {
        const Request rough =
            requestFor(projectFile("resources/examples/bakery.mps")).with({{"rule", "fixtol"}, {"inner-tol", 0.5}});
        VERIFY_CONTAINS(compareRuns({{kept(rough)}}).at(0).warnings.at(0), "lowered by the residual ceiling");
        QVERIFY(compareRuns({{kept(rough.with({{"residual-ceiling", "off"}}))}}).at(0).warnings.empty());
    }

    void runsAreNamedByWhatDiffers() {
        const std::vector runs{kept(small), kept(small.with({{"eps", 0.1}, {"seed", 2}})),
                               kept(small.with({{"rule", "fixtol"}})), kept(small)};
        QCOMPARE(runNames(runs), (std::vector<std::string>{"ε=0.01, seed=1", "ε=0.1, seed=2", "fixtol, seed=1",
                                                           "ε=0.01, seed=1 (2)"}));
        QCOMPARE(runNames({runs[0], kept(small.with({{"rule", "neighbourhood"}})), kept({"pde", {{"nc", 3}}})}),
                 (std::vector<std::string>{"ε=0.01, indicators, tomography", "ε=0.01, neighbourhood, tomography",
                                           "ε=0.01, pde"}));
    }

    void savingsAreOnlyAgainstAFairBaseline() {
        const Study study{{kept(small), kept(small.with({{"rule", "fixtol"}})),
                           kept(small.with({{"rule", "vartol"}, {"seed", 2}})),
                           kept(small.with({{"rule", "vartol"}, {"preset", "standard"}}))}};
        const std::vector<ComparisonRow> rows = compareRuns(study);
        QCOMPARE(rows[0].savingOnFixtol.value(), 1 - static_cast<double>(rows[0].totals.innerIterations) /
                                                         static_cast<double>(rows[1].totals.innerIterations));
        QVERIFY(!rows[0].savingOnVartol && !rows[2].distance);
        VERIFY_AT_MOST(rows[1].distance.value(), 1e-4);
    }

    void namesStayPlainTextInCsvAndLatex() {
        Study study{{kept(small.with({{"max-outer", 1}}))}};
        study.runs[0].name = R"(=A1 & 5% \input{x_y})";
        VERIFY_CONTAINS(comparisonLatex(compareRuns(study)), R"(=A1 \& 5\% \textbackslash{}input\{x\_y\} & )");
        VERIFY_CONTAINS(comparisonCsv(compareRuns(study)), "\n'=A1 & 5%");
        VERIFY_CONTAINS(tracesCsv(study), "x_y},1,0,1,");
    }
};

IPMSCOPE_SUITE(StudyTest)

}  // namespace ipmscope::test

#include "study_test.moc"
