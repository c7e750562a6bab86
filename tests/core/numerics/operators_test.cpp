#include <numbers>
#include <numeric>

#include "core/linalg/composite.hpp"
#include "core/linalg/dense_matrix.hpp"
#include "core/linalg/parallel.hpp"
#include "core/linalg/sparse/sparse_ldlt.hpp"
#include "core/linalg/sparse_matrix.hpp"
#include "core/linalg/transforms.hpp"
#include "core/linalg/wavelet.hpp"
#include "core/support/stop_scope.hpp"
#include "tests/support/numerics.hpp"
#include "tests/support/suite.hpp"

namespace ipmscope::test {

class OperatorsTest : public QObject {
    Q_OBJECT

private slots:
    void aLongFactorisationGivesWayToARequestToStop() {
        constexpr std::size_t size = 1500;
        std::vector<Triplet> lower;
        for (std::size_t i = 0; i < size; ++i) {
            for (std::size_t j = 0; j <= i; ++j) lower.emplace_back(i, j, i == j ? 2 : 1);
        }
        std::stop_source source;  // NOLINT(misc-const-correctness): only libstdc++ can stop a const one
        const StopScope scope(source.get_token());
        source.request_stop();
        QVERIFY_THROWS_EXCEPTION(Cancelled, SparseLdlt().factor(size, lower));
    }

    void everyOperatorHasItsAdjoint() {
        Random random(1);
        const OperatorPtr dense = std::make_shared<DenseMatrix>(70, 2100, random.normals(std::size_t{70} * 2100));
        const OperatorPtr sparse = std::make_shared<SparseMatrix>(
            3, 70, std::vector<Triplet>{{0, 5, 1}, {2, 69, -2}, {0, 5, 3}, {1, 0, 4}});
        for (const OperatorPtr& A :
             {dense, sparse, compose(sparse, dense), blockDiagonal({sparse, dense, identity(4)}),
              mixing(2, {1, 2, 3, 4, 5, 6}, 9), cosineSynthesis(30), sineTransform(15),
              cyclicConvolution(6, 9, random.normals(54)), waveletSynthesis(Wavelet::Daubechies8, 1, 64, 5),
              waveletSynthesis(Wavelet::Haar, 32, 64, 3)}) {
            VERIFY_AT_MOST(adjointMismatch(*A), 1e-14);
        }
    }

    void basesAreOrthonormal() {
        for (const OperatorPtr& basis :
             {cosineSynthesis(512), sineTransform(31), waveletSynthesis(Wavelet::Haar, 64, 64, 5),
              waveletSynthesis(Wavelet::Daubechies8, 64, 64, 5),
              waveletSynthesis(Wavelet::Daubechies8, 1, 32, 5)}) {
            const Vector x = Random(2).normals(basis->columns());
            VERIFY_AT_MOST(relativeError(basis->adjointTimes(basis->times(x)), x), 1e-13);
        }
    }

    void daubechiesWaveletsIgnoreCubics() {
        Vector cubic(64);
        for (std::size_t i = 0; i < cubic.size(); ++i) cubic[i] = std::pow(static_cast<double>(i) / 64 - 0.3, 3);
        const Vector coefficients = waveletSynthesis(Wavelet::Daubechies8, 1, 64, 1)->adjointTimes(cubic);
        // The last three details straddle the periodic seam.
        VERIFY_AT_MOST(maxAbs(ConstSpan(coefficients).subspan(32, 29)), 1e-13);
        QVERIFY(maxAbs(ConstSpan(coefficients).last(3)) > 1e-3);
    }

    void transformsMatchTheirFormulas() {
        using std::numbers::pi;
        Vector unit(49);
        unit[2 * 7 + 4] = 1;
        VERIFY_AT_MOST(std::abs(sineTransform(7)->times(unit)[1 * 7 + 5] -
                                std::sin(pi * 3 * 2 / 8) * std::sin(pi * 5 * 6 / 8) / 4),
                       1e-15);
        VERIFY_AT_MOST(
            std::abs(cosineSynthesis(49)->times(unit)[3] - std::sqrt(2.0 / 49) * std::cos(pi * 18 * 3.5 / 49)),
            1e-15);
        VERIFY_AT_MOST(relativeError(cyclicConvolution(1, 4, Vector{1, 2, 0, 0})->times(Vector{1, 0, 0, 5}),
                                     Vector{11, 2, 0, 5}),
                       1e-15);
    }

    void sparseEntriesThatShareAPlaceAreSummed() {
        const SparseMatrix A(2, 2, {{1, 0, 2}, {0, 1, 1}, {1, 0, 3}, {0, 1, -1}});
        QCOMPARE(A.entries().size(), 1);
        QCOMPARE(A.times(Vector{1, 1}), Vector({0, 5}));
    }

    void ldltChecksTheSignsOfItsPivots() {
        const std::vector<Triplet> lower{{0, 0, 2}, {1, 0, 1}, {1, 1, -1}};
        SparseLdlt ldlt;
        QVERIFY(!ldlt.factor(2, lower, {0}));
        QVERIFY(ldlt.factor(2, lower, {1}));
        Vector x{4, -1};
        ldlt.solve(x);
        VERIFY_AT_MOST(relativeError(x, Vector{1, 2}), 1e-15);
    }

    void sumsDoNotDependOnTheThreads() {
        const Vector x = Random(3).normals(300'001);
        setThreadCount(1);
        const double alone = dot(x, x);
        for (const int threads : {2, 3, 7}) {
            setThreadCount(threads);
            QVERIFY(dot(x, x) == alone);
        }
        VERIFY_AT_MOST(relativeDifference(alone, std::inner_product(x.begin(), x.end(), x.begin(), 0.0)), 1e-12);
    }

    void normalNumbersHaveUnitVariance() {
        const Vector x = Random(4).normals(100'000);
        VERIFY_AT_MOST(std::abs(std::accumulate(x.begin(), x.end(), 0.0)) / 1e5, 0.01);
        VERIFY_AT_MOST(std::abs(dot(x, x) / 1e5 - 1), 0.02);
    }
};

IPMSCOPE_SUITE(OperatorsTest)

}  // namespace ipmscope::test

#include "operators_test.moc"
