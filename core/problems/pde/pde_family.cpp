#include "core/problems/pde/pde_family.hpp"

#include <cmath>

#include "core/problems/pde/control_problem.hpp"
#include "core/support/limits.hpp"

namespace ipmscope {
namespace {

/// The bound that goes with the nearest of the paper's three values of β.
double defaultControlMax(double beta) {
    if (std::log10(beta) > -4.5) return 20;
    return std::log10(beta) > -5.5 ? 100 : 300;
}

/// The tolerances, and for the paper's defaults ε and itstart, are those of its section 5.3.
Options pdeDefaults(const Options& chosen, const Dataset& /*data*/) {
    const bool paper = wantsPaperDefaults(chosen);
    return {{"preconditioner", paper ? "paper" : "adaptive"},
            {"method", "minres"},
            {"inner-tol", 1e-8},
            {"tol0", 1e-2},
            {"eps", paper ? 1e-3 : 0.01},
            {"itstart", paper ? 15 : 5},
            {"max-inner", 500}};
}

std::unique_ptr<Instance> buildPde(Options& options, const Dataset& /*data*/, const std::stop_token& /*stop*/) {
    options.setDefault("control-max", defaultControlMax(options.real("beta")));
    requireMemory(900 * std::pow(4, options.real("nc")), "nc = " + options.text("nc"), "nc");
    return std::make_unique<ControlProblem>(options);
}

}  // namespace

Family pdeFamily() {
    using Kind = Parameter::Kind;
    return {"pde",
            "PDE control",
            {{.name = "nc",
              .label = "n_c",
              .kind = Kind::Integer,
              .help = "The grid has 2^nc cells along each side.",
              .fallback = 5,
              .least = 3,
              .most = 9,
              .prominent = true},
             {.name = "beta",
              .label = "β",
              .help = "The cost of the control; the smaller, the harder the problem.",
              .fallback = 1e-4,
              .least = 1e-12,
              .most = 1e3,
              .prominent = true},
             {.name = "desired",
              .label = "Desired state",
              .kind = Kind::Choice,
              .help = "A narrow Gaussian, half a sine wave each way, or 1 on the middle quarter of the square.",
              .fallback = "peak",
              .choices = {"peak", "wave", "plateau"}},
             {.name = "control-min",
              .label = "Least control",
              .help = "The lower bound on the control.",
              .fallback = 0.0,
              .least = -1e9,
              .most = 1e9},
             {.name = "control-max",
              .label = "Most control",
              .help = "The upper bound on the control; 20, 100 or 300 by default, as β falls.",
              .least = -1e9,
              .most = 1e9},
             {.name = "preconditioner",
              .label = "Preconditioner",
              .kind = Kind::Choice,
              .help = "The paper's; that with Chebyshev solves for the mass matrices; that again, adapting to "
                      "the active bounds; or none.",
              .choices = {"paper", "chebyshev", "adaptive", "none"},
              .affectsProblem = false}},
            nullptr,
            pdeDefaults,
            buildPde};
}

}  // namespace ipmscope
