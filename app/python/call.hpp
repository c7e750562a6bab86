#pragma once

#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <algorithm>
#include <functional>
#include <span>
#include <stop_token>

#include "core/io/dataset.hpp"

namespace ipmscope::python {

namespace py = pybind11;

using Numbers = py::array_t<double, py::array::c_style | py::array::forcecast>;

/// One call from Python into the solver. It runs on the caller's thread, and so do its callbacks. The window's
/// module has its own copy of the library, and reaches the core's through this interface.
class Call {
public:
    virtual ~Call() = default;

    /// Runs `work` without the GIL. Afterwards it raises what a callback or a signal has raised, if any.
    virtual void run(const std::function<void(const std::stop_token&)>& work) = 0;
    /// From any thread.
    virtual void stop() = 0;
};

/// Bytes that are not UTF-8, as file names may have, become U+FFFD.
inline py::str textOf(std::string_view text) {
    return py::bytes(text.data(), text.size()).attr("decode")("utf-8", "replace");
}

inline py::list textsOf(const std::vector<std::string>& texts) {
    py::list list;
    for (const std::string& text : texts) list.append(textOf(text));
    return list;
}

/// Both copy, so that neither side can outlive or change the other's numbers.
inline Numbers numbersOf(std::span<const double> values) {
    Numbers numbers(static_cast<py::ssize_t>(values.size()));
    std::ranges::copy(values, numbers.mutable_data());
    return numbers;
}

inline Array arrayOf(const Numbers& numbers) {
    return {{numbers.shape(), numbers.shape() + numbers.ndim()}, {numbers.data(), numbers.data() + numbers.size()}};
}

}  // namespace ipmscope::python
