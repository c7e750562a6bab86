#include "core/study/sweeps/sweep_axes.hpp"

#include <algorithm>

#include "core/study/requests/idle_options.hpp"
#include "core/study/requests/solver_options.hpp"

namespace ipmscope {

Setup baseOfSweep(const Request& request, const std::vector<SweepAxis>& axes, const std::stop_token& stop) {
    Request first = request;
    for (const SweepAxis& axis : axes) {
        if (!isTunedOption(axis.name)) first.change(axis.name, axis.values.front());
    }
    try {
        return prepare(first, nullptr, stop).setup;
    } catch (const InputError&) {
        if (first == request) throw;
        return prepare(request, nullptr, stop).setup;
    }
}

std::vector<std::string> idleOptionNotices(const Setup& setup, const std::vector<SweepAxis>& axes) {
    const auto mayWakeOthers = [&](const SweepAxis& axis) {
        return !isTunedOption(axis.name) && whyIdle(setup, axis.name).empty() &&
               (setup.request.parameter(axis.name).kind != Parameter::Kind::Real || axis.name == "noise");
    };
    if (std::ranges::any_of(axes, mayWakeOthers)) return {};
    std::vector<std::string> notices;
    Setup fixed = setup;
    for (const SweepAxis& axis : axes) {
        if (std::string why = whyIdle(setup, axis.name); !why.empty()) notices.push_back(std::move(why));
        fixed.request.options.erase(axis.name);
    }
    std::ranges::move(idleOptionNotices(fixed), std::back_inserter(notices));
    return notices;
}

std::vector<SweepAxis> withRulesOwn(const std::vector<SweepAxis>& given, const Setup& setup) {
    // Any other option may change the defaults of the rule's own.
    if (!std::ranges::all_of(given, isTunedOption, &SweepAxis::name)) return given;
    std::vector<SweepAxis> axes;
    const std::vector<std::string> own = sweptOptions(ruleSettingsOf(setup.inForce));
    for (const std::string& name : own) {
        if (std::ranges::count(given, name, &SweepAxis::name) == 0)
            axes.push_back({name, {setup.inForce.at(name)}});
    }
    axes.insert(axes.end(), given.begin(), given.end());
    std::ranges::stable_sort(axes, {}, [&](const SweepAxis& axis) { return std::ranges::find(own, axis.name); });
    return axes;
}

}  // namespace ipmscope
