#pragma once

#include <bit>
#include <span>
#include <string_view>

namespace ipmscope {

/// How a binary file stores its numbers.
struct NumberType {
    enum class Kind { Signed, Unsigned, Float };

    Kind kind = Kind::Float;
    std::size_t bytes = 8;
    bool bigEndian = false;
};

/// In this machine's byte order, as libraries hand numbers over.
inline NumberType nativeType(NumberType::Kind kind, std::size_t bytes) {
    return {kind, bytes, std::endian::native == std::endian::big};
}

/// Fills `out` from the front of `bytes`. Throws InputError for an unknown type, or if there are too few.
void decodeNumbers(std::string_view bytes, NumberType type, std::span<double> out);

}  // namespace ipmscope
