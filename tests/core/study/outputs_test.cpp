#include "core/io/array_file.hpp"
#include "core/io/hdf5/hdf5_file.hpp"
#include "core/io/npy.hpp"
#include "tests/support/hdf5_writer.hpp"
#include "tests/support/sample_scan.hpp"
#include "tests/support/shell.hpp"
#include "tests/support/suite.hpp"

namespace ipmscope::test {

/// No command may lose a file of the user's, or leave half of one.
class OutputsTest : public QObject {
    Q_OBJECT

    Finished run(const QString& command) const { return shell(*scratch_, command); }
    Finished cli(const QString& arguments) const { return run("ipmscope-cli " + arguments); }
    std::string contents(const std::string& name) const { return readBytes(scratch_->path(name)); }

    std::optional<Scratch> scratch_;

private slots:
    void init() {
        scratch_.emplace();
        QCOMPARE(run("cp $examples/bakery.mps $examples/polygon.mps .").status, 0);
    }

    void noCommandWritesOverAnInputUnderAnyName() {
        scratch_->write("a.npy", encodeNpy({{2, 3}, {1, 0, 2, 0, 1, 3}}));
        scratch_->write("b.txt", "1.5\n2.5\n");
        QCOMPARE(run("ln -s bakery.mps soft && ln bakery.mps hard && mkdir jobs && "
                     "ipmscope-cli solve bakery.mps --save jobs/s.h5 && md5sum *.* jobs/* > sums")
                     .status,
                 0);
        for (const char* arguments :
             {"sweep bakery.mps --eps 0.1 --csv bakery.mps",
              "sweep bakery.mps --eps 0.1 --save ./jobs/../bakery.mps", "solve bakery.mps --trace soft",
              "solve soft --solution hard", "solve sensing --matrix a.npy --rhs b.txt --solution b.txt",
              "show jobs/s.h5 --solution jobs/s.h5", "show jobs/s.h5 --trace bakery.mps",
              "sweep --gather jobs --save jobs/s.h5", "sweep --gather jobs --csv bakery.mps"}) {
            const Finished refused = cli(arguments);
            QVERIFY2(refused.status == 2 && refused.err.contains("will not write over"), arguments);
        }
        QCOMPARE(run("md5sum --check sums").status, 0);
        VERIFY_CONTAINS(cli("solve bakery.mps --trace out --solution ./out").err, "name the same file");
    }

    void aFileBehindALinkIsAnInputToo() {
        Hdf5Writer(scratch_->path("frames.h5")).write("frames", sampleSinogram());
        Hdf5Writer(scratch_->path("master.h5")).link("sinogram", "/frames", "frames.h5");
        const std::string before = contents("frames.h5");
        for (const QString command : {"solve --solution", "sweep --eps 0.1 --save"}) {
            VERIFY_CONTAINS(
                cli(command + " frames.h5 scan --sinogram master.h5 --angle-range 0:180 --level 16").err,
                "will not write over");
        }
        QCOMPARE(contents("frames.h5"), before);

        {
            const Hdf5Writer header(scratch_->path("header.h5"));
            const auto layout = Hdf5Writer::layout();
            H5Pset_external(*layout, scratch_->path("raw.dat").c_str(), 0, H5F_UNLIMITED);
            header.write("frames", sampleSinogram(), *layout);
        }
        VERIFY_CONTAINS(
            cli("solve scan --sinogram header.h5 --angle-range 0:180 --level 16 --solution raw.dat").err,
            "will not write over");
    }

    void whenOneOutputFailsTheOthersAreWritten() {
        const Finished solved = cli("solve bakery.mps --save /dev/full --trace /dev/full --solution x.csv --json");
        QCOMPARE(solved.status, 2);
        QCOMPARE(solved.json()["status"], "optimal");
        VERIFY_CONTAINS(contents("x.csv"), "cakes,");
        QCOMPARE(cli("sweep bakery.mps --eps 0.1 --save /dev/full --csv table.csv").status, 2);
        VERIFY_CONTAINS(contents("table.csv"), "optimal");
        QCOMPARE(cli("sweep bakery.mps --eps 0.1 --save kept.h5 --csv /dev/full").status, 2);
        QVERIFY(Hdf5File(scratch_->path("kept.h5")).has("sweep"));

        const Finished mistyped = cli("solve bakery.mps --trace no/t.csv --solution z.csv");
        QVERIFY(mistyped.status == 2 && mistyped.err.startsWith("Warning: cannot write no/t.csv"));
        VERIFY_CONTAINS(contents("z.csv"), "cakes,");
        QVERIFY(!cli("solve bakery.mps --trace no/t.csv --save no/s.h5").err.contains("outer"));
    }

    void aWriteThatRunsOutOfRoomFailsAndLeavesTheEarlierFile() {
        for (const std::string output : {"solution x.mat", "solution x.npy", "solution x.tif", "solution x.h5",
                                         "solution x.txt", "solution x.csv.gz", "trace t.csv", "save s.h5"}) {
            const std::string name = output.substr(output.find(' ') + 1);
            scratch_->write(name, "earlier");
            const Finished failed = run("trap '' XFSZ; ulimit -f 1; ipmscope-cli solve tomography --level 32 --" +
                                        QString::fromStdString(output));
            QVERIFY2(failed.status == 2 && failed.err.contains("cannot write " + asText(name)), output.c_str());
            QCOMPARE(contents(name), "earlier");
        }
        QCOMPARE(run("ls -A | grep -c part").out, "0\n");
    }

    void aSolutionIsWrittenAsItsEndingSays() {
        QCOMPARE(
            run("for y in y.npy y.txt y.h5 Y.HDF5 y.txt.gz; do ipmscope-cli solve bakery.mps --solution $y; done")
                .status,
            0);
        const Array solution = parseNpy(contents("y.npy"));
        const QStringList lines = QString::fromStdString(contents("y.txt")).trimmed().split(u'\n');
        QCOMPARE(lines.size(), 4);
        QVERIFY(lines[2].toDouble() == solution.values[2]);
        for (const char* name : {"y.h5", "Y.HDF5"}) {
            const Hdf5File file(scratch_->path(name));
            QVERIFY(file.read("solution") == solution);
            QCOMPARE(file.readTexts("variable_names").at(2), "cakes");
        }
        QCOMPARE(run("gunzip < y.txt.gz | cmp - y.txt").status, 0);
        VERIFY_CONTAINS(cli("solve bakery.mps --solution y.bin").err, "y.bin is written as NPY");
    }

    void theJobsOfTwoProblemsShareAFolder() {
        QCOMPARE(run("for model in bakery polygon; do "
                     "ipmscope-cli sweep $model.mps --eps 0.01,0.1 --print-jobs --jobs-dir grid; done | bash")
                     .status,
                 0);
        QCOMPARE(run("ls grid/*.h5 | wc -l").out, "4\n");
        VERIFY_CONTAINS(cli("sweep --gather grid").err, "holds 2 sweeps");
        QCOMPARE(cli("sweep --gather grid/bakery*.jobs.json").out.count(",712."), 2);
        const Finished other = cli("sweep --gather grid/polygon*.jobs.json");
        QVERIFY(other.out.count(",optimal,") == 2 && !other.out.contains(",712."));
    }

    void gatherNamesTheMissingJobs() {
        QCOMPARE(cli("sweep bakery.mps --eps 0.01,0.1,0.3 --itstart 7 --print-jobs > jobs").status, 0);
        VERIFY_CONTAINS(cli("sweep --gather sweep").err, "3 of 3 jobs are missing");
        const Finished part = run("head -2 jobs | bash > /dev/null 2>&1; ipmscope-cli sweep --gather sweep");
        QCOMPARE(part.out.count(",optimal,"), 2);
        VERIFY_CONTAINS(part.err, "1 of 3 jobs is missing:\n  missing: eps 0.3, itstart 7");
        const Finished whole = run("tail -1 jobs | bash > /dev/null 2>&1; ipmscope-cli sweep --gather sweep");
        QVERIFY(whole.status == 0 && !whole.err.contains("missing"));
    }
};

IPMSCOPE_SUITE(OutputsTest)

}  // namespace ipmscope::test

#include "outputs_test.moc"
