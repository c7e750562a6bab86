#include "app/python/core/functions.hpp"

#include <fmt/format.h>

#include <cmath>

#include "app/python/core/calling.hpp"
#include "app/python/core/tables.hpp"
#include "core/ipm/rules/context_fields.hpp"
#include "core/linalg/kernels.hpp"
#include "core/support/error.hpp"

namespace ipmscope::python {
namespace {

using Held = std::shared_ptr<const py::object>;

Held hold(py::object object) {
    return {new py::object(std::move(object)), [](py::object* held) {
                // What outlives the interpreter is left to the system.
                if (Py_IsInitialized() == 0) return;
                const py::gil_scoped_acquire withGil;
                delete held;
            }};
}

[[noreturn]] void raise(PyObject* type, const std::string& message) {
    PyErr_SetString(type, message.c_str());
    throw py::error_already_set();
}

std::string typeOf(const py::handle& object) {
    return object.is_none() ? "None" : py::type::of(object).attr("__name__").cast<std::string>();
}

bool isFinite(double value) {
    return std::isfinite(value);
}

/// Returns the sum of their squares. That is the quickest check for NaN, and in pieces it finds them in the cache.
double copyAndSquare(const double* from, Span to) {
    constexpr std::size_t piece = 1024;
    double sum = 0;
    for (std::size_t first = 0; first < to.size(); first += piece) {
        const std::size_t size = std::min(piece, to.size() - first);
        std::copy_n(from + first, size, &to[first]);
        sum += kernels::dot(from + first, from + first, size);
    }
    return sum;
}

void takeResult(const std::string& name, const py::object& result, ConstSpan in, Span out) {
    const py::array given = py::array::ensure(result);
    if (!given || std::string_view("fiub").find(given.dtype().kind()) == std::string_view::npos) {
        const bool isArray = py::isinstance<py::array>(result);
        raise(PyExc_TypeError,
              fmt::format("{} returned {}, but must return an array of {} real numbers", name,
                          isArray ? "an array of " + std::string(py::str(given.dtype())) : typeOf(result),
                          out.size()));
    }
    if (std::cmp_not_equal(given.size(), out.size())) {
        raise(PyExc_ValueError, fmt::format("{} returned the shape {}, but must return ({},)", name,
                                            std::string(py::str(given.attr("shape"))), out.size()));
    }
    if (std::isfinite(copyAndSquare(Numbers(given).data(), out))) return;
    const auto odd = std::ranges::find_if_not(out, isFinite);
    // A run that has diverged is not the function's fault.
    if (odd == out.end() || !std::isfinite(norm(in))) return;
    raise(PyExc_ValueError, fmt::format("{} returned {} in entry {}", name, std::isnan(*odd) ? "NaN" : "infinity",
                                        odd - out.begin()));
}

Product productOf(const std::string& name, py::object function) {
    return [name, function = hold(std::move(function))](ConstSpan in, Span out) {
        enterPython(name, [&] { takeResult(name, (*function)(numbersOf(in)), in, out); });
    };
}

template <class... Diagonals>
std::function<Product(Diagonals...)> inverseMakerOf(const std::string& name, py::object function) {
    if (function.is_none()) return {};
    return [name, function = hold(std::move(function))](Diagonals... diagonals) {
        Product inverse;
        enterPython(name, [&] {
            py::object made = (*function)(numbersOf(diagonals)...);
            if (PyCallable_Check(made.ptr()) == 0)
                raise(PyExc_TypeError,
                      fmt::format("{} returned {}, but must return a function that applies the inverse", name,
                                  typeOf(made)));
            inverse = productOf(name + "'s function", std::move(made));
        });
        return inverse;
    };
}

class PythonRule final : public StoppingRule {
public:
    explicit PythonRule(py::object function) : function_(hold(std::move(function))) {}

    bool stops(History history, const SolveContext& context) const override {
        bool answer = false;
        enterPython("rule",
                    [&] { answer = (*function_)(recordsOf(history), numbersOf(valuesOf(context))).cast<bool>(); });
        return answer;
    }
    bool needsRitzValues() const override { return true; }

private:
    static Numbers recordsOf(History history) {
        Numbers records({quantityNames.size() + optionalRecordFields.size(), history.size()});
        double* next = records.mutable_data();
        for (std::size_t k = 0; k < quantityNames.size(); ++k) {
            for (const InnerRecord& record : history) *next++ = record.values.at(k).value_or(NAN);
        }
        for (const auto& own : optionalRecordFields) {
            for (const InnerRecord& record : history) *next++ = (record.*own.field).value_or(NAN);
        }
        return records;
    }

    static Vector valuesOf(const SolveContext& context) {
        Vector values{static_cast<double>(context.id.outer), static_cast<double>(context.id.solve)};
        for (const ContextField& field : contextFields) values.push_back(field.of(context));
        for (const auto& own : optionalContextFields) values.push_back((context.*own.field).value_or(NAN));
        return values;
    }

    Held function_;
};

OuterWatcher watcherOf(py::object function) {
    return [function = hold(std::move(function))](const OuterRecord& record, const Array& x) {
        bool goesOn = true;
        enterPython("callback", [&] {
            goesOn = (*function)(columnsOf({&record, 1}), numbersOf(x.values)).cast<bool>();
        });
        if (!goesOn) throw Cancelled();
    };
}

}  // namespace

OperatorPtr operatorOf(const std::string& name, std::size_t rows, std::size_t columns, py::object matvec,
                       py::object rmatvec) {
    return makeOperator(rows, columns, productOf(name + "'s matvec", std::move(matvec)),
                        productOf(name + "'s rmatvec", std::move(rmatvec)));
}

Supplied functionsOf(py::object rule, py::object primal, py::object schur, py::object watcher) {
    Supplied supplied;
    if (!rule.is_none()) supplied.rule = std::make_shared<PythonRule>(std::move(rule));
    if (!primal.is_none() || !schur.is_none()) {
        supplied.preconditioner = std::make_shared<OwnInverses>(
            OwnInverses{inverseMakerOf<ConstSpan>("preconditioner", std::move(primal)),
                        inverseMakerOf<ConstSpan, ConstSpan>("schur_preconditioner", std::move(schur))});
    }
    if (!watcher.is_none()) supplied.watcher = std::make_shared<OuterWatcher>(watcherOf(std::move(watcher)));
    return supplied;
}

std::vector<std::string_view> namesOfRecord() {
    std::vector<std::string_view> names(quantityNames.begin(), quantityNames.end());
    for (const auto& own : optionalRecordFields) names.push_back(own.name);
    return names;
}

std::vector<std::string_view> namesOfContext() {
    std::vector<std::string_view> names{"outer", "solve"};
    for (const ContextField& field : contextFields) names.push_back(field.name);
    for (const auto& own : optionalContextFields) names.push_back(own.name);
    return names;
}

}  // namespace ipmscope::python
