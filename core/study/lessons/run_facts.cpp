#include "core/study/lessons/run_facts.hpp"

#include <algorithm>
#include <cmath>

#include "core/problems/explicit/model_edits.hpp"
#include "core/problems/explicit/plane.hpp"
#include "core/problems/quality.hpp"
#include "core/study/runs/mechanism/spectrum.hpp"
#include "core/support/error.hpp"
#include "core/support/text.hpp"

namespace ipmscope {
namespace {

/// Of the predictors, or of the correctors.
template <class Number>
double medianOf(const Run& run, bool correctors, Number SolveRecord::*field) {
    Vector values;
    for (const SolveTrace& solve : run.solves) {
        if (solve.end && (solve.context.id.solve > 0) == correctors) values.push_back(*solve.end.*field);
    }
    std::ranges::sort(values);
    return values.empty() ? unknownValue : values[values.size() / 2];
}

double leastOverSteps(const Run& run, const std::function<double(const OuterRecord&)>& of) {
    double least = unknownValue;
    for (const OuterRecord& record : run.outers) least = record.alphaX ? std::fmin(least, of(record)) : least;
    return least;
}

double figureOfChannel(const Run& run, Figure::Kind kind, int channel) {
    for (const Figure& figure : run.lastQuality()) {
        if (figure.kind == kind && --channel == 0) return figure.value;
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

double backProjectionError(const Run& run, int channel) {
    const auto valuesOf = [&](const std::string& layer) {
        int seen = 0;
        for (const Field& field : run.references ? std::span(*run.references) : std::span<const Field>()) {
            if (field.layer == layer && ++seen == channel) return Vector(field.values.begin(), field.values.end());
        }
        return Vector();
    };
    const Vector image = valuesOf(layers::backProjection);
    const Vector truth = valuesOf(layers::truth);
    return !truth.empty() && image.size() == truth.size() ? relativeError(image, truth) : unknownValue;
}

const std::map<std::string, std::function<double(const Run&)>>& runValues() {
    static const std::map<std::string, std::function<double(const Run&)>> all{
        {"optimal", [](const Run& run) { return run.isOptimal() ? 1 : 0; }},
        {"outer", [](const Run& run) { return run.summary->last.outer; }},
        {"inner", [](const Run& run) { return run.innerIterations(); }},
        {"seconds", [](const Run& run) { return run.summary->last.seconds; }},
        {"objective",
         [](const Run& run) { return run.hasNoOptimum() ? unknownValue : run.summary->last.objective; }},
        {"gap", [](const Run& run) { return run.summary->last.relativeGap; }},
        {"mu", [](const Run& run) { return run.summary->last.mu; }},
        {"first_mu", [](const Run& run) { return run.outers.empty() ? unknownValue : run.outers.front().mu; }},
        {"dual_inf", [](const Run& run) { return run.summary->last.dualInfeasibility; }},
        {"tightening", [](const Run& run) { return run.summary->last.tightening; }},
        {"solves", [](const Run& run) { return run.solves.size(); }},
        {"by_rule",
         [](const Run& run) {
             return std::ranges::count_if(run.solves, [](const SolveTrace& solve) {
                 return solve.end && solve.end->reason == StopReason::Rule;
             });
         }},
        {"predictor_residual", [](const Run& run) { return medianOf(run, false, &SolveRecord::residual); }},
        {"corrector_residual", [](const Run& run) { return medianOf(run, true, &SolveRecord::residual); }},
        {"predictor_inner", [](const Run& run) { return medianOf(run, false, &SolveRecord::iterations); }},
        {"corrector_inner", [](const Run& run) { return medianOf(run, true, &SolveRecord::iterations); }},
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
        {"error1", [](const Run& run) { return figureOfChannel(run, Figure::Kind::Error, 1); }},
        {"error2", [](const Run& run) { return figureOfChannel(run, Figure::Kind::Error, 2); }},
        {"mean1", [](const Run& run) { return figureOfChannel(run, Figure::Kind::Mean, 1); }},
        {"mean2", [](const Run& run) { return figureOfChannel(run, Figure::Kind::Mean, 2); }},
        {"back_error1", [](const Run& run) { return backProjectionError(run, 1); }},
        {"back_error2", [](const Run& run) { return backProjectionError(run, 2); }},
        {"products", [](const Run& run) { return run.summary->last.operatorProducts; }},
        {"primal_inf", [](const Run& run) { return run.summary->last.primalInfeasibility.value_or(unknownValue); }},
        {"overlap", overlapOf}};
    return all;
}

/// The value in force of any option that is a number, with '_' for '-'.
std::optional<double> numberOfOption(const Run* run, std::string name) {
    std::ranges::replace(name, '_', '-');
    try {
        const Parameter::Kind kind = parameterOfAnyFamily(name).kind;
        if (kind != Parameter::Kind::Real && kind != Parameter::Kind::Integer) return std::nullopt;
    } catch (const InputError&) {
        return std::nullopt;
    }
    if (run == nullptr || !run->setup.inForce.has(name)) return unknownValue;
    return parseNumber(run->setup.inForce.text(name)).value_or(unknownValue);
}

/// In the plane: how far inside the nearest side an outer iteration ends.
double depthAfter(const Run& run, int outer) {
    if (!run.setup.can().editModel || !run.setup.description.hasTwoVariables() || !run.frames.contains(outer))
        return unknownValue;
    const std::vector<float>& x = run.frames.at(outer)->front().values;
    const Plane plane(editedModel(*run.setup.data, run.setup.inForce));
    double depth = infinity;
    for (const HalfPlane& half : plane.halfPlanes())
        depth = std::min(depth, half.slack({x.at(0), x.at(1)}) / norm(half.normal));
    return depth;
}

std::size_t outerOfShortestStep(const Run& run) {
    const auto step = [](const OuterRecord& record) {
        return std::min(record.alphaX.value_or(2), record.alphaS.value_or(2));
    };
    return static_cast<std::size_t>(std::ranges::min_element(run.outers, {}, step) - run.outers.begin());
}

/// Of the predictor at its stop; or the step that was taken, and the spread of Θ that it was taken from.
std::optional<double> outerValue(const Run* run, std::size_t outer, const std::string& name) {
    const bool isThere = run != nullptr && outer >= 1 && outer < run->outers.size();
    if (name == "step")
        return isThere ? std::min(*run->outers[outer].alphaX, *run->outers[outer].alphaS) : unknownValue;
    if (name == "depth") return isThere ? depthAfter(*run, static_cast<int>(outer)) : unknownValue;
    if (name == "theta_spread") {
        const OuterRecord from = isThere ? run->outers[outer - 1] : OuterRecord();
        return from.thetaMax.value_or(unknownValue) / from.thetaMin.value_or(unknownValue);
    }
    const SolveTrace* predictor = isThere ? run->find({static_cast<int>(outer), 0}) : nullptr;
    const History records = predictor != nullptr ? History(predictor->records) : History();
    const auto count = static_cast<std::size_t>(predictor != nullptr ? predictor->iterations() : 0);
    return iterationValue(records.first(std::min(count, records.size())), name);
}

}  // namespace

std::optional<double> iterationValue(History records, const std::string& name) {
    const InnerRecord last = records.empty() ? InnerRecord() : records.back();
    if (name == "inner") return records.empty() ? unknownValue : last.inner;
    if (name == "ritz_min") return last.ritzMin.value_or(unknownValue);
    if (name == "ritz_max") return last.ritzMax.value_or(unknownValue);
    if (name == "kappa") return spectrumOf(records).kappa().value_or(unknownValue);
    const auto* quantity = std::ranges::find(quantityNames, name);
    if (quantity == quantityNames.end()) return std::nullopt;
    return last[static_cast<Quantity>(quantity - quantityNames.begin())].value_or(unknownValue);
}

std::optional<double> runValue(const Run* run, const std::string& name) {
    if (run != nullptr && !run->summary) run = nullptr;
    if (runValues().contains(name)) return run != nullptr ? runValues().at(name)(*run) : unknownValue;
    const std::size_t dot = name.find('.');
    if (dot == std::string::npos) return numberOfOption(run, name);
    const std::string_view which = std::string_view(name).substr(0, dot);
    if (which == "last") return outerValue(run, run != nullptr ? run->outers.size() - 1 : 0, name.substr(dot + 1));
    if (which == "shortest")
        return outerValue(run, run != nullptr ? outerOfShortestStep(*run) : 0, name.substr(dot + 1));
    const double outer = which.starts_with("outer") ? parseNumber(which.substr(5)).value_or(0) : 0;
    if (!(outer >= 1 && outer < 1e7)) return std::nullopt;
    return outerValue(run, static_cast<std::size_t>(outer), name.substr(dot + 1));
}

}  // namespace ipmscope
