#pragma once

#include "core/io/dataset.hpp"
#include "core/problems/presentation.hpp"

/// What a program says of the arrays that it supplies in place of files. It stands in their Dataset.
namespace ipmscope {

/// Empty for data from files.
inline std::string suppliedTitleOf(const Dataset& data) {
    return data.texts.contains("supplied-title") ? data.texts.at("supplied-title").at(0) : "";
}

/// The rows of the image that the variables make; 1 if they make none.
inline std::size_t imageRowsOf(const Dataset& data) {
    return data.has("supplied-rows") ? static_cast<std::size_t>(data.number("supplied-rows")) : 1;
}

/// Whether an operator answers in single precision, which puts the usual tolerances out of reach.
inline bool isInSingle(const Dataset& data) {
    return data.has("supplied-single");
}

constexpr double tolInSingle = 1e-5;

inline std::vector<Notice> noticesOnPrecision(const Dataset& data) {
    if (!isInSingle(data)) return {};
    return {{Notice::Kind::Reading,
             "An operator answers in single precision, so the default outer tolerance is 1e-5 and not 1e-8."}};
}

}  // namespace ipmscope
