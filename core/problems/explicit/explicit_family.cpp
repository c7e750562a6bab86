#include "core/problems/explicit/explicit_family.hpp"

#include "core/io/file.hpp"
#include "core/io/mat.hpp"
#include "core/io/mps.hpp"
#include "core/io/text_file.hpp"
#include "core/problems/explicit/explicit_problem.hpp"
#include "core/problems/explicit/model_edits.hpp"
#include "core/support/limits.hpp"

namespace ipmscope {
namespace {

bool opensModel(const std::string& path) {
    const FileFormat format = formatOf(path);
    if (format == FileFormat::Mat) return holdsModel(readMat(path));
    const std::string extension = fileExtension(path);
    return format == FileFormat::Text && extension != ".csv" && extension != ".tsv";
}

Dataset importModel(const Options& options) {
    const std::string path = options.text("file");
    const auto read = [&] {
        return datasetOf(formatOf(path) == FileFormat::Mat ? modelOf(readMat(path)) : parseMps(readText(path)));
    };
    return namingFile(path, read, "file");
}

std::unique_ptr<Instance> buildExplicit(Options& options, const Dataset& data, const std::stop_token& /*stop*/) {
    const std::string path = options.text("file");
    Model model = editedModel(data, options);
    const auto build = [&] {
        requireMemory(static_cast<double>(600 * (model.c.size() + model.rowLower.size()) +
                                          150 * (model.A.size() + model.Q.size())),
                      "the problem");
        return std::make_unique<ExplicitProblem>(
            std::move(model), ExplicitProblem::Choices{fileName(path), options.is("preconditioner", "diagonal")});
    };
    auto problem = namingFile(path, build, "file");
    options.setDefault("method", problem->program().Q ? "minres" : "cg");
    options.setDefaults(
        {{"inner-tol", options.is("method", "minres") ? 1e-10 : 1e-6}, {"tol0", 1e-2}, {"max-inner", 300}});
    return problem;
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
            buildExplicit,
            opensModel,
            true};
}

}  // namespace ipmscope
