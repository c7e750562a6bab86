#include "core/problems/pde/pde_family.hpp"

#include <cmath>

#include "core/problems/pde/control_problem.hpp"
#include "core/support/limits.hpp"

namespace ipmscope {
namespace {

const OptionTable<ControlOptions>& controlOptions() {
    static const OptionTable<ControlOptions> own{
        {&ControlOptions::nc,
         {.name = "nc",
          .label = "n_c",
          .help = "The grid has 2^nc cells along each side.",
          .fallback = 5,
          .least = 3,
          .most = 9,
          .prominent = true}},
        {&ControlOptions::beta,
         {.name = "beta",
          .label = "β",
          .help = "The cost of the control; the smaller, the harder the problem.",
          .fallback = 1e-4,
          .least = 1e-12,
          .most = 1e3,
          .prominent = true}},
        {&ControlOptions::desired,
         {.name = "desired",
          .label = "Desired state",
          .help = "The state that the control should produce: a narrow Gaussian (peak), sin πx · sin πy (wave), or "
                  "1 on the middle quarter of the square (plateau).",
          .fallback = "peak"}},
        {&ControlOptions::controlMin,
         {.name = "control-min",
          .label = "Least control",
          .help = "The lower bound on the control.",
          .fallback = 0.0,
          .least = -1e9,
          .most = 1e9}},
        {&ControlOptions::controlMax,
         {.name = "control-max",
          .label = "Most control",
          .help = "The upper bound on the control. The default is 20, 100 or 300 for β near 1e-4, 1e-5 or 1e-6.",
          .least = -1e9,
          .most = 1e9}},
    };
    static const auto table = own.with(ControlProblem::preconditioners().parameters());
    return table;
}

/// The bound that goes with the nearest of the paper's three values of β.
double defaultControlMax(double beta) {
    if (std::log10(beta) > -4.5) return 20;
    return std::log10(beta) > -5.5 ? 100 : 300;
}

/// The tolerances, and for the paper's defaults ε and itstart, are those of its section 5.3.
Options pdeDefaults(const Options& chosen, const Dataset& /*data*/) {
    const bool paper = SolverChoices(chosen).wantsPaperDefaults();
    return {{"preconditioner", paper ? "paper" : "adaptive"},
            {"method", "minres"},
            {"inner-tol", 1e-8},
            {"tol0", 1e-2},
            {"eps", paper ? 1e-3 : 0.01},
            {"itstart", paper ? 15 : 5},
            {"max-inner", 500}};
}

std::unique_ptr<Instance> buildPde(Options& inForce, const Dataset& /*data*/, const std::stop_token& /*stop*/) {
    return controlOptions().settle(inForce, [](ControlOptions& options) {
        if (!options.controlMax) options.controlMax = defaultControlMax(options.beta);
        requireMemory(900 * std::pow(4, options.nc), "nc = " + std::to_string(options.nc), "nc");
        return std::make_unique<ControlProblem>(options);
    });
}

}  // namespace

Family pdeFamily() {
    return {"pde", "PDE control", controlOptions().parameters(), nullptr, pdeDefaults, buildPde};
}

}  // namespace ipmscope
