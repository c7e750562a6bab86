#include "core/study/lessons/facts.hpp"

#include <muParser.h>

#include <algorithm>
#include <cmath>
#include <functional>

#include "core/support/error.hpp"
#include "core/support/text.hpp"

namespace ipmscope {
namespace {

const double unknownValue = std::nan("");

/// Of the predictors, or of the correctors.
double medianResidual(const Run& run, bool correctors) {
    Vector residuals;
    for (const SolveTrace& solve : run.solves) {
        if (solve.end && (solve.context.id.solve > 0) == correctors) residuals.push_back(solve.end->residual);
    }
    std::ranges::sort(residuals);
    return residuals.empty() ? unknownValue : residuals[residuals.size() / 2];
}

double leastOverSteps(const Run& run, const std::function<double(const OuterRecord&)>& of) {
    double least = unknownValue;
    for (const OuterRecord& record : run.outers) least = record.alphaX ? std::fmin(least, of(record)) : least;
    return least;
}

double figureOf(const Run& run, const std::string& name, int channel) {
    for (const Figure& figure : run.lastQuality()) {
        if (figure.name == name && --channel == 0) return figure.value;
    }
    return unknownValue;
}

/// The cosine between the two halves of the solution: 0 where two materials never share a pixel.
double overlapOf(const Run& run) {
    if (!run.solution) return unknownValue;
    const ConstSpan x = run.solution->values;
    const std::size_t half = x.size() / 2;
    return dot(x.first(half), x.last(half)) / (norm(x.first(half)) * norm(x.last(half)));
}

const std::map<std::string, std::function<double(const Run&)>>& runValues() {
    static const std::map<std::string, std::function<double(const Run&)>> all{
        {"optimal", [](const Run& run) { return run.isOptimal() ? 1 : 0; }},
        {"outer", [](const Run& run) { return run.summary->last.outer; }},
        {"inner", [](const Run& run) { return run.innerIterations(); }},
        {"seconds", [](const Run& run) { return run.summary->last.seconds; }},
        {"objective", [](const Run& run) { return run.summary->last.objective; }},
        {"gap", [](const Run& run) { return run.summary->last.relativeGap; }},
        {"mu", [](const Run& run) { return run.summary->last.mu; }},
        {"first_mu", [](const Run& run) { return run.outers.empty() ? unknownValue : run.outers.front().mu; }},
        {"dual_inf", [](const Run& run) { return run.summary->last.dualInfeasibility; }},
        {"tightening", [](const Run& run) { return run.summary->last.tightening; }},
        {"eps", [](const Run& run) { return run.setup.inForce.real("eps"); }},
        {"itstart", [](const Run& run) { return run.setup.inForce.real("itstart"); }},
        {"solves", [](const Run& run) { return run.solves.size(); }},
        {"by_rule",
         [](const Run& run) {
             return std::ranges::count_if(run.solves, [](const SolveTrace& solve) {
                 return solve.end && solve.end->reason == StopReason::Rule;
             });
         }},
        {"predictor_residual", [](const Run& run) { return medianResidual(run, false); }},
        {"corrector_residual", [](const Run& run) { return medianResidual(run, true); }},
        {"least_step",
         [](const Run& run) {
             return leastOverSteps(
                 run, [](const OuterRecord& record) { return std::min(*record.alphaX, *record.alphaS); });
         }},
        {"lemma_margin",
         [](const Run& run) {
             return leastOverSteps(run, [](const OuterRecord& record) {
                 return *record.alphaX / record.lemmaAlpha.value_or(unknownValue);
             });
         }},
        {"error1", [](const Run& run) { return figureOf(run, "L2 error", 1); }},
        {"error2", [](const Run& run) { return figureOf(run, "L2 error", 2); }},
        {"overlap", overlapOf}};
    return all;
}

/// "stop", "full", "first" and such as "at12" are moments of the solve.
std::optional<std::size_t> momentOf(const std::string& name, const Facts& facts) {
    const auto whole = facts.replay != nullptr ? facts.replay->records.size() : 0;
    if (name == "stop") return facts.solve != nullptr ? facts.solve->iterations() : 0;
    if (name == "full") return whole;
    if (name == "first") return 1;
    const double number = name.starts_with("at") ? parseNumber(name.substr(2)).value_or(0) : 0;
    return number >= 1 && number < 1e7 ? std::optional(static_cast<std::size_t>(number)) : std::nullopt;
}

std::optional<double> solveValue(std::size_t inner, const std::string& name, const Replay* replay) {
    const auto* quantity = std::ranges::find(quantityNames, name);
    if (quantity == quantityNames.end() && name != "inner" && name != "miss") return std::nullopt;
    if (replay == nullptr || inner < 1 || inner > replay->records.size()) return unknownValue;
    if (name == "inner") return inner;
    if (name != "miss")
        return replay->records[inner - 1]
            .values.at(static_cast<std::size_t>(quantity - quantityNames.begin()))
            .value_or(unknownValue);
    if (!replay->exactPoint) return unknownValue;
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
    if (!facts.runs.contains(owner) || !runValues().contains(name)) return std::nullopt;
    const Run* run = facts.runs.at(owner);
    return run != nullptr && run->summary ? runValues().at(name)(*run) : unknownValue;
}

}  // namespace

double Facts::evaluate(const std::string& expression) const {
    try {
        mu::Parser parser;
        parser.DefineNameChars("0123456789_.abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ");
        parser.SetExpr(lowerCase(expression));
        std::map<std::string, double> values;
        for (const auto& [name, place] : mu::varmap_type(parser.GetUsedVar())) {
            const std::optional<double> value = valueOf(name, *this);
            if (!value) throw InputError("there is no value " + inQuotes(name));
            parser.DefineVar(name, &(values[name] = *value));
        }
        const double result = parser.Eval();
        return std::ranges::any_of(values, [](const auto& entry) { return std::isnan(entry.second); })
                   ? unknownValue
                   : result;
    } catch (const mu::ParserError& error) {
        throw InputError("the expression " + inQuotes(expression) + " is faulty: " + error.GetMsg());
    }
}

bool Facts::holds(const std::string& claim) const {
    return evaluate(claim) > 0;
}

std::vector<TextPiece> piecesOf(std::string_view text) {
    std::vector<TextPiece> pieces;
    for (std::size_t open = 0; (open = text.find('{')) != std::string_view::npos;) {
        const std::size_t close = text.find('}', open);
        if (close == std::string_view::npos) throw InputError("a '{' is not closed on its line");
        std::string_view expression = trim(text.substr(open + 1, close - open - 1));
        const bool percentage = expression.ends_with('%');
        expression.remove_suffix(percentage ? 1 : 0);
        pieces.push_back({std::string(text.substr(0, open))});
        pieces.push_back({std::string(expression), true, percentage});
        text.remove_prefix(close + 1);
    }
    pieces.push_back({std::string(text)});
    return pieces;
}

void checkExpression(const std::string& expression, const std::vector<std::string>& runNames) {
    Facts nothingYet{{{"you", nullptr}}};
    for (const std::string& name : runNames) nothingYet.runs[name] = nullptr;
    nothingYet.evaluate(expression);
}

void checkText(std::string_view text, const std::vector<std::string>& runNames) {
    for (const TextPiece& piece : piecesOf(text)) {
        if (piece.isExpression) checkExpression(piece.text, runNames);
    }
}

bool canNameRun(const std::string& name) {
    const auto isPlain = [](unsigned char letter) { return letter < 128 && std::isalnum(letter) != 0; };
    return !name.empty() && name.front() >= 'a' && std::ranges::all_of(name, isPlain) && name != "you" &&
           !momentOf(name, {}) && std::ranges::count(stageNames, name) == 0;
}

}  // namespace ipmscope
