#include "core/problems/tomography/import/turned_slice.hpp"

#include <algorithm>
#include <cmath>

#include "core/problems/tomography/projector/geometry.hpp"
#include "core/support/error.hpp"

namespace ipmscope {
namespace {

/// One array of a turned slice, while the rows are added. Where a pixel has no reading, the others share its part.
class Blend {
public:
    Blend(const Array& like, std::size_t bins)
        : sums_(Array::zeros(like.shape)), shares_(like.values.size()), bins_(bins) {}

    void add(const Array& row, const std::vector<TurnedSlice::Tap>& taps) {
        for (std::size_t first = 0; first < shares_.size(); first += bins_) {
            for (const auto& [column, bin, share] : taps) {
                const double value = row.values[first + column];
                if (!std::isfinite(value)) continue;
                sums_.values[first + bin] += share * value;
                shares_[first + bin] += share;
            }
        }
    }

    Array result(double missing) {
        for (std::size_t k = 0; k < shares_.size(); ++k)
            sums_.values[k] = shares_[k] > 0 ? sums_.values[k] / shares_[k] : missing;
        return std::move(sums_);
    }

private:
    Array sums_;
    Vector shares_;
    std::size_t bins_;
};

/// A pixel that is dead in the flat or the dark must be left out of the counts too, or their ratio would be wrong.
std::vector<TurnedSlice::Tap> liveTaps(std::vector<TurnedSlice::Tap> taps, const Dataset& row, char energy) {
    for (const std::string field : {"white", "dark"}) {
        if (!row.has(field + energy)) continue;
        const Vector& values = row.array(field + energy).values;
        std::erase_if(taps, [&](const TurnedSlice::Tap& tap) { return !std::isfinite(values[tap.column]); });
    }
    return taps;
}

}  // namespace

TurnedSlice::TurnedSlice(double degrees, std::size_t slice, std::size_t rows, std::size_t bins)
    : bins_(bins), isBeside_(bins) {
    const double cosine = std::cos(degrees * radiansPerDegree);
    const double sine = std::sin(degrees * radiansPerDegree);
    const auto lastColumn = static_cast<double>(bins - 1);
    const auto lastRow = static_cast<double>(rows - 1);
    const double height = static_cast<double>(slice) - lastRow / 2;
    for (std::size_t bin = 0; bin < bins; ++bin) {
        const double along = static_cast<double>(bin) - lastColumn / 2;
        const double unbounded = lastColumn / 2 + along * cosine + height * sine;
        const double column = std::clamp(unbounded, 0.0, lastColumn);
        const double row = std::clamp(lastRow / 2 - along * sine + height * cosine, 0.0, lastRow);
        isBeside_[bin] = std::abs(unbounded - column) > 1;
        for (const double i : {std::floor(row), std::floor(row) + 1}) {
            for (const double j : {std::floor(column), std::floor(column) + 1}) {
                if (const double share = (1 - std::abs(row - i)) * (1 - std::abs(column - j)); share > 0)
                    taps_[static_cast<std::size_t>(i)].push_back({static_cast<std::size_t>(j), bin, share});
            }
        }
    }
}

void TurnedSlice::fill(Dataset& scan, const std::function<const Dataset&(std::size_t)>& rowAt) const {
    std::map<std::string, Blend> blends;
    for (const char* name : {"sinogram1", "sinogram2", "white1", "white2", "dark1", "dark2"}) {
        if (!scan.has(name)) continue;
        if (scan.array(name).shape.back() != bins_)
            throw InputError("--axis-tilt needs frames, flats and darks that are all of one size", "axis-tilt");
        blends.try_emplace(name, scan.array(name), bins_);
    }
    for (const auto& [index, taps] : taps_) {
        const Dataset& row = rowAt(index);
        for (auto& [name, blend] : blends) blend.add(row.array(name), liveTaps(taps, row, name.back()));
    }
    for (auto& [name, blend] : blends) {
        Array& array = scan.arrays[name] = blend.result(name.starts_with("white") ? -infinity : infinity);
        for (std::size_t k = 0; name.starts_with("sinogram") && k < array.values.size(); ++k) {
            if (isBeside_[k % bins_]) array.values[k] = infinity;
        }
    }
}

}  // namespace ipmscope
