#include "core/study/runs/replay.hpp"

#include "core/study/runs/hindsight.hpp"
#include "core/study/runs/recorder.hpp"
#include "tests/support/files.hpp"
#include "tests/support/numerics.hpp"
#include "tests/support/suite.hpp"

namespace ipmscope::test {

class ReplayTest : public QObject {
    Q_OBJECT

    static constexpr Recording everything{Detail::Indicators, true, true};

    static Request polygon() {
        return {"model", {{"file", projectFile("resources/examples/polygon.mps")}, {"preconditioner", "diagonal"}}};
    }

private slots:
    void aReplayedSolveEqualsTheRecordedOneToTheLastDigit() {
        for (const Request& request :
             {Request{"tomography", {{"level", 16}, {"preset", "paper"}}},
              Request{"tomography", {{"level", 16}, {"eps", 5}}}, Request{"pde", {{"nc", 3}}},
              Request{"sensing", {{"sparco", 9}}}, polygon(), polygon().with({{"rule", "ipm-i"}}),
              requestFor(projectFile("resources/examples/overbooked.mps"))}) {
            Run run = runToEnd(request, everything);
            const Run carriedOn = runToEnd(request.with({{"past-stop", true}}), everything);
            // Some replays start from their own checkpoint, some from an earlier one, and the first from the
            // beginning.
            std::erase_if(run.checkpoints, [](const auto& entry) { return entry.first % 3 != 0; });
            for (std::size_t k = 0; k < run.solves.size(); k += 1 + run.solves.size() / 12) {
                const Replay again = replay({run, run.solves[k].context.id});
                QVERIFY(again.repeatsRecord);
                QVERIFY(again.records == carriedOn.solves[k].records);
            }
        }
    }

    void aReplayThatDiffersSaysSo() {
        Run run = runToEnd(polygon(), everything);
        double& residual = *run.solves[1].records[0][Quantity::Residual];
        residual = std::nextafter(residual, 2.0);
        QVERIFY(replay({run, run.solves[1].context.id}).repeatsRecord);
        residual += 1e-3;
        QVERIFY(!replay({run, run.solves[1].context.id}).repeatsRecord);

        QVERIFY(!replayFrame({run, {3, 0}}).empty());
        run.outers[2].objective *= 1.001;
        QVERIFY_THROWS_EXCEPTION(InputError, replayFrame({run, {3, 0}}));
    }

    void pastTheStopTheResidualFallsAndTheRestLiesFlat() {
        const Run run = runToEnd({"tomography", {{"level", 32}, {"preset", "paper"}}}, everything);
        const SolveTrace& solve = *run.find(typicalSolve(run).value());
        const Replay again = replay({run, solve.context.id});
        const InnerRecord& stop = solve.records.back();
        const InnerRecord& end = again.records.back();
        QVERIFY(end.pastStop && !stop.pastStop);
        VERIFY_AT_MOST(*end[Quantity::Residual], std::min(1e-6, *stop[Quantity::Residual] / 100));
        VERIFY_AT_MOST(relativeDifference(*stop[Quantity::Mu], *end[Quantity::Mu]), 0.05);
        const std::string reason = explainStop(run.settings(), solve, again.records);
        VERIFY_CONTAINS(reason, std::to_string(end.inner - stop.inner) + " more iterations");
        const Quantity slowest = lastToSettle(run.settings(), solve).value();
        QVERIFY(*solve.records[solve.records.size() - 2][slowest] >= 0.01);
        VERIFY_CONTAINS(reason, "last to settle was " + symbolOf(indicatorOf(slowest).of));
    }

    void theImageAtTheLastSolvesStopIsTheNextFrame() {
        const Run run = runToEnd({"tomography", {{"level", 16}}}, everything);
        ReplayQuery query(run, {4, 0});
        query.inspect = run.find(query.id)->iterations();
        const Replay again = replay(query);
        QVERIFY(again.inspectedFields.at(1) == run.frames.at(4)->at(1));
        QVERIFY(replayFrame(query) == *run.frames.at(3));

        const Culprit& culprit = again.culprits.at(0);
        const auto map = std::ranges::find_if(again.inspectedFields, [&](const Field& field) {
            return field.layer == layers::primalRatio && field.channel == culprit.channel;
        });
        QCOMPARE(map->values.at(culprit.index),
                 static_cast<float>(*run.find(query.id)->records.back()[Quantity::Mx]));
    }

    void innerIterationsApproachTheExactStep() {
        const Run run = runToEnd(polygon().with({{"inner-tol", 1e-10}}), everything);
        const Replay again = replay({run, {2, 0}});
        VERIFY_AT_MOST(relativeError(again.trialPoints.back(), again.exactPoint.value()), 1e-8);
        QVERIFY(relativeError(again.trialPoints.front(), *again.exactPoint) > 1e-2);
    }

    void thePapersStartIsOnTheCentralPath() {
        const Run run =
            runToEnd({"tomography", {{"level", 16}, {"preset", "paper"}, {"max-outer", 1}}}, everything);
        const Replay again = replay({run, {1, 0}});
        QCOMPARE(again.centrality.size(), run.solves.size() + 1);
        QCOMPARE(again.centrality.front().shares[30], 1.0);
        QVERIFY(again.centrality[1].least < 0.9);
    }

    void aReplayMayEndWithItsSolve() {
        const Run run = runToEnd({"tomography", {{"level", 16}, {"preset", "paper"}}}, everything);
        for (const SolveId id : {SolveId{6, 0}, SolveId{6, 1}}) {
            ReplayQuery query(run, id);
            const Replay whole = replay(query);
            query.endsWithSolve = true;
            const Replay brief = replay(query);
            QVERIFY(brief.repeatsRecord && brief.records.back().pastStop && brief.records == whole.records);
            VERIFY_AT_MOST(brief.centrality.size() + 1, whole.centrality.size());
        }
    }

    void framesAreThinnedToTheirBudget() {
        Run run;
        const auto frame = std::make_shared<std::vector<Field>>(1, Field("", "", 1, Vector(1'000'000)));
        for (int outer = 0; outer <= 101; ++outer) {
            OuterEvent event{{}, {}, frame};
            event.record.outer = outer;
            run.apply(event);
        }
        QVERIFY(run.frames.size() >= 5 && run.frames.size() <= 11);
        QVERIFY(run.frames.contains(0) && run.frames.contains(101));
    }
};

IPMSCOPE_SUITE(ReplayTest)

}  // namespace ipmscope::test

#include "replay_test.moc"
