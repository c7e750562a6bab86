#pragma once

#include <algorithm>
#include <cmath>

#include "core/problems/tomography/projector/geometry.hpp"

namespace ipmscope {

/// A sinogram that can be read between its angles and bins.
class SinogramReader {
public:
    SinogramReader(ConstSpan sinogram, const Geometry& geometry) : sinogram_(sinogram), bins_(geometry.bins) {
        const auto [least, most] = std::ranges::minmax(geometry.angles);
        start_ = least;
        span_ = most - least;
        step_ = span_ / static_cast<double>(geometry.angles.size() - 1);
        for (std::size_t k = 0; k < geometry.angles.size(); ++k)
            sorted_.emplace_back(geometry.angles[k] - least, k);
        std::ranges::sort(sorted_);
    }

    double span() const { return span_; }
    double step() const { return step_; }

    /// Absent outside the detector, or more than `reach` outside the measured angles.
    std::optional<double> at(double angle, double bin, double reach) const {
        constexpr double fullTurn = 2 * std::numbers::pi;
        angle -= start_ - reach;
        angle -= fullTurn * std::floor(angle / fullTurn) + reach;
        if (angle > span_ + reach || !(bin >= 0 && bin < static_cast<double>(bins_ - 1))) return std::nullopt;
        const auto after =
            std::lower_bound(sorted_.begin() + 1, sorted_.end() - 1, std::pair(angle, std::size_t{0}));
        const auto before = after - 1;
        const auto left = static_cast<std::size_t>(bin);
        const auto along = [&](std::size_t row) {
            return std::lerp(sinogram_[row * bins_ + left], sinogram_[row * bins_ + left + 1],
                             bin - static_cast<double>(left));
        };
        const double gap = after->first - before->first;
        return std::lerp(along(before->second), along(after->second), gap > 0 ? (angle - before->first) / gap : 0);
    }

private:
    ConstSpan sinogram_;
    std::size_t bins_;
    double start_ = 0;
    double span_ = 0;
    double step_ = 0;
    std::vector<std::pair<double, std::size_t>> sorted_;
};

}  // namespace ipmscope
