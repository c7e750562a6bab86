#pragma once

#include "app/python/call.hpp"

namespace ipmscope::python {

std::unique_ptr<Call> makeCall();

/// Runs `work` with the GIL. Within a call, a Python exception stops the call, and this throws Cancelled. On the
/// window's threads, it is printed, and this throws an InputError about the function of this `name`.
void enterPython(const std::string& name, const std::function<void()>& work);

}  // namespace ipmscope::python
