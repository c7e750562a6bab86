#include "core/ipm/inner/indicators.hpp"

#include <hwy/targets.h>

#include "core/ipm/solver.hpp"
#include "core/linalg/composite.hpp"
#include "core/study/runs/recorder.hpp"
#include "tests/support/files.hpp"
#include "tests/support/numerics.hpp"
#include "tests/support/suite.hpp"

namespace ipmscope::test {

/// At each inner iteration, takes the step for real and measures the new point with fresh products.
class FromScratch final : public Observer {
public:
    explicit FromScratch(bool commonStep) : commonStep_(commonStep) {}

    Detail detail(SolveId /*id*/) const override { return Detail::Indicators; }
    void solveStarted(const SolveContext& context) override { isCorrector_ = context.id.solve > 0; }

    void innerIteration(const InnerRecord& record, const Trial& trial) override {
        const auto& [program, pairs, point, residuals, direction] = trial;
        Vector dt(pairs.size());
        Vector ds(pairs.size());
        std::array<double, 2> alpha{1, 1};
        std::array<double, 2> M{};
        for (std::size_t k = 0; k < pairs.size(); ++k) {
            dt[k] = pairs.sign[k] * direction.parts().dx[pairs.variable[k]] + residuals.rB[k];
            ds[k] = (direction.rMu[k] - point.s[k] * dt[k]) / point.t[k];
            if (dt[k] < 0) alpha[0] = std::min(alpha[0], -point.t[k] / dt[k]);
            if (ds[k] < 0) alpha[1] = std::min(alpha[1], -point.s[k] / ds[k]);
            M = {std::max(M[0], std::abs(dt[k] / point.t[k])), std::max(M[1], std::abs(ds[k] / point.s[k]))};
        }
        if (commonStep_) alpha.fill(std::min(alpha[0], alpha[1]));
        scale(0.995, alpha);
        Point next = point;
        addScaled(alpha[0], direction.parts().dx, next.x);
        addScaled(alpha[0], dt, next.t);
        addScaled(alpha[1], direction.parts().dy, next.y);
        addScaled(alpha[1], ds, next.s);
        Residuals fresh;
        fresh.compute(program, pairs, next);

        compare(record[Quantity::AlphaX], alpha[0]);
        compare(record[Quantity::AlphaS], alpha[1]);
        compare(record[Quantity::Mx], M[0]);
        compare(record[Quantity::Ms], M[1]);
        compare(record[Quantity::Mu], next.mu());
        // A norm from scratch is only as good as the rounding of the terms that cancel in it.
        compare(record[Quantity::DualInf], fresh.dualNorm,
                1e-5 * (norm(program.c) + norm(fresh.Qx) + norm(fresh.ATy)));
        QCOMPARE(record[Quantity::PrimalInf].has_value(), program.equalities() > 0);
        if (program.equalities() > 0)
            compare(record[Quantity::PrimalInf], fresh.primalNorm, 1e-5 * (norm(program.b) + norm(next.x)));
        ++(isCorrector_ ? correctorIterations : predictorIterations);
    }

    double worst = 0;
    int predictorIterations = 0;
    int correctorIterations = 0;

private:
    void compare(std::optional<double> recurred, double fresh, double floor = 0) {
        worst = std::max(worst, std::abs(recurred.value_or(infinity) - fresh) / (fresh + floor));
    }

    bool commonStep_;
    bool isCorrector_ = false;
};

/// The same problem, with each application of Q, A and Aᵀ counted.
class CountingProblem final : public Problem {
public:
    explicit CountingProblem(const Problem& inner) : inner_(inner), program_(inner.program()) {
        for (const auto& [matrix, count] : {std::pair(&program_.Q, &withQ), std::pair(&program_.A, &withA)}) {
            if (!*matrix) continue;
            const auto counted = [own = *matrix, tally = count](auto product) {
                return [=](ConstSpan in, Span out) {
                    ++*tally;
                    (own.get()->*product)(in, out);
                };
            };
            *matrix = makeOperator((*matrix)->rows(), (*matrix)->columns(), counted(&LinearOperator::apply),
                                   counted(&LinearOperator::applyAdjoint));
        }
    }

    const QuadraticProgram& program() const override { return program_; }
    std::unique_ptr<Preconditioner> preconditioner(const SolverSettings& settings) const override {
        return inner_.preconditioner(settings);
    }
    Start start(const BoundPairs& pairs, const SolverSettings& settings) const override {
        return {inner_.start(pairs, settings).point};
    }

    long long withQ = 0;
    long long withA = 0;

private:
    const Problem& inner_;
    QuadraticProgram program_;
};

class IndicatorsTest : public QObject {
    Q_OBJECT

    static std::vector<Request> oneOfEachSystem() {
        const auto example = [](const char* name, const char* method) {
            return Request{"model",
                           {{"file", projectFile("resources/examples/") + name},
                            {"method", method},
                            {"preconditioner", "diagonal"},
                            {"preset", "paper"}}};
        };
        return {{"tomography", {{"level", 17}, {"preset", "paper"}}},
                {"tomography", {{"level", 16}, {"preset", "paper"}, {"method", "minres"}}},
                {"pde", {{"nc", 3}, {"preset", "paper"}}},
                example("polygon.mps", "cg"),
                example("polygon.mps", "minres"),
                example("nearest.qps", "cg"),
                example("nearest.qps", "minres")};
    }

    static void checkFromScratch(const Request& request) {
        const Prepared prepared = prepare(request);
        SolverSettings adjusted = prepared.settings;
        prepared.instance().adjust(adjusted);
        FromScratch scratch(adjusted.commonStep);
        QCOMPARE(solve(prepared.instance(), prepared.settings, {.observer = &scratch}).summary.verdict.status,
                 Status::Optimal);
        QVERIFY(scratch.predictorIterations > 10 && scratch.correctorIterations > 10);
        VERIFY_AT_MOST(scratch.worst, 1e-7);
    }

    static std::vector<InnerRecord> historyOf(std::initializer_list<double> mus) {
        std::vector<InnerRecord> history;
        for (const double mu : mus) {
            history.emplace_back()[Quantity::Mu] = mu;
            addVariations(history, 5);
        }
        return history;
    }

private slots:
    void cleanup() { hwy::SetSupportedTargetsForTest(0); }

    void recurredIndicatorsEqualThoseFromScratch() {
        for (const Request& request : oneOfEachSystem()) checkFromScratch(request);
    }

    void soTheyDoInEveryInstructionSet() {
        for (const auto target : hwy::SupportedAndGeneratedTargets()) {
            hwy::SetSupportedTargetsForTest(target);
            // x ≥ 0 has kernels of its own.
            checkFromScratch(oneOfEachSystem().front());
            checkFromScratch(oneOfEachSystem()[2]);
        }
    }

    void indicatorsCostNoProduct() {
        for (const Request& request : oneOfEachSystem()) {
            const Prepared prepared = prepare(request.with({{"rule", "fixtol"}}));
            const CountingProblem without(prepared.instance());
            const Result result = solve(without, prepared.settings);

            struct Recording final : Observer {
                Detail detail(SolveId /*id*/) const override { return Detail::Indicators; }
            } recording;
            const CountingProblem with(prepared.instance());
            solve(with, prepared.settings, {.observer = &recording});
            QVERIFY(without.withQ + without.withA > result.summary.last.innerIterations);
            QCOMPARE(with.withQ, without.withQ);
            QCOMPARE(with.withA, without.withA);
        }
    }

    void theRuleMakesOneProductAnIterationAndOneAPoint() {
        const Prepared prepared = prepare(oneOfEachSystem().front());
        const CountingProblem counted(prepared.instance());
        const OuterRecord last = solve(counted, prepared.settings).summary.last;
        QCOMPARE(counted.withQ, last.innerIterations + last.outer + 1);
        QCOMPARE(last.operatorProducts, counted.withQ);
    }

    void recordingChangesNoResult() {
        for (const Request& request : oneOfEachSystem()) {
            for (const char* rule : {"indicators", "neighbourhood", "vartol"}) {
                const Request ruled = request.with({{"rule", rule}, {"itstart", 9}});
                const Run bare = runToEnd(ruled);
                const Run recorded = runToEnd(ruled, {Detail::PastStop, true, true});
                QVERIFY(*bare.solution == *recorded.solution);
                QCOMPARE(bare.summary->last.innerIterations, recorded.summary->last.innerIterations);
                QCOMPARE(bare.summary->last.operatorProducts, recorded.summary->last.operatorProducts);
            }
        }
    }

    void varIsTheMeanOfTheLastFiveChanges() {
        const auto history = historyOf({9, 1, 2, 1, 1, 3, 3});
        QVERIFY(!history[4][Quantity::VarMu]);
        QCOMPARE(history[5][Quantity::VarMu].value(), (8.0 / 9 + 1 + 0.5 + 0 + 2) / 5);
        QCOMPARE(history[6][Quantity::VarMu].value(), (1 + 0.5 + 0 + 2 + 0) / 5);
        QVERIFY(!history[6][Quantity::VarP]);
    }

    void aChangeFromZeroIsNotSettledUnlessItIsToZero() {
        QCOMPARE(historyOf({0, 0, 0, 0, 0, 0}).back()[Quantity::VarMu].value(), 0.0);
        QCOMPARE(historyOf({0, 1e-300, 1e-300, 1e-300, 1e-300, 1e-300}).back()[Quantity::VarMu].value(), infinity);
    }
};

IPMSCOPE_SUITE(IndicatorsTest)

}  // namespace ipmscope::test

#include "indicators_test.moc"
