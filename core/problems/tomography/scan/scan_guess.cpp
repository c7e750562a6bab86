#include "core/problems/tomography/scan/scan_guess.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/problems/tomography/scan/columns.hpp"
#include "core/problems/tomography/scan/robust.hpp"

namespace ipmscope {
namespace {

ConstSpan rowOf(const Array& array, std::size_t row) {
    return ConstSpan(array.values).subspan(row * array.shape[1], array.shape[1]);
}

/// Every projection holds the whole object, so their sums agree; those of the detector's bins do not.
double spreadOfRowMeans(const Array& array) {
    Vector means(array.shape[0]);
    for (std::size_t i = 0; i < means.size(); ++i) means[i] = meanOf(rowOf(array, i));
    const double mean = meanOf(means);
    for (double& value : means) value -= mean;
    return norm(means) / std::sqrt(static_cast<double>(means.size()));
}

/// The least mean squared difference between two rows over shifts of the second up to `reach`.
double leastMismatch(ConstSpan first, ConstSpan second, std::ptrdiff_t reach) {
    const auto size = std::ssize(first);
    double least = infinity;
    for (std::ptrdiff_t shift = -reach; shift <= reach; ++shift) {
        double sum = 0;
        for (std::ptrdiff_t i = 0; i < size; ++i) {
            const auto other = static_cast<std::size_t>(std::clamp<std::ptrdiff_t>(i + shift, 0, size - 1));
            sum += std::pow(first[static_cast<std::size_t>(i)] - second[other], 2);
        }
        least = std::min(least, sum);
    }
    return least;
}

}  // namespace

double unlikeSinogram(const Array& array) {
    // Rows that are all the same are more likely the slices of one view than the views of one slice.
    const std::size_t rows = array.shape[0];
    Vector change(rowOf(array, 0).begin(), rowOf(array, 0).end());
    addScaled(-1, rowOf(array, rows / 3), change);
    const double across = spreadOfRowMeans(array.transposed());
    if (across == 0 || (rows > 2 && norm(change) == 0)) return infinity;
    return spreadOfRowMeans(array) / across;
}

std::optional<DataKind> recogniseDataKind(const Array& sinogram, bool isFromDetector) {
    const Array byBin = sinogram.transposed();
    const auto medianOfBin = [&](std::size_t bin) {
        return medianOf({rowOf(byBin, bin).begin(), rowOf(byBin, bin).end()});
    };
    const double ends = std::max(medianOfBin(0), medianOfBin(byBin.shape[0] - 1));
    const double high = quantileOf(sinogram.values, 0.95);
    const double low = quantileOf(sinogram.values, 0.02);
    // No beam passes through an object of more than about ten in log data.
    constexpr double leastCounts = 20;
    constexpr double openShare = 0.85;
    constexpr double deepestShare = 0.9;
    const bool seesOpenBeam =
        ends > meanOf(sinogram.values) && ends > openShare * high && low < deepestShare * ends;
    const bool areWhole =
        std::ranges::all_of(sinogram.values, [](double value) { return value == std::floor(value); });
    if (low < 0) return std::nullopt;
    if (seesOpenBeam && std::abs(ends - 1) < 1 - deepestShare) return DataKind::Transmission;
    if (seesOpenBeam && (ends > leastCounts || isFromDetector)) return DataKind::Counts;
    // Under an uneven beam the ends may be darker than the middle, but never as dark as air is in log data.
    if ((areWhole || isFromDetector) && ends > leastCounts && ends > high / 2) return DataKind::Counts;
    // A collimator may shade the ends, and the open beam then lies beside them.
    if (high <= leastCounts) return std::nullopt;
    Vector logs = someViews(sinogram.values, sinogram.shape[1], 100);
    for (double& value : logs) value = -std::log(std::max(value / high, 1e-6));
    const std::optional<Columns> lit = litColumns(logs, sinogram.shape[1]);
    return lit ? recogniseDataKind(lit->of(sinogram), isFromDetector) : std::nullopt;
}

std::optional<SinogramLayout> guessLayout(const Array& sinogram) {
    const double rows = spreadOfRowMeans(sinogram);
    const double columns = spreadOfRowMeans(sinogram.transposed());
    if (std::max(rows, columns) <= 2 * std::min(rows, columns)) return std::nullopt;
    return rows < columns ? SinogramLayout::AnglesFirst : SinogramLayout::DetectorsFirst;
}

std::optional<DataKind> guessDataKind(const Array& sinogram) {
    const std::optional<SinogramLayout> layout = guessLayout(sinogram);
    if (!layout) return std::nullopt;
    // Little of a sinogram is so opaque that it lets nothing through.
    if (quantileOf(sinogram.values, 0.1) <= 0) return DataKind::Log;
    // The detector's ends see the least of the object: low in log data, and high in the others.
    const Array byBin = layout == SinogramLayout::AnglesFirst ? sinogram.transposed() : sinogram;
    const double ends = (meanOf(rowOf(byBin, 0)) + meanOf(rowOf(byBin, byBin.shape[0] - 1))) / 2;
    if (ends < meanOf(sinogram.values)) return DataKind::Log;
    // Air transmits 1, give or take its noise.
    constexpr double mostTransmission = 1.5;
    return ends < mostTransmission ? DataKind::Transmission : DataKind::Counts;
}

std::optional<std::string> guessAngleRange(const Array& sinogram) {
    // After a full turn the first projection comes back; after half a turn, its mirror image does.
    const ConstSpan first = rowOf(sinogram, 0);
    const ConstSpan last = rowOf(sinogram, sinogram.shape[0] - 1);
    const double same = leastMismatch(first, last, 0);
    const double mirrored = leastMismatch(first, Vector(last.rbegin(), last.rend()), std::ssize(first) / 4);
    const double neighbours = leastMismatch(first, rowOf(sinogram, 1), 0);
    if (std::max(same, mirrored) <= 2 * std::min(same, mirrored) || std::min(same, mirrored) > 20 * neighbours)
        return std::nullopt;
    return same < mirrored ? "0:360" : "0:180";
}

}  // namespace ipmscope
