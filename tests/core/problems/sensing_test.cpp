#include "core/io/npy.hpp"
#include "core/problems/sensing/sparco.hpp"
#include "core/study/runs/recorder.hpp"
#include "tests/support/files.hpp"
#include "tests/support/numerics.hpp"
#include "tests/support/suite.hpp"

namespace ipmscope::test {

class SensingTest : public QObject {
    Q_OBJECT

    /// From x alone, with fresh products.
    static double trueGap(const SensingData& data, const Vector& x, double tau) {
        Vector r = data.measurement->times(data.basis->times(x));
        combine(1, data.b, -1, r);
        double primal = dot(r, r) / 2;
        for (const double entry : x) primal += tau * std::abs(entry);
        scale(std::min(1.0, tau / maxAbs(data.basis->adjointTimes(data.measurement->adjointTimes(r)))), r);
        return (primal - dot(data.b, r) + dot(r, r) / 2) / primal;
    }

private slots:
    void everySparcoProblemReachesATrueGapOfAMillionth() {
        const std::map<int, std::pair<std::size_t, std::size_t>> sizes{
            {6, {600, 2048}},      {9, {128, 128}},       {10, {1024, 1024}},      {11, {256, 1024}},
            {401, {29166, 57344}}, {402, {29166, 86016}}, {403, {196608, 196608}}, {601, {3200, 4096}},
            {602, {3200, 4096}},   {603, {1024, 4096}},   {701, {65536, 65536}},   {702, {16384, 16384}},
            {903, {1024, 1024}}};
        QCOMPARE(sparcoProblems().size(), sizes.size());
        for (const SparcoProblem& problem : sparcoProblems()) {
            Random random(1);
            const SensingData data = problem.make(random);
            QCOMPARE(std::pair(data.measurement->rows(), data.basis->columns()), sizes.at(problem.number));
            VERIFY_AT_MOST(adjointMismatch(*data.measurement), 1e-13);
            VERIFY_AT_MOST(adjointMismatch(*data.basis), 1e-13);

            const Run run = runToEnd({"sensing", {{"sparco", problem.number}, {"threads", 1}}});
            QVERIFY2(run.isOptimal(), run.setup.description.title.c_str());
            VERIFY_AT_MOST(trueGap(data, run.solution->values, run.setup.inForce.real("tau")), 1.001e-6);
            QCOMPARE(run.setup.description.title.find("stand-in") != std::string::npos, problem.standIn);
        }
    }

    void spikesAreRecovered() {
        VERIFY_AT_MOST(runToEnd({"sensing", {{"sparco", 11}}}).quality.back().at(0).value, 0.02);
    }

    void anOwnIdentityMatrixGivesSoftThresholding() {
        const Scratch scratch;
        const std::string rhs = scratch.write("b.txt", "3\n-0.5\n-2\n");
        for (const std::string& matrix :
             {scratch.write("a.csv", "1,0,0\n0,1,0\n0,0,1\n"),
              scratch.write("a.mtx", "%%MatrixMarket matrix coordinate pattern general\n3 3 3\n1 1\n2 2\n3 3\n")}) {
            const Run run = runToEnd({"sensing", {{"matrix", matrix}, {"rhs", rhs}, {"tau", 1.0}}});
            VERIFY_AT_MOST(relativeError(run.solution->values, Vector{2, 0, -1}), 1e-5);
            VERIFY_AT_MOST(relativeDifference(run.summary->last.objective, 3 + (1 + 0.25 + 1) / 2), 1e-6);
        }
    }

    void aMatrixAndDataThatDoNotFitAreRefused() {
        const Scratch scratch;
        const Request request{"sensing", {{"matrix", scratch.write("a.npy", encodeNpy(Array::zeros({2, 5})))}}};
        VERIFY_CONTAINS(errorOf([&] { prepare(request); }), "--rhs is needed");
        VERIFY_CONTAINS(errorOf([&] {
                            prepare(request.with({{"rhs", scratch.write("b.txt", "1 2 3\n")}}));
                        }),
                        "--rhs has 3 numbers, but --matrix is 2 × 5");
    }
};

IPMSCOPE_SUITE(SensingTest)

}  // namespace ipmscope::test

#include "sensing_test.moc"
