#include "core/study/lessons/facts.hpp"

#include <algorithm>
#include <cmath>
#include <functional>

#include "core/study/lessons/arithmetic.hpp"
#include "core/study/lessons/markup.hpp"
#include "core/study/lessons/run_facts.hpp"
#include "core/study/lessons/tex.hpp"
#include "core/study/runs/mechanism/spectrum.hpp"
#include "core/support/error.hpp"
#include "core/support/text.hpp"

namespace ipmscope {
namespace {

/// "stop", "full", "first" and such as "at12" are moments of the solve.
std::optional<std::size_t> momentOf(const std::string& name, const Facts& facts) {
    const auto whole = facts.replay != nullptr ? facts.replay->records.size() : 0;
    if (name == "stop") return facts.solve != nullptr ? facts.solve->iterations() : 0;
    if (name == "full") return whole;
    if (name == "first") return 1;
    const double number = name.starts_with("at") ? parseNumber(name.substr(2)).value_or(0) : 0;
    return number >= 1 && number < 1e7 ? std::optional(static_cast<std::size_t>(number)) : std::nullopt;
}

/// Such as "d_error": one part of the primal or dual infeasibility.
std::optional<double> partValue(const std::string& name, const InfeasibilityParts* parts) {
    const std::vector<std::string> names{"p_old", "p_error", "p_steps", "d_old", "d_error", "d_steps"};
    const auto place = static_cast<std::size_t>(std::ranges::find(names, name) - names.begin());
    if (place == names.size()) return std::nullopt;
    if (parts == nullptr || (place < 3 && !parts->primal)) return unknownValue;
    const ResidualParts& own = place < 3 ? *parts->primal : parts->dual;
    return std::array{own.old, own.error, own.unequalSteps}.at(place % 3);
}

std::optional<double> solveValue(std::size_t inner, const std::string& name, const Replay* replay) {
    const bool isThere = replay != nullptr && inner >= 1 && inner <= replay->records.size();
    if (const auto part =
            partValue(name, isThere && inner <= replay->parts.size() ? &replay->parts[inner - 1] : nullptr))
        return part;
    if (name != "miss") return iterationValue(isThere ? History(replay->records).first(inner) : History(), name);
    if (!isThere || !replay->exactPoint) return unknownValue;
    return std::hypot(replay->trialPoints[inner - 1][0] - (*replay->exactPoint)[0],
                      replay->trialPoints[inner - 1][1] - (*replay->exactPoint)[1]);
}

constexpr std::array<std::string_view, 3> stageNames{"before", "predicted", "corrected"};

std::optional<double> centralityValue(std::size_t stage, const std::string& name, const Replay* replay) {
    const std::vector<std::string> names{"least", "most", "step"};
    if (std::ranges::count(names, name) == 0) return std::nullopt;
    if (replay == nullptr || replay->centrality.size() < 2) return unknownValue;
    const Centrality& centrality = stage < 2 ? replay->centrality[stage] : replay->centrality.back();
    if (name == "step") return std::min(centrality.steps.x, centrality.steps.s);
    return name == "least" ? centrality.least : centrality.most;
}

/// Absent for a name that means nothing.
std::optional<double> valueOf(const std::string& fullName, const Facts& facts) {
    const std::size_t dot = fullName.find('.');
    const std::string owner = fullName.substr(0, dot);
    const std::string name = dot == std::string::npos ? "" : fullName.substr(dot + 1);
    if (const auto inner = momentOf(owner, facts)) return solveValue(*inner, name, facts.replay);
    if (const auto* stage = std::ranges::find(stageNames, owner); stage != stageNames.end()) {
        return centralityValue(static_cast<std::size_t>(stage - stageNames.begin()), name, facts.replay);
    }
    if (facts.runs.contains(owner)) return runValue(facts.runs.at(owner), name);
    // After the runs, since a lesson may have one of this name.
    if (owner != "crossing") return std::nullopt;
    const auto inner = facts.replay != nullptr ? whereErrorStopsMattering(facts.replay->parts) : std::nullopt;
    return solveValue(static_cast<std::size_t>(inner.value_or(0)), name, facts.replay);
}

std::string adviceOn(const std::string& unknown, const std::string& expression) {
    if (expression.find("-" + unknown) != std::string::npos || expression.find(unknown + "-") != std::string::npos)
        return "; in the name of an option, write _ for -, as in you.inner_tol";
    if (unknown.find('.') == std::string::npos)
        return "; if this is part of a formula, put that between two $ signs";
    return "; a run has values such as optimal, outer, inner and objective, and lessons.md lists them all";
}

}  // namespace

double Facts::evaluate(const std::string& expression) const {
    bool isKnown = true;
    const double result = evaluateArithmetic(expression, [&](const std::string& name) {
        const std::optional<double> value = valueOf(name, *this);
        if (!value) throw InputError("there is no value " + inQuotes(name) + adviceOn(name, expression));
        isKnown = isKnown && !std::isnan(*value);
        return *value;
    });
    return isKnown && slipIn(expression).empty() ? result : unknownValue;
}

bool Facts::holds(const std::string& claim) const {
    return evaluate(claim) > 0;
}

Facts factsBeforeRuns(const std::vector<std::string>& runNames) {
    Facts facts{{{"you", nullptr}}};
    for (const std::string& name : runNames) facts.runs[name] = nullptr;
    return facts;
}

void checkExpression(const std::string& expression, const std::vector<std::string>& runNames) {
    factsBeforeRuns(runNames).evaluate(expression);
}

void checkText(std::string_view text, const std::vector<std::string>& runNames) {
    for (const TextPiece& piece : piecesOf(text)) {
        if (piece.isComputed()) checkExpression(piece.text, runNames);
        if (piece.kind == TextPiece::Kind::Formula) texAsHtml(piece.text);
    }
}

bool canNameRun(const std::string& name) {
    const auto isPlain = [](unsigned char letter) { return letter < 128 && std::isalnum(letter) != 0; };
    return !name.empty() && name.front() >= 'a' && std::ranges::all_of(name, isPlain) && name != "you" &&
           !momentOf(name, {}) && std::ranges::count(stageNames, name) == 0;
}

}  // namespace ipmscope
