#pragma once

#include "app/python/call.hpp"

/// The parts of the module ipmscope._core, whose stub _core.pyi describes them.
namespace ipmscope::python {

void bindRequests(py::module_& module);
void bindStudies(py::module_& module);
void bindSolving(py::module_& module);

}  // namespace ipmscope::python
