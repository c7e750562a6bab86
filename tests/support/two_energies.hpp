#pragma once

#include <fmt/format.h>

#include "core/problems/tomography/attenuation.hpp"
#include "core/problems/tomography/phantoms/shape.hpp"
#include "core/study/requests/request.hpp"
#include "core/support/random.hpp"
#include "tests/support/files.hpp"

namespace ipmscope::test {

/// A scan, as two files, of a resin disc with a mineral rod right of its middle. Its bins are 1 mm wide.
struct TwoEnergies {
    /// `spoil` may change both sinograms of log data.
    explicit TwoEnergies(double resinInRod = 0, const std::function<void(Vector&)>& spoil = {})
        : shapes{{Shape::Kind::Ellipse, 0, 0, 0.85, 0.8, 0, {1, 0}},
                 {Shape::Kind::Ellipse, 0.4, 0, 0.25, 0.25, 0, {resinInRod - 1, 1}}} {
        const Geometry geometry{evenAngles(50, 0, 180), level};
        Vector w = lineIntegrals(shapes, geometry, {level}, 2);
        attenuation(1).mix(w);
        if (spoil) spoil(w);
        addScaled(0.003, Random(3).normals(w.size()), w);
        for (std::size_t e = 0; e < 2; ++e) {
            std::string text;
            for (std::size_t ray = 0; ray < geometry.rays(); ++ray)
                text += fmt::format("{}{}", w[e * geometry.rays() + ray], (ray + 1) % level == 0 ? '\n' : ',');
            files.push_back(scratch.write(fmt::format("energy{}.csv", e), text));
        }
    }

    /// For a unit of so many millimetres.
    static Attenuation attenuation(double unit) { return {0.03 * unit, 0.12 * unit, 0.02 * unit, 0.055 * unit}; }

    Request request(double unit = 1) const {
        return {"scan",
                {{"sinogram", files},
                 {"angle-range", "0:180"},
                 {"level", static_cast<int>(level)},
                 {"bin-size", 1 / unit},
                 {"attenuation", attenuation(unit).text()},
                 {"penalty", "tv"}}};
    }

    static constexpr std::size_t level = 40;
    std::vector<Shape> shapes;
    Scratch scratch;
    std::vector<std::string> files;
};

}  // namespace ipmscope::test
