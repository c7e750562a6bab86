#include "core/problems/explicit/explicit_problem.hpp"
#include "core/problems/explicit/preconditioners/approximate_preconditioner.hpp"
#include "core/problems/explicit/preconditioners/factored_preconditioner.hpp"
#include "core/support/typed_value.hpp"

namespace ipmscope {
namespace {

std::string lacksFactored(const Options& inForce) {
    return inForce.is("preconditioner", "factored") ? "" : "--preconditioner factored";
}

Parameter thresholdParameter() {
    return {.name = "factor-threshold",
            .label = "Factor threshold",
            .help =
                "The preconditioner factored factorises the columns whose θ = 1/(Q + D) is at least this times "
                "min(μ, 1); 0 makes it exact. The default is 0.1, or 1e-8 with at least 10,000 entries in A.",
            .least = 0,
            .most = 1e12,
            .inOlderStudies = 0.1,
            .lacks = lacksFactored};
}

double thresholdOf(const SolverSettings& settings) {
    Parameter parameter = thresholdParameter();
    parameter.fallback = FactoredPreconditioner::Choice().threshold;
    return valueAmong<double>(settings.preconditionerOptions, parameter);
}

Parameter adaptingParameter() {
    return {.name = "factor-adapts",
            .label = "Factor adapts",
            .kind = Parameter::Kind::Choice,
            .help =
                "Whether the preconditioner factored lowers its threshold after a long solve, and raises it after "
                "a short one. With off, every rule gets the same preconditioner at the same point.",
            .fallback = "on",
            .choices = {"on", "off"},
            .inOlderStudies = "on",
            .lacks = lacksFactored};
}

Parameter dropToleranceParameter() {
    return {.name = "drop-tol",
            .label = "Drop tolerance",
            .help =
                "The preconditioner incomplete drops Cholesky entries below this value, after the matrix is scaled "
                "to a unit diagonal; 0 makes it exact.",
            .fallback = 1e-4,
            .least = 0,
            .most = 1,
            .prominent = true,
            .inOlderStudies = 1e-4,
            .lacks = [](const Options& inForce) -> std::string {
                return inForce.is("preconditioner", "incomplete") ? "" : "--preconditioner incomplete";
            }};
}

Parameter rankParameter() {
    return {.name = "rank",
            .label = "Rank",
            .kind = Parameter::Kind::Integer,
            .help = "The number of columns in a low-rank preconditioner. Each costs one product with the matrix.",
            .fallback = 50,
            .least = 1,
            .most = 5000,
            .prominent = true,
            .inOlderStudies = 50,
            .lacks = [](const Options& inForce) -> std::string {
                return inForce.is("preconditioner", "partial") || inForce.is("preconditioner", "nystrom")
                           ? ""
                           : "--preconditioner partial or nystrom";
            }};
}

std::unique_ptr<Preconditioner> makeFactored(const ExplicitProblem& problem, const SolverSettings& settings) {
    const auto& options = settings.preconditionerOptions;
    return std::make_unique<FactoredPreconditioner>(
        problem.form(), FactoredPreconditioner::Choice{
                            thresholdOf(settings), valueAmong<std::string>(options, adaptingParameter()) == "on"});
}

std::unique_ptr<Preconditioner> makeDiagonal(const ExplicitProblem& problem, const SolverSettings& /*settings*/) {
    return std::make_unique<FactoredPreconditioner>(problem.form(),
                                                    FactoredPreconditioner::Choice{infinity, false});
}

std::unique_ptr<Preconditioner> makeIncomplete(const ExplicitProblem& problem, const SolverSettings& settings) {
    return makeApproximatePreconditioner(
        problem.form(),
        makeIncompleteCholesky(valueAmong<double>(settings.preconditionerOptions, dropToleranceParameter())));
}

template <auto make>
std::unique_ptr<Preconditioner> makeLowRank(const ExplicitProblem& problem, const SolverSettings& settings) {
    const int rank = valueAmong<int>(settings.preconditionerOptions, rankParameter());
    return makeApproximatePreconditioner(problem.form(), make(static_cast<std::size_t>(rank)));
}

}  // namespace

const Preconditioners<ExplicitProblem>& ExplicitProblem::preconditioners() {
    static const Preconditioners<ExplicitProblem> all{
        {"factored",
         "factorises the part of the matrix that comes from the heavily weighted columns",
         makeFactored,
         nullptr,
         {thresholdParameter(), adaptingParameter()}},
        {"diagonal", "keeps just the diagonal", makeDiagonal},
        {"incomplete",
         "is a Cholesky factor without its small entries",
         makeIncomplete,
         nullptr,
         {dropToleranceParameter()}},
        {"partial",
         "is a partial Cholesky factor, of the columns with the largest pivots",
         makeLowRank<makePartialCholesky>,
         nullptr,
         {rankParameter()}},
        {"nystrom",
         "is a low-rank approximation from random products",
         makeLowRank<makeNystrom>,
         nullptr,
         {rankParameter()}}};
    return all;
}

std::vector<Notice> ExplicitProblem::noticesOnPreconditioner(const SolverSettings& settings) const {
    if (settings.method == Method::Direct || isUnpreconditioned(settings)) return {};
    const auto notice = [&](const std::string& sentence) {
        return std::vector<Notice>{
            {Notice::Kind::Preconditioner, sentence, {{"preconditioner", settings.preconditioner}}}};
    };
    std::vector<bool> isInRow(form_.A->columns());
    const bool rowsMeet = std::ranges::any_of(form_.A->entries(), [&](const Triplet& entry) {
        const bool wasInRow = isInRow[entry.column];
        isInRow[entry.column] = true;
        return wasInRow;
    });
    if (rowsMeet) return {};
    if (form_.program.diagonalQ)
        return notice(
            "The choice of --preconditioner cannot matter here, except for none: Q is diagonal and no two rows "
            "share a variable, so the diagonal is already exact.");
    if (settings.preconditioner != "factored" || thresholdOf(settings) == 0) return {};
    return notice(
        "No variable is in two rows, so factored is the same as diagonal here, unless long solves make it "
        "factorise Q. incomplete, partial, nystrom and --factor-threshold 0 work on Q from the start.");
}

}  // namespace ipmscope
