#include "core/study/solver_options.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/ipm/stopping_rule.hpp"
#include "core/support/error.hpp"
#include "core/support/text.hpp"

namespace ipmscope {
namespace {

std::vector<std::string> indicatorNames() {
    std::vector<std::string> names;
    names.reserve(allIndicators.size());
    for (const Indicator& indicator : allIndicators) names.emplace_back(indicator.name);
    return names;
}

std::vector<Parameter> declareSolverParameters() {
    using Kind = Parameter::Kind;
    const SolverSettings usual;
    return {
        {.name = "preset",
         .label = "Preset",
         .kind = Kind::Choice,
         .help = "paper follows the paper to the letter; standard is scaled, safeguarded and quicker.",
         .fallback = "standard",
         .choices = {"standard", "paper"},
         .prominent = true},
        {.name = "rule",
         .label = "Rule",
         .kind = Kind::Choice,
         .help = "When an inner solve stops.",
         .choices = ruleNames(),
         .prominent = true},
        {.name = "eps",
         .label = "ε",
         .help = "An indicator has settled once its mean relative change is below ε.",
         .fallback = usual.eps,
         .least = 0,
         .most = 1000,
         .prominent = true,
         .slider = {{1e-4, 1}}},
        {.name = "itstart",
         .label = "itstart",
         .kind = Kind::Integer,
         .help = "The first inner iteration at which the rule may stop a solve.",
         .fallback = usual.itstart,
         .least = 0,
         .most = 1e6,
         .prominent = true,
         .slider = {{1, 60}}},
        {.name = "indicators",
         .label = "Indicators",
         .kind = Kind::Subset,
         .help = "Which quantities must settle.",
         .fallback = "p,d,mx,ms",
         .choices = indicatorNames()},
        {.name = "window",
         .label = "Window",
         .kind = Kind::Integer,
         .help = "How many relative changes each var averages.",
         .fallback = usual.window,
         .least = 1,
         .most = 1000},
        {.name = "inner-tol",
         .label = "Inner tolerance",
         .help = "Every rule stops at this relative residual.",
         .fallback = usual.innerTol,
         .least = 1e-16,
         .most = 1},
        {.name = "tol0",
         .label = "First tolerance",
         .help = "The tolerance of vartol at the start; it then falls with μ.",
         .fallback = usual.tol0,
         .least = 1e-16,
         .most = 1},
        {.name = "residual-ceiling",
         .label = "Residual ceiling",
         .kind = Kind::Choice,
         .help = "With CG on the normal equations, as for LPs, lower both tolerances wherever the solve's error "
                 "would otherwise spoil primal feasibility.",
         .fallback = "on",
         .choices = {"on", "off"}},
        {.name = "tol",
         .label = "Outer tolerance",
         .help = "The run is optimal once its infeasibilities and its gap, or μ, are below this.",
         .fallback = usual.tol,
         .least = 1e-16,
         .most = 1},
        {.name = "correctors",
         .label = "Correctors",
         .kind = Kind::Integer,
         .help = "The most centrality correctors in one outer iteration.",
         .fallback = usual.correctors,
         .least = 0,
         .most = 20},
        {.name = "max-outer",
         .label = "Outer limit",
         .kind = Kind::Integer,
         .help = "The most outer iterations.",
         .least = 0,
         .most = 1e6},
        {.name = "max-inner",
         .label = "Inner limit",
         .kind = Kind::Integer,
         .help = "The most iterations in one inner solve.",
         .fallback = usual.maxInner,
         .least = 1,
         .most = 1e6},
        {.name = "method",
         .label = "Method",
         .kind = Kind::Choice,
         .help = "How Newton's equations are solved; direct is the exact IPM.",
         .fallback = "cg",
         .choices = {"cg", "minres", "direct"}},
        {.name = "threads",
         .label = "Threads",
         .kind = Kind::Integer,
         .help = "0 means one for each core that OMP_NUM_THREADS and the CPU affinity allow. It changes no result.",
         .fallback = usual.threads,
         .least = 0,
         .most = 256},
        {.name = "past-stop",
         .label = "Past the stop",
         .kind = Kind::Flag,
         .help = "Also record how each solve would have gone on. It changes no result.",
         .fallback = false},
        {.name = "ipmi-m",
         .label = "IPM-I M",
         .help = "The bound on M_x and M_s under ipm-i.",
         .fallback = usual.ipmI.M,
         .least = 1e-3,
         .most = 1e12},
        {.name = "ipmi-sigma",
         .label = "IPM-I σ",
         .help = "Each ipm-i step aims at σ times μ.",
         .fallback = usual.ipmI.sigma,
         .least = 1e-6,
         .most = 0.98},
        {.name = "ipmi-gamma",
         .label = "IPM-I γ",
         .help = "Under ipm-i every product x·s stays between γμ and μ/γ.",
         .fallback = usual.ipmI.gamma,
         .least = 1e-12,
         .most = 0.999},
        {.name = "ipmi-beta",
         .label = "IPM-I β",
         .help = "Under ipm-i the infeasibilities may lag behind μ by this factor.",
         .fallback = usual.ipmI.beta,
         .least = 1,
         .most = 1e12},
        {.name = "ipmi-delta",
         .label = "IPM-I δ",
         .help = "Under ipm-i the infeasibilities must fall by ωα, with ω = 1 − σ + δ.",
         .fallback = usual.ipmI.delta,
         .least = 1e-12,
         .most = 0.98},
    };
}

Method methodOf(const Options& options) {
    if (options.is("method", "direct")) return Method::Direct;
    return options.is("method", "minres") ? Method::Minres : Method::Cg;
}

}  // namespace

const std::vector<Parameter>& solverParameters() {
    static const std::vector<Parameter> all = declareSolverParameters();
    return all;
}

void addSolverDefaults(Options& options) {
    options.setDefault("rule", options.is("preset", "paper") ? "indicators" : SolverSettings().rule);
    options.setDefault("max-outer", options.is("rule", "ipm-i") ? 1000 : SolverSettings().maxOuter);
    addFallbacks(solverParameters(), options);
}

SolverSettings solverSettingsOf(const Options& options) {
    SolverSettings settings;
    settings.preset = options.is("preset", "paper") ? Preset::Paper : Preset::Standard;
    settings.method = methodOf(options);
    settings.rule = options.text("rule");
    settings.eps = options.real("eps");
    settings.itstart = options.integer("itstart");
    settings.window = options.integer("window");
    settings.innerTol = options.real("inner-tol");
    settings.tol0 = options.real("tol0");
    settings.residualCeiling = !options.is("residual-ceiling", "off");
    settings.tol = options.real("tol");
    settings.correctors = options.integer("correctors");
    settings.maxOuter = options.integer("max-outer");
    settings.maxInner = options.integer("max-inner");
    settings.threads = options.integer("threads");
    settings.ipmI = {options.real("ipmi-m"), options.real("ipmi-sigma"), options.real("ipmi-gamma"),
                     options.real("ipmi-beta"), options.real("ipmi-delta")};
    if (settings.usesIpmI() && settings.ipmI.delta >= settings.ipmI.sigma) {
        throw InputError(fmt::format("--ipmi-delta is {}, but must be below --ipmi-sigma, {}", settings.ipmI.delta,
                                     settings.ipmI.sigma),
                         "ipmi-delta");
    }

    const std::string chosen = options.text("indicators");
    settings.indicators.clear();
    for (const Indicator& indicator : allIndicators) {
        if (std::ranges::count(split(chosen, ','), indicator.name) > 0)
            settings.indicators.push_back(indicator.var);
    }
    return settings;
}

}  // namespace ipmscope
