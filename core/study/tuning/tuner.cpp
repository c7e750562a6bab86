#include "core/study/tuning/tuner.hpp"

#include <fmt/format.h>

#include "core/study/requests/options_json.hpp"
#include "core/study/runs/recorder.hpp"

namespace ipmscope {
namespace {

/// Scripts count on ε and itstart, whatever the rule.
Json jsonOfValues(const Options& values, const Setup& setup) {
    Options all = values;
    for (const char* name : {"eps", "itstart"}) all.setDefault(name, setup.inForce.at(name));
    return jsonOf(all);
}

Json jsonOfEvidence(const TuningEvidence& evidence) {
    if (!evidence.problems.empty()) return {{"problems", evidence.problems}, {"saving", evidence.saving()}};
    return {{"seeds", evidence.seeds},
            {"given_work", evidence.givenWork},
            {"candidate_work", evidence.candidateWork},
            {"spread", evidence.spread ? Json(*evidence.spread) : Json()},
            {"saving", evidence.saving()}};
}

void addGrid(const Tuning& tuning, Json& json) {
    const Setup& setup = tuning.grid->base;
    json.update(jsonOfValues(tuning.advice.values, setup));
    json["candidate"] = jsonOfValues(tuning.candidate, setup);
    for (const SweepCell& cell : tuning.grid->cells) {
        json["cells"]
            .emplace_back(jsonOfValues(cell.values, setup))
            .update({{"seed", cell.seed ? Json(*cell.seed) : Json()},
                     {"status", statusName(cell.result->verdict.status)},
                     {"work", cell.result->last.operatorProducts}});
    }
    json["settings"] = jsonOf(setup.inForce);
    if (!tuning.baselines) return;
    json["advised_work"] = tuning.advisedWork ? Json(*tuning.advisedWork) : Json();
    json["baselines"] = Json::parse(baselinesJson(*tuning.baselines, setup)).at("baselines");
}

}  // namespace

Tuner::Tuner(const Setup& setup, const TuningProgress& progress, std::stop_token stop)
    : axes_(axesToTune(setup)), progress_(progress), stop_(std::move(stop)) {
    for (const TuningAxis& axis : axes_)
        given_.set(axis.name(), optionValue(axis.name(), setup.inForce.real(axis.name())));
}

Tuning Tuner::tune() {
    search();
    confirm();
    const Options& candidate = tuning_.candidate;
    Advice& advice = tuning_.advice = {tuning_.holds() ? candidate : given_, conclusion()};
    for (const TuningAxis& axis : axes_) {
        tuning_.hasGrown = tuning_.hasGrown || axis.hasGrown();
        if (!candidate.has(axis.name())) continue;
        tuning_.isOnEdge = tuning_.isOnEdge || axis.isOpenEnd(candidate.real(axis.name()));
        if (advice.values == candidate) advice.message += axis.remarkOn(candidate.real(axis.name()));
    }
    if (tuning_.grid) tuning_.grid->advice = advice;
    if (tuning_.heldOut) tuning_.heldOut->advice = advice.message;
    return std::move(tuning_);
}

void addBaselines(Tuning& tuning, const BaselineProgress& progress, const std::stop_token& stop) {
    Sweep& grid = *tuning.grid;
    const TunedBaselines& baselines = tuning.baselines.emplace(tuneBaselines(grid.base, progress, stop));
    const std::optional<Summary> advised =
        summaryOfRun(grid.requestOf({tuning.advice.values}), grid.base.data, stop);
    throwIfCancelled(stop);
    if (reachesOptimum(*advised, baselines.usual)) tuning.advisedWork = advised->last.operatorProducts;
    std::string& message = tuning.advice.message;
    if (const auto seed = seedOf(grid.base)) message += fmt::format(" What follows is for seed {} alone.", *seed);
    message.append(" ").append(
        baselines.verdictOn(tuning.advisedWork ? std::optional(advised->last) : std::nullopt));
    grid.advice = tuning.advice;
}

std::string tuningJson(const Tuning& tuning) {
    Json json{{"advised", jsonOf(tuning.holds() ? tuning.candidate : Options())},
              {"message", tuning.advice.message},
              {"grid_extended", tuning.hasGrown},
              {"on_edge", tuning.isOnEdge},
              {"candidate", jsonOf(tuning.candidate)},
              {"search", jsonOfEvidence(tuning.onSearch)},
              {"confirmation", tuning.onHeldOut ? jsonOfEvidence(*tuning.onHeldOut) : Json()}};
    if (tuning.grid) addGrid(tuning, json);
    return jsonText(json);
}

}  // namespace ipmscope
