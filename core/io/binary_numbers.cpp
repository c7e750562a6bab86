#include "core/io/binary_numbers.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstdint>

#include "core/support/error.hpp"

namespace ipmscope {
namespace {

/// IEEE binary16.
struct Half {
    std::uint16_t bits;

    explicit operator double() const {
        const int exponent = (bits >> 10U) & 31;
        const int fraction = bits & 1023;
        double size = exponent == 0 ? std::ldexp(fraction, -24) : std::ldexp(1024 + fraction, exponent - 25);
        if (exponent == 31) size = fraction == 0 ? HUGE_VAL : std::nan("");
        return bits >= 0x8000 ? -size : size;
    }
};

template <class Number>
bool decodeIfSized(std::string_view bytes, NumberType type, std::span<double> out) {
    if (type.bytes != sizeof(Number)) return false;
    const bool swapped = type.bigEndian != (std::endian::native == std::endian::big);
    for (std::size_t i = 0; i < out.size(); ++i) {
        std::array<char, sizeof(Number)> raw{};
        std::copy_n(&bytes[i * sizeof(Number)], sizeof(Number), raw.begin());
        if (swapped) std::ranges::reverse(raw);
        out[i] = static_cast<double>(std::bit_cast<Number>(raw));
    }
    return true;
}

template <class... Numbers>
void decodeOneOf(std::string_view bytes, NumberType type, std::span<double> out) {
    if (!(decodeIfSized<Numbers>(bytes, type, out) || ...)) {
        throw InputError(fmt::format("numbers of {} bytes each are not supported", type.bytes));
    }
}

}  // namespace

void decodeNumbers(std::string_view bytes, NumberType type, std::span<double> out) {
    if (type.bytes > 0 && bytes.size() / type.bytes < out.size()) {
        throw InputError(
            fmt::format("the file is cut short: it holds {} of {} numbers", bytes.size() / type.bytes, out.size()));
    }
    switch (type.kind) {
    case NumberType::Kind::Signed:
        return decodeOneOf<std::int8_t, std::int16_t, std::int32_t, std::int64_t>(bytes, type, out);
    case NumberType::Kind::Unsigned:
        return decodeOneOf<std::uint8_t, std::uint16_t, std::uint32_t, std::uint64_t>(bytes, type, out);
    case NumberType::Kind::Float: return decodeOneOf<Half, float, double>(bytes, type, out);
    }
}

}  // namespace ipmscope
