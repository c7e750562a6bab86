#include "core/problems/tomography/attenuation.hpp"

#include <fmt/format.h>

#include <Eigen/LU>
#include <algorithm>
#include <cmath>

#include "core/linalg/eigen.hpp"
#include "core/linalg/parallel.hpp"
#include "core/support/error.hpp"
#include "core/support/options.hpp"

namespace ipmscope {
namespace {

using Square = Eigen::Map<const Eigen::Matrix<double, 2, 2, Eigen::RowMajor>>;

}  // namespace

Attenuation::Attenuation(std::string_view text) : entries_(numbersIn(text, "attenuation", 4, ',')) {
    const Vector& c = entries_;
    // Beyond these, the inverse would have hardly a digit left.
    constexpr double largest = 1e12;
    constexpr double leastDeterminant = 1e-12;
    if (std::ranges::min(c) < 0 || maxAbs(c) > largest ||
        std::abs(Square(c.data()).determinant()) <= leastDeterminant * dot(c, c)) {
        throw InputError(
            "--attenuation must be four numbers from 0 to 1e12 whose two rows are not proportional, or the "
            "energies cannot tell the materials apart",
            "attenuation");
    }
}

Attenuation Attenuation::gram() const {
    return materials() == 1 ? *this
                            : Attenuation(toVector(Square(entries_.data()).transpose() * Square(entries_.data())));
}

Attenuation Attenuation::transposed() const {
    Attenuation result = *this;
    if (materials() == 2) std::swap(result.entries_[1], result.entries_[2]);
    return result;
}

Attenuation Attenuation::inverse() const {
    return materials() == 1 ? *this : Attenuation(toVector(Square(entries_.data()).inverse()));
}

std::string Attenuation::text() const {
    return fmt::format("{:g},{:g},{:g},{:g}", entries_.at(0), entries_.at(1), entries_.at(2), entries_.at(3));
}

void Attenuation::mix(Span channels) const {
    if (materials() == 1) return;
    const std::size_t size = channels.size() / 2;
    forEachIndex(size, [=, a = entries_[0], b = entries_[1], c = entries_[2], d = entries_[3]](std::size_t i) {
        const double first = channels[i];
        channels[i] = a * first + b * channels[size + i];
        channels[size + i] = c * first + d * channels[size + i];
    });
}

}  // namespace ipmscope
