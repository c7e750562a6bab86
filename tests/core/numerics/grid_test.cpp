#include <hwy/targets.h>

#include "core/linalg/grid/grid_factor.hpp"
#include "core/linalg/transforms.hpp"
#include "tests/support/numerics.hpp"
#include "tests/support/stored_projector.hpp"
#include "tests/support/suite.hpp"

namespace ipmscope::test {

class GridTest : public QObject {
    Q_OBJECT

    static Vector solved(const Differences& G, const Vector& d, const Vector& W, const Vector& r) {
        GridFactor factor(std::make_shared<const Dissection>(G.level()));
        factor.factor(G, d, W);
        Vector z(r.size());
        factor.solve(r, z);
        return z;
    }

    static Vector positives(std::size_t count, double spread) {
        Vector values = Random(count).normals(count);
        for (double& value : values) value = std::exp(spread * value);
        return values;
    }

private slots:
    void cleanup() {
        hwy::SetSupportedTargetsForTest(0);
        setThreadCount(0);
    }

    void twoTiedImagesAreSolvedTogether() {
        for (const std::size_t level : {2U, 9U, 70U}) {
            const Differences G(level, 2);
            const std::size_t n = level * level;
            const Vector W = positives(G.rows(), 3);
            const Vector ties = positives(n, 3);
            Vector d = positives(2 * n, 1);
            // A negative entry, which its partner's outweighs.
            d[0] = -ties[0] / 2;
            d[n] = 3 * ties[0];
            const Vector x = Random(4).normals(2 * n);
            Vector r(2 * n);
            for (std::size_t j = 0; j < 2 * n; ++j)
                r[j] = d[j] * x[j] + ties[j % n] * (x[j] - x[(j + n) % (2 * n)]);
            G.addLaplacian(1, W, x, r);
            GridFactor factor(std::make_shared<const Dissection>(level, 2));
            factor.factor(G, d, W, ties);
            Vector z(2 * n);
            factor.solve(r, z);
            VERIFY_AT_MOST(relativeError(z, x), 1e-4);
        }
    }

    void differencesAreThoseOfEightNeighbours() {
        for (const auto& [level, images] : {std::pair(2U, 1U), std::pair(17U, 2U), std::pair(200U, 1U)}) {
            const Differences G(level, images);
            const SparseMatrix stored = storedDifferences(level, images);
            QCOMPARE(G.rows(), stored.rows());
            VERIFY_AT_MOST(adjointMismatch(G), 1e-15);
            const Vector x = Random(1).normals(G.columns());
            const Vector expected = stored.adjointTimes(stored.times(x));
            VERIFY_AT_MOST(relativeError(G.adjointTimes(G.times(x)), expected), 1e-14);
            Vector fused(x.size());
            G.addLaplacian(1, {}, x, fused);
            VERIFY_AT_MOST(relativeError(fused, expected), 1e-14);
        }
    }

    void theFactorUndoesItsMatrixOnEveryInstructionSet() {
        for (const auto target : hwy::SupportedAndGeneratedTargets()) {
            hwy::SetSupportedTargetsForTest(target);
            for (const std::size_t level : {16U, 23U, 70U}) {
                const Differences G(level, 1);
                const Vector d = positives(G.columns(), 1);
                const Vector W = positives(G.rows(), 1.5);
                const Vector x = Random(3).normals(d.size());
                Vector r(x.size());
                for (std::size_t j = 0; j < r.size(); ++j) r[j] = d[j] * x[j];
                G.addLaplacian(1, W, x, r);
                VERIFY_AT_MOST(relativeError(solved(G, d, W, r), x), 2e-5);
            }
        }
    }

    /// Such weights tie all pixels together, so each takes Σr/Σd.
    void theFactorKeepsTheDiagonalBesideHugeWeights() {
        const Differences G(40, 1);
        const Vector d = positives(G.columns(), 1);
        const Vector r(d.size(), 1);
        Vector W = positives(G.rows(), 2);
        scale(1e18, W);
        VERIFY_AT_MOST(relativeError(solved(G, d, W, r), Vector(d.size(), dot(r, r) / dot(d, r))), 1e-4);
    }

    void theThreadsChangeNoDigitOfTheFactor() {
        const Differences G(150, 1);
        const auto onThreads = [&](int threads) {
            setThreadCount(threads);
            return solved(G, positives(G.columns(), 1), positives(G.rows(), 5), Random(3).normals(G.columns()));
        };
        QVERIFY(onThreads(1) == onThreads(3));
    }

    void theCosineTransformFindsEachMode() {
        for (const std::size_t side : {16U, 19U, 106U}) {
            const auto wave = [&](std::size_t k, std::size_t at) {
                const auto length = static_cast<double>(side);
                return std::sqrt((k == 0 ? 1 : 2) / length) * std::cos(std::numbers::pi * static_cast<double>(k) *
                                                                       (static_cast<double>(at) + 0.5) / length);
            };
            const OperatorPtr transform = cosineTransform(side);
            VERIFY_AT_MOST(adjointMismatch(*transform), 1e-15);
            for (const std::size_t mode : {std::size_t{0}, 3 * side + 8, side * side - 1}) {
                Vector image(side * side);
                for (std::size_t j = 0; j < image.size(); ++j)
                    image[j] = wave(mode / side, j / side) * wave(mode % side, j % side);
                Vector expected(image.size());
                expected[mode] = 1;
                VERIFY_AT_MOST(relativeError(transform->times(image), expected), 1e-13);
            }
        }
    }
};

IPMSCOPE_SUITE(GridTest)

}  // namespace ipmscope::test

#include "grid_test.moc"
