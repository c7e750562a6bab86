
#include "core/linalg/sparse_matrix.hpp"
#include "core/problems/explicit/plane.hpp"
#include "tests/support/models.hpp"
#include "tests/support/numerics.hpp"
#include "tests/support/suite.hpp"

namespace ipmscope::test {

/// A random convex QP built round a point and multipliers that satisfy its optimality conditions.
class PlantedQp {
public:
    PlantedQp(std::uint64_t seed, std::size_t n, std::size_t m, std::size_t rank)
        : random_(seed), x_(random_.normals(n)) {
        for (std::size_t k = 0; k < rank; ++k) {
            const Vector v = random_.normals(n);
            for (std::size_t i = 0; i < n * n; ++i) model.Q.emplace_back(i / n, i % n, v[i / n] * v[i % n]);
        }
        const Vector Qx = SparseMatrix(n, n, model.Q).times(x_);
        for (std::size_t j = 0; j < n; ++j) {
            const auto [least, most, multiplier] = boundsAround(x_[j]);
            model.addVariable("x" + std::to_string(j), multiplier - Qx[j], least, most);
        }
        for (std::size_t i = 0; i < m; ++i) {
            Vector row = random_.normals(n);
            for (double& entry : row) entry *= random_.uniform() < 0.5 ? 1 : 0;
            const auto [least, most, multiplier] = boundsAround(dot(row, x_));
            model.addRow("r" + std::to_string(i), least, most);
            addScaled(multiplier, row, model.c);
            for (std::size_t j = 0; j < n; ++j) model.A.emplace_back(i, j, row[j]);
        }
        optimum = dot(model.c, x_) + dot(x_, Qx) / 2;
    }

    Model model;
    double optimum = 0;

private:
    /// Free, one-sided, boxed or fixed; active or not.
    std::array<double, 3> boundsAround(double value) {
        const double room = random_.uniform(0.1, 3);
        const double multiplier = random_.uniform(0.1, 2);
        const std::array<std::array<double, 3>, 7> kinds{{{-infinity, infinity, 0},
                                                          {value, infinity, multiplier},
                                                          {-infinity, value, -multiplier},
                                                          {value, value + room, multiplier},
                                                          {value - room, value + room, 0},
                                                          {value - room, infinity, 0},
                                                          {value, value, multiplier - 1}}};
        return kinds.at(random_.sample(1, kinds.size()).front());
    }

    Random random_;
    Vector x_;
};

class ExplicitTest : public QObject {
    Q_OBJECT

private slots:
    void randomQpsReachTheirPlantedOptimum() {
        Random random(1);
        const auto below = [&](std::size_t end) { return random.sample(1, end).front(); };
        for (std::uint64_t seed = 0; seed < 300; ++seed) {
            const std::size_t n = 1 + below(13);
            const std::size_t m = below(12);
            const std::size_t rank = below(n + 1);
            const PlantedQp planted(seed, n, m, rank);
            for (const char* method : {rank == 0 ? "cg" : "minres", "direct"}) {
                const auto [verdict, last] = *solveModel(planted.model, {{"method", method}}).summary;
                const double error = objectiveError(last.objective, planted.optimum);
                QVERIFY2(verdict.status == Status::Optimal && error < 1e-6,
                         qPrintable(QString("seed %1, n %2, m %3, rank %4, %5: %6, off by %7")
                                        .arg(seed)
                                        .arg(n)
                                        .arg(m)
                                        .arg(rank)
                                        .arg(method, asText(std::string(statusName(verdict.status))))
                                        .arg(error)));
            }
        }
    }

    void theExamplesHaveTheAnswersThatTheyState() {
        const Run bakery = solveModel(exampleModel("bakery.mps"));
        VERIFY_AT_MOST(objectiveError(bakery.summary->last.objective, 712.5), 1e-8);
        VERIFY_AT_MOST(relativeError(bakery.solution->values, Vector{125, 0, 50, 0}), 1e-6);
        VERIFY_AT_MOST(relativeError(solveModel(exampleModel("nearest.qps")).solution->values, Vector{4, 4}), 1e-7);
    }

    void scalingTheObjectiveLeavesTheSolution() {
        for (const double factor : {1e-6, 1e6}) {
            Model model = exampleModel("nearest.qps");
            scale(factor, model.c);
            model.constant *= factor;
            for (Triplet& entry : model.Q) entry.value *= factor;
            VERIFY_AT_MOST(relativeError(solveModel(model).solution->values, Vector{4, 4}), 1e-7);
        }
    }

    void infeasibilityNamesTheRowsAtFault() {
        const Verdict verdict = solveModel(exampleModel("overbooked.mps")).summary->verdict;
        QCOMPARE(verdict.status, Status::PrimalInfeasible);
        for (const char* row : {"hours", "chairs_ordered", "tables_ordered"}) VERIFY_CONTAINS(verdict.message, row);
        QVERIFY(verdict.message.find("timber") == std::string::npos);
    }

    void aRayOrCrossedBoundsAreCertified() {
        Model model = exampleModel("bakery.mps");
        model.addVariable("air", 1, 0, infinity);
        const Verdict verdict = solveModel(model).summary->verdict;
        QCOMPARE(verdict.status, Status::DualInfeasible);
        VERIFY_CONTAINS(verdict.message, "'air'");
        model.upper.back() = -1;
        QCOMPARE(solveModel(model).summary->verdict.status, Status::PrimalInfeasible);
    }

    void aRunThatIsCutShortClaimsNothing() {
        for (std::uint64_t seed = 0; seed < 30; ++seed) {
            const Status status =
                solveModel(PlantedQp(seed, 10, 8, seed % 3).model, {{"max-outer", 1}}).summary->verdict.status;
            QCOMPARE(statusName(status), "iteration_limit");
        }
    }

    void aProblemWithOnlyFixedVariablesIsSolvedOrRefuted() {
        Model model;
        model.addVariable("x", 2, 3, 3);
        model.A.emplace_back(model.addRow("r", 0, 4), 0, 1);
        QCOMPARE(solveModel(model).summary->last.objective, 6.0);
        model.rowUpper[0] = 2;
        QCOMPARE(solveModel(model).summary->verdict.status, Status::PrimalInfeasible);
    }

    void unsuitableProblemsAreRefused() {
        Model model = exampleModel("nearest.qps");
        model.Q.emplace_back(0, 1, 1);
        VERIFY_CONTAINS(errorOf([&] { solveModel(model); }), "not symmetric");
        model.Q.emplace_back(1, 0, 1);
        VERIFY_CONTAINS(errorOf([&] { solveModel(model, {{"method", "cg"}}); }), "needs a diagonal Q");
        VERIFY_CONTAINS(errorOf([&] { solveModel(model, {{"edit", "ru9=1"}}); }), "3 rows");
        model.Q.emplace_back(0, 0, -1.9);
        VERIFY_CONTAINS(errorOf([&] { solveModel(model); }), "not convex");
    }

    void editsChangeTheProblem() {
        VERIFY_AT_MOST(
            relativeError(solveModel(exampleModel("nearest.qps"), {{"edit", "ru1=5,ub1=100"}}).solution->values,
                          Vector{2, 3}),
            1e-7);
    }

    /// For min x on the unit square the path is y = ½, and ends at x = 0.
    void theCentralPathMatchesAClosedForm() {
        Model square;
        square.addVariable("x", 1, 0, 1);
        square.addVariable("y", 0, 0, 1);
        const Plane plane(square);
        const std::vector<PlanePoint> path = plane.centralPath(plane.overview({}));
        VERIFY_AT_MOST(std::abs(path.front()[0] - 0.5), 1e-2);
        VERIFY_AT_MOST(path.back()[0], 1e-5);
        for (const PlanePoint point : path) VERIFY_AT_MOST(std::abs(point[1] - 0.5), 1e-6);
        QCOMPARE(plane.region({{-1, -1}, {2, 2}}).size(), 4);
    }
};

IPMSCOPE_SUITE(ExplicitTest)

}  // namespace ipmscope::test

#include "core/support/random.hpp"
#include "explicit_test.moc"
