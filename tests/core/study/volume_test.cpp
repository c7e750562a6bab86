#include <QJsonArray>
#include <filesystem>
#include <numeric>

#include "core/io/hdf5/hdf5_file.hpp"
#include "core/study/jobs/job_store.hpp"
#include "core/study/jobs/runner.hpp"
#include "core/study/runs/recorder.hpp"
#include "core/study/volumes/volume_jobs.hpp"
#include "core/study/volumes/volume_report.hpp"
#include "tests/support/body_scan.hpp"
#include "tests/support/shell.hpp"
#include "tests/support/suite.hpp"

namespace ipmscope::test {

class VolumeTest : public QObject {
    Q_OBJECT

    static constexpr const char* solve =
        "ipmscope-cli solve scan --sinogram stack.npy --angle-range 0:180 --level 24 ";

    Finished run(const QString& command) const { return shell(*scratch_, command); }
    Array volumeIn(const std::string& name) const { return parseNpy(readBytes(scratch_->path(name))); }

    Request stackRequest() const {
        return {"scan", {{"sinogram", scratch_->path("stack.npy")}, {"angle-range", "0:180"}, {"level", 24}}};
    }

    std::optional<Scratch> scratch_;
    /// Its middle slice is empty, and cannot give the axis.
    Array stack_ = stackOf(Body().sinogram(halfTurn()), {1, 0.5, 0, 0.8, 1.2});

private slots:
    void init() {
        scratch_.emplace();
        scratch_->write("stack.npy", encodeNpy(stack_));
    }

    void eachSliceIsItsOwnSolveInEveryFormat() {
        const Finished all = run(QString(solve) + "--slices 1:5 --solution v.npy --json");
        QCOMPARE(all.json()["status"].toString(), "optimal");
        QCOMPARE(all.json()["doubts"].toArray().size(), 0);
        QCOMPARE(all.json()["slices"].toArray()[3].toObject()["slice"].toInt(), 4);
        const double offset = all.json()["settings"].toObject()["axis_offset"].toDouble();
        VERIFY_AT_MOST(std::abs(offset - 3.5), 0.1);
        QCOMPARE(volumeIn("v.npy").shape, (std::vector<std::size_t>{4, 1, 24, 24}));
        QVERIFY(!std::filesystem::exists(scratch_->path("v.npy.slices")));
        QCOMPARE(
            run(QString(solve) + "--slices 1: --solution v.tif && " + solve + "--slices 1: --solution v.h5").status,
            0);
        QVERIFY(Hdf5File(scratch_->path("v.h5")).read("solution") == volumeIn("v.npy"));
        for (const int slice : {1, 4}) {
            const Run alone = runToEnd(stackRequest().with({{"slice", slice}, {"axis-offset", offset}}));
            for (const char* name : {"v.npy", "v.tif", "v.h5"}) {
                QVERIFY(VolumeReader::recognises(scratch_->path(name)));
                const Array image = VolumeReader(scratch_->path(name)).slice(static_cast<std::size_t>(slice - 1));
                VERIFY_AT_MOST(relativeError(image.values, alone.solution->values), 1e-7);
            }
        }
        const PixelScale scale = VolumeReader(scratch_->path("v.tif")).layout().scale;
        QCOMPARE(std::tuple(scale.size, scale.sliceSpacing, scale.unit), std::tuple(4.0, 1.0, std::string("bins")));
        for (const char* name : {"v.tif", "v.h5"})
            QCOMPARE(VolumeReader(scratch_->path(name)).layout().scale.firstSlice, 1);
        QVERIFY(!VolumeReader::recognises(scratch_->path("stack.npy")));
    }

    void twoEnergiesGiveTwoMaterials() {
        const QString both = QString(solve) + "--sinogram stack.npy --slices 0:2 --solution ";
        QCOMPARE(run(both + "v.npy && " + both + "v.tif").status, 0);
        QCOMPARE(volumeIn("v.npy").shape, (std::vector<std::size_t>{2, 2, 24, 24}));
        VERIFY_AT_MOST(relativeError(VolumeReader(scratch_->path("v.tif")).slice(1).values,
                                     VolumeReader(scratch_->path("v.npy")).slice(1).values),
                       1e-7);
    }

    void aStoppedVolumeKeepsItsSlicesAndGoesOn() {
        const auto stopAfterTwo = [&] {
            std::stop_source source;  // NOLINT(misc-const-correctness): only libstdc++ can stop a const one
            VolumeJobs jobs(stackRequest(), ":", {});
            JobStore store = JobStore::open(scratch_->path("v.npy.slices"));
            const auto keep = [&](const Attempt& done) {
                store.keep(jobs.fileOf(done.job), done);
                if (done.job == 1) source.request_stop();
            };
            runJobs(jobs, keep, source.get_token());
            jobs.assemble(store, scratch_->path("part.npy"));
            return VolumeReport(jobs.volume);
        };
        QCOMPARE(stopAfterTwo().missing, "2-4");
        QVERIFY(std::isnan(volumeIn("part.npy").values.back()) && !std::isnan(volumeIn("part.npy").values.front()));
        const QString command = QString::fromStdString(commandLine(stackRequest())) + " --slices : --solution ";
        const Finished resumed = run(command + "v.npy");
        VERIFY_CONTAINS(resumed.err, "Resuming: 2 of 5");
        QVERIFY(!resumed.err.contains("slice 1:"));
        QCOMPARE(run(command + "whole.npy").status, 0);
        QVERIFY(volumeIn("v.npy") == volumeIn("whole.npy"));

        // Slices of other settings or other data are not taken for its own.
        QCOMPARE(stopAfterTwo().verdict.status, Status::Cancelled);
        QVERIFY(!run(command + "v.npy --rho 3").err.contains("Resuming"));
        scratch_->write("stack.npy", encodeNpy(stack_));
        QVERIFY(!run(command + "v.npy").err.contains("Resuming"));
    }

    void jobsGiveTheSameVolumeAndMissingOnesAreNamed() {
        QCOMPARE(run(QString(solve) + "--slices : --solution whole.npy && " + solve +
                     "--slices : --print-jobs --jobs-dir 'my parts' > jobs && sed 4d jobs | parallel")
                     .status,
                 0);
        const QString gather = "ipmscope-cli solve --gather 'my parts' --solution v.npy --json";
        const Finished early = run(gather);
        QCOMPARE(early.status, 1);
        VERIFY_CONTAINS(early.err, "1 of 5 slices are missing: 3");
        QCOMPARE(run("sed -n 4p jobs | sh && " + gather).status, 0);
        QVERIFY(volumeIn("v.npy") == volumeIn("whole.npy"));
        QCOMPARE(run(QString(solve) + "--rho 3 --slices : --print-jobs --jobs-dir 'my parts'").status, 0);
        VERIFY_CONTAINS(run(gather).err, "holds 2 volumes");
    }

    void oneSlicesTroubleIsNamedAndStopsNoOther() {
        for (std::size_t view = 0; view < 72; ++view) {
            stack_.values[(view * 5 + 1) * 96 + 30] += 0.4;
            std::fill_n(&stack_.values[(view * 5 + 3) * 96], 96, std::nan(""));
        }
        scratch_->write("flawed.npy", encodeNpy(stack_));
        const Finished flawed =
            run(QString(solve).replace("stack.npy", "flawed.npy") + "--slice 0 --slices : --solution v.npy --json");
        const Finished byJobs =
            run(QString(solve).replace("stack.npy", "flawed.npy") +
                "--slices : --print-jobs | sh > log; ipmscope-cli solve --gather volume --json");
        QCOMPARE(byJobs.json()["status"].toString(), "numerical_error");
        stack_ = volumeIn("stack.npy");
        QCOMPARE(flawed.json()["status"].toString(), "numerical_error");
        VERIFY_CONTAINS(flawed.json()["message"].toString(), "Slice 3: ");
        VERIFY_CONTAINS(flawed.json()["doubts"].toArray()[0].toString(), "Slice 1: Some bins differ");
        QVERIFY(std::isfinite(volumeIn("v.npy").values.back()));
    }

    void aShortObjectIsFoundBetweenTheFirstSlicesThatAreTried() {
        Vector weights(30);
        weights[12] = 1;
        Array stack = stackOf(Body().sinogram(halfTurn(), 0), weights);
        addScaled(0.004, Random(2).normals(stack.values.size()), stack.values);
        scratch_->write("stack.npy", encodeNpy(stack));
        const VolumeSolver solver(stackRequest(), ":", {});
        VERIFY_AT_MOST(std::abs(solver.volume().inForce.real("axis-offset") - 3.5), 0.1);
        QVERIFY(solver.volume().description.doubts.empty());
    }

    void anUnfinishedVolumeDoesNotReplaceAFinishedOne() {
        QCOMPARE(run(QString(solve) + "--slices : --solution v.npy && cp v.npy whole.npy && " + solve +
                     "--slices : --print-jobs | sed -n 1,2p | sh")
                     .status,
                 0);
        VERIFY_CONTAINS(run("ipmscope-cli solve --gather volume --solution v.npy").err, "left as it was");
        QVERIFY(volumeIn("v.npy") == volumeIn("whole.npy"));
    }

    void whatCannotBeDoneIsRefusedAndNothingIsLost() {
        for (const auto& [more, cause] : {std::pair("--slices 2:9", "all of this scan's 5 slices"),
                                          {"--slices 3", "must read like 0:5"},
                                          {"--slices : --solution v.csv", ".npy, .tif or .h5"},
                                          {"--slices : --save s.h5", "for one slice"},
                                          {"--slices : --solution stack.npy", "will not write over"}}) {
            const Finished refused = run(QString(solve) + more);
            QCOMPARE(refused.status, 2);
            VERIFY_CONTAINS(refused.err, cause);
        }
        for (const std::string name : {"v.npy", "v.h5", "v.tif"}) {
            scratch_->write(name, "earlier");
            const Finished full = run(QString("ulimit -f 20; ") + solve + "--slices : --solution " + name.c_str());
            QCOMPARE(full.status, 2);
            VERIFY_CONTAINS(full.err, "the slices are kept");
            QCOMPARE(readBytes(scratch_->path(name)), "earlier");
        }
    }

    void planesAreReadInBlocksOnlyWhenAskedTo() {
        PlaneCache cache;
        std::vector<std::size_t> counts;
        const auto read = [&](std::size_t first, std::size_t count) {
            counts.push_back(count);
            Array planes = Array::zeros({1, count, 1});
            std::iota(planes.values.begin(), planes.values.end(), static_cast<double>(first));
            return planes;
        };
        cache.plane("", {1, 99, 1}, 1, 7, read);
        cache.readAheadTo(50);
        for (std::size_t index = 10; index < 50; ++index)
            QVERIFY(cache.plane("", {1, 99, 1}, 1, index, read) == Array({{1, 1}, {static_cast<double>(index)}}));
        QCOMPARE(counts, (std::vector<std::size_t>{1, 32, 8}));
    }
};

IPMSCOPE_SUITE(VolumeTest)

}  // namespace ipmscope::test

#include "volume_test.moc"
