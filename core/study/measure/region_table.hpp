#pragma once

#include "core/study/measure/error_bars.hpp"

namespace ipmscope {

/// Of the pixels that have a value. The deviation is the root of their mean squared distance from the mean.
struct Statistics {
    Statistics() = default;
    template <class Real>
    Statistics(std::span<const Real> image, std::span<const std::uint32_t> which);

    std::size_t pixels = 0;
    double mean = 0;
    double deviation = 0;
    double least = 0;
    double most = 0;
};

/// A region against the reference, in one material.
struct Contrast {
    std::size_t reference = 0;
    double difference = 0;
    /// The difference over the reference's mean; absent where that mean is zero, or lost in its own error.
    std::optional<double> relative{};
    /// The standard errors of both. They allow for the noise that the two regions share.
    std::optional<double> differenceError{};
    std::optional<double> relativeError{};
    /// |difference| over the root mean square of the two deviations; absent if both are zero.
    std::optional<double> contrastToNoise{};
    /// How far the difference and its share move when the penalty's weight is halved.
    std::optional<double> differenceShift{};
    std::optional<double> relativeShift{};
};

/// One region in one material.
struct RegionRow {
    std::size_t region = 0;
    std::size_t material = 0;
    Statistics statistics{};
    /// In the square of the image's unit of length.
    double area = 0;
    std::optional<double> standardError{};
    /// The mean at half the penalty's weight, less this one.
    std::optional<double> shift{};
    /// Absent for the reference itself, and where either has no pixels.
    std::optional<Contrast> contrast{};
};

/// What has been solved for a run's table so far. Any of it may be missing.
struct RegionSolves {
    /// For each region, and in it for each material.
    std::vector<std::vector<Response>> responses{};
    std::shared_ptr<const Array> halfWeight{};
    std::string noise{};
};

/// The regions of the plane Slice, measured in a run's solution.
struct RegionTable {
    /// `images` are the solution's fields, and `values` the same in full precision if they are known.
    RegionTable(Measuring marked, const std::vector<Field>& images, const Array* values,
                const RegionSolves& solves);

    const std::string& nameOf(const RegionRow& row) const { return measuring.regions[row.region].name; }

    Measuring measuring;
    std::vector<std::string> materials;
    /// Region by region.
    std::vector<RegionRow> rows;
    std::string noise;
};

/// Solves for all regions, and with `halvesWeight` for the shifts. Throws InputError or Cancelled.
RegionTable measureRegions(const Run& run, const Measuring& measuring, bool halvesWeight,
                           const std::stop_token& stop);

}  // namespace ipmscope
