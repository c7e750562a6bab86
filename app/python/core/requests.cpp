#include "app/python/core/functions.hpp"
#include "app/python/core/parts.hpp"
#include "app/python/marks.hpp"
#include "core/io/models/model.hpp"
#include "core/study/requests/solver_options.hpp"
#include "core/support/limits.hpp"

namespace ipmscope::python {
namespace {

using Places = py::array_t<std::int64_t, py::array::c_style | py::array::forcecast>;

void addSparse(Dataset& data, const std::string& name, std::pair<std::size_t, std::size_t> shape,
               const Places& rows, const Places& columns, const Numbers& values) {
    requireMemory(static_cast<double>(sizeof(Triplet)) * static_cast<double>(values.size()), name);
    SparseArray& matrix = data.sparse[name] = {shape.first, shape.second, {}};
    const auto count = static_cast<std::size_t>(values.size());
    const std::span i(rows.data(), count);
    const std::span j(columns.data(), count);
    const std::span entries(values.data(), count);
    matrix.entries.reserve(count);
    for (std::size_t k = 0; k < count; ++k)
        matrix.entries.emplace_back(static_cast<std::size_t>(i[k]), static_cast<std::size_t>(j[k]), entries[k]);
}

/// For the benchmark of what a product costs on our side.
void applyOften(const Dataset& data, Call& call, const std::string& name, int times) {
    const LinearOperator& matrix = *data.operators.at(name);
    call.run([&](const std::stop_token& /*stop*/) {
        const Vector x(matrix.columns(), 1);
        Vector y(matrix.rows());
        for (int time = 0; time < times; ++time) matrix.apply(x, y);
    });
}

py::dict describe(const Parameter& parameter) {
    constexpr std::array kinds{"flag", "integer", "real", "choice", "subset", "text", "file", "files"};
    using namespace py::literals;
    return py::dict("name"_a = parameter.name, "kind"_a = kinds.at(static_cast<std::size_t>(parameter.kind)),
                    "help"_a = parameter.help, "default"_a = parameter.fallback, "choices"_a = parameter.choices);
}

/// For an empty name, those of all families.
py::list parametersOf(const std::string& name) {
    py::list all;
    const auto add = [&](const std::vector<Parameter>& parameters) {
        for (const Parameter& parameter : parameters) all.append(describe(parameter));
    };
    for (const Family& family : name.empty() ? families() : std::span<const Family>()) add(family.parameters);
    if (const Family* family = findFamily(name)) add(family->parameters);
    add(solverParameters());
    return all;
}

Request changed(Request request, const std::vector<std::pair<std::string, std::string>>& options,
                const Supplied& functions) {
    for (const auto& [name, text] : options) request.options.erase(name);
    for (const auto& [name, text] : options) request.set(name, text);
    request.supplied = request.supplied.withFunctionsOf(functions);
    return request;
}

}  // namespace

void bindRequests(py::module_& module) {
    py::class_<Dataset, std::shared_ptr<Dataset>>(module, "Data")
        .def(py::init())
        .def("add_array", [](Dataset& data, const std::string& name,
                             const Numbers& values) { data.arrays[name] = arrayOf(values); })
        .def("add_text",
             [](Dataset& data, const std::string& name, const std::string& text) { data.texts[name] = {text}; })
        .def("add_sparse", addSparse)
        .def("add_operator",
             [](Dataset& data, const std::string& name, std::pair<std::size_t, std::size_t> shape,
                py::object matvec, py::object rmatvec) {
                 data.operators[name] =
                     operatorOf(name, shape.first, shape.second, std::move(matvec), std::move(rmatvec));
             })
        .def("apply", applyOften)
        .def("read_as_model", [](Dataset& data) { data = datasetOf(modelOf(data)); });

    py::class_<Supplied>(module, "Functions").def(py::init(&functionsOf));

    py::class_<Request>(module, "Request")
        .def(py::init(&requestFor))
        .def(py::init([](const std::string& family, const std::shared_ptr<Dataset>& data) {
            return Request{family, {}, {.data = data}};
        }))
        .def_readonly("family", &Request::family)
        .def_property_readonly("has_data", [](const Request& request) { return request.supplied.data != nullptr; })
        .def_property_readonly("is_supplied", [](const Request& request) { return request.supplied != Supplied(); })
        .def("changed", changed);

    py::class_<Marks>(module, "Marks")
        .def(py::init([](const py::object& labels, const std::string& reference, std::optional<double> noise,
                         bool halvesWeight) {
            Marks marks{{}, reference, noise, halvesWeight};
            if (py::isinstance<py::bytes>(labels)) {
                marks.labels = labels.cast<std::string>();
            } else {
                marks.labels = arrayOf(labels);
            }
            return marks;
        }));

    module.def("parameters", parametersOf);
    module.attr("record_names") = namesOfRecord();
    module.attr("context_names") = namesOfContext();
}

}  // namespace ipmscope::python
