#include "core/study/experiments/baselines.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/ipm/rules/named_rule.hpp"
#include "core/ipm/solver.hpp"
#include "core/study/requests/options_json.hpp"
#include "core/study/requests/solver_options.hpp"
#include "core/support/text.hpp"

namespace ipmscope {
namespace {

/// The likeliest winners come first, so that the others are given up early.
std::vector<Options> baselinesToTry(bool hasCorrectors) {
    std::vector<Options> all{{{"rule", "fixtol"}}};
    for (const double tol0 : {1.0, 0.1, 1e-2})
        all.push_back({{"rule", "vartol"}, {"tol0", tol0}, {"residual-ceiling", "off"}});
    for (const double tolerance : {1e-2, 0.1, 1e-3, 0.3, 1e-4})
        all.push_back({{"rule", "fixtol"}, {"inner-tol", tolerance}, {"residual-ceiling", "off"}});
    if (!hasCorrectors) return all;
    std::vector<Options> cut = all;
    for (Options& options : cut) options.set("corrector-max-inner", 1);
    all.insert(all.begin() + 1, cut.begin(), cut.end());
    return all;
}

bool improvesOn(const std::optional<Baseline>& rival, const OuterRecord& totals) {
    return !rival || totals.operatorProducts < rival->products();
}

/// Ends a run once it has spent more than could still win.
class Referee final : public Observer {
public:
    explicit Referee(std::function<bool(const OuterRecord&)> canWin) : canWin_(std::move(canWin)) {}

    void outerIteration(const Checkpoint& state) override {
        if (!canWin_(state.record)) source.request_stop();
    }

    std::stop_source source;

private:
    std::function<bool(const OuterRecord&)> canWin_;
};

Summary runWhile(const std::function<bool(const OuterRecord&)>& canWin, const Setup& setup, const Options& baseline,
                 const std::stop_token& stop) {
    const Prepared prepared = prepare(asBaseline(setup.request, baseline), setup.data, stop);
    Referee referee(canWin);
    const std::stop_callback passOn(stop, [&] { referee.source.request_stop(); });
    Result result = solve(prepared.instance(), prepared.settings,
                          {.observer = &referee, .stop = referee.source.get_token(), .diagnose = false});
    throwIfCancelled(stop);
    return std::move(result.summary);
}

std::string sentenceOn(const std::string& title, const Baseline& baseline,
                       const std::optional<OuterRecord>& rival) {
    const OuterRecord& last = baseline.summary.last;
    std::string text = fmt::format("{}, {}, takes {} products in {} outer iterations", title,
                                   baselineText(baseline.options), grouped(baseline.products()), last.outer);
    if (last.tightening < 1)
        text += fmt::format(" (the safeguard tightened it by a factor of {:g})", 1 / last.tightening);
    if (last.solvesAtLimit > 0)
        text += fmt::format(" ({} of its {} solves ended at the inner limit)", last.solvesAtLimit, last.solves);
    if (!rival || baseline.products() == 0) return text + ".";
    const long percent =
        std::lround(100 * static_cast<double>(rival->operatorProducts) / static_cast<double>(baseline.products())) -
        100;
    return text + fmt::format("; this takes {} in {}, or {}% {} products.", grouped(rival->operatorProducts),
                              rival->outer, std::abs(percent), percent <= 0 ? "fewer" : "more");
}

Json jsonOfBaseline(const std::optional<Baseline>& baseline) {
    if (!baseline) return {};
    const OuterRecord& last = baseline->summary.last;
    return {{"options", jsonOf(baseline->options)},
            {"status", statusName(baseline->summary.verdict.status)},
            {"outer_iterations", last.outer},
            {"inner_iterations", last.innerIterations},
            {"operator_products", last.operatorProducts},
            {"work", last.work.value_or(0)},
            {"solves_at_limit", last.solvesAtLimit},
            {"tightening", last.tightening},
            {"seconds", last.seconds}};
}

}  // namespace

const std::optional<Baseline>& TunedBaselines::best() const {
    return vartol && improvesOn(fixtol, vartol->summary.last) ? vartol : fixtol;
}

std::vector<std::pair<std::string, Baseline>> TunedBaselines::named() const {
    std::vector<std::pair<std::string, Baseline>> all;
    if (fixtol) all.emplace_back(vartol ? "best fixtol" : "best of all", *fixtol);
    if (vartol) all.emplace_back(fixtol ? "best vartol" : "best of all", *vartol);
    if (steady &&
        std::ranges::none_of(all, [&](const auto& entry) { return entry.second.options == steady->options; }))
        all.emplace_back("steady best", *steady);
    return all;
}

std::string TunedBaselines::verdictOn(const std::optional<OuterRecord>& rival) const {
    if (!best()) return "None of the tolerances that were tried reaches the optimum.";
    std::string text = sentenceOn("The best of nine tolerances", *best(), rival);
    if (!steady || steady->options == best()->options) return text;
    return text + " " + sentenceOn("The best that keeps the outer iterations low", *steady, rival);
}

TunedBaselines tuneBaselines(const Setup& setup, const BaselineProgress& progress, const std::stop_token& stop) {
    requireProblem(setup.request);
    if (setup.inForce.is("method", "direct"))
        throw InputError("--method direct has no inner iterations, so there is no tolerance to tune", "method");
    const std::vector<Options> all = baselinesToTry(ruleSettingsOf(setup.inForce).mostCorrectors() > 0);
    TunedBaselines found;
    for (std::size_t index = 0; index < all.size(); ++index) {
        if (progress) progress(index + 1, all.size(), all[index]);
        std::optional<Baseline>& ofRule = all[index].is("rule", "fixtol") ? found.fixtol : found.vartol;
        const auto isSteadier = [&](const OuterRecord& totals) {
            return totals.outer <= steadyFactor * found.usual.last.outer && improvesOn(found.steady, totals);
        };
        const auto canWin = [&](const OuterRecord& totals) {
            return improvesOn(ofRule, totals) || isSteadier(totals);
        };
        const Baseline tried{all[index], runWhile(canWin, setup, all[index], stop)};
        if (index == 0) found.usual = tried.summary;
        if (!reachesOptimum(tried.summary, found.usual)) continue;
        if (isSteadier(tried.summary.last)) found.steady = tried;
        if (improvesOn(ofRule, tried.summary.last)) ofRule = tried;
    }
    // Of runs that tie, one will do for both.
    if (const auto& best = found.best(); best && found.steady && best->products() == found.steady->products() &&
                                         best->summary.last.outer <= found.steady->summary.last.outer)
        found.steady = best;
    return found;
}

bool isTunedInBaselines(std::string_view option) {
    return option == "inner-tol" || option == "residual-ceiling" || option == "corrector-max-inner";
}

Request asBaseline(Request request, const Options& baseline) {
    for (const auto& [name, value] : Options(request.options)) {
        if (isTunedInBaselines(name) || isOptionOfARule(name)) request.options.erase(name);
    }
    return request.with(baseline);
}

std::string baselineText(const Options& baseline) {
    const std::string cut = baseline.has("corrector-max-inner") ? " with correctors cut to one iteration" : "";
    if (baseline.is("rule", "vartol")) return "vartol from " + baseline.text("tol0") + cut;
    return (baseline.has("inner-tol") ? "fixtol at " + baseline.text("inner-tol") : "fixtol at its default") + cut;
}

bool reachesOptimum(const Summary& run, const Summary& reference) {
    if (run.verdict.status != Status::Optimal) return false;
    return reference.verdict.status != Status::Optimal ||
           run.last.relativeGap <= std::max(1e-6, 10 * reference.last.relativeGap);
}

std::string baselinesJson(const TunedBaselines& baselines, const Setup& setup) {
    return jsonText({{"message", baselines.verdictOn(std::nullopt)},
                     {"baselines",
                      {{"default", jsonOfBaseline(Baseline{baselinesToTry(false).front(), baselines.usual})},
                       {"fixtol", jsonOfBaseline(baselines.fixtol)},
                       {"vartol", jsonOfBaseline(baselines.vartol)},
                       {"best", jsonOfBaseline(baselines.best())},
                       {"steady", jsonOfBaseline(baselines.steady)}}},
                     {"settings", jsonOf(setup.inForce)}});
}

}  // namespace ipmscope
