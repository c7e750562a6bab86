#include "ui/views/why/parts_plot.hpp"

#include <QObject>

#include "ui/views/solve_plots.hpp"

namespace ipmscope {
namespace {

struct Part {
    double ResidualParts::*size;
    const char* name;
    Stroke stroke;
    const char* meaning;
};

constexpr std::array<Part, 4> residualParts{
    {{&ResidualParts::error,
      "Krylov error",
      {Ink::Blue},
      "α_x times what the solve leaves of this equation. It is the only part that further iterations remove."},
     {&ResidualParts::old,
      "(1 − α) × old",
      {Ink::Green, Qt::DashLine},
      "1 − α_x times the infeasibility before the step, which even an exact direction leaves."},
     {&ResidualParts::unequalSteps,
      "unequal steps",
      {Ink::Purple, Qt::DashDotLine},
      "(α_x − α_s)(AᵀΔy + Δs): the price of taking two step lengths."},
     {&ResidualParts::regularisation,
      "regularisation",
      {Ink::Muted, Qt::DotLine},
      "What the small terms that keep the Newton system solvable add."}}};

PaneModel partsPane(Quantity whole, const std::vector<ResidualParts>& parts, bool carriesError,
                    std::optional<double> fadesAt) {
    const bool isPrimal = whole == Quantity::PrimalInf;
    PaneModel pane{
        .id = isPrimal ? "primal" : "dual",
        .title = isPrimal ? "Primal infeasibility, absolute" : "Dual infeasibility, absolute",
        .logarithmic = true,
        .stretch = carriesError ? 5 : 3,
        .meaning = QObject::tr("The broad curve is the absolute 2-norm of the infeasibility if the solve stopped "
                               "here. The others are the 2-norms of the vectors that add up to it.")};
    const auto add = [&](Curve curve, double ResidualParts::*size) {
        for (int inner = 0; const ResidualParts& each : parts) curve.points.emplace_back(++inner, each.*size);
        curve.fadesAt = fadesAt;
        pane.curves.push_back(std::move(curve));
    };
    Range sizes{infinity, 0};
    for (const ResidualParts& each : parts) {
        if (each.sum > 0)
            sizes = {std::min(sizes.least, each.sum), std::max({sizes.most, each.sum, each.error, each.floor()})};
    }
    // A part that stays far below the whole says nothing about it.
    const double leastError = carriesError ? std::ranges::min(parts, {}, &ResidualParts::error).error : infinity;
    const double unseen = std::clamp(leastError / 2, sizes.least / 1e6, sizes.least / 30);
    if (sizes.span() >= 0) pane.yRange = {unseen, 3 * sizes.most};
    Curve sum = curveFor(whole);
    sum.stroke = {Ink::Red};
    sum.isBroad = true;
    add(sum, &ResidualParts::sum);
    for (const auto& [size, name, stroke, meaning] : residualParts) {
        const double most = std::ranges::max(parts, {}, size).*size;
        const bool isAlwaysShown = size == &ResidualParts::old || size == &ResidualParts::error;
        if ((isAlwaysShown || most > unseen) && (carriesError || size != &ResidualParts::error))
            add({name, stroke, {}, meaning}, size);
    }
    if (!carriesError) {
        pane.note = "no Krylov error here: Δx is made so that this equation holds";
        pane.noteMeaning =
            QObject::tr("On the normal equations, all that the solve leaves lands in the primal infeasibility.");
    }
    return pane;
}

}  // namespace

PlotModel partsPlot(const SolveTrace& solve, const Replay& replay, std::size_t count) {
    const std::span<const InfeasibilityParts> shown = std::span(replay.parts).first(count);
    std::vector<ResidualParts> primal;
    std::vector<ResidualParts> dual;
    for (const InfeasibilityParts& each : shown) {
        if (each.primal) primal.push_back(*each.primal);
        dual.push_back(each.dual);
    }
    const std::optional<double> fadesAt =
        replay.records[count - 1].pastStop ? std::optional<double>(solve.iterations()) : std::nullopt;
    PlotModel plot = solveFrame(solve, count);
    if (!primal.empty()) plot.panes.push_back(partsPane(Quantity::PrimalInf, primal, true, fadesAt));
    plot.panes.push_back(
        partsPane(Quantity::DualInf, dual, replay.system->form != NewtonForm::NormalEquations, fadesAt));
    if (const std::optional<int> crossing = whereErrorStopsMattering(shown))
        plot.marks.push_back(
            {.at = static_cast<double>(*crossing),
             .label = QStringLiteral("error below the rest from %1").arg(*crossing),
             .stroke = {Ink::Blue, Qt::DashLine},
             .meaning = QObject::tr("From here on the Krylov error is smaller than the other parts, so more "
                                    "iterations hardly change the infeasibility.")});
    return plot;
}

}  // namespace ipmscope
