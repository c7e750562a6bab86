#include <sys/resource.h>
#include <unistd.h>

#include <atomic>
#include <csignal>
#include <fstream>
#include <numeric>

#include "core/io/tiff/tiff.hpp"
#include "core/study/jobs/job_store.hpp"
#include "core/study/jobs/runner.hpp"
#include "core/study/storage/study_file.hpp"
#include "core/study/volumes/volume_jobs.hpp"
#include "core/support/random.hpp"
#include "core/support/stop_scope.hpp"
#include "tests/support/body_scan.hpp"
#include "tests/support/hdf5_writer.hpp"
#include "tests/support/shell.hpp"
#include "tests/support/suite.hpp"

namespace ipmscope::test {

/// Each job calls its own function.
class ScriptedJobs final : public Jobs {
public:
    std::size_t count() const override { return makers.size(); }
    std::string titleOf(std::size_t job) const override { return std::to_string(job); }
    std::string fileOf(std::size_t job) const override { return titleOf(job) + ".run.json"; }
    bool isDone(std::size_t job) const override { return results.contains(job); }
    void make(Attempt& attempt, const std::stop_token& /*stop*/) override {
        makers[attempt.job]();
        attempt.result.summary.verdict.status = Status::Optimal;
    }
    void take(std::size_t job, const JobResult& result) override { results[job] = result; }
    std::vector<std::string> shareOut(const JobStore& /*store*/, const std::string& /*program*/) override {
        return {};
    }

    std::vector<std::function<void()>> makers;
    std::map<std::size_t, JobResult> results;
};

class JobsTest : public QObject {
    Q_OBJECT

    Finished run(const QString& command) const { return shell(*scratch_, command); }
    Finished cli(const QString& arguments) const { return run("ipmscope-cli " + arguments); }
    QString contents(const std::string& name) const { return asText(readBytes(scratch_->path(name))); }

    /// Its optimum is `optimum`.
    void writeModel(const std::string& name, int optimum) const {
        scratch_->write(
            name, "Minimize\n cost: x + y\nSubject To\n least: x + y >= " + std::to_string(optimum) + "\nEnd\n");
    }

    void writeAngles(const std::string& name, double step) const {
        std::string angles;
        for (int view = 0; view < 72; ++view) angles += std::to_string(view * step) + "\n";
        scratch_->write(name, angles);
    }

    void writeFrame(const std::string& name, std::size_t view, double scale) const {
        Array frame = Array::zeros({2, 96});
        for (std::size_t k = 0; k < frame.values.size(); ++k)
            frame.values[k] = scale * sinogram_.values[view * 96 + k % 96];
        scratch_->write(name, encodeTiff({frame}));
    }

    /// Sends Ctrl-C once the first run is done.
    Finished interrupted(const QString& arguments) const {
        QProcess process;
        startShell(process, *scratch_, "exec ipmscope-cli " + arguments);
        process.setReadChannel(QProcess::StandardError);
        for (QString said; !said.contains("[1/") && process.waitForReadyRead(120'000);)
            said += process.readAllStandardError();
        kill(static_cast<pid_t>(process.processId()), SIGINT);
        return waitFor(process);
    }

    std::optional<Scratch> scratch_;
    Array sinogram_ = Body().sinogram(halfTurn());

private slots:
    void init() {
        scratch_.emplace();
        scratch_->write("s.npy", encodeNpy(sinogram_));
        writeAngles("a.csv", 2.5);
        writeModel("model.lp", 3);
    }

    void noOutputReplacesAFileThatAJobReads() {
        Hdf5Writer(scratch_->path("frames.h5")).write("frames", sinogram_);
        Hdf5Writer(scratch_->path("master.h5")).link("sinogram", "/frames", "frames.h5");
        scratch_->write("list.txt",
                        "scan --sinogram master.h5 --angle-file a.csv\nscan --sinogram s.npy --angle-file a.csv\n");
        QCOMPARE(run("md5sum *.* > sums").status, 0);
        for (const QString arguments :
             {"bench scan --sinogram s.npy --setting 'a=--angle-file a.csv' --csv a.csv",
              "bench scan --angle-file a.csv --setting 'a=--sinogram s.npy --level 16' --save ./s.npy",
              "bench list.txt --level 16 --csv frames.h5",
              "tune list.txt --level 16 --rule payoff --save frames.h5",
              "sweep scan --angle-file a.csv --level 16 --vary sinogram=s.npy,master.h5 --csv frames.h5"}) {
            VERIFY_CONTAINS(cli(arguments).err, "will not write over");
        }
        QCOMPARE(run("md5sum --check sums").status, 0);
    }

    void aResultIsResumedOnlyWhileAllThatItReadIsUnchanged_data() {
        QTest::addColumn<QString>("problem");
        QTest::addColumn<QString>("change");
        const QString frames = "--sinogram frames --data log --angle-range 0:180";
        QTest::newRow("a setting's file") << "--sinogram s.npy --angle-file a.csv"
                                          << "cp b.csv a.csv";
        QTest::newRow("of the same size and time")
            << "--sinogram s.npy --angle-file a.csv"
            << "sed s/2.500000/2.400000/ a.csv > c; touch -r a.csv c; cp -p c a.csv";
        QTest::newRow("a frame") << frames << "cat other.tif > frames/p07.tif";
        QTest::newRow("one more frame") << frames << "cp other.tif frames/p72.tif";
        QTest::newRow("a linked file") << "--sinogram master.h5 --angle-range 0:180"
                                       << "cat halved.h5 > data.h5";
    }

    void aResultIsResumedOnlyWhileAllThatItReadIsUnchanged() {
        QFETCH(const QString, problem);
        QFETCH(const QString, change);
        writeAngles("b.csv", 2.25);
        QCOMPARE(run("mkdir frames").status, 0);
        for (std::size_t view = 0; view < 72; ++view)
            writeFrame(QStringLiteral("frames/p%1.tif").arg(view, 2, 10, QChar(u'0')).toStdString(), view, 1);
        writeFrame("other.tif", 7, 0.9);
        Hdf5Writer(scratch_->path("data.h5")).write("frames", sinogram_);
        Array halved = sinogram_;
        for (double& value : halved.values) value /= 2;
        Hdf5Writer(scratch_->path("halved.h5")).write("frames", halved);
        Hdf5Writer(scratch_->path("master.h5")).link("sinogram", "/frames", "data.h5");

        const QString bench = "bench scan --level 16 --jobs-dir kept --setting 'a=" + problem + "'";
        const QString sweep = "sweep scan --level 16 --jobs-dir kept --eps 0.1 " + problem;
        const auto objective = [](const Finished& done) {
            return done.out.section(u'\n', 1, 1).section(u',', 8, 8);
        };
        const QString before = objective(cli(bench));
        cli(sweep);
        for (const QString& command : {bench, sweep}) {
            const Finished again = cli(command);
            VERIFY_CONTAINS(again.err, "Resuming: 1 of 1");
            VERIFY_CONTAINS(again.out, ",optimal,");
        }
        QCOMPARE(run(change).status, 0);
        QCOMPARE_NE(objective(cli(bench)), before);
        QCOMPARE(cli(sweep).err.count("Resuming"), 0);
    }

    void aResultOfOtherOptionsOrAnotherBuildOrAPipeIsNotResumed() {
        const QString bench = "bench model.lp --jobs-dir kept";
        cli(bench);
        for (const char* more : {" --tol 1e-5", " --time-limit 99", " --repeats 2"})
            QCOMPARE(cli(bench + more).err.count("Resuming"), 0);
        VERIFY_CONTAINS(cli(bench).err, "Resuming");
        QCOMPARE(run("sed -i 's/build.: ./&older/' kept/*.origin.json").status, 0);
        QCOMPARE(cli(bench).err.count("Resuming"), 0);

        QCOMPARE(run("mkfifo pipe").status, 0);
        QVERIFY(Origin(std::vector{FileStamp(scratch_->path("model.lp"))}).isCurrent());
        QVERIFY(!Origin(std::vector{FileStamp(scratch_->path("pipe"))}).isCurrent());
    }

    void aRefusalLastsOnlyWhileItsFileIsAbsent() {
        const QString bench = "bench late.lp --jobs-dir kept";
        VERIFY_CONTAINS(cli(bench).out, "input_error");
        writeModel("late.lp", 1);
        VERIFY_CONTAINS(cli(bench).out, "optimal");
    }

    void runsOfTwoVersionsOfAModelAreNotCompared() {
        const QString print = "bench model.lp --setting a= --setting 'b=--rule fixtol' --print-jobs";
        QCOMPARE(cli(print + " > jobs && head -1 jobs | sh").status, 0);
        writeModel("model.lp", 4);
        VERIFY_CONTAINS(cli("bench --gather bench").err, "model.lp has changed since");
        const Finished mixed = run("tail -1 jobs | sh; ipmscope-cli bench --gather bench");
        QCOMPARE(mixed.status, 2);
        VERIFY_CONTAINS(mixed.err, "two versions of");

        QCOMPARE(cli(print).out, run("head -1 jobs").out);
        // A file that is only touched is the same version.
        const Finished whole = run("touch model.lp; head -1 jobs | sh 2> log; ipmscope-cli bench --gather bench");
        QCOMPARE(whole.out.count(",optimal,"), 2);
        QCOMPARE(whole.err.count("Notice"), 0);

        QCOMPARE(cli("sweep model.lp --eps 0.1,0.2 --print-jobs > jobs && head -1 jobs | sh").status, 0);
        QCOMPARE(run("sed -i s/Minimize/Maximize/ model.lp; tail -1 jobs | sh; ipmscope-cli sweep --gather sweep")
                     .status,
                 2);
    }

    void theFoldersOfTheLastReleaseAreGathered() {
        const QString folder = asText(os::posixWord(projectFile("tests/data/jobs-f79d478")));
        const Finished sweep = cli("sweep --gather " + folder + "/*.jobs.json");
        VERIFY_CONTAINS(sweep.out, "neighbourhood,0.01,5,,optimal,7,18,18,712.4999987098461,");
        VERIFY_CONTAINS(sweep.err, "missing: eps 0.1, itstart 5");
        const Finished bench = cli("bench --gather " + folder);
        VERIFY_CONTAINS(bench.out, "pde,a,optimal,1,8,101,110,0.0019706190000000003,0.004351173502436752,");
        VERIFY_CONTAINS(bench.err, "missing: pde, b");
        const QJsonObject volume = cli("solve --json --solution v.npy --gather " + folder).json();
        QCOMPARE(volume["outer_iterations"].toInt(), 22);
        QCOMPARE(volume["misfit"].toDouble(), 0.06762709519735836);
        const std::vector<double> values = parseNpy(readBytes(scratch_->path("v.npy"))).values;
        QCOMPARE(std::accumulate(&values.at(256), &values.at(512), 0.0), 1.694771613534929);

        // Its commands still make the rest.
        QCOMPARE(run("cp -r " + folder + " old && ipmscope-cli bench --job $(ls old/*.bench.json):2").status, 0);
        QCOMPARE(cli("bench --gather old").out.count(",optimal,"), 2);
    }

    void aShortageOfMemoryIsReportedAndNotKept() {
#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
        QSKIP("sanitizers need more address space than this leaves");
#endif
        scratch_->write("list.txt", "tomography --level 1024 --angles 20000\nmodel.lp\n");
        const QString bench = "ulimit -v 2000000; ipmscope-cli bench list.txt --jobs-dir kept --save b.h5";
        const Finished first = run(bench);
        VERIFY_CONTAINS(first.err, "could not be solved: level 1024 with 20000 angles needs about");
        VERIFY_CONTAINS(first.out, "of memory");
        QCOMPARE(loadStudy(scratch_->path("b.h5")).benches.at(0).cellsDone(), 1);
        VERIFY_CONTAINS(run(bench).err, "Resuming: 1 of 2");
    }

    void aSliceThatRanShortOfMemoryIsStillToBeMade() {
#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
        QSKIP("sanitizers need more address space than this leaves");
#endif
        const std::string stack = scratch_->write("stack.npy", encodeNpy(stackOf(sinogram_, {1, 0.5})));
        const Request request{
            "scan",
            {{"sinogram", stack}, {"angle-range", "0:180"}, {"level", 256}, {"max-outer", 1}, {"threads", 1}}};
        VolumeJobs jobs(request, ":", {});
        double pages = 0;
        std::ifstream("/proc/self/statm") >> pages;
        rlimit usual{};
        getrlimit(RLIMIT_AS, &usual);
        const rlimit tight{static_cast<rlim_t>(pages * getpagesize() + 4e6), usual.rlim_max};
        setrlimit(RLIMIT_AS, &tight);
        const Attempt starved = runJob(jobs, 0, {});
        setrlimit(RLIMIT_AS, &usual);
        VERIFY_CONTAINS(starved.result.summary.verdict.message, "memory");

        JobStore store = JobStore::open(scratch_->path("kept"));
        store.keep(jobs.fileOf(0), starved);
        store.resume(jobs);
        QCOMPARE(jobs.countDone(), 0);
        QCOMPARE(runJob(jobs, 0, {}).image.values.size(), 256 * 256);
    }

    void onlyWhatTheInputCausesIsAResult() {
        ScriptedJobs jobs;
        jobs.makers = {[] { throw std::bad_alloc(); },
                       [] { throw InputError({Fault::Kind::System}, "too many open files"); },
                       [] { throw InputError("not convex"); }, [] {}};
        QCOMPARE(errorOf([&] { finishJobs(jobs, {}, {}); }),
                 "0 could not be solved: there is not enough memory for this problem");
        QCOMPARE(jobs.countDone(), 2);
        QCOMPARE(jobs.results.at(2).summary.verdict.message, "not convex");
    }

    void theNextRunWaitsForWhatATimedOutOneLeftBehind() {
        const auto hasEnded = std::make_shared<std::atomic<bool>>(false);
        bool hadEnded = false;
        ScriptedJobs jobs;
        jobs.makers = {[&] {
                           const Deadline deadline(0.01, {});
                           const StopScope scope(deadline.token());
                           runAbandonably([hasEnded](const std::stop_token& stop) {
                               while (!stop.stop_requested()) std::this_thread::yield();
                               std::this_thread::sleep_for(std::chrono::milliseconds(300));
                               *hasEnded = true;
                               throw Cancelled();
                           });
                       },
                       [&] { hadEnded = *hasEnded; }};
        runJobs(jobs);
        QCOMPARE(jobs.results.at(0).status(), Status::TimeLimit);
        QVERIFY(hadEnded);
    }

    void anInterruptionLeavesAFinishedTableAndTheSameCommandGoesOn_data() {
        QTest::addColumn<QString>("command");
        QTest::newRow("sweep") << "sweep tomography --preset paper --vary level=16,96 --energies 1";
        QTest::newRow("bench")
            << "bench tomography --preset paper --setting 'a=--level 16' --setting 'b=--level 96' --energies 1";
    }

    void anInterruptionLeavesAFinishedTableAndTheSameCommandGoesOn() {
        QFETCH(QString, command);
        command += " --rule fixtol --csv t.csv --save t.h5";
        for (const char* name : {"t.csv", "t.h5"}) scratch_->write(name, "finished");
        const Finished stopped = interrupted(command);
        QCOMPARE(stopped.status, 1);
        VERIFY_CONTAINS(stopped.err, "t.csv is left as it was");
        QCOMPARE(contents("t.csv") + contents("t.h5"), "finishedfinished");
        VERIFY_CONTAINS(cli(command).err, "Resuming: 1 of 2");
        QCOMPARE(contents("t.csv").count(",optimal,"), 2);
        QCOMPARE(run("ls -d t.*").out, "t.csv\nt.h5\n");
    }

    void aSweepsJobsGiveItsRowsWhateverBefallsThem() {
        const QString sweep =
            "sweep pde --nc 3 --vary nc=3,9 --vary rule=energy,payoff --time-limit 1 --beta 1e-8 --preconditioner "
            "paper";
        const auto statuses = [](const QString& table) {
            return table.trimmed()
                .split(u'\n')
                .replaceInStrings(QRegularExpression("^(?:[^,]*,){4}([^,]*).*"), "\\1")
                .join(u' ');
        };
        const QString expected = "status input_error optimal input_error time_limit";
        QCOMPARE(statuses(cli(sweep + " --save s.h5").out), expected);
        QCOMPARE(loadStudy(scratch_->path("s.h5")).sweep()->timeLimit, 1.0);
        cli(sweep + " --print-jobs | sh");
        QCOMPARE(statuses(cli("sweep --gather sweep").out), expected);
        QCOMPARE(cli(sweep + " --print-jobs").out, "");
    }

    void aProblemOfSeveralLinesIsOneLineOfAJobForAnyShell() {
        const QString lp = "--lp 'min x + y \\ 100% #1\nst x + y >= 7\n'";
        const Finished printed = cli("sweep model --eps 0.1,0.2 --print-jobs " + lp);
        QCOMPARE(printed.out.count(u'\n'), 2);
        scratch_->write("jobs", printed.out.toStdString());
        QCOMPARE(run("sed -n 1p jobs | sh && sed -n 2p jobs | bash").status, 0);
        QCOMPARE(cli("sweep --gather sweep").out.count(",optimal,"), 2);
        QCOMPARE(cli("sweep model --eps 0.1,0.2 --print-jobs " + lp).out, "");
        VERIFY_CONTAINS(cli("bench model " + lp).out, "optimal");
    }

    void anyTextSurvivesAShellAndOurOwnReading() {
        Random random(5);
        const std::string_view letters = "a n\n\n\r\t'\"\\%$`#-(){}*;";
        std::string script = "printf '%s\\0'";
        std::string all;
        for (int trial = 0; trial < 300; ++trial) {
            std::string text;
            for (int k = 0; k < trial % 7; ++k)
                text += letters[static_cast<std::size_t>(random.uniform() * static_cast<double>(letters.size()))];
            const std::string word = os::posixWord(text);
            QCOMPARE(word.find_first_of("\n\r"), std::string::npos);
            QCOMPARE(shellWords(word + " x", true), (std::vector<std::string>{text, "x"}));
            script += " " + word;
            all += text + '\0';
        }
        scratch_->write("script", script);
        for (const QString program : {"sh", "bash"}) {
            QCOMPARE(run(program + " script > words").status, 0);
            QCOMPARE(readBytes(scratch_->path("words")), all);
        }
    }

    void aQuotedHashInAListIsNoComment() {
        writeModel("run #2.lp", 2);
        writeModel("bob's model.lp", 5);
        scratch_->write("list.txt",
                        "'run #2.lp' --tol 1e-7 # it's the second\nbob's model.lp\t# Bob's\n"
                        "scan --sinogram s.npy --level 16 --angle-file 'a #1.csv'\n");
        writeAngles("a #1.csv", 2.5);
        QCOMPARE(cli("bench list.txt").out.count(",optimal,"), 3);
    }

    void anOptimumIsHeldAgainstItsOwnFileOnly() {
        QCOMPARE(run("mkdir a b tables").status, 0);
        writeModel("a/model.lp", 1);
        writeModel("b/model.lp", 2);
        const auto errors = [&](const std::string& rows, const QString& problems = "a b") {
            scratch_->write("tables/optima.csv", "file,objective\n" + rows);
            const Finished done = cli("bench --optima tables/optima.csv " + problems);
            QStringList found;
            for (const QString& row : done.out.trimmed().split(u'\n').mid(1)) {
                const QString error = row.section(u',', 9, 9);
                found << (error.isEmpty() ? "none" : QString::number(error.toDouble(), 'f', 2));
            }
            return done.status == 0 ? found.join(u' ') : done.err;
        };
        QCOMPARE(errors("b/model.lp,2\n"), "none 0.00");
        QCOMPARE(errors("b/model.lp,2\n", "a"), "none");
        QCOMPARE(errors("../b/model.lp,2\n./a/model.lp,3\n"), "0.50 0.00");
        QCOMPARE(errors("C:\\models\\a\\model.lp,1\n/elsewhere/b/model.lp,2\n"), "0.00 0.00");
        QCOMPARE(errors("model.lp,3\n", "a model.lp"), "none 0.00");
        QCOMPARE(errors("model.lp,1\n", "a"), "0.00");
        VERIFY_CONTAINS(errors("model.lp,1\n"), "give its folder too");
        VERIFY_CONTAINS(errors("a/model.lp,1\na/model.lp,2\n"), "two optima");
    }
};

IPMSCOPE_SUITE(JobsTest)

}  // namespace ipmscope::test

#include "jobs_test.moc"
