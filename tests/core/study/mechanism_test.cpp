#include "core/study/reports/reports.hpp"
#include "core/study/runs/mechanism/spectrum.hpp"
#include "core/study/runs/recorder.hpp"
#include "core/study/runs/replay.hpp"
#include "core/support/text.hpp"
#include "tests/support/files.hpp"
#include "tests/support/suite.hpp"

namespace ipmscope::test {

class MechanismTest : public QObject {
    Q_OBJECT

    static Request example(const char* name, const Options& options = {}) {
        return requestFor(projectFile(std::string("resources/examples/") + name)).with(options);
    }

    static std::vector<Request> oneOfEachKind() {
        return {{"tomography", {{"level", 16}, {"preset", "paper"}, {"energies", 1}}},
                {"tomography", {{"level", 16}, {"penalty", "tv"}, {"energies", 1}}},
                {"pde", {{"nc", 3}}},
                {"sensing", {{"sparco", 903}}},
                example("field.lp", {{"preconditioner", "diagonal"}}),
                example("nearest.qps")};
    }

    static Replay withParts(const Run& run, SolveId id) {
        ReplayQuery query(run, id);
        query.wantsParts = true;
        return replay(query);
    }

    static double worstRow(const std::vector<Vector>& matrix, ConstSpan x, const Vector& rhs) {
        double worst = 0;
        for (std::size_t i = 0; i < matrix.size(); ++i)
            worst = std::max(worst, std::abs(dot(matrix[i], x) - rhs[i]));
        return worst / maxAbs(rhs);
    }

private slots:
    void thePartsAddUpToTheRecordedInfeasibilities() {
        for (const Request& request : oneOfEachKind()) {
            const Run run = runToEnd(request, {Detail::Indicators});
            for (const SolveTrace& solve : std::span(run.solves).first(4)) {
                const Replay again = withParts(run, solve.context.id);
                QCOMPARE(again.parts.size(), again.records.size());
                for (std::size_t k = 0; k < again.parts.size(); ++k) {
                    const auto& [primal, dual] = again.parts[k];
                    VERIFY_AT_MOST(std::abs(dual.sum - *again.records[k][Quantity::DualInf]),
                                   1e-9 * (dual.sum + solve.context.dual.scale));
                    VERIFY_AT_MOST(
                        dual.sum,
                        (1 + 1e-9) * (dual.old + dual.error + dual.unequalSteps + dual.regularisation) + 1e-15);
                    QCOMPARE(primal.has_value(), run.setup.hasEqualities);
                    if (primal)
                        VERIFY_AT_MOST(std::abs(primal->sum - *again.records[k][Quantity::PrimalInf]),
                                       1e-9 * (1 + primal->sum));
                }
            }
        }
    }

    void theErrorsPartIsCgsOwnResidual() {
        const Replay again = withParts(runToEnd(oneOfEachKind().front()), {3, 0});
        QVERIFY(again.parts.size() > 10);
        for (std::size_t k = 0; k < again.parts.size(); ++k) {
            const double expected =
                *again.records[k][Quantity::AlphaX] * *again.records[k][Quantity::Residual] * again.system->normOfH;
            VERIFY_AT_MOST(std::abs(again.parts[k].dual.error / expected - 1), 1e-6);
        }
    }

    void onTheNormalEquationsOnlyThePrimalCarriesTheError() {
        const Request request = example("field.lp", {{"preconditioner", "diagonal"}});
        const InfeasibilityParts byCg = withParts(runToEnd(request), {1, 0}).parts.at(0);
        QVERIFY(byCg.primal->error > 0.01 && byCg.dual.error < 1e-13);
        QVERIFY(withParts(runToEnd(request.with({{"method", "minres"}})), {1, 0}).parts.at(0).dual.error > 0.01);
    }

    void aSmallSystemIsWrittenOutInItsAuthorsNumbers() {
        const Run run =
            runToEnd(example("bakery.mps", {{"rule", "fixtol"}, {"inner-tol", 1e-13}, {"preset", "paper"}}));
        for (const SolveId id : {SolveId{2, 0}, SolveId{2, 1}}) {
            const NewtonPicture system = replay({run, id}).system.value();
            QVERIFY(system.form == NewtonForm::NormalEquations && system.variables == 7 && system.unknowns == 3);
            const NewtonPicture::Numbers& numbers = system.numbers.value();
            QCOMPARE(join(numbers.names, " "), "loaves rolls cakes pies [flour] [oven] [butter] flour oven butter");
            const Vector oven{2, 0.5, 5, 4, 0, -1, 0};
            for (std::size_t j = 0; j < oven.size(); ++j)
                VERIFY_AT_MOST(std::abs(numbers.augmented[8][j] - oven[j]), 1e-12);
            VERIFY_AT_MOST(worstRow(numbers.augmented, numbers.solution, numbers.rightHandSide), 1e-7);
            VERIFY_AT_MOST(
                worstRow(numbers.normal, ConstSpan(numbers.solution).last(3), numbers.normalRightHandSide), 1e-7);
        }
    }

    void thetaSpreadsAsMuFalls() {
        const Run run = runToEnd(oneOfEachKind().front(), {.checkpoints = true});
        const Point& point = run.checkpoints.at(5)->point;
        Vector theta(point.x.size());
        std::ranges::transform(point.x, point.s, theta.begin(), std::divides());
        QCOMPARE(run.outers[5].thetaMin.value(), std::ranges::min(theta));
        QCOMPARE(run.outers[5].thetaMax.value(), std::ranges::max(theta));
        QVERIFY(*run.outers.back().thetaMax / *run.outers.back().thetaMin > 1e10);
    }

    void everyFamilyRunsWithoutAPreconditioner() {
        for (const Request& request : oneOfEachKind()) {
            const Options early{
                {"rule", "fixtol"}, {"max-outer", 3}, {"correctors", 0}, {"inner-tol", 1e-10}, {"max-inner", 5000}};
            const Run with = runToEnd(request.with(early), {Detail::Indicators});
            const Run without =
                runToEnd(request.with(early).with({{"preconditioner", "none"}}), {Detail::Indicators});
            VERIFY_AT_MOST(std::abs(without.outers.back().mu / with.outers.back().mu - 1), 1e-3);
            QVERIFY(without.solves.back().records.front().ritzMax != with.solves.back().records.front().ritzMax);
        }
    }

    void theTraceHasRitzValuesAtNoExtraProduct() {
        const Request request{"pde", {{"nc", 3}}};
        const Run run = runToEnd(request, {Detail::Indicators});
        QCOMPARE(run.summary->last.operatorProducts, runToEnd(request).summary->last.operatorProducts);
        const std::string csv = traceCsv(run);
        const std::vector<std::string_view> lines = split(trim(csv), '\n');
        const std::vector<std::string_view> headings = split(lines.front(), ',');
        const auto column = static_cast<std::size_t>(std::ranges::find(headings, "ritz_max") - headings.begin());
        QCOMPARE(parseNumber(split(lines.back(), ',').at(column)), run.solves.back().records.back().ritzMax);
        const Spectrum spectrum = spectrumOf(run.solves.front().records);
        QVERIFY(spectrum.negative->least < spectrum.negative->most && spectrum.negative->most < 0);
        QVERIFY(spectrum.positive->least > 0 && spectrum.positive->least < spectrum.positive->most);
    }

    void aFormulaReadsRitzValuesWhetherOrNotAnyoneWatches() {
        const Request request =
            oneOfEachKind().front().with({{"stop-when", "inner >= sqrt(ritz_max / ritz_min) / 2 + 2"}});
        const Run watched = runToEnd(request, {Detail::Indicators});
        QVERIFY(watched.solves.front().end->reason == StopReason::Rule);
        QCOMPARE(runToEnd(request).innerIterations(), watched.innerIterations());
    }

    void theSafeguardCanBeChosenApartFromThePreset() {
        const Request reckless{"tomography", {{"level", 32}, {"eps", 2.0}, {"preset", "paper"}}};
        QVERIFY(!runToEnd(reckless).isOptimal() && runToEnd(reckless.with({{"safeguard", "tighten"}})).isOptimal());
        QCOMPARE(runToEnd(reckless.with({{"preset", "standard"}, {"safeguard", "none"}})).summary->last.tightening,
                 1.0);
    }
};

IPMSCOPE_SUITE(MechanismTest)

}  // namespace ipmscope::test

#include "mechanism_test.moc"
