#include "core/problems/explicit/explicit_family.hpp"

#include <algorithm>

#include "core/io/array_file.hpp"
#include "core/io/file.hpp"
#include "core/io/hdf5/hdf5_file.hpp"
#include "core/io/models/lp/lp.hpp"
#include "core/io/models/mps.hpp"
#include "core/io/text_file.hpp"
#include "core/ipm/solver_option.hpp"
#include "core/problems/explicit/explicit_problem.hpp"
#include "core/problems/explicit/model_edits.hpp"
#include "core/problems/supplied_data.hpp"
#include "core/problems/trace/trace_table.hpp"
#include "core/support/limits.hpp"
#include "core/support/text.hpp"

namespace ipmscope {
namespace {

bool holdsNamedArrays(FileFormat format) {
    return format == FileFormat::Mat || format == FileFormat::Hdf5 || format == FileFormat::Zip;
}

Dataset allArraysIn(const std::string& path) {
    const ArrayFile file(path);
    Dataset all = file.contents();
    for (const auto& [name, shape] : file.shapes()) {
        if (!all.has(name)) all.arrays[name] = file.read(name);
    }
    if (file.format() != FileFormat::Hdf5) return all;
    // Single numbers are often saved as attributes.
    const Hdf5File hdf5(path);
    for (const std::string& name : partNamesOfModels()) {
        if (Vector values = hdf5.numbersAttribute("/", name); !values.empty() && !all.has(name))
            all.arrays[name] = Array::list(std::move(values));
        if (hdf5.has(name) && !all.has(name) && !all.unreadable.contains(name))
            all.unreadable[name] = {"a group or a text, but must be one array; a sparse matrix needs a MAT file"};
    }
    return all;
}

bool opensModel(const std::string& path) {
    const FileFormat format = formatOf(path);
    if (holdsNamedArrays(format)) {
        const ArrayFile file(path);
        std::vector<std::string> names = namesIn(file.shapes());
        std::ranges::move(namesIn(file.contents().unreadable), std::back_inserter(names));
        return holdsModel(names);
    }
    const std::string extension = fileExtension(path);
    return format == FileFormat::Text && extension != ".csv" && extension != ".tsv" && !isTraceFile(path);
}

Dataset datasetOfLp(const std::string& text) {
    Dataset data = datasetOf(parseLp(text));
    if (text.size() <= longestEditableText) data.texts["source"] = {text};
    return data;
}

Dataset importModel(const Options& chosen) {
    const ModelOptions options = modelOptions().read(chosen);
    if (options.lp && options.file)
        throw InputError("--lp takes the place of a file; give 'model' as the problem", "lp");
    if (options.lp)
        return namingFile(
            "--lp", [&] { return datasetOfLp(decodeText(*options.lp)); }, "lp");
    if (!options.file) throw InputError("name the file of an LP or QP, or give its text as --lp", "file");
    const std::string& path = *options.file;
    const auto read = [&] {
        if (holdsNamedArrays(formatOf(path))) return datasetOf(modelOf(allArraysIn(path)));
        const std::string text = readText(path);
        const bool isLp =
            looksLikeLp(text) || (fileExtension(path) == ".lp" && text.find("\nCOLUMNS") == std::string::npos);
        return isLp ? datasetOfLp(text) : datasetOf(parseMps(text));
    };
    return namingFile(path, read, "file");
}

/// Whether there are rows, and any of Q is left once the fixed variables are gone.
bool suitsMinres(const Model& model) {
    if (model.A.empty()) return false;
    const auto isFree = [&](std::size_t j) { return model.lower[j] != model.upper[j]; };
    const SparseMatrix Q(model.c.size(), model.c.size(), model.Q);
    return std::ranges::any_of(Q.entries(),
                               [&](const Triplet& entry) { return isFree(entry.row) && isFree(entry.column); });
}

Options explicitDefaults(const Options& chosen, const Dataset& data) {
    const std::optional<Method> named = SolverChoices(chosen).method;
    const bool minres =
        named ? named == Method::Minres : data != Dataset() && suitsMinres(editedModel(data, chosen));
    const SolverSettings usual = usualSettingsOfModel(
        minres ? Method::Minres : Method::Cg, data.sparse.contains("A") ? data.sparse.at("A").entries.size() : 0);
    return {{"method", wordOf(usual.method)},
            {"inner-tol", usual.innerTol},
            {"tol0", usual.tol0},
            {"max-inner", usual.maxInner},
            {"factor-threshold", *parseNumber(usual.preconditionerOptions.at("factor-threshold"))}};
}

std::unique_ptr<Instance> buildExplicit(Options& inForce, const Dataset& data, const std::stop_token& /*stop*/) {
    const ModelOptions options = modelOptions().read(inForce);
    const std::string supplied = suppliedTitleOf(data);
    const std::string path = options.file.value_or("Typed problem");
    Model model = editedModel(data, inForce);
    const auto build = [&] {
        requireMemory(static_cast<double>(600 * (model.c.size() + model.rowLower.size()) +
                                          150 * (model.A.size() + model.Q.size())),
                      "the problem");
        return std::make_unique<ExplicitProblem>(std::move(model), supplied.empty() ? fileName(path) : supplied,
                                                 options, imageRowsOf(data));
    };
    if (!supplied.empty()) return build();
    return namingFile(path, build, options.file ? "file" : "lp");
}

Parameter regularisationParameter(const std::string& side, const std::string& block, double fallback) {
    return {.name = side + "-regularisation",
            .label = side == "primal" ? "Primal regularisation" : "Dual regularisation",
            .help = "A proximal term on the diagonal of " + block +
                    ", in the scaled problem. It does not move the optimum.",
            .fallback = fallback,
            .least = 1e-30,
            .most = 1,
            .inOlderStudies = fallback};
}

}  // namespace

const OptionTable<ModelOptions>& modelOptions() {
    using Kind = Parameter::Kind;
    static const OptionTable<ModelOptions> own{
        {&ModelOptions::file,
         {.name = "file",
          .label = "File",
          .kind = Kind::File,
          .help = "An LP, MPS, QPS, MAT, NPZ or HDF5 file.",
          .whenAbsent = "typed",
          .prominent = true,
          .excludes = {"edit", "lp"}}},
        {&ModelOptions::lp,
         {.name = "lp",
          .label = "Text",
          .kind = Kind::Text,
          .help = "In place of a file, the problem itself in the CPLEX LP format.",
          .affectsImport = true,
          .excludes = {"edit", "file"},
          .hasOwnEditor = true}},
        {&ModelOptions::edit,
         {.name = "edit",
          .label = "Changes",
          .kind = Kind::Text,
          .help = "Changes to the file's numbers, such as c1=2,ru3=4.5: a cost (c), a row's bounds (rl, ru) or "
                  "a variable's (lb, ub)."}},
        {&ModelOptions::presolve,
         {.name = "presolve",
          .label = "Presolve",
          .help = "Remove the variables that the rows force to one value, and the equations that follow from "
                  "others. Either can make the method stall.",
          .fallback = "on",
          .inOlderStudies = "off"}},
        {&ModelOptions::seed,
         {.name = "seed",
          .label = "Seed",
          .help = "A seed other than 0 puts the variables and rows in a random order. That changes only the "
                  "rounding and the factor's ordering, and so shows how much of a result is chance.",
          .fallback = 0,
          .least = 0,
          .most = seedParameter().most,
          .inOlderStudies = 0}},
        {&ModelOptions::primalRegularisation,
         regularisationParameter("primal", "Q + D", FormChoices().primalRegularisation)},
        {&ModelOptions::dualRegularisation,
         regularisationParameter("dual", "the normal equations", FormChoices().dualRegularisation)},
    };
    static const auto table =
        own.with(ExplicitProblem::preconditioners().parameters({.fallback = "factored", .prominent = true}), 2);
    return table;
}

Family explicitFamily() {
    return {.name = "model",
            .title = "LP or QP",
            .parameters = modelOptions().parameters(),
            .import = importModel,
            .solvingDefaults = explicitDefaults,
            .build = buildExplicit,
            .opens = opensModel,
            .needsFile = true,
            .can = {.editModel = true}};
}

}  // namespace ipmscope
