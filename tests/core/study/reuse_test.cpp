#include <thread>

#include "core/study/runs/recorder.hpp"
#include "tests/support/files.hpp"
#include "tests/support/suite.hpp"

namespace ipmscope::test {

/// A problem is built once, and that must change no run.
class ReuseTest : public QObject {
    Q_OBJECT

    static std::vector<Request> oneOfEachFamily() {
        return {{"tomography", {{"level", 24}}},
                {"sensing", {{"sparco", 9}}},
                {"pde", {{"nc", 3}}},
                requestFor(projectFile("resources/examples/bakery.mps"))};
    }

    static Run recorded(const Request& request) { return runToEnd(request, {Detail::Indicators, true}); }

private slots:
    void theSolversOptionsAndAReplayBuildNothing() {
        for (const Request& request : oneOfEachFamily()) {
            const Prepared first = prepare(request);
            QCOMPARE(prepare(request.with({{"eps", 0.3}, {"preset", "paper"}, {"rule", "ipm-i"}})).problem,
                     first.problem);
            QCOMPARE(prepare({request.family, first.setup.inForce}, first.setup.data).problem, first.problem);
        }
        const Request small = oneOfEachFamily().front();
        const Run run = recorded(small);
        QCOMPARE(recorded(small.with({{"preconditioner", "paper"}})).references, run.references);
    }

    void anotherProblemIsBuiltAfreshAndTheOldOneLetGo() {
        const Request small = oneOfEachFamily().front();
        const std::weak_ptr first = prepare(small).problem;
        QVERIFY(!first.expired());
        const Prepared other = prepare(small.with({{"seed", 2}}));
        QVERIFY(first.expired());
        QVERIFY(prepare(small).instance().program().c != other.instance().program().c);
    }

    void runsThatShareAProblemAtOnceEqualThoseMadeAlone() {
        for (const Request& request : oneOfEachFamily()) {
            const std::array requests{request, request.with({{"preset", "paper"}, {"eps", 0.1}})};
            std::array<Run, 2> alone;
            for (std::size_t k = 0; k < 2; ++k) {
                prepare({"pde", {{"nc", 4}}});
                alone.at(k) = recorded(requests.at(k));
            }
            std::array<Run, 2> together;
            {
                const std::jthread beside([&] { together[0] = recorded(requests[0]); });
                together[1] = recorded(requests[1]);
            }
            for (std::size_t k = 0; k < 2; ++k) {
                QVERIFY(together.at(k).solves == alone.at(k).solves);
                QVERIFY(together.at(k).setup.inForce == alone.at(k).setup.inForce);
                QVERIFY(*together.at(k).frames.at(2) == *alone.at(k).frames.at(2));
            }
        }
    }
};

IPMSCOPE_SUITE(ReuseTest)

}  // namespace ipmscope::test

#include "reuse_test.moc"
