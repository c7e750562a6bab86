#include "app/python/core/calling.hpp"

#include <mutex>
#include <utility>

#include "core/study/requests/built_problem.hpp"
#include "core/support/error.hpp"

namespace ipmscope::python {
namespace {

struct CoreCall final : Call {
    void run(const std::function<void(const std::stop_token&)>& work) override;
    void stop() override { source.request_stop(); }

    std::stop_source source;
    std::exception_ptr failure;
};

thread_local CoreCall* currentCall = nullptr;

void CoreCall::run(const std::function<void(const std::stop_token&)>& work) {
    CoreCall* const outer = std::exchange(currentCall, this);
    std::exception_ptr thrown;
    {
        const py::gil_scoped_release withoutGil;
        try {
            work(source.get_token());
        } catch (const std::exception&) {
            thrown = std::current_exception();
        }
        BuiltProblem::forgetNewest();
    }
    currentCall = outer;
    if (failure) std::rethrow_exception(std::exchange(failure, nullptr));
    if (PyErr_CheckSignals() != 0) throw py::error_already_set();
    if (thrown) std::rethrow_exception(thrown);
}

}  // namespace

std::unique_ptr<Call> makeCall() {
    return std::make_unique<CoreCall>();
}

void enterPython(const std::string& name, const std::function<void()>& work) {
    CoreCall* const call = currentCall;
    if (call != nullptr && call->failure) throw Cancelled();
    // NumPy lets go of the GIL, and a user's function may have scratch space. So the window's threads take turns.
    static std::recursive_mutex turns;
    const auto turn = call == nullptr ? std::unique_lock(turns) : std::unique_lock<std::recursive_mutex>();
    const py::gil_scoped_acquire withGil;
    try {
        work();
    } catch (const py::error_already_set& error) {
        if (call == nullptr) {
            const py::object trace = error.trace() ? error.trace() : py::none();
            throw InputError(py::module_::import("ipmscope._errors")
                                 .attr("report")(name, error.value(), trace)
                                 .cast<std::string>());
        }
        call->failure = std::current_exception();
        call->stop();
        throw Cancelled();
    }
}

}  // namespace ipmscope::python
