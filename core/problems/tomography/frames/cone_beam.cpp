#include "core/problems/tomography/frames/cone_beam.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace ipmscope {

ConeRows::ConeRows(const Geometry& geometry, double rows) : middle_((rows - 1) / 2) {
    // The radius of the field of view over the source's distance.
    if (geometry.fan)
        stray_ =
            std::abs(std::sin(geometry.fan->angleAt(static_cast<double>(geometry.bins) * geometry.binSize / 2)));
}

std::optional<Notice> ConeRows::noticeFor(double first, double last) const {
    if (stray_ == 0) return std::nullopt;
    const double firstSafe = std::max(0.0, std::ceil(middle_ - 1 / stray_));
    const double lastSafe = 2 * middle_ - firstSafe;
    if (first == last && first >= firstSafe && last <= lastSafe) return std::nullopt;
    const double furthest = middle_ - first > last - middle_ ? first : last;
    std::string sentence = fmt::format(
        "{} is taken as a flat fan. In a cone beam, that holds only near the middle row: rows {:g} to {:g} are "
        "safe.",
        first == last ? "This slice" : "Each slice", firstSafe, lastSafe);
    if (furthest < firstSafe || furthest > lastSafe) {
        sentence += fmt::format(" The rays of row {:g} stray by up to {:.1f} slices.", furthest,
                                stray_ * std::abs(furthest - middle_));
    }
    return Notice{Notice::Kind::ConeBeam,
                  sentence,
                  {{"first", static_cast<std::int64_t>(firstSafe)}, {"last", static_cast<std::int64_t>(lastSafe)}}};
}

}  // namespace ipmscope
