#include "core/problems/quality.hpp"
#include "core/problems/tomography/preconditioners/coarse_preconditioner.hpp"
#include "core/problems/tomography/projector/projector.hpp"
#include "core/study/runs/recorder.hpp"
#include "tests/support/numerics.hpp"
#include "tests/support/suite.hpp"

namespace ipmscope::test {

class CoarseTest : public QObject {
    Q_OBJECT

    /// U·coefficients
    static Vector imageOf(const CoarseSpace& space, const Grid& grid, ConstSpan coefficients) {
        Vector image(grid.pixels());
        space.subtract(Vector(grid.pixels()), coefficients, image);
        scale(-1, image);
        return image;
    }

    static Vector coefficientsOf(const CoarseSpace& space, ConstSpan image) {
        Vector coefficients(space.modes());
        space.analyse(image, coefficients);
        return coefficients;
    }

    static Vector timesSquare(const Vector& matrix, const Vector& v) {
        Vector product(v.size());
        for (std::size_t k = 0; k < matrix.size(); ++k) product[k / v.size()] += matrix[k] * v[k % v.size()];
        return product;
    }

private slots:
    void theCoarseProjectorStandsInForTheFineOne() {
        const Grid grid{101, 0.7};
        for (const Geometry& geometry : {Geometry{evenAngles(40, 0, 180), 150, 0.7},
                                         Geometry{evenAngles(250, 5, 365), 260, 0.6, -21.3, Fan{200, 330}}}) {
            const CoarseSpace space(geometry, grid);
            const Projector projector(geometry, grid, 1);
            const Vector v = Random(1).normals(space.modes());
            const Vector exact =
                coefficientsOf(space, projector.adjointTimes(projector.times(imageOf(space, grid, v))));
            VERIFY_AT_MOST(relativeError(timesSquare(space.projectedGram({}), v), exact), 0.1);
        }
    }

    void itInvertsTheSumOfBothTerms() {
        const Grid grid{37};
        const CoarseSpace space({evenAngles(30, 0, 180), 55}, grid);
        const Attenuation gram = Attenuation("1,3,2,0.5").gram();
        Vector D = Random(1).normals(2 * grid.pixels());
        for (double& entry : D) entry = std::exp(3 * entry);
        const auto preconditioner =
            withCoarseTerm(makeJacobiPreconditioner(Vector(D.size(), 20)), space, space.projectedGram({}), gram);
        preconditioner->update(D, 1, 1);

        const Vector v = Random(2).normals(D.size());
        Vector Pv;
        for (const ConstSpan image : {ConstSpan(v).first(grid.pixels()), ConstSpan(v).last(grid.pixels())}) {
            const Vector term =
                imageOf(space, grid, timesSquare(space.projectedGram({}), coefficientsOf(space, image)));
            Pv.insert(Pv.end(), term.begin(), term.end());
        }
        gram.mix(Pv);
        for (std::size_t j = 0; j < v.size(); ++j) Pv[j] += (20 + D[j]) * v[j];
        Vector z(v.size());
        preconditioner->applyToPrimal(Pv, z);
        VERIFY_AT_MOST(relativeError(z, v), 1e-5);
    }

    void itReachesTheSameImageInFewerProducts() {
        for (const Options& options : {Options{{"phantom", "letters"}}, Options{{"energies", 1}, {"angles", 200}},
                                       Options{{"source-origin", 90}, {"source-detector", 130}}}) {
            const Request request = Request{"tomography", {{"level", 50}}}.with(options);
            const Run coarse = runToEnd(request);
            const Run paper = runToEnd(request.with({{"preconditioner", "paper"}}));
            QVERIFY(coarse.isOptimal());
            VERIFY_AT_MOST(relativeError(coarse.solution->values, paper.solution->values), 1e-4);
            VERIFY_AT_MOST(coarse.innerIterations(), 0.8 * static_cast<double>(paper.innerIterations()));
        }
    }

    void itCopesWithOneAngleAndWithoutAPenalty() {
        for (const Options& options : {Options{{"angles", 1}}, Options{{"rho", 0}}})
            QVERIFY(runToEnd(Request{"tomography", {{"level", 16}}}.with(options)).isOptimal());
    }
};

IPMSCOPE_SUITE(CoarseTest)

}  // namespace ipmscope::test

#include "coarse_test.moc"
