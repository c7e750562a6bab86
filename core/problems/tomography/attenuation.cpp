#include "core/problems/tomography/attenuation.hpp"

#include <algorithm>
#include <cmath>

#include "core/linalg/parallel.hpp"
#include "core/support/error.hpp"

namespace ipmscope {

Attenuation::Attenuation(const Options& options) : entries_(numbersOf(options, "attenuation", 4, ',')) {
    const Vector& c = entries_;
    if (std::ranges::min(c) < 0 || maxAbs(c) > 1e12 || std::abs(c[0] * c[3] - c[1] * c[2]) <= 1e-12 * dot(c, c)) {
        throw InputError(
            "--attenuation must be four numbers from 0 to 1e12 whose two rows are not proportional, or the "
            "energies cannot tell the materials apart",
            "attenuation");
    }
}

Attenuation Attenuation::gram() const {
    if (materials() == 1) return *this;
    const Vector& c = entries_;
    const double mixed = c[0] * c[1] + c[2] * c[3];
    return Attenuation(Vector{c[0] * c[0] + c[2] * c[2], mixed, mixed, c[1] * c[1] + c[3] * c[3]});
}

Attenuation Attenuation::transposed() const {
    const Vector& c = entries_;
    return materials() == 1 ? *this : Attenuation(Vector{c[0], c[2], c[1], c[3]});
}

Attenuation Attenuation::inverse() const {
    if (materials() == 1) return *this;
    const Vector& c = entries_;
    Vector adjugate{c[3], -c[1], -c[2], c[0]};
    scale(1 / (c[0] * c[3] - c[1] * c[2]), adjugate);
    return Attenuation(adjugate);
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
