#include "core/problems/tomography/projector/projector.hpp"

#include <hwy/targets.h>

#include <numeric>

#include "core/linalg/parallel.hpp"
#include "core/linalg/sparse_matrix.hpp"
#include "core/problems/tomography/phantoms/phantoms.hpp"
#include "core/problems/tomography/projector/back_projection.hpp"
#include "tests/support/numerics.hpp"
#include "tests/support/stored_projector.hpp"
#include "tests/support/suite.hpp"

namespace ipmscope::test {

class ProjectorTest : public QObject {
    Q_OBJECT

    /// Between them they have every kind of symmetry, none, and rays that repeat or miss the image.
    static std::vector<Geometry> geometries() {
        const Fan fan{60, 100};
        return {{evenAngles(13, 0, 180), 47},
                {evenAngles(12, 0, 180), 48, 1, 2.3},
                {evenAngles(7, 3, 170), 40},
                {evenAngles(7, 3, 170), 90, 0.4, -1},
                {evenAngles(9, 0, 405), 20, 2.5},
                {evenAngles(16, 0, 360), 70, 1.2, 0, fan},
                {evenAngles(5, 10, 300), 70, 1.2, 3, fan},
                {evenAngles(8, 0, 360), 70, 1.2, 0, Fan{60, 100, true}},
                {{0.1}, 3}};
    }

    static SparseMatrix stored(const Geometry& geometry, const Grid& grid, std::size_t channels) {
        std::vector<Triplet> entries;
        forEachJosephEntry(geometry, grid, [&](std::size_t ray, std::size_t pixel, double weight) {
            for (std::size_t c = 0; c < channels; ++c)
                entries.emplace_back(c * geometry.rays() + ray, c * grid.pixels() + pixel, weight);
        });
        return {channels * geometry.rays(), channels * grid.pixels(), std::move(entries)};
    }

    static void checkAgainstStored(const Geometry& geometry, const Grid& grid, std::size_t channels) {
        const Projector projector(geometry, grid, channels);
        const SparseMatrix matrix = stored(geometry, grid, channels);
        const Vector x = Random(1).normals(matrix.columns());
        const Vector y = Random(2).normals(matrix.rows());
        VERIFY_AT_MOST(relativeError(projector.times(x), matrix.times(x)), 1e-11);
        VERIFY_AT_MOST(relativeError(projector.adjointTimes(y), matrix.adjointTimes(y)), 1e-11);
        VERIFY_AT_MOST(adjointMismatch(projector), 1e-14);
        // Far beyond a float's own range.
        for (const double size : {1e-60, 1e60}) {
            const auto sized = [&](Vector values) {
                scale(size, values);
                return values;
            };
            Vector sinograms(y.size());
            Vector images(x.size());
            projector.applyInSingle(sized(x), sinograms);
            projector.addAdjointInSingle(sized(y), images);
            VERIFY_AT_MOST(relativeError(sinograms, matrix.times(sized(x))), 1e-6);
            VERIFY_AT_MOST(relativeError(images, matrix.adjointTimes(sized(y))), 1e-6);
        }
        double squares = 0;
        for (const Triplet& entry : matrix.entries()) squares += entry.value * entry.value;
        VERIFY_AT_MOST(
            relativeDifference(projector.meanDiagonal(), squares / static_cast<double>(matrix.columns())), 1e-11);
    }

    static std::vector<Shape> offCentreShapes() {
        return {{Shape::Kind::Ellipse, 0.4, 0.3, 0.35, 0.2, 30, {1, 0}},
                {Shape::Kind::Rectangle, -0.35, -0.2, 0.2, 0.3, 15, {2, 0}}};
    }

    static std::vector<Geometry> fineGeometries() {
        return {{evenAngles(120, 0, 180), 200, 0.5, 4.4},
                {evenAngles(240, 0, 360), 220, 0.8, -3.1, Fan{90, 150}},
                {evenAngles(240, 0, 360), 220, 0.8, -3.1, Fan{70, 116, true}}};
    }

private slots:
    void cleanup() { hwy::SetSupportedTargetsForTest(0); }

    void everyInstructionSetMatchesJosephsMatrixAndItsAdjoint() {
        for (const auto target : hwy::SupportedAndGeneratedTargets()) {
            hwy::SetSupportedTargetsForTest(target);
            for (const Geometry& geometry : geometries()) {
                for (const std::size_t channels : {1U, 2U})
                    checkAgainstStored(geometry, {32 + channels, 0.9}, channels);
            }
        }
    }

    void sharedWorkMatchesTooWhateverTheThreads() {
        const Geometry geometry{evenAngles(21, 0, 171), 380, 1, 0.3};
        const Grid grid{261};
        checkAgainstStored(geometry, grid, 1);
        const Projector projector(geometry, grid, 2);
        const Vector x = Random(1).normals(projector.columns());
        setThreadCount(1);
        const Vector alone = projector.adjointTimes(projector.times(x));
        setThreadCount(3);
        QVERIFY(projector.adjointTimes(projector.times(x)) == alone);
    }

    void mirroredRaysShareTheirSamples() {
        const Grid grid{64};
        const auto samples = [&](double offset, double stop) {
            return static_cast<double>(Projector({evenAngles(65, 0, stop), 92, 1, offset}, grid, 2).samples());
        };
        VERIFY_AT_MOST(samples(0, 180), 0.28 * samples(0.3, 179));
        VERIFY_AT_MOST(samples(0.3, 180), 0.53 * samples(0.3, 179));
    }

    void matchesExactLineIntegralsOfOffCentreShapes() {
        const Grid grid{256, 0.25};
        for (const Geometry& geometry : fineGeometries()) {
            const Vector exact = lineIntegrals(offCentreShapes(), geometry, grid, 1);
            VERIFY_AT_MOST(
                relativeError(Projector(geometry, grid, 1).times(rasterise(offCentreShapes(), grid.level, 1)),
                              exact),
                0.01);
        }
    }

    /// A disc of radius 4 at x = 16, y = 8, against shadows worked out by hand.
    void followsTheConventionsOfItsAxes() {
        const Grid grid{64};
        const Vector disc = rasterise({{Shape::Kind::Ellipse, 0.5, 0.25, 0.125, 0.125, 0, {1, 0}}}, 64, 1);
        QCOMPARE(disc[24 * 64 + 48], 1.0);
        const auto shadow = [&](double degrees, std::optional<Fan> fan) {
            const Vector sinogram = Projector({{degrees * radiansPerDegree}, 101, 1, 2, fan}, grid, 1).times(disc);
            Vector bins(101);
            std::iota(bins.begin(), bins.end(), -52);
            return dot(sinogram, bins) / dot(sinogram, Vector(101, 1));
        };
        VERIFY_AT_MOST(std::abs(shadow(0, {}) - 16), 0.05);
        VERIFY_AT_MOST(std::abs(shadow(90, {}) - 8), 0.05);
        VERIFY_AT_MOST(std::abs(shadow(0, Fan{100, 200}) - 16 * 200 / 108.0), 0.1);
        VERIFY_AT_MOST(std::abs(shadow(90, Fan{100, 200}) - 8 * 200 / 84.0), 0.1);
        VERIFY_AT_MOST(std::abs(shadow(0, Fan{50, 100, true}) - 100 * std::atan(16 / 58.0)), 0.1);
    }

    void aChordThroughADiscHasItsLength() {
        const Vector sinogram =
            lineIntegrals({{Shape::Kind::Ellipse, 0.1, 0, 0.5, 0.5, 20, {1, 0}}}, {{0}, 1, 1, -4}, {20}, 1);
        VERIFY_AT_MOST(std::abs(sinogram[0] - 8), 1e-12);  // 3 from the centre of a disc of radius 5
    }

    void filteredBackProjectionGivesTheShapesBack() {
        const Grid grid{64, 1};
        for (const Geometry& geometry : fineGeometries()) {
            const Vector image =
                filteredBackProjection(lineIntegrals(offCentreShapes(), geometry, grid, 1), geometry, grid);
            VERIFY_AT_MOST(relativeError(image, rasterise(offCentreShapes(), 64, 1)), 0.08);
        }
    }

    void phantomsKeepTheirMaterialsApart() {
        QVERIFY(phantomNames().size() >= 4);
        for (const std::string& name : phantomNames()) {
            const Vector images = rasterise(drawPhantom(name), 100, 2);
            Vector total(images.begin(), images.begin() + 10'000);
            addScaled(1, ConstSpan(images).last(10'000), total);
            QVERIFY2(std::ranges::min(images) >= 0 && std::ranges::max(total) == 1, name.c_str());
            QCOMPARE(maxAbs(ConstSpan(images).last(10'000)), 1.0);
        }
    }
};

IPMSCOPE_SUITE(ProjectorTest)

}  // namespace ipmscope::test

#include "projector_test.moc"
