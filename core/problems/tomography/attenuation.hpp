#pragma once

#include "core/linalg/vector.hpp"
#include "core/support/options.hpp"

namespace ipmscope {

/// C: a row for each energy and a column for each material, 2 × 2 or just 1.
class Attenuation {
public:
    Attenuation() = default;
    /// From the option "attenuation". Throws InputError if it cannot tell the materials apart.
    explicit Attenuation(const Options& options);

    std::size_t materials() const { return entries_.size() == 1 ? 1 : 2; }
    /// CᵀC
    Attenuation gram() const;
    Attenuation transposed() const;
    Attenuation inverse() const;
    double operator()(std::size_t row, std::size_t column) const { return entries_[2 * row + column]; }
    /// Multiplies by C ⊗ I in place.
    void mix(Span channels) const;

private:
    explicit Attenuation(Vector entries) : entries_(std::move(entries)) {}

    Vector entries_{1};
};

}  // namespace ipmscope
