#include "core/study/study.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>
#include <tuple>

#include "core/io/file.hpp"
#include "core/ipm/rules/named_rule.hpp"
#include "core/problems/supplied_data.hpp"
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
        if (toText(value) == ownChoice) return "own " + name;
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
    if (std::string title = suppliedTitleOf(*setup.data); !title.empty()) return title;
    return setup.inForce.has("lp") ? "typed" : setup.request.family;
}

/// For each run, counts the contents that its files have had among the runs, up to its own. Zero if they never
/// changed.
std::vector<std::size_t> versionsOfData(const std::vector<KeptRun>& runs) {
    std::vector<std::vector<const Setup*>> sources;
    std::vector<std::pair<std::size_t, std::size_t>> places;
    for (const KeptRun& kept : runs) {
        const Setup& setup = kept.run.setup;
        auto source = std::ranges::find_if(
            sources, [&](const auto& versions) { return shareData(versions.front()->request, setup.request); });
        if (source == sources.end()) source = sources.emplace(source);
        auto version =
            std::ranges::find_if(*source, [&](const Setup* seen) { return !hasChangedData(*seen, setup); });
        if (version == source->end()) version = source->insert(version, &setup);
        places.emplace_back(source - sources.begin(), version - source->begin() + 1);
    }
    std::vector<std::size_t> versions;
    versions.reserve(places.size());
    for (const auto& [source, version] : places) versions.push_back(sources[source].size() < 2 ? 0 : version);
    return versions;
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

/// What a run has for one option.
struct Stance {
    std::vector<std::string> texts;
    bool isChosen = false;
    bool isTuned = false;
    std::string rule;

    Stance(const KeptRun& kept, const std::string& name)
        : texts(kept.run.setup.inForce.texts(name)),
          isChosen(kept.run.setup.request.options.has(name)),
          isTuned(!kept.tunedAs.empty()),
          rule(kept.run.setup.inForce.text("rule")) {}

    bool differsFrom(const Stance& other, const std::string& name) const {
        if ((isTuned || other.isTuned) && isTolerance(name)) return false;
        // A formula is long, and sets its run apart only from other formulas.
        if (name == "stop-when" && rule != other.rule) return false;
        return (isChosen || other.isChosen) && texts != other.texts;
    }
    bool operator<(const Stance& other) const {
        return std::tie(texts, isChosen, isTuned, rule) <
               std::tie(other.texts, other.isChosen, other.isTuned, other.rule);
    }
};

/// What occurs among the runs of one origin, gathered once, so that naming them does not compare every pair.
struct Variety {
    /// For each option that the user chose for any of them.
    std::map<std::string, std::set<Stance>> stances;
    std::set<std::string> rulesWithEps;

    std::set<std::string> optionsThatSetApart(const KeptRun& named) const {
        std::set<std::string> names;
        for (const auto& entry : stances) {
            const std::string& name = entry.first;
            if (!named.run.setup.inForce.has(name)) continue;
            const Stance own(named, name);
            if (std::ranges::any_of(entry.second,
                                    [&](const Stance& other) { return own.differsFrom(other, name); }))
                names.insert(name);
        }
        return names;
    }
};

std::map<std::string, Variety> varietiesByOrigin(const std::vector<KeptRun>& runs) {
    std::map<std::string, Variety> varieties;
    for (const KeptRun& kept : runs) {
        const Setup& setup = kept.run.setup;
        Variety& variety = varieties[originOf(setup)];
        for (const auto& [name, value] : setup.request.options) variety.stances.try_emplace(name);
        if (watchesIndicators(setup.inForce.text("rule"))) variety.rulesWithEps.insert(setup.inForce.text("rule"));
    }
    for (const KeptRun& kept : runs) {
        for (auto& [name, stances] : varieties.at(originOf(kept.run.setup)).stances) stances.emplace(kept, name);
    }
    return varieties;
}

/// What is most likely to differ comes first, because a narrow list cuts the end off.
std::string automaticName(const KeptRun& named, const std::map<std::string, Variety>& varieties,
                          std::size_t version, Naming naming) {
    const Setup& setup = named.run.setup;
    const std::string source = originOf(setup);
    const std::string rule = setup.inForce.text("rule");
    const SolverSettings settings = named.run.settings();
    // A direct method has no use for a rule that only watches.
    const bool isOnlyDirect = watchesIndicators(rule) && setup.inForce.is("method", "direct");
    const bool hasEps = watchesIndicators(rule) && !isOnlyDirect;
    const bool otherSources = varieties.size() > 1;
    std::set<std::string> differing = varieties.at(source).optionsThatSetApart(named);
    const bool differsInEps = differing.contains("eps") && !isOnlyDirect;
    if (isOnlyDirect) differing.erase("method");
    std::erase_if(differing, [&](const std::string& name) { return isNamedApartOrIdle(name, settings); });

    const bool isFile = source != setup.request.family;
    std::vector<std::string> parts;
    if (isFile && (otherSources || setup.inForce.has("lp"))) parts.push_back(source);
    if (version > 0) parts.push_back(fmt::format("data {}", version));
    for (const char* name : {"penalty", "weight"}) {
        if (differing.erase(name) > 0) parts.push_back(settingText(setup, name));
    }
    const std::string ownText =
        differing.erase("stop-when") > 0 ? setup.inForce.text("stop-when") : settingText(setup, "rule");
    const std::string ruleText = named.tunedAs.empty() ? ownText : tunedName(named);
    parts.push_back(hasEps ? settingText(setup, "eps") : (isOnlyDirect ? "direct" : ruleText));
    if (differing.erase("itstart") > 0) parts.push_back(settingText(setup, "itstart"));
    if (!hasEps && !isIdleOption(settings, "eps") && differsInEps) parts.push_back(settingText(setup, "eps"));
    for (const std::string& name : differing) parts.push_back(settingText(setup, name));
    if (hasEps && (naming == Naming::WithRule || varieties.at(source).rulesWithEps.size() > 1))
        parts.push_back(rule);
    if (otherSources && !isFile) parts.push_back(source);
    return join(parts, ", ");
}

}  // namespace

std::vector<std::string> runNames(const std::vector<KeptRun>& runs, Naming naming) {
    const std::map<std::string, Variety> varieties = varietiesByOrigin(runs);
    const std::vector<std::size_t> versions = versionsOfData(runs);
    std::vector<std::string> names;
    std::map<std::string, int> uses;
    for (const KeptRun& kept : runs) {
        std::string name =
            kept.name.empty() ? automaticName(kept, varieties, versions[names.size()], naming) : kept.name;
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
