#include <Eigen/Dense>

#include "core/krylov/conjugate_gradient.hpp"
#include "core/krylov/minres.hpp"
#include "tests/support/numerics.hpp"
#include "tests/support/suite.hpp"

namespace ipmscope::test {

/// Its byproduct is the product itself, and its preconditioner a diagonal.
class DenseSystem final : public KrylovSystem {
public:
    DenseSystem(Eigen::MatrixXd matrix, Eigen::VectorXd inverseDiagonal)
        : K(std::move(matrix)), weights(std::move(inverseDiagonal)) {}

    void multiply(ConstSpan v, Span product, Span byproduct) override {
        Eigen::VectorXd::Map(product.data(), K.rows()) = K * Eigen::VectorXd::Map(v.data(), K.rows());
        if (!byproduct.empty()) copy(product, byproduct);
    }

    void precondition(ConstSpan r, Span z) override {
        Eigen::VectorXd::Map(z.data(), K.rows()) = weights.cwiseProduct(Eigen::VectorXd::Map(r.data(), K.rows()));
    }

    Eigen::MatrixXd K;
    Eigen::VectorXd weights;
};

class KrylovTest : public QObject {
    Q_OBJECT

    struct Outcome {
        Vector x;
        Vector Kx;
        int steps = 0;
        std::optional<Breakdown> breakdown;
    };

    static Outcome run(KrylovMethod&& method, DenseSystem system, const Vector& f, double tolerance = -1) {
        Outcome outcome{Vector(f.size()), Vector(f.size()), 0, {}};
        outcome.breakdown = method.start(system, f, outcome.x, outcome.Kx);
        while (!outcome.breakdown && method.residual() > tolerance && outcome.steps < 2000) {
            outcome.breakdown = method.step();
            outcome.steps += outcome.breakdown ? 0 : 1;
        }
        return outcome;
    }

    /// Rows and columns are scaled over twelve decades.
    static DenseSystem badlyScaled(Random& random, bool definite) {
        constexpr int size = 40;
        const Eigen::MatrixXd noise = Eigen::MatrixXd::NullaryExpr(size, size, [&] { return random.normal(); });
        Eigen::MatrixXd K = 0.05 * (noise + noise.transpose());
        for (int i = 0; i < size; ++i) K(i, i) = random.uniform(1.5, 4) * (definite || i % 3 != 0 ? 1 : -1);
        const Eigen::VectorXd units =
            Eigen::VectorXd::NullaryExpr(size, [&] { return std::pow(10, random.uniform(-6, 6)); });
        return {units.asDiagonal() * K * units.asDiagonal(), units.cwiseAbs2().cwiseInverse()};
    }

    static void checkAgainstDirectSolve(KrylovMethod&& method, bool definite, std::uint64_t seed) {
        Random random(seed);
        const DenseSystem system = badlyScaled(random, definite);
        const Eigen::VectorXd root = system.weights.cwiseSqrt();
        const Eigen::VectorXd f =
            Eigen::VectorXd::NullaryExpr(root.size(), [&] { return random.normal(); }).cwiseQuotient(root);
        const Eigen::VectorXd balanced =
            (root.asDiagonal() * system.K * root.asDiagonal()).partialPivLu().solve(root.cwiseProduct(f));

        const Outcome outcome = run(std::move(method), system, {f.begin(), f.end()}, 1e-13);
        QVERIFY(!outcome.breakdown);
        const auto x = Eigen::VectorXd::Map(outcome.x.data(), f.size());
        VERIFY_AT_MOST((x.cwiseQuotient(root) - balanced).norm(), 1e-9 * balanced.norm());
        VERIFY_AT_MOST((Eigen::VectorXd::Map(outcome.Kx.data(), f.size()) - system.K * x).norm(), 1e-11 * f.norm());
    }

    static DenseSystem diagonal(double first, double second, double secondWeight = 1) {
        return {Eigen::Vector2d(first, second).asDiagonal(), Eigen::Vector2d(1, secondWeight)};
    }

    static void checkBreakdown(const DenseSystem& system, const Vector& f, Breakdown expected, int steps) {
        for (const Outcome& outcome : {run(ConjugateGradient(), system, f), run(Minres(), system, f)}) {
            QCOMPARE(outcome.breakdown, expected);
            QCOMPARE(outcome.steps, steps);
            QVERIFY(std::isfinite(norm(outcome.x) + norm(outcome.Kx)));
        }
    }

private slots:
    void cgMatchesDirectSolve() {
        for (std::uint64_t seed = 0; seed < 10; ++seed) checkAgainstDirectSolve(ConjugateGradient(), true, seed);
    }

    void minresMatchesDirectSolveOnBadlyScaledIndefiniteSystems() {
        for (std::uint64_t seed = 0; seed < 10; ++seed) checkAgainstDirectSolve(Minres(), false, seed);
    }

    void minresReportsThePreconditionedNorm() {
        Random random(3);
        DenseSystem system = badlyScaled(random, false);
        const Vector f = random.normals(40);
        Vector x(40);
        Minres minres;
        minres.start(system, f, x, {});
        const auto weighted = [&](const Eigen::VectorXd& r) {
            return std::sqrt(r.dot(system.weights.cwiseProduct(r)));
        };
        const Eigen::VectorXd rightHandSide = Eigen::VectorXd::Map(f.data(), 40);
        for (int step = 0; step < 10; ++step) {
            minres.step();
            const double expected =
                weighted(rightHandSide - system.K * Eigen::VectorXd::Map(x.data(), 40)) / weighted(rightHandSide);
            VERIFY_AT_MOST(relativeDifference(minres.residual(), expected), 1e-8);
        }
    }

    void zeroRightHandSideEndsAtOnce() { checkBreakdown(diagonal(1, 2), {0, 0}, Breakdown::ZeroRightHandSide, 0); }
    void exactConvergenceEndsAfterOneStep() { checkBreakdown(diagonal(2, 3), {4, 0}, Breakdown::ExactSolution, 1); }
    void indefinitePreconditionerIsNamed() {
        checkBreakdown(diagonal(1, 2, -4), {1, 1}, Breakdown::IndefinitePreconditioner, 0);
    }
    void singularPreconditionerIsNamed() {
        checkBreakdown(diagonal(1, 2, 0), {0, 1}, Breakdown::IndefinitePreconditioner, 0);
    }
    void nanInTheMatrixStaysOutOfTheIterate() {
        checkBreakdown(diagonal(1, std::nan("")), {1, 1}, Breakdown::NonFinite, 0);
    }
    void infiniteRightHandSideStaysOutOfTheIterate() {
        checkBreakdown(diagonal(1, 2), {1, infinity}, Breakdown::NonFinite, 0);
    }

    void cgNamesNonPositiveCurvature() {
        for (const double second : {-1.0, -3.0}) {
            const Outcome outcome = run(ConjugateGradient(), diagonal(1, second), {1, 1});
            QCOMPARE(outcome.breakdown, Breakdown::NonPositiveCurvature);
            QCOMPARE(outcome.x, Vector({0, 0}));
        }
    }

    void minresSurvivesAZeroMatrix() {
        const Outcome outcome = run(Minres(), diagonal(0, 0), {1, 1});
        QCOMPARE(outcome.breakdown, Breakdown::NonFinite);
        QCOMPARE(outcome.x, Vector({0, 0}));
    }
};

IPMSCOPE_SUITE(KrylovTest)

}  // namespace ipmscope::test

#include "krylov_test.moc"
