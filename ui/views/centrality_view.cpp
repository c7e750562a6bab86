#include "ui/views/centrality_view.hpp"

#include <cmath>

#include "core/study/runs/hindsight.hpp"
#include "ui/style/widgets.hpp"
#include "ui/views/solve_plots.hpp"

namespace ipmscope {
namespace {

constexpr Range centralityAxis{Centrality::leastExponent, Centrality::mostExponent};

PaneModel histogramPane(const Centrality& centrality, const QString& title, double gamma, double floor) {
    PaneModel pane{.id = title, .title = title, .logarithmic = true, .yRange = Range{floor, 1.5}};
    const auto count = static_cast<double>(centrality.shares.size());
    for (std::size_t k = 0; k < centrality.shares.size(); ++k) {
        const Range x{centralityAxis.at(static_cast<double>(k) / count),
                      centralityAxis.at((static_cast<double>(k) + 0.88) / count)};
        const bool inside = std::abs(x.at(0.5)) <= -std::log10(gamma);
        if (centrality.shares.at(k) > 0)
            pane.bars.push_back({x, {floor, centrality.shares.at(k)}, inside ? Ink::Purple : Ink::Red, 0.85});
    }
    pane.meaning = QObject::tr(
        "A histogram of x_j s_j / μ: the share of the products of each size. Red bars lie outside the "
        "neighbourhood of the central path.");
    pane.noteMeaning = QObject::tr("The least and the greatest x_j s_j / μ.");
    pane.note =
        QStringLiteral("from %1 to %2").arg(shortNumber(centrality.least, 2), shortNumber(centrality.most, 2));
    if (centrality.steps.x > 0) {
        for (const auto& [quantity, step] :
             {std::pair(Quantity::AlphaX, centrality.steps.x), std::pair(Quantity::AlphaS, centrality.steps.s)}) {
            Curve& entry = pane.curves.emplace_back(curveFor(quantity));
            entry.name.text += " = " + shortNumber(step, 2);
            entry.style = Curve::Style::Key;
        }
    }
    return pane;
}

}  // namespace

CentralityView::CentralityView(Workbench& workbench)
    : PlotView(workbench, "centrality-plot", tr("The spread of the complementarity products")),
      caption_(makeLabel({}, "muted", true)) {
    caption_->setTextFormat(Qt::RichText);
    QVBoxLayout* layout = column(this, 0, 2);
    layout->addSpacing(6);
    layout->addLayout(row({caption_}, 12));
    layout->addWidget(&plot(), 1);
}

void CentralityView::refresh() {
    const Replay* replay = workbench().replays.withCentrality();
    if (replay == nullptr || replay->centrality.empty()) {
        if (workbench().replays.isBusy()) return;
        const QString failure = workbench().replays.failure();
        caption_->setText(
            richText(replay != nullptr
                         ? tr("This problem has no bounds, so there are no products to spread.")
                         : (failure.isEmpty() ? tr("Select a solve that has ended, or pause the run.") : failure)));
        return plot().setModel({});
    }
    const double gamma = workspace().run()->settings().ipmI.gamma;
    const QString title =
        tr("Outer iteration %1: the share of the products x_j s_j / μ of each size.").arg(replay->id.outer);
    caption_->setText(richText(title + tr(" On the central path all are 1; the neighbourhood allows γ to 1/γ, and "
                                          "correctors aim at a band as wide as the shaded one.")));

    double floor = 0.1;
    for (const Centrality& centrality : replay->centrality) {
        for (const double share : centrality.shares) floor = share > 0 ? std::min(floor, share / 3) : floor;
    }
    const auto edge = [](double at, const QString& label) {
        return Guide{
            .at = at,
            .label = label,
            .stroke = {Ink::Red, Qt::DashLine},
            .meaning =
                tr("An edge of the neighbourhood of the central path, which allows products from γμ to μ/γ.")};
    };
    PlotModel model{
        .xLabel = "x_j s_j / μ",
        .xRange = centralityAxis,
        .integerX = false,
        .exponentX = true,
        .marks = {edge(std::log10(gamma), "γ = " + shortNumber(gamma)), edge(-std::log10(gamma), "1/γ")},
        .shaded = Range{std::log10(0.2), std::log10(5)},
        .xMeaning = tr("A variable's distance from its bound times its multiplier, over the mean μ of all such "
                       "products. On the central path it is 1."),
        .shadedMeaning = tr("Correctors try to move all products into a band of this width.")};
    for (std::size_t k = 0; k < replay->centrality.size(); ++k) {
        const QString after =
            k == 0 ? tr("Before the step") : tr("After %1").arg(qString(solveName({0, static_cast<int>(k) - 1})));
        model.panes.push_back(histogramPane(replay->centrality[k], after, gamma, floor));
    }
    model.panes.back().importance = 1;
    plot().setModel(std::move(model));
}

}  // namespace ipmscope
