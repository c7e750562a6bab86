#include "core/io/tiff/tiff.hpp"
#include "core/study/requests/request.hpp"
#include "tests/support/body_scan.hpp"
#include "tests/support/hdf5_writer.hpp"
#include "tests/support/shell.hpp"
#include "tests/support/suite.hpp"

namespace ipmscope::test {

/// Kept jobs and finished outputs, while inputs arrive late or change, and jobs go missing.
class JobFoldersTest : public QObject {
    Q_OBJECT

    Finished run(const QString& command) const { return shell(*scratch_, command); }
    Finished cli(const QString& arguments) const { return run("ipmscope-cli " + arguments); }

    /// Two files whose numbers are in data.h5.
    void writeLinkedScans() const {
        Hdf5Writer(scratch_->path("data.h5")).write("a", stackOf(sinogram_, {1}));
        Hdf5Writer(scratch_->path("linked.h5")).link("sinogram", "/a", "data.h5");
        Hdf5Writer(scratch_->path("virtual.h5")).join("sinogram", stackOf(sinogram_, {1}).shape, 1, {"data.h5"});
    }

    std::optional<Scratch> scratch_;
    Array sinogram_ = Body().sinogram(halfTurn());

private slots:
    void init() {
        scratch_.emplace();
        scratch_->write("model.lp", "Minimize\n cost: x + y\nSubject To\n least: x + y >= 3\nEnd\n");
    }

    void aRefusalLastsOnlyUntilALinkedFileIsWhole() {
        writeLinkedScans();
        QCOMPARE(run("mv data.h5 whole; printf 'scan --sinogram %s.h5\\n' linked virtual > list.txt").status, 0);
        const QString bench = "ipmscope-cli bench list.txt --angle-range 0:180 --level 16 --jobs-dir kept";
        QCOMPARE(run(bench).out.count(",input_error,"), 2);
        VERIFY_CONTAINS(run(bench).err, "Resuming: 2 of 2");
        const Finished half = run("head -c 9000 whole > data.h5; " + bench);
        QCOMPARE(half.err.count("Resuming"), 0);
        QCOMPARE(half.out.count(",input_error,"), 2);
        QCOMPARE(run("cp whole data.h5; " + bench).out.count(",optimal,"), 2);
    }

    void aBrokenLinkHidesNoChangeToItsFile() {
        const auto write = [&](double scale) {
            const Hdf5Writer file(scratch_->path("s.h5"));
            file.write("sinogram", stackOf(sinogram_, {scale}));
            file.link("notes", "/a", "lost.h5");
        };
        write(1);
        const Request request{"scan",
                              {{"sinogram", scratch_->path("s.h5")}, {"angle-range", "0:180"}, {"level", 16}}};
        const Setup first = prepare(request).setup;
        write(0.5);
        QVERIFY(hasChangedData(first, prepareAfresh(request, first.data, first.stamps, {}).setup));
    }

    void anOutputThatAnInputLeadsToIsRefusedBeforeAnyRun() {
        writeLinkedScans();
        QCOMPARE(run("mkdir -p frames top/tomo").status, 0);
        for (const char* name :
             {"frames/p_1.tif", "frames/p_2.tif", "frames/dark.tif", "frames/result.tif", "top/tomo/p_1.tif"})
            scratch_->write(name, encodeTiff({sinogram_}));
        const QString failing = "bench scan --setting 'a=--angle-file nope.csv' --sinogram ";
        for (const QString& arguments :
             {failing + "frames --csv frames/p_2.tif", failing + "frames --csv frames/dark.tif",
              failing + "top --save top/tomo/p_1.tif", failing + "linked.h5 --save data.h5",
              failing + "virtual.h5 --csv data.h5"}) {
            const Finished refused = cli(arguments);
            VERIFY_CONTAINS(refused.err, "will not write over");
            QCOMPARE(refused.err.count("[1/"), 0);
        }
        QCOMPARE(cli(failing + "frames --csv frames/result.tif").status, 0);
    }

    void aShortageOfMemoryLeavesAFinishedTable() {
#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
        QSKIP("sanitizers need more address space than this leaves");
#endif
        const QString outputs = " --csv t.csv --save t.h5";
        scratch_->write("list.txt", "tomography --level 1024 --angles 20000\nmodel.lp\n");
        QCOMPARE(cli("bench model.lp" + outputs + " && md5sum t.* > sums").status, 0);
        const QString starved = "ulimit -v 2000000; ipmscope-cli bench list.txt";
        const Finished left = run(starved + outputs);
        QCOMPARE(left.status, 1);
        VERIFY_CONTAINS(left.err, "of memory");
        VERIFY_CONTAINS(left.err, "t.csv is left as it was");
        QCOMPARE(run("md5sum --check sums").status, 0);
        QCOMPARE(run(starved + " --csv new.csv && grep -c input_error new.csv").status, 0);
    }

    void aPartialGatheringReplacesOnlyAnEarlierPart_data() {
        QTest::addColumn<QString>("print");
        QTest::addColumn<QString>("gather");
        QTest::newRow("sweep") << "sweep model.lp --eps 0.1,0.2,0.3"
                               << "sweep";
        QTest::newRow("bench") << "bench model.lp --setting a= --setting 'b=--tol 1e-5' --setting 'c=--tol 1e-6'"
                               << "bench";
    }

    void aPartialGatheringReplacesOnlyAnEarlierPart() {
        QFETCH(const QString, print);
        QFETCH(QString, gather);
        gather = "ipmscope-cli " + gather + " --gather G --csv t.csv --save t.h5";
        QCOMPARE(cli(print + " --print-jobs --jobs-dir G > jobs").status, 0);
        QCOMPARE(run("sed -n 1p jobs | sh && " + gather).status, 0);
        QCOMPARE(run("sed -n 2p jobs | sh && cp -r G two && " + gather).status, 0);
        QCOMPARE(run("grep -c ,optimal, t.csv").out, "2\n");
        QCOMPARE(run("sed -n 3p jobs | sh && " + gather + " && md5sum t.* > sums").status, 0);
        QCOMPARE(run("rm -r G; mv two G; " + gather).status, 1);
        QCOMPARE(run("md5sum --check sums").status, 0);
    }

    void aSweepWhoseModelChangedMidwayIsCarriedOn() {
        const QString print = "ipmscope-cli sweep model.lp --eps 0.1,0.2 --print-jobs --jobs-dir ";
        QCOMPARE(run(print + "G > jobs; head -1 jobs | sh; sed -i s/3/4/ model.lp; tail -1 jobs | sh").status, 0);
        VERIFY_CONTAINS(cli("sweep --gather G").err, "two versions of model.lp");
        QCOMPARE(run(print + "G").out, run("head -1 jobs").out);
        QCOMPARE(run("head -1 jobs | sh > log; ipmscope-cli sweep --gather G").out.count(",optimal,"), 2);
        QCOMPARE(run(print + "G").out, "");

        // Neither finished work nor another folder's model is taken over.
        QCOMPARE(run("sed -i s/4/5/ model.lp; " + print + "G").out.count(u'\n'), 2);
        QCOMPARE(run("mkdir b; sed s/5/6/ model.lp > b/model.lp; cd b; " + print + "../G").status, 0);
        VERIFY_CONTAINS(cli("sweep --gather G").err, "holds 3 sweeps");
    }

    void aVolumeWhoseScanChangedMidwayIsCarriedOn_data() {
        QTest::addColumn<QString>("geometry");
        QTest::addColumn<int>("printedAgain");
        QTest::newRow("given") << " --axis-offset 0 --pixel-size 6" << 1;
        QTest::newRow("found anew") << "" << 2;
    }

    void aVolumeWhoseScanChangedMidwayIsCarriedOn() {
        QFETCH(const QString, geometry);
        QFETCH(const int, printedAgain);
        scratch_->write("s.npy", encodeNpy(stackOf(sinogram_, {1, 0.9})));
        std::ranges::rotate(sinogram_.values, sinogram_.values.begin() + 1);
        scratch_->write("shifted.npy", encodeNpy(stackOf(sinogram_, {1, 0.9})));
        const QString print =
            "ipmscope-cli solve scan --sinogram s.npy --angle-range 0:180 --level 16 --slices : --print-jobs" +
            geometry;
        QCOMPARE(run(print + " > jobs; head -1 jobs | sh; cp shifted.npy s.npy; tail -1 jobs | sh").status, 0);
        VERIFY_CONTAINS(cli("solve --gather volume").err, "two versions of s.npy");
        QCOMPARE(run(print + " | tee jobs").out.count(u'\n'), printedAgain);
        QCOMPARE(run("sh jobs; ipmscope-cli solve --gather volume").status, 0);
    }

    void manyRunsShareAFileAndAreResumedAndGathered() {
        const QString sweep = "ipmscope-cli sweep model.lp --eps 0.1,0.2,0.3 --itstart 1,2,3,4 --jobs-dir G";
        const QString table = run(sweep).out;
        QCOMPARE(run("ls G | wc -l").out, "3\n");
        const Finished again = run(sweep);
        VERIFY_CONTAINS(again.err, "Resuming: 12 of 12");
        QCOMPARE(again.out, table);
        VERIFY_CONTAINS(run("truncate -s -5 G/*.runs.log; " + sweep).err, "Resuming: 11 of 12");

        // The newest result counts, whether it is a line or a file.
        const QString bench =
            "ipmscope-cli bench model.lp --threads 1 --setting a= --setting 'b=--tol 1e-5' --jobs-dir B";
        const QString gather = " > log 2>&1; ipmscope-cli bench --gather B | cut -d, -f9 | xargs printf '%.3s '";
        QCOMPARE(run(bench + "; sed -i s/3/4.25/ model.lp").status, 0);
        QCOMPARE(run(bench + " --print-jobs | sh" + gather).out, "obj 4.2 4.2 ");
        QCOMPARE(run("sed -i s/4.25/5.25/ model.lp; " + bench + gather).out, "obj 5.2 5.2 ");
    }
};

IPMSCOPE_SUITE(JobFoldersTest)

}  // namespace ipmscope::test

#include "job_folders_test.moc"
