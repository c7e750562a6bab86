#pragma once

#include "core/io/array_file.hpp"
#include "core/support/text.hpp"
#include "tests/support/files.hpp"
#include "tests/support/suite.hpp"

namespace ipmscope::test {

/// The matrix or stack at "FILE[:NAME]".
inline Array arrayAt(const std::string& address) {
    const ArrayAddress place(address);
    const ArrayFile file(place.path);
    return file.read(file.choose(place.name, 2, 3));
}

inline QString errorAt(const std::string& address) {
    return errorOf([&] { arrayAt(address); });
}

inline std::string noticesAt(const std::string& path) {
    const ArrayFile file(path);
    return join(file.notices(file.choose("", 2, 3), false), " ");
}

/// 1, 2, 3 and so on.
inline Array counting(const std::vector<std::size_t>& shape) {
    Array array = Array::zeros(shape);
    for (std::size_t k = 0; k < array.values.size(); ++k) array.values[k] = static_cast<double>(k + 1);
    return array;
}

}  // namespace ipmscope::test
