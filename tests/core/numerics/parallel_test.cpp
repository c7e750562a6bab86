#include "core/linalg/parallel.hpp"

#include "tests/support/suite.hpp"

namespace ipmscope::test {

class ParallelTest : public QObject {
    Q_OBJECT

private slots:
    void cleanup() { setThreadCount(0); }

    void theCallerGetsTheExceptionOfTheLowestTask() {
        const auto failFromSeven = [](std::size_t task) {
            if (task >= 7) throw InputError(std::to_string(task));
        };
        for (const int threads : {0, 1, 2, 4}) {
            setThreadCount(threads);
            QCOMPARE(errorOf([&] { forTasks(16, failFromSeven); }), "7");
        }
    }

    void aShortageOfMemoryInAnotherThreadLeavesTheTeamUsable() {
        setThreadCount(2);
        const auto failLast = [](std::size_t task) {
            if (task == 15) throw std::bad_alloc();
        };
        QVERIFY_THROWS_EXCEPTION(std::bad_alloc, forTasks(16, failLast));
        std::vector<int> calls(16);
        forTasks(16, [&](std::size_t task) { ++calls[task]; });
        QCOMPARE(calls, std::vector<int>(16, 1));
    }
};

IPMSCOPE_SUITE(ParallelTest)

}  // namespace ipmscope::test

#include "parallel_test.moc"
