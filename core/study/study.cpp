#include "core/study/study.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "core/io/file.hpp"
#include "core/ipm/rules/named_rule.hpp"
#include "core/study/runs/hindsight.hpp"
#include "core/support/text.hpp"

namespace ipmscope {
namespace {

std::string settingText(const Setup& setup, const std::string& name) {
    const Parameter& parameter = setup.request.parameter(name);
    const Value& value = setup.inForce.at(name);
    if (parameter.namesFile()) return fileName(setup.inForce.texts(name).front());
    if (parameter.kind == Parameter::Kind::Choice) {
        if (toText(value) == "none" && (name == "preconditioner" || name == "safeguard")) return "no " + name;
        if (toText(value) == "preset") return "preset's " + name;
        if (parameter.choices.front() != "on") return toText(value);
        return (toText(value) == "on" ? "" : "no ") + name.substr(name.rfind('-') + 1);
    }
    if (name == "weight")
        return fmt::format("λ={:.4g}{}", setup.inForce.real(name),
                           setup.request.options.is(name, "auto") ? " (auto)" : "");
    // A symbol is worth using; a longer label would only repeat the option's name.
    const std::string& shown = parameter.label.size() <= 2 ? parameter.label : name;
    return fmt::format(
        "{}={}", shown,
        std::holds_alternative<double>(value) ? fmt::format("{:.4g}", std::get<double>(value)) : toText(value));
}

/// The name of the file that a problem comes from, or else of its family.
std::string originOf(const Setup& setup) {
    for (const char* name : {"file", "sinogram"}) {
        if (setup.inForce.has(name)) return settingText(setup, name);
    }
    return setup.inForce.has("lp") ? "typed" : setup.request.family;
}

/// Counts the contents that its files have had among the runs, up to its own. Zero if they never changed.
std::size_t versionOfData(const Setup& setup, const std::vector<KeptRun>& runs) {
    std::vector<const Setup*> versions;
    const auto placeOf = [&](const Setup& wanted) {
        return std::ranges::find_if(versions, [&](const Setup* seen) { return !hasChangedData(*seen, wanted); });
    };
    for (const KeptRun& kept : runs) {
        const Setup& other = kept.run.setup;
        if (shareData(setup.request, other.request) && placeOf(other) == versions.end()) versions.push_back(&other);
    }
    return versions.size() < 2 ? 0 : static_cast<std::size_t>(placeOf(setup) - versions.begin()) + 1;
}

bool isTolerance(const std::string& option) {
    return option == "inner-tol" || option == "tol0" || option == "residual-ceiling";
}

/// Such as "best fixtol 0.1", or "steady vartol 1".
std::string tunedName(const KeptRun& kept) {
    const Options& inForce = kept.run.setup.inForce;
    const std::string rule = inForce.text("rule");
    return fmt::format("{} {} {}", split(kept.tunedAs, ' ').front(), rule,
                       inForce.text(rule == "vartol" ? "tol0" : "inner-tol"));
}

bool isNamedApartOrIdle(const std::string& option, const SolverSettings& settings) {
    return option == "rule" || option == "eps" || option == "file" || option == "sinogram" || option == "lp" ||
           isIdleOption(settings, option);
}

/// Of those that the user chose for either.
std::set<std::string> optionsThatDiffer(const KeptRun& named, const KeptRun& kept) {
    const Setup& setup = named.run.setup;
    const Setup& other = kept.run.setup;
    std::set<std::string> names;
    for (const auto& [name, value] : setup.request.with(other.request.options).options) {
        if ((!named.tunedAs.empty() || !kept.tunedAs.empty()) && isTolerance(name)) continue;
        // A formula is long, and sets its run apart only from other formulas.
        if (name == "stop-when" && setup.inForce.at("rule") != other.inForce.at("rule")) continue;
        if (setup.inForce.has(name) && setup.inForce.texts(name) != other.inForce.texts(name)) names.insert(name);
    }
    return names;
}

/// What is most likely to differ comes first, because a narrow list cuts the end off.
std::string automaticName(const KeptRun& named, const std::vector<KeptRun>& runs) {
    const Setup& setup = named.run.setup;
    const std::string source = originOf(setup);
    const std::string rule = setup.inForce.text("rule");
    const SolverSettings settings = named.run.settings();
    const bool hasEps = watchesIndicators(rule);
    std::set<std::string> differing;
    bool otherSources = false;
    bool otherRulesWithEps = false;
    for (const KeptRun& kept : runs) {
        const Setup& other = kept.run.setup;
        if (originOf(other) != source) {
            otherSources = true;
            continue;
        }
        const std::string otherRule = other.inForce.text("rule");
        otherRulesWithEps = otherRulesWithEps || (otherRule != rule && watchesIndicators(otherRule));
        differing.merge(optionsThatDiffer(named, kept));
    }
    const bool differsInEps = differing.contains("eps");
    std::erase_if(differing, [&](const std::string& name) { return isNamedApartOrIdle(name, settings); });

    const bool isFile = source != setup.request.family;
    std::vector<std::string> parts;
    if (isFile && (otherSources || setup.inForce.has("lp"))) parts.push_back(source);
    if (const std::size_t version = versionOfData(setup, runs)) parts.push_back(fmt::format("data {}", version));
    for (const char* name : {"penalty", "weight"}) {
        if (differing.erase(name) > 0) parts.push_back(settingText(setup, name));
    }
    const std::string ownText = differing.erase("stop-when") > 0 ? setup.inForce.text("stop-when") : rule;
    const std::string ruleText = named.tunedAs.empty() ? ownText : tunedName(named);
    parts.push_back(hasEps ? settingText(setup, "eps") : ruleText);
    if (differing.erase("itstart") > 0) parts.push_back(settingText(setup, "itstart"));
    if (!hasEps && !isIdleOption(settings, "eps") && differsInEps) parts.push_back(settingText(setup, "eps"));
    for (const std::string& name : differing) parts.push_back(settingText(setup, name));
    if (hasEps && otherRulesWithEps) parts.push_back(rule);
    if (otherSources && !isFile) parts.push_back(source);
    return join(parts, ", ");
}

}  // namespace

std::vector<std::string> runNames(const std::vector<KeptRun>& runs) {
    std::vector<std::string> names;
    std::map<std::string, int> uses;
    for (const KeptRun& kept : runs) {
        std::string name = kept.name.empty() ? automaticName(kept, runs) : kept.name;
        if (const int use = ++uses[name]; use > 1) name += fmt::format(" ({})", use);
        names.push_back(std::move(name));
    }
    return names;
}

std::vector<std::string> inputFiles(const Study& study) {
    std::vector<std::string> paths;
    const auto add = [&](const Setup& setup) { std::ranges::move(inputFiles(setup), std::back_inserter(paths)); };
    for (const KeptRun& kept : study.runs) add(kept.run.setup);
    for (const Sweep& sweep : study.sweeps) std::ranges::move(inputFiles(sweep), std::back_inserter(paths));
    for (const Bench& bench : study.benches) std::ranges::move(inputFiles(bench), std::back_inserter(paths));
    return paths;
}

}  // namespace ipmscope
