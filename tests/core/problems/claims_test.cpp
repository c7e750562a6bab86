#include "tests/support/models.hpp"
#include "tests/support/numerics.hpp"
#include "tests/support/suite.hpp"

namespace ipmscope::test {

/// A status must be true in the user's units, however large some of the model's numbers are.
class ClaimsTest : public QObject {
    Q_OBJECT

    /// Three periods with a demand of 10, 20 and 30. Making costs 2, 5 and 9, storing 1, and a shortfall `penalty`.
    /// The best plan makes everything at once, for 120 + 50 + 30.
    static Model plan(double penalty, double capacity) {
        Model model;
        std::optional<std::size_t> earlier;
        for (const auto& [demand, cost] : {std::pair(10.0, 2.0), {20, 5}, {30, 9}}) {
            const std::size_t balance = model.addRow("balance", demand, demand);
            const std::size_t limit = model.addRow("limit", -infinity, capacity);
            const std::size_t made = model.addVariable("made", cost, 0, infinity);
            model.A.insert(model.A.end(), {Triplet(balance, made, 1), Triplet(limit, made, 1)});
            model.A.emplace_back(balance, model.addVariable("short", penalty, 0, infinity), 1);
            if (earlier) model.A.emplace_back(balance, *earlier, 1);
            earlier = model.addVariable("stock", 1, 0, infinity);
            model.A.emplace_back(balance, *earlier, -1);
        }
        return model;
    }

    /// x₀ ≥ 1, and each variable is at least ten times the one before. The last is minimised.
    static Model chain(int links) {
        Model model;
        std::size_t last = model.addVariable("x0", 0, 1, infinity);
        for (int link = 0; link < links; ++link) {
            const std::size_t row = model.addRow("link", 0, infinity);
            model.A.emplace_back(row, last, -10);
            last = model.addVariable("x", 0, 0, infinity);
            model.A.emplace_back(row, last, 1);
        }
        model.c.back() = 1;
        return model;
    }

    static std::vector<SearchRecord> searchOf(const Model& model, const Options& options) {
        std::vector<SearchRecord> records;
        record(prepareModel(model, options), {}, [&](const RunEvent& event) {
            if (const auto* search = std::get_if<SearchRecord>(&event)) records.push_back(*search);
        });
        return records;
    }

private slots:
    void aPenaltyAndALooseCapacityHideNothing() {
        for (const double penalty : {1e3, 1e6, 1e9}) {
            for (const double capacity : {1e4, 1e7, 1e10}) {
                const auto [verdict, last] = *solveModel(plan(penalty, capacity)).summary;
                QCOMPARE(statusName(verdict.status), "optimal");
                VERIFY_AT_MOST(objectiveError(last.objective, 200), 1e-6);
            }
        }
    }

    void roundedZerosSayNothingOfTheScale() {
        Model model = plan(1e6, 1e4);
        for (std::size_t j = 0; j < model.c.size(); ++j)
            model.A.emplace_back(model.addRow("sign", -3e-16, infinity), j, 1);
        for (int k = 0; k < 20; ++k) model.addVariable("idle", 1e-17, 1e-20, infinity);
        const auto [verdict, last] = *solveModel(model).summary;
        QCOMPARE(statusName(verdict.status), "optimal");
        VERIFY_AT_MOST(objectiveError(last.objective, 200), 1e-6);
    }

    void aSmallRayIsFoundBesideALargePenalty() {
        Model model = plan(1e9, 1e10);
        model.addVariable("free lunch", -1, 0, infinity);
        const Verdict verdict = solveModel(model).summary->verdict;
        QCOMPARE(verdict.status, Status::DualInfeasible);
        VERIFY_CONTAINS(verdict.message, "'free lunch'");
    }

    void aSlightSlopeAlongAFlatDirectionOfQIsNoOptimum() {
        for (const double reach : {infinity, 1e15}) {
            Model model;
            model.addVariable("x", -3 - 0x1p-10, -reach, reach);
            model.addVariable("y", 3, -reach, reach);
            model.Q = {{0, 0, 1}, {1, 1, 1}, {0, 1, -1}, {1, 0, -1}};
            const auto [verdict, last] = *solveModel(model).summary;
            if (reach == infinity) QCOMPARE(verdict.status, Status::DualInfeasible);
            if (verdict.status == Status::Optimal)
                VERIFY_AT_MOST(objectiveError(last.objective, -0x1p-10 * reach), 1e-6);
        }
    }

    void aBalancedTransportIsSolvedAndOneUnitLessIsNot() {
        const auto transport = [](double lot, double shortfall) {
            Model model;
            for (const double demand : {30, 20, 40}) model.addRow("sink", lot * demand, lot * demand);
            model.addRow("first", -infinity, lot * 50);
            model.addRow("second", -infinity, lot * 40 - shortfall);
            const std::array costs{17.0, 1.0, 7.0, 1e9, 18.0, 1.0};
            for (std::size_t j = 0; j < costs.size(); ++j) {
                model.addVariable("route", costs.at(j), 0, infinity);
                model.A.insert(model.A.end(), {Triplet(j % 3, j, 1), Triplet(3 + j / 3, j, 1)});
            }
            return *solveModel(model).summary;
        };
        QCOMPARE(statusName(transport(1, 0).verdict.status), "optimal");
        VERIFY_AT_MOST(objectiveError(transport(1, 0).last.objective, 30 * 17 + 20 + 40), 1e-6);
        QCOMPARE(statusName(transport(3e6, 1).verdict.status), "primal_infeasible");
    }

    void aRayProvesNothingWithoutAFeasiblePoint() {
        Model model = plan(1e6, 1e10);
        model.addVariable("free lunch", -1e6, 0, infinity);
        model.A.emplace_back(model.addRow("at least", 2, infinity), 0, 1);
        model.A.emplace_back(model.addRow("at most", -infinity, 1), 0, 1);
        QCOMPARE(solveModel(model).summary->verdict.status, Status::PrimalInfeasible);
    }

    void aBadlyScaledChainGetsNoFalseCertificate() {
        for (int links = 4; links <= 24; links += 2) {
            const auto [verdict, last] = *solveModel(chain(links)).summary;
            QVERIFY2(verdict.status == Status::Optimal || (links > 10 && !isClaim(verdict.status)),
                     verdict.message.c_str());
            if (verdict.status == Status::Optimal)
                VERIFY_AT_MOST(objectiveError(last.objective, std::pow(10, links)), 1e-6);
        }
    }

    void aToleranceOutOfReachEndsAsStalled() {
        Model model = exampleModel("bakery.mps");
        model.constant = -712.5;
        scale(1e20 / 3, model.c);
        model.constant *= 1e20 / 3;
        const auto [verdict, last] = *solveModel(model).summary;
        QVERIFY2(verdict.status == Status::Stalled, verdict.message.c_str());
    }

    void theSearchForACertificateReportsAndObeysLimits() {
        const std::vector<SearchRecord> whole = searchOf(chain(30), {});
        QVERIFY(whole.size() > 3 && std::ranges::is_sorted(whole, {}, &SearchRecord::outer));
        const std::vector<SearchRecord> limited = searchOf(chain(30), {{"max-outer", 2}, {"max-inner", 1}});
        QCOMPARE(limited.back().outer, 2);
        VERIFY_AT_MOST(limited.back().innerIterations, 2 * 4 + 2);
    }

    void theSearchForACertificateCanBeStopped() {
        std::stop_source source;
        Run run{prepareModel(chain(30)).setup};
        const auto take = [&](RunEvent event) {
            run.apply(std::move(event));
            if (run.search) source.request_stop();
        };
        record(prepareModel(chain(30)), {}, take, source.get_token());
        QCOMPARE(run.summary->verdict.status, Status::Cancelled);
        QCOMPARE(run.search->outer, 0);
    }

    void aSlightlyNonConvexProblemIsNeverSolvedInSilence() {
        Model model;
        model.addVariable("x", 0, -1, 1);
        model.addVariable("y", 0, -1, 1);
        const auto couple = [&](double value) { model.Q = {{0, 0, 1}, {1, 1, 1}, {0, 1, value}, {1, 0, value}}; };
        couple(1);
        QVERIFY(prepareModel(model).setup.description.notices.empty());
        for (const double excess : {1e-10, 1e-7, 1e-5}) {
            couple(1 + excess);
            VERIFY_CONTAINS(prepareModel(model).setup.description.notices.at(0).sentence, "not quite convex");
        }
        couple(1.01);
        VERIFY_CONTAINS(errorOf([&] { prepareModel(model); }), "not convex");
        model.Q = {{0, 0, 1e6}, {1, 1, -1e-3}};
        VERIFY_CONTAINS(errorOf([&] { prepareModel(model); }), "not convex");
    }
};

IPMSCOPE_SUITE(ClaimsTest)

}  // namespace ipmscope::test

#include "claims_test.moc"
