#pragma once

#include "app/python/call.hpp"
#include "core/study/requests/supplied.hpp"

/// Python's functions as the solver takes them. The results may be used, and dropped, on any thread.
namespace ipmscope::python {

OperatorPtr operatorOf(const std::string& name, std::size_t rows, std::size_t columns, py::object matvec,
                       py::object rmatvec);

/// Each may be None.
Supplied functionsOf(py::object rule, py::object primal, py::object schur, py::object watcher);

/// The rows of the two arrays that a rule gets: of the solve's records, and of its context.
std::vector<std::string_view> namesOfRecord();
std::vector<std::string_view> namesOfContext();

}  // namespace ipmscope::python
