#include "core/study/study.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "core/io/file.hpp"
#include "core/study/hindsight.hpp"
#include "core/support/text.hpp"

namespace ipmscope {
namespace {

std::string settingText(const Setup& setup, const std::string& name) {
    const Parameter& parameter = setup.request.parameter(name);
    const Value& value = setup.inForce.at(name);
    if (parameter.namesFile()) return fileName(setup.inForce.texts(name).front());
    if (parameter.kind == Parameter::Kind::Choice) return toText(value);
    // A symbol is worth using; a longer label would only repeat the option's name.
    const std::string& shown = parameter.label.size() <= 2 ? parameter.label : name;
    return fmt::format(
        "{}={}", shown,
        std::holds_alternative<double>(value) ? fmt::format("{:.4g}", std::get<double>(value)) : toText(value));
}

std::string automaticName(const Setup& setup, const std::vector<KeptRun>& runs) {
    std::set<std::string> differing;
    bool otherFamilies = false;
    for (const KeptRun& kept : runs) {
        const Setup& other = kept.run.setup;
        otherFamilies = otherFamilies || other.request.family != setup.request.family;
        if (other.request.family != setup.request.family) continue;
        for (const auto& [name, value] : setup.request.with(other.request.options).options) {
            if (setup.inForce.has(name) && setup.inForce.texts(name) != other.inForce.texts(name))
                differing.insert(name);
        }
    }
    const std::string rule = setup.inForce.text("rule");
    const bool hasEps = watchesIndicators(rule);
    std::vector<std::string> parts;
    if (otherFamilies && !setup.inForce.has("file")) parts.push_back(setup.request.family);
    if (setup.inForce.has("file") && (differing.erase("file") > 0 || otherFamilies))
        parts.push_back(settingText(setup, "file"));
    if (differing.erase("rule") > 0 || !hasEps) parts.push_back(rule);
    if (hasEps) parts.push_back(settingText(setup, "eps"));
    for (const std::string& name : differing) {
        if (name != "eps" && (hasEps || name != "itstart")) parts.push_back(settingText(setup, name));
    }
    return join(parts, ", ");
}

}  // namespace

std::vector<std::string> runNames(const std::vector<KeptRun>& runs) {
    std::vector<std::string> names;
    std::map<std::string, int> uses;
    for (const KeptRun& kept : runs) {
        std::string name = kept.name.empty() ? automaticName(kept.run.setup, runs) : kept.name;
        if (const int use = ++uses[name]; use > 1) name += fmt::format(" ({})", use);
        names.push_back(std::move(name));
    }
    return names;
}

}  // namespace ipmscope
