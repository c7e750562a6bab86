#include <Eigen/Dense>

#include "core/linalg/approximate/approximation.hpp"
#include "core/linalg/eigen.hpp"
#include "core/linalg/sparse/sparse_ldlt.hpp"
#include "core/problems/explicit/claims/careful_sum.hpp"
#include "tests/support/numerics.hpp"
#include "tests/support/suite.hpp"

namespace ipmscope::test {

/// Sparse, incomplete and low-rank factors, by the residuals that they leave.
class FactorsTest : public QObject {
    Q_OBJECT

    /// Its diagonal dominates, and is negative in the last rows.
    static std::vector<Triplet> randomLower(std::size_t size, double density, std::size_t negative,
                                            Random& random) {
        std::vector<Triplet> lower;
        Vector sums(size, 1);
        for (std::size_t k = 0; k < size * size; ++k) {
            if (k % size >= k / size || random.uniform() > density) continue;
            const auto& [i, j, value] = lower.emplace_back(k / size, k % size, random.normal());
            sums[i] += std::abs(value);
            sums[j] += std::abs(value);
        }
        for (std::size_t i = 0; i < size; ++i) lower.emplace_back(i, i, i + negative < size ? sums[i] : -sums[i]);
        return lower;
    }

    static SparseMatrix wholeOf(std::size_t size, const std::vector<Triplet>& lower) {
        std::vector<Triplet> entries = lower;
        for (const auto& [i, j, value] : lower) {
            if (i != j) entries.emplace_back(j, i, value);
        }
        return {size, size, entries};
    }

    static double relativeDistance(Vector x, const Vector& truth) {
        addScaled(-1, truth, x);
        return norm(x) / norm(truth);
    }

    /// Of a solve with M + 0.01·I.
    static double errorOfSolve(Approximation& approximation, const SparseMatrix& M) {
        approximation.fit(
            {M.diagonal(), [&](ConstSpan x, Span y) { M.apply(x, y); }, [&] { return M.belowDiagonal(); }});
        if (!approximation.addDiagonal(Vector(M.rows(), 0.01))) return infinity;
        const Vector x = Random(3).normals(M.rows());
        Vector b = M.times(x);
        addScaled(0.01, x, b);
        Vector found(x.size());
        approximation.solve(b, found);
        return relativeDistance(found, x);
    }

private slots:
    void theSparseFactorSolvesAtAnySizeAndDensity() {
        Random random(1);
        SparseLdlt ldlt;
        for (const std::size_t size : {1, 2, 9, 33, 150, 300}) {
            for (const double density : {0.0, 0.01, 0.1, 1.0}) {
                const std::size_t negative = size / 3;
                const std::vector<Triplet> lower = randomLower(size, density, negative, random);
                const Vector x = random.normals(size);
                Vector found = wholeOf(size, lower).times(x);
                QVERIFY(!ldlt.factor(size, lower, {negative + 1}));
                QVERIFY(ldlt.factor(size, lower, {negative}));
                ldlt.solve(found);
                VERIFY_AT_MOST(relativeDistance(found, x), 1e-13);
            }
        }
    }

    void withoutItsSignsTheFactorLeavesOnlyTheEigenvaluesPlusAndMinusOne() {
        Random random(2);
        const std::vector<Triplet> lower = randomLower(60, 0.1, 25, random);
        SparseLdlt ldlt;
        QVERIFY(ldlt.factor(60, lower, {25}));
        const Vector x = random.normals(60);
        Vector twice = x;
        for (int round = 0; round < 2; ++round) {
            twice = wholeOf(60, lower).times(twice);
            ldlt.solveDefinite(twice);
        }
        VERIFY_AT_MOST(relativeDistance(twice, x), 1e-13);
    }

    void aRowThatDependsOnOthersIsLeftOut() {
        SparseLdlt ldlt;
        const std::vector<Triplet> lower{{0, 0, 1}, {1, 0, 2}, {1, 1, 4}, {2, 2, 5}};
        QVERIFY(!ldlt.factor(3, lower));
        QVERIFY(ldlt.factor(3, lower, {.leastShare = 1e-10}));
        QVERIFY(ldlt.isLeftOut(0) != ldlt.isLeftOut(1));
        Vector x{3, 6, 10};
        ldlt.solve(x);
        QCOMPARE(x[0] + 2 * x[1], 3.0);
        QCOMPARE(x[2], 2.0);
    }

    void theIncompleteFactorGrowsExactAsItDropsLess() {
        Random random(4);
        const SparseMatrix M = wholeOf(80, randomLower(80, 0.05, 0, random));
        double before = infinity;
        double entries = 0;
        for (const double tolerance : {0.3, 1e-2, 1e-4, 0.0}) {
            const auto approximation = makeIncompleteCholesky(tolerance);
            const double error = errorOfSolve(*approximation, M);
            VERIFY_AT_MOST(error, before / 2);
            VERIFY_AT_MOST(entries + 1, approximation->work().entries);
            std::tie(before, entries) = std::pair(error, approximation->work().entries);
        }
        VERIFY_AT_MOST(before, 1e-13);
    }

    void lowRankFactorsAreExactFromTheMatrixsOwnRank() {
        const Vector numbers = Random(5).normals(std::size_t{40} * 6);
        const Eigen::MatrixXd F = asEigen(numbers).reshaped(40, 6);
        const SparseMatrix M = SparseMatrix::of(*makeOperator(F * F.transpose()));
        for (const auto make : {makePartialCholesky, makeNystrom}) {
            VERIFY_AT_MOST(0.1, errorOfSolve(*make(3), M));
            for (const std::size_t rank : {6, 10, 100}) VERIFY_AT_MOST(errorOfSolve(*make(rank), M), 1e-6);
        }
    }

    void aCarefulSumKeepsWhatDoublesRoundAway() {
        CarefulSum sum;
        // (2⁴⁰ + 1)² − 2⁸⁰ − 2⁴¹ = 1, which needs 81 bits.
        sum.add(0x1p40 + 1, 0x1p40 + 1);
        sum.add(-0x1p80);
        sum.add(-0x1p41);
        QCOMPARE(sum.value(), 1.0);
    }
};

IPMSCOPE_SUITE(FactorsTest)

}  // namespace ipmscope::test

#include "factors_test.moc"
