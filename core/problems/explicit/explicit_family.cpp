#include "core/problems/explicit/explicit_family.hpp"

#include <algorithm>

#include "core/io/file.hpp"
#include "core/io/mat/mat.hpp"
#include "core/io/models/mps.hpp"
#include "core/io/text_file.hpp"
#include "core/problems/explicit/explicit_problem.hpp"
#include "core/problems/explicit/model_edits.hpp"
#include "core/problems/trace/trace_table.hpp"
#include "core/support/limits.hpp"

namespace ipmscope {
namespace {

bool opensModel(const std::string& path) {
    const FileFormat format = formatOf(path);
    if (format == FileFormat::Mat) return holdsModel(readMat(path));
    const std::string extension = fileExtension(path);
    return format == FileFormat::Text && extension != ".csv" && extension != ".tsv" && !isTraceFile(path);
}

Dataset importModel(const Options& options) {
    const std::string path = options.text("file");
    const auto read = [&] {
        return datasetOf(formatOf(path) == FileFormat::Mat ? modelOf(readMat(path)) : parseMps(readText(path)));
    };
    return namingFile(path, read, "file");
}

/// Whether any of Q is left once the fixed variables are gone.
bool isCurved(const Model& model) {
    const auto isFree = [&](std::size_t j) { return model.lower[j] != model.upper[j]; };
    const SparseMatrix Q(model.c.size(), model.c.size(), model.Q);
    return std::ranges::any_of(Q.entries(),
                               [&](const Triplet& entry) { return isFree(entry.row) && isFree(entry.column); });
}

Options explicitDefaults(const Options& chosen, const Dataset& data) {
    const bool minres = chosen.has("method") ? chosen.is("method", "minres")
                                             : data != Dataset() && isCurved(editedModel(data, chosen));
    const SolverSettings usual = usualSettingsOfModel(minres ? Method::Minres : Method::Cg);
    return {{"method", minres ? "minres" : "cg"},
            {"inner-tol", usual.innerTol},
            {"tol0", usual.tol0},
            {"max-inner", usual.maxInner}};
}

std::unique_ptr<Instance> buildExplicit(Options& options, const Dataset& data, const std::stop_token& /*stop*/) {
    const std::string path = options.text("file");
    Model model = editedModel(data, options);
    const auto build = [&] {
        requireMemory(static_cast<double>(600 * (model.c.size() + model.rowLower.size()) +
                                          150 * (model.A.size() + model.Q.size())),
                      "the problem");
        return std::make_unique<ExplicitProblem>(std::move(model), fileName(path));
    };
    return namingFile(path, build, "file");
}

}  // namespace

Family explicitFamily() {
    using Kind = Parameter::Kind;
    return {"model",
            "LP or QP",
            {{.name = "file",
              .label = "File",
              .kind = Kind::File,
              .help = "An MPS, QPS or MAT file.",
              .prominent = true,
              .rivals = {"edit"}},
             {.name = "preconditioner",
              .label = "Preconditioner",
              .kind = Kind::Choice,
              .help = "A factorisation of the columns that matter, or just the diagonal.",
              .fallback = "factored",
              .choices = {"factored", "diagonal"},
              .prominent = true,
              .affectsProblem = false},
             {.name = "edit",
              .label = "Changes",
              .kind = Kind::Text,
              .help = "Changes to the file's numbers, such as c1=2,ru3=4.5: a cost (c), a row's bounds (rl, ru) or "
                      "a variable's (lb, ub)."}},
            importModel,
            explicitDefaults,
            buildExplicit,
            opensModel,
            true};
}

}  // namespace ipmscope
