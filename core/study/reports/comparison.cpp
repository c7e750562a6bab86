#include "core/study/reports/comparison.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/ipm/rules/named_rule.hpp"
#include "core/problems/quality.hpp"
#include "core/study/experiments/baselines.hpp"
#include "core/study/requests/solver_options.hpp"
#include "core/study/runs/tolerances.hpp"
#include "core/support/text.hpp"

namespace ipmscope {
namespace {

bool agreeOnAll(const Setup& a, const Setup& b, std::initializer_list<const char*> names) {
    return std::ranges::all_of(names,
                               [&](const char* name) { return a.inForce.texts(name) == b.inForce.texts(name); });
}

bool differInStoppingAlone(const Setup& a, const Setup& b) {
    return poseSameProblem(a, b) &&
           agreeOnAll(a, b,
                      {"preset", "method", "preconditioner", "tol", "correctors", "max-inner", "start",
                       "outer-step", "precision", "image-tol", "safeguard", "corrector-kind"}) &&
           solverSettingsOf(a.inForce).preconditionerOptions == solverSettingsOf(b.inForce).preconditionerOptions;
}

bool isFairBaseline(const Setup& baseline, const Setup& setup) {
    return differInStoppingAlone(baseline, setup) &&
           agreeOnAll(baseline, setup, {"inner-tol", "tol0", "residual-ceiling", "corrector-max-inner"});
}

/// To differ in its tolerance is what a tuned baseline is for.
std::vector<std::string> unfairDifferences(const KeptRun& a, const KeptRun& b) {
    std::vector<std::string> names = differencesBeyondRule(a.run.setup, b.run.setup);
    if (!a.tunedAs.empty() || !b.tunedAs.empty()) std::erase_if(names, isTunedInBaselines);
    return names;
}

/// Gaps below the tolerance differ by chance, since the last step may gain several digits at once.
double accuracyOf(const Run& run, double tol) {
    return std::max(run.summary->last.relativeGap, tol);
}

std::vector<std::string> warningsAbout(std::size_t index, const std::vector<std::size_t>& shown, const Study& study,
                                       const std::vector<std::string>& names) {
    std::vector<std::string> warnings;
    const Run& run = study.runs[index].run;
    const std::size_t reference = study.runs[study.selected].hidden ? shown.front() : study.selected;
    const Setup& setup = study.runs[reference].run.setup;
    if (run.setup.request.family != setup.request.family) {
        warnings.push_back("solves another kind of problem than " + inQuotes(names[reference]));
    } else if (const auto differences = unfairDifferences(study.runs[index], study.runs[reference]);
               !differences.empty()) {
        warnings.push_back(fmt::format("differs from {} in more than its rule ({})", inQuotes(names[reference]),
                                       join(differences, ", ")));
    }
    const auto better = std::ranges::find_if(shown, [&](std::size_t other) {
        const Run& compared = study.runs[other].run;
        return endedLessAccurately(run, compared) && poseSameProblem(run.setup, compared.setup);
    });
    if (better != shown.end()) {
        const std::string how =
            run.isOptimal() ? fmt::format("at a gap of {:.1e} against {:.1e}", run.summary->last.relativeGap,
                                          study.runs[*better].run.summary->last.relativeGap)
                            : "without an optimum";
        warnings.push_back(fmt::format("ended less accurately than {}, {}", inQuotes(names[*better]), how));
    }
    // A baseline that the ceiling has tightened flatters every saving on it.
    const bool isBaseline = std::ranges::count(baselineRules, run.setup.inForce.text("rule")) > 0;
    if (const CeilingUse ceiling(run); isBaseline && ceiling.solves > 0) {
        warnings.push_back(fmt::format("had its tolerance lowered by the residual ceiling in {} of {} solves",
                                       ceiling.solves, ceiling.allSolves));
    }
    const OuterRecord& last = run.outers.back();
    if (isBaseline && last.tightening < 1)
        warnings.push_back(fmt::format("was tightened by the safeguard, by a factor of {:g}", 1 / last.tightening));
    if (last.solvesAtLimit > 0)
        warnings.push_back(
            fmt::format("reached the inner limit in {} of {} solves", last.solvesAtLimit, last.solves));
    return warnings;
}

}  // namespace

std::vector<std::string> differencesBeyondRule(const Setup& a, const Setup& b) {
    constexpr std::array harmless{"rule", "max-outer", "threads", "past-stop"};
    const Options chosen = a.request.with(b.request.options).options;
    std::vector<std::string> byChoice;
    std::vector<std::string> byDefault;
    for (const auto& [name, value] : Request{{}, a.inForce}.with(b.inForce).options) {
        if (std::ranges::count(harmless, name) > 0 || isOptionOfARule(name)) continue;
        if (a.inForce.texts(name) != b.inForce.texts(name))
            (chosen.has(name) ? byChoice : byDefault).push_back(name);
    }
    // A chosen preset or level changes many defaults, which would only bury it.
    std::vector<std::string> names = byChoice.empty() ? byDefault : byChoice;
    if (hasChangedData(a, b)) names.emplace_back("the data");
    if (ruleKind(a.inForce.text("rule")).step != ruleKind(b.inForce.text("rule")).step)
        names.emplace_back("the outer step");
    return names;
}

const Run* findBaseline(const Study& study, const Run& run, const std::string& rule) {
    const auto found = std::find_if(study.runs.rbegin(), study.runs.rend(), [&](const KeptRun& kept) {
        return kept.run.ranToItsEnd() && kept.run.setup.inForce.is("rule", rule) &&
               isFairBaseline(kept.run.setup, run.setup);
    });
    return found == study.runs.rend() ? nullptr : &found->run;
}

std::optional<double> savingOn(const Study& study, const Run& run, const std::string& rule) {
    const Run* baseline = run.setup.inForce.is("rule", rule) ? nullptr : findBaseline(study, run, rule);
    if (baseline == nullptr || !baseline->isOptimal() || !run.isOptimal() || baseline->innerIterations() == 0)
        return std::nullopt;
    return 1 - static_cast<double>(run.innerIterations()) / static_cast<double>(baseline->innerIterations());
}

bool isTunedBaselineOf(const KeptRun& kept, const Run& run) {
    return !kept.tunedAs.empty() && kept.run.isOptimal() && differInStoppingAlone(kept.run.setup, run.setup);
}

bool hasTunedBaseline(const Study& study, const Run& run, const std::string& role) {
    return std::ranges::any_of(
        study.runs, [&](const KeptRun& kept) { return kept.tunedAs == role && isTunedBaselineOf(kept, run); });
}

const KeptRun* findTunedBaseline(const Study& study, const Run& run) {
    const auto has = [&](const char* role) { return hasTunedBaseline(study, run, role); };
    // With one of the two deleted, or still to come, the other would flatter.
    if (!has("best of all") && !(has("best fixtol") && has("best vartol"))) return nullptr;
    const KeptRun* best = nullptr;
    for (const KeptRun& kept : study.runs) {
        if (isTunedBaselineOf(kept, run) &&
            (best == nullptr || kept.run.summary->last.operatorProducts < best->run.summary->last.operatorProducts))
            best = &kept;
    }
    return best;
}

std::optional<double> savingOnTuned(const Study& study, const Run& run) {
    const KeptRun* best = findTunedBaseline(study, run);
    if (best == nullptr || &best->run == &run || !run.isOptimal() || best->run.summary->last.operatorProducts == 0)
        return std::nullopt;
    return 1 - static_cast<double>(run.summary->last.operatorProducts) /
                   static_cast<double>(best->run.summary->last.operatorProducts);
}

bool endedLessAccurately(const Run& run, const Run& other) {
    if (!run.summary || !other.isOptimal()) return false;
    const double tol = std::min(run.setup.inForce.real("tol"), other.setup.inForce.real("tol"));
    return !run.isOptimal() || accuracyOf(run, tol) > 10 * accuracyOf(other, tol);
}

std::vector<ComparisonRow> compareRuns(const Study& study, Naming naming) {
    const std::vector<std::string> names = runNames(study.runs, naming);
    std::vector<ComparisonRow> rows;
    std::vector<std::size_t> shown;
    for (std::size_t index = 0; index < study.runs.size(); ++index) {
        if (!study.runs[index].hidden && !study.runs[index].run.outers.empty()) shown.push_back(index);
    }
    for (const std::size_t index : shown) {
        const Run& run = study.runs[index].run;
        const Run& selected = study.runs[study.selected].run;
        ComparisonRow& row = rows.emplace_back(
            ComparisonRow{names[index], run.summary ? statusName(run.summary->verdict.status) : "running",
                          run.summary ? run.summary->last : run.outers.back(), savingOn(study, run, "fixtol"),
                          savingOn(study, run, "vartol"), std::nullopt, warningsAbout(index, shown, study, names)});
        row.savingOnTuned = savingOnTuned(study, run);
        if (row.savingOnTuned)
            row.tunedBaseline = names[static_cast<std::size_t>(findTunedBaseline(study, run) - study.runs.data())];
        if (index != study.selected && run.solution && selected.solution &&
            run.solution->shape == selected.solution->shape && poseSameProblem(run.setup, selected.setup)) {
            row.distance = relativeError(run.solution->values, selected.solution->values);
        }
    }
    return rows;
}

}  // namespace ipmscope
