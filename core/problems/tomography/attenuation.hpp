#pragma once

#include <algorithm>
#include <string>
#include <string_view>

#include "core/linalg/vector.hpp"

namespace ipmscope {

/// C: a row for each energy and a column for each material, 2 × 2 or just 1.
class Attenuation {
public:
    Attenuation() = default;
    /// From the text of the option "attenuation". Throws InputError if it cannot tell the materials apart.
    explicit Attenuation(std::string_view text);

    /// Row by row; unchecked.
    Attenuation(double c11, double c12, double c21, double c22) : entries_{c11, c12, c21, c22} {}

    std::size_t materials() const { return entries_.size() == 1 ? 1 : 2; }
    /// CᵀC
    Attenuation gram() const;
    double leastDiagonal() const { return std::min(entries_.front(), entries_.back()); }
    Attenuation transposed() const;
    Attenuation inverse() const;
    double operator()(std::size_t row, std::size_t column) const { return entries_[2 * row + column]; }
    /// As the option takes it.
    std::string text() const;

    /// Multiplies by C ⊗ I in place.
    void mix(Span channels) const;

private:
    explicit Attenuation(Vector entries) : entries_(std::move(entries)) {}

    Vector entries_{1};
};

}  // namespace ipmscope
