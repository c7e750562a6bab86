#include "core/problems/trace/trace_table.hpp"
#include "core/study/reports/reports.hpp"
#include "core/study/runs/recorder.hpp"
#include "core/study/runs/trace_run.hpp"
#include "core/study/storage/study_file.hpp"
#include "tests/support/shell.hpp"
#include "tests/support/suite.hpp"

namespace ipmscope::test {

class TraceTest : public QObject {
    Q_OBJECT

    /// μ changes by 50%, 20%, 5% and 0% in the first solve, and by 50% and 50% in the second.
    static constexpr std::string_view small =
        "outer,inner,mu\n1,1,8\n1,2,4\n1,3,3.2\n1,4,3.04\n1,5,3.04\n2,1,2\n2,2,1\n2,3,0.5\n";

    Finished replay(std::string_view trace, const QString& options) const {
        scratch_.write("trace.csv", trace);
        return shell(scratch_, "ipmscope-cli replay trace.csv --json " + options);
    }

    Scratch scratch_;

private slots:
    void theStopsAreWhereTheRuleSays() {
        const QJsonObject json =
            replay(small, "--indicators mu --window 1 --itstart 1 --eps 0.1 --csv stops.csv").json();
        QVERIFY(json["solves"] == 2 && json["recorded_iterations"] == 8 && json["inner_iterations"] == 7);
        VERIFY_CONTAINS(json["message"].toString(), "estimate");
        VERIFY_CONTAINS(readBytes(scratch_.path("stops.csv")), "\n1,0,5,4,indicators,\n2,0,3,3,end_of_trace,\n");
    }

    void ourOwnTraceStopsWhereItsRunDid() {
        for (const char* rule : {"indicators", "neighbourhood", "payoff", "vartol"}) {
            const Run run = runToEnd({"pde", {{"nc", 3}, {"rule", rule}}}, {Detail::PastStop});
            const Request request = requestFor(scratch_.write("own.csv", traceCsv(run)));
            const Run replayed = runToEnd(request.with({{"rule", rule}, {"tol0", 1e-2}}));
            QVERIFY2(std::ranges::equal(run.solves, replayed.solves, {}, &SolveTrace::iterations,
                                        &SolveTrace::iterations),
                     rule);
            QVERIFY(recordedIterations(replayed) > replayed.innerIterations());
        }
    }

    void aTraceAsPeopleSaveItReadsTheSame() {
        const auto numbers = [](std::string_view text) { return parseTrace(text).arrays; };
        const auto clean = numbers("outer,solve,inner,m_x\n1,0,1,0.5\n1,0,2,2\n1,1,1,3\n2,0,1,4\n");
        for (const char* text : {"M_x;Inner;OUTER\n0,5;1;1\n2;2;1\n3;1;1\n4;1;2\n",
                                 "My solver, outer and inner iterations of run 7\n\n# outer inner Mx\n1.0e0 1 "
                                 "5e-1\n1 2 2\n1 1 3\n2 1 4",
                                 "\"\",\"outer\",\"inner\",\"m x\",note\n\"1\",1,0,.5,a\n\"2\",1,1,2,\"b, "
                                 "c\"\n,,,\n\"3\",1,0,3\n\"4\",2,0,4\n",
                                 "outer\tsolve\tinner\tm_x\n2\t0\t1\t4\n1\t1\t1\t3\nouter\tsolve\tinner\tm_"
                                 "x\n1\t0\t2\t2\n1\t0\t1\t.5\n"})
            QVERIFY2(numbers(text) == clean, text);
        QVERIFY(numbers("outer,inner,residual\n1,0,1\n1,1,.5\n") == numbers("outer,inner,residual\n1,1,.5\n"));
    }

    void whatWouldBeMisreadIsRefused() {
        for (const auto& [text, cause] : {std::pair("inner,mu\n1,1\n", "'outer' and 'inner'"),
                                          {"outer,inner,mu\n", "no rows"},
                                          {"outer,inner,mu\n1,1,1\n1,3,1\n", "line 3"},
                                          {"outer,inner,mu\n1,1,1\n2,2,1\n", "counted afresh"},
                                          {"outer,inner,mu\n1,1,0,5\n", "4 cells"},
                                          {"outer,inner,mu,Mu\n", "two columns"},
                                          {"outer,inner,mu\n1,1,-1\n", "negative"},
                                          {"outer inner mu m_x\n1 1 2\n", "3 cells"},
                                          {"outer,inner,mu\n1,1.5,1\n", "whole number"}})
            VERIFY_CONTAINS(errorOf([trace = text] { parseTrace(trace); }), cause);
    }

    void aMissingColumnIsNamed() {
        for (const auto& [options, column] : {std::pair("", "dual_inf"),
                                              {"--indicators mu,ms", "m_s"},
                                              {"--rule fixtol", "residual"},
                                              {"--rule energy", "energy"},
                                              {"--rule payoff", "dual_inf"},
                                              {"--stop-when 'var(alpha_x) < 1'", "alpha_x"}}) {
            const Finished refused = replay(small, options);
            QCOMPARE(refused.status, 2);
            VERIFY_CONTAINS(refused.err, column);
        }
        VERIFY_CONTAINS(replay("outer,inner,m_x\n1,1,1\n", "").err, "no primal_inf or dual_inf or m_s");
        VERIFY_CONTAINS(shell(scratch_, "ipmscope-cli sweep trace.csv --eps 1,2").err, "only be replayed");
    }

    void aRowThatIsHalfWrittenIsLeftOut() {
        const Finished run = replay(std::string(small) + "2,4,1e", "--stop-when false");
        QVERIFY(run.json()["recorded_iterations"] == 8);
        VERIFY_CONTAINS(run.err, "not whole");
    }

    void aStudyKeepsATraceWithoutItsFile() {
        const std::string file = scratch_.write("gone.csv", small);
        const Run run = runToEnd(requestFor(file).with({{"stop-when", "var(mu, 1) < a"}}));
        saveStudy({{{run}}}, scratch_.path("trace.h5"));
        QVERIFY(QFile::remove(asText(file)));
        const Run kept = loadStudy(scratch_.path("trace.h5")).runs.at(0).run;
        QCOMPARE(kept.innerIterations(), 7);
        QCOMPARE(runToEnd(kept.setup.request.with({{"a", 0.3}}), {}, kept.setup.data).innerIterations(), 6);
    }
};

IPMSCOPE_SUITE(TraceTest)

}  // namespace ipmscope::test

#include "trace_test.moc"
