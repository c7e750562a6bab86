#include "core/study/reports/run_series.hpp"

#include <algorithm>
#include <set>

namespace ipmscope {
namespace {

using SeriesByValue = std::multimap<double, const KeptRun*>;

std::optional<double> numberIn(const Options& options, const std::string& name) {
    if (!options.has(name)) return std::nullopt;
    if (const auto* whole = std::get_if<std::int64_t>(&options.at(name))) return static_cast<double>(*whole);
    const auto* real = std::get_if<double>(&options.at(name));
    return real != nullptr ? std::optional(*real) : std::nullopt;
}

/// What the members of a series along `varied` have in common.
std::vector<std::vector<std::string>> settingsBut(const std::string& varied, const std::set<std::string>& chosen,
                                                  const Setup& setup) {
    std::vector<std::vector<std::string>> settings{{setup.request.family}};
    for (const std::string& name : chosen) {
        if (name != varied) settings.push_back(setup.inForce.texts(name));
    }
    return settings;
}

bool hasThreeValues(const SeriesByValue& series) {
    const auto second = series.upper_bound(series.begin()->first);
    return second != series.end() && second->first < series.rbegin()->first;
}

}  // namespace

std::vector<const KeptRun*> longestSeries(const std::vector<const KeptRun*>& runs) {
    // Defaults that follow from the varied option do not count as differences.
    std::set<std::string> chosen;
    for (const KeptRun* kept : runs) {
        for (const auto& [name, value] : kept->run.setup.request.options) chosen.insert(name);
    }
    SeriesByValue longest;
    for (const std::string& varied : chosen) {
        std::map<std::vector<std::vector<std::string>>, SeriesByValue> groups;
        for (const KeptRun* kept : runs) {
            if (const std::optional<double> value = numberIn(kept->run.setup.inForce, varied))
                groups[settingsBut(varied, chosen, kept->run.setup)].emplace(*value, kept);
        }
        for (const auto& [settings, series] : groups) {
            if (series.size() > longest.size() && hasThreeValues(series)) longest = series;
        }
    }
    std::vector<const KeptRun*> ordered;
    ordered.reserve(longest.size());
    for (const auto& [value, kept] : longest) ordered.push_back(kept);
    return ordered;
}

}  // namespace ipmscope
