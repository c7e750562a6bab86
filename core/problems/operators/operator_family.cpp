#include "core/problems/operators/operator_family.hpp"

#include "core/ipm/solver_option.hpp"
#include "core/problems/explicit/explicit_problem.hpp"
#include "core/problems/operators/operator_problem.hpp"
#include "core/problems/supplied_data.hpp"
#include "core/support/error.hpp"

namespace ipmscope {
namespace {

Options operatorDefaults(const Options& chosen, const Dataset& data) {
    const auto gives = [&](const char* name) { return data.has(name) || data.operators.contains(name); };
    const Method method = SolverChoices(chosen).method.value_or(
        gives("P") && (gives("G") || gives("A")) ? Method::Minres : Method::Cg);
    const SolverSettings usual = usualSettingsOfModel(method, 0);
    // Without a file's factors, solves are longer.
    constexpr int maxInner = 2000;
    Options defaults{
        {"method", wordOf(method)}, {"inner-tol", usual.innerTol}, {"tol0", usual.tol0}, {"max-inner", maxInner}};
    if (isInSingle(data)) defaults.set("tol", tolInSingle);
    return defaults;
}

std::unique_ptr<Instance> buildOfOperators(Options& /*inForce*/, const Dataset& data,
                                           const std::stop_token& /*stop*/) {
    if (data.operators.empty())
        throw InputError("this kind of problem needs operators, which only a program can give");
    return std::make_unique<OperatorProblem>(data);
}

}  // namespace

Family operatorFamily() {
    return {
        .name = "supplied-operators",
        .title = "Your operators",
        .parameters = OperatorProblem::preconditioners().parameters({.fallback = "diagonal", .prominent = true}),
        .solvingDefaults = operatorDefaults,
        .build = buildOfOperators};
}

}  // namespace ipmscope
