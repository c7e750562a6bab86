#pragma once

#include "core/io/dataset.hpp"
#include "core/problems/tomography/phantoms/shape.hpp"
#include "tests/support/files.hpp"

namespace ipmscope::test {

/// No reflection or turn maps these onto themselves. They lie in an image 64 wide.
inline std::vector<Shape> sampleShapes() {
    return {{Shape::Kind::Ellipse, 0.4, 0.35, 0.35, 0.22, 30, {0.03, 0}},
            {Shape::Kind::Rectangle, -0.4, -0.1, 0.18, 0.3, 15, {0.05, 0}}};
}

inline Geometry sampleGeometry() {
    return {evenAngles(60, 0, 180), 100, 1, 3.4};
}

/// Exact line integrals.
inline Array sampleSinogram() {
    return {{60, 100}, lineIntegrals(sampleShapes(), sampleGeometry(), {64}, 1)};
}

}  // namespace ipmscope::test
