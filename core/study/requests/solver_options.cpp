#include "core/study/requests/solver_options.hpp"

#include <algorithm>

#include "core/ipm/rules/named_rule.hpp"
#include "core/problems/family.hpp"
#include "core/support/text.hpp"

namespace ipmscope {
namespace {

using Kind = Parameter::Kind;

SolverOption choiceOfPreset() {
    Parameter parameter{.name = "preset",
                        .label = "Preset",
                        .kind = Kind::Choice,
                        .help = {},
                        .fallback = std::string(presets.front().name),
                        .prominent = true};
    std::vector<std::string> summaries;
    for (const PresetChoices& preset : presets) {
        parameter.choices.emplace_back(preset.name);
        summaries.push_back(parameter.choices.back() + " " + std::string(preset.summary));
    }
    parameter.help =
        join(summaries, "; ") + ". “The paper” is the one by Zanetti and Gondzio that proposed the stopping rule.";
    return {parameter,
            [](const Value& name, SolverSettings& settings) { settings.preset = presetNamed(toText(name)); }};
}

void storeMethod(const Value& value, SolverSettings& settings) {
    settings.method = choiceNamed<Method>(toText(value)).value_or(Method::Cg);
}

std::vector<SolverOption> optionsOfEveryRun() {
    return {
        choiceOfPreset(),
        {{.name = "rule",
          .label = "Rule",
          .kind = Kind::Choice,
          .help = "What decides when an inner solve stops.",
          .choices = ruleNames(),
          .prominent = true,
          .takesOwn = true},
         [](const Value& name, SolverSettings& settings) { settings.rule = toText(name); }},
        optionFor(&SolverSettings::innerTol, {.name = "inner-tol",
                                              .label = "Inner tolerance",
                                              .help = "Every rule stops at this relative residual.",
                                              .least = 1e-16,
                                              .most = 1,
                                              .slider = {{1e-8, 1}}}),
        {{.name = "residual-ceiling",
          .label = "Residual ceiling",
          .kind = Kind::Choice,
          .help = "With CG on the normal equations, as for LPs, lower the inner tolerance (fixed, or vartol's) "
                  "wherever the solve's error would otherwise spoil primal feasibility.",
          .fallback = "on",
          .choices = {"on", "off"}},
         [](const Value& value, SolverSettings& settings) { settings.residualCeiling = toText(value) == "on"; }},
        {{.name = "safeguard",
          .label = "Safeguard",
          .kind = Kind::Choice,
          .help = "What to do when the outer iterations stall. tighten makes the inner solves more accurate, and "
                  "restarts as a last resort; none does nothing; preset leaves the choice to the preset.",
          .fallback = "preset",
          .choices = {"preset", "tighten", "none"},
          .inOlderStudies = "preset"},
         [](const Value& value, SolverSettings& settings) {
             if (toText(value) != "preset")
                 settings.safeguard = toText(value) == "none" ? Safeguard::None : Safeguard::TightenAndRestart;
         }},
        optionFor(&SolverSettings::tol,
                  {.name = "tol",
                   .label = "Outer tolerance",
                   .help = "The run is optimal once its infeasibilities and its gap, or μ, are below this.",
                   .least = 1e-16,
                   .most = 1}),
        optionFor(&SolverSettings::correctors, {.name = "correctors",
                                                .label = "Correctors",
                                                .help = "The most centrality correctors in one outer iteration.",
                                                .least = 0,
                                                .most = 20}),
        {{.name = "corrector-kind",
          .label = "Corrector kind",
          .kind = Kind::Choice,
          .help = "What follows the predictor: Gondzio's centrality correctors, Mehrotra's second-order corrector, "
                  "or both, with Mehrotra's first.",
          .fallback = "centrality",
          .choices = wordsOf(CorrectorKind()),
          .inOlderStudies = "centrality"},
         [](const Value& value, SolverSettings& settings) {
             settings.correctorKind = choiceNamed<CorrectorKind>(toText(value)).value_or(CorrectorKind::Centrality);
         }},
        optionFor(&SolverSettings::correctorMaxInner,
                  {.name = "corrector-max-inner",
                   .label = "Corrector limit",
                   .help = "The most iterations in a corrector's solve, under any rule; 0 means the inner limit.",
                   .least = 0,
                   .most = 1e6,
                   .inOlderStudies = 0}),
        {{.name = "max-outer",
          .label = "Outer limit",
          .kind = Kind::Integer,
          .help = "The most outer iterations.",
          .least = 0,
          .most = 1e6},
         optionFor(&SolverSettings::maxOuter, {}).store},
        optionFor(&SolverSettings::maxInner, {.name = "max-inner",
                                              .label = "Inner limit",
                                              .help = "The most iterations in one inner solve.",
                                              .least = 1,
                                              .most = 1e6}),
        {{.name = "method",
          .label = "Method",
          .kind = Kind::Choice,
          .help = "How Newton's equations are solved; direct is the exact IPM.",
          .fallback = "cg",
          .choices = wordsOf(Method())},
         storeMethod},
        optionFor(&SolverSettings::threads,
                  {.name = "threads",
                   .label = "Threads",
                   .help = "The number of threads; 0 means one for each core that OMP_NUM_THREADS and the CPU "
                           "affinity allow. It changes no result.",
                   .least = 0,
                   .most = 256}),
        // The recorder reads it, not the solver.
        {{.name = "past-stop",
          .label = "Past the stop",
          .kind = Kind::Flag,
          .help = "Continue each solve after the rule has stopped it, only to record how the solve would have gone "
                  "on. It changes no result.",
          .fallback = false,
          .affectsProblem = false},
         [](const Value&, SolverSettings&) {}},
    };
}

const std::vector<SolverOption>& solverOptions() {
    static const std::vector<SolverOption> declared = [] {
        std::vector<SolverOption> all = optionsOfEveryRun();
        const auto optionName = [](const SolverOption& option) { return option.parameter.name; };
        for (const RuleKind& rule : ruleKinds()) {
            for (const SolverOption& option : rule.options) {
                if (std::ranges::count(all, optionName(option), optionName) == 0) all.push_back(option);
            }
        }
        return all;
    }();
    return declared;
}

}  // namespace

const std::vector<Parameter>& solverParameters() {
    static const std::vector<Parameter> declared = [] {
        std::vector<Parameter> all;
        for (const SolverOption& option : solverOptions()) all.push_back(option.parameter);
        return all;
    }();
    return declared;
}

void addSolverDefaults(Options& options) {
    if (const SolverChoices chosen(options); !chosen.rule)
        options.set("rule", chosen.hasFormula ? "formula" : std::string(chosen.preset.rule));
    options.setDefault("max-outer", ruleKind(options.text("rule")).step->traits().mostIterations);
    addFallbacks(solverParameters(), options);
}

SolverSettings ruleSettingsOf(const Options& options) {
    SolverSettings settings;
    for (const SolverOption& option : solverOptions()) option.storeIn(settings, options);
    return settings;
}

SolverSettings solverSettingsOf(const Options& options) {
    SolverSettings settings = ruleSettingsOf(options);
    // The user's own leaves the other block to the problem's first choice.
    if (options.has("preconditioner") && !options.is("preconditioner", ownChoice))
        settings.preconditioner = options.text("preconditioner");
    for (const Family& family : families()) {
        for (const Parameter& parameter : family.parameters) {
            if (parameter.tunesPreconditioner && options.has(parameter.name))
                settings.preconditionerOptions[parameter.name] = options.text(parameter.name);
        }
    }
    if (options.has("start")) settings.start = options.text("start");
    settings.clippedStep = options.is("outer-step", "clipped");
    settings.singlePrecision = options.is("precision", "single");
    if (options.has("image-tol")) settings.imageTol = options.real("image-tol");
    // Only for its errors; the solver settles its own copy.
    SolverSettings settled = settings;
    settleForRule(settled);
    return settings;
}

}  // namespace ipmscope
