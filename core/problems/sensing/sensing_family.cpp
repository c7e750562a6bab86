#include "core/problems/sensing/sensing_family.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/io/array_file.hpp"
#include "core/linalg/composite.hpp"
#include "core/linalg/dense_matrix.hpp"
#include "core/linalg/sparse_matrix.hpp"
#include "core/problems/sensing/sparco.hpp"
#include "core/support/limits.hpp"
#include "core/support/text.hpp"

namespace ipmscope {
namespace {

struct SensingOptions {
    std::optional<int> sparco;
    std::optional<double> tau;
    int seed;
    std::optional<std::string> matrix;
    std::optional<std::string> rhs;
};

std::vector<std::string> sparcoNumbers() {
    std::vector<std::string> numbers;
    for (const SparcoProblem& problem : sparcoProblems()) numbers.push_back(std::to_string(problem.number));
    return numbers;
}

const OptionTable<SensingOptions>& sensingOptions() {
    using Kind = Parameter::Kind;
    static const OptionTable<SensingOptions> own{
        {&SensingOptions::sparco,
         {.name = "sparco",
          .label = "Sparco no.",
          .help = "The number in the Sparco collection of one of the paper's 13 test problems.",
          .choices = sparcoNumbers(),
          .prominent = true,
          .affectsImport = true,
          .excludes = {"matrix", "rhs", "tau"}}},
        {&SensingOptions::tau,
         {.name = "tau",
          .label = "τ",
          .help = "The weight of ‖x‖₁; a thousandth of max|Aᵀb| by default.",
          .least = 1e-100,
          .most = 1e100}},
        {&SensingOptions::seed, seedParameter()},
        {&SensingOptions::matrix,
         {.name = "matrix",
          .label = "Own matrix",
          .kind = Kind::File,
          .help = "Your own A, as FILE or FILE:NAME in MAT, HDF5, NPY, NPZ, CSV, XLSX or Matrix Market.",
          .excludes = {"sparco"}}},
        {&SensingOptions::rhs,
         {.name = "rhs",
          .label = "Own data",
          .kind = Kind::File,
          .help = "Your own b, in the same formats.",
          .excludes = {"sparco"}}},
    };
    static const auto table =
        own.with(SensingProblem::preconditioners().parameters({.fallback = "paper", .inOlderStudies = "paper"}));
    return table;
}

void requireFiniteEntry(std::size_t row, std::size_t column, double value) {
    if (!std::isfinite(value))
        throw InputError(
            fmt::format("row {}, column {} of the matrix is {}, which is not finite", row + 1, column + 1, value));
}

/// Returns its number of rows. `expectedRows` may be 0.
std::size_t readMatrix(const ArrayAddress& place, std::size_t expectedRows, Dataset& data,
                       std::vector<std::string>& notices) {
    const ArrayFile file(place.path, {TableUse::Kind::Matrix, expectedRows});
    const bool single = file.shapes().size() == 1 && file.contents().unreadable.empty();
    const std::string name = file.choose(place.name, single || !place.name.empty() ? 0 : 2, 2);
    addNotices(place.path, file.notices(name, !place.name.empty()), notices);
    if (file.contents().sparse.contains(name)) {
        data.sparse["matrix"] = file.contents().sparse.at(name);
        for (const Triplet& entry : data.sparse["matrix"].entries)
            requireFiniteEntry(entry.row, entry.column, entry.value);
    } else {
        const Array& matrix = data.arrays["matrix"] = file.read(name);
        if (matrix.shape.size() != 2)
            throw InputError("the array is " + shapeText(matrix.shape) + ", but must have two axes");
        for (std::size_t k = 0; k < matrix.values.size(); ++k)
            requireFiniteEntry(k / matrix.shape[1], k % matrix.shape[1], matrix.values[k]);
        if (!std::isfinite(norm(matrix.values)))
            throw InputError("the matrix holds numbers whose squares are not finite");
    }
    return file.shapes().at(name).front();
}

Dataset importSensing(const Options& chosen) {
    const SensingOptions options = sensingOptions().read(chosen);
    if (!options.matrix && !options.rhs) return {};
    if (options.sparco) throw InputError("give either --sparco, or --matrix and --rhs", "sparco");
    if (!options.matrix) throw InputError("--matrix is needed", "matrix");
    if (!options.rhs) throw InputError("--rhs is needed", "rhs");
    Dataset data;
    const ArrayAddress matrix(options.matrix.value());
    NumberList rhs(options.rhs.value(), "rhs", TableUse::Kind::List);
    std::vector<std::string> notices;
    rhs.fitTo(namingFile(
        matrix.path, [&] { return readMatrix(matrix, rhs.certainLength(), data, notices); }, "matrix"));
    addNotices(rhs.path, rhs.notices, notices);
    data.arrays["rhs"] = Array::list(std::move(rhs.values));
    if (!notices.empty()) data.texts["notices"] = notices;
    return data;
}

SensingData usersProblem(const SensingOptions& options, const Dataset& data) {
    const Vector& b = data.array("rhs").values;
    const bool isSparse = data.sparse.contains("matrix");
    const std::size_t rows = isSparse ? data.sparse.at("matrix").rows : data.array("matrix").shape.at(0);
    const std::size_t columns = isSparse ? data.sparse.at("matrix").columns : data.array("matrix").shape.at(1);
    if (b.size() != rows) {
        throw InputError(fmt::format("--rhs has {} numbers, but --matrix is {} × {}{}", b.size(), rows, columns,
                                     asAfterword(data.lines("notices"))),
                         "rhs");
    }
    requireMemory(600 * static_cast<double>(columns), fmt::format("a matrix with {} columns", columns), "matrix");
    SensingData problem{nullptr, identity(columns), b, {}};
    if (isSparse) {
        problem.measurement = std::make_shared<SparseMatrix>(rows, columns, data.sparse.at("matrix").entries);
    } else {
        problem.measurement = std::make_shared<DenseMatrix>(rows, columns, data.array("matrix").values);
    }
    problem.description.title = fmt::format("{}, {} × {}", fileName(options.matrix.value()), rows, columns);
    problem.description.notices = noticesOf(Notice::Kind::Reading, data.lines("notices"));
    return problem;
}

const SparcoProblem& chosenSparco(const SensingOptions& options) {
    constexpr int usualNumber = 11;
    const auto chosen =
        std::ranges::find(sparcoProblems(), options.sparco.value_or(usualNumber), &SparcoProblem::number);
    if (chosen == sparcoProblems().end())
        throw InputError("--sparco must be one of " + join(sparcoNumbers(), ", "), "sparco");
    return *chosen;
}

/// As in the paper's section 5.2, there are no correctors.
Options sensingDefaults(const Options& chosen, const Dataset& data) {
    Options defaults{{"correctors", 0}, {"max-inner", 400}};
    if (!SolverChoices(chosen).wantsPaperDefaults()) {
        defaults.set("tol", 1e-6);
        return defaults;
    }
    defaults.setDefaults({{"inner-tol", 1e-2}, {"tol0", 1e-2}});
    if (data.has("rhs")) return defaults;
    const auto options = sensingOptions().read(chosen);
    const SparcoProblem& sparco = chosenSparco(options);
    defaults.setDefaults({{"eps", sparco.eps}, {"itstart", sparco.itstart}});
    return defaults;
}

SensingData sparcoProblem(SensingOptions& options) {
    const SparcoProblem* chosen = &chosenSparco(options);
    options.sparco = chosen->number;
    Random random(static_cast<std::uint64_t>(options.seed));
    SensingData problem = chosen->make(random);
    problem.description.title =
        fmt::format("Sparco {}{}: {}", chosen->number, chosen->standIn ? " (stand-in)" : "", chosen->title);
    problem.description.isRandom = random.wasUsed();
    if (chosen->standIn)
        problem.description.notices = {
            {Notice::Kind::StandIn, "A generated signal stands in for Sparco's recording or photograph."}};
    return problem;
}

std::unique_ptr<Instance> buildSensing(Options& inForce, const Dataset& data, const std::stop_token& stop) {
    return sensingOptions().settle(inForce, [&](SensingOptions& options) {
        SensingData posed = data.has("rhs") ? usersProblem(options, data) : sparcoProblem(options);
        auto problem = std::make_unique<SensingProblem>(std::move(posed), options.tau, stop);
        options.tau = problem->tau();
        return problem;
    });
}

}  // namespace

Family sensingFamily() {
    return {"sensing",     "Compressed sensing", sensingOptions().parameters(),
            importSensing, sensingDefaults,      buildSensing};
}

}  // namespace ipmscope
