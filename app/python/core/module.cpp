#include "app/python/core/calling.hpp"
#include "app/python/core/parts.hpp"
#include "core/linalg/parallel.hpp"
#include "core/support/error.hpp"
#include "core/support/version.hpp"

namespace ipmscope::python {
namespace {

void translate(std::exception_ptr thrown) {
    try {
        std::rethrow_exception(std::move(thrown));
    } catch (const InputError& error) {
        const Fault::Kind kind = error.fault().kind;
        const py::object raised = py::module_::import("ipmscope._errors")
                                      .attr("error_for")(textOf(error.what()), error.option(),
                                                         kind == Fault::Kind::Memory, kind == Fault::Kind::System);
        PyErr_SetObject(py::type::of(raised).ptr(), raised.ptr());
    } catch (const Cancelled&) {
        PyErr_SetNone(PyExc_KeyboardInterrupt);
    }
}

void bindAll(py::module_& module) {
    py::register_exception_translator(translate);
    module.attr("version") = programAndVersion();
    module.def("give_up_threads", giveUpThreads);
    py::class_<Call>(module, "Call").def(py::init(&makeCall)).def("stop", &Call::stop);
    bindRequests(module);
    bindStudies(module);
    bindSolving(module);
}

}  // namespace
}  // namespace ipmscope::python

PYBIND11_MODULE(_core, module) {  // NOLINT: the macro's own code
    ipmscope::python::bindAll(module);
}
