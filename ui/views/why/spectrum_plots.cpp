#include "ui/views/why/spectrum_plots.hpp"

#include <QObject>
#include <bit>

#include "core/study/runs/mechanism/spectrum.hpp"
#include "ui/views/run_curves.hpp"
#include "ui/views/solve_plots.hpp"

namespace ipmscope {
namespace {

/// The ends of a spectrum along some axis, in a pane for each of its sides.
class SpectrumPanes {
public:
    void add(double x, const Spectrum& spectrum) {
        if (spectrum.positive) addEnds(positive_, x, *spectrum.positive);
        if (spectrum.negative) addEnds(negative_, x, {-spectrum.negative->most, -spectrum.negative->least});
    }

    /// Those inside a gap estimate nothing, and are left out.
    void addRitzValues(double x, const Spectrum& spectrum, const Vector& values) {
        for (const double value : values) {
            const std::optional<Interval>& side = value > 0 ? spectrum.positive : spectrum.negative;
            if (side && (value > 0 ? value > 0.999 * side->least : value < 0.999 * side->most))
                (value > 0 ? positive_ : negative_).curves[2].points.emplace_back(x, std::abs(value));
        }
    }

    std::vector<PaneModel> panes(Curve::Style style, std::optional<double> fadesAt) const {
        const bool isIndefinite = !negative_.curves[0].points.empty();
        std::vector<PaneModel> all;
        for (PaneModel pane : {positive_, negative_}) {
            for (Curve& curve : std::span(pane.curves).first(2)) {
                curve.style = style;
                curve.fadesAt = fadesAt;
            }
            if (isIndefinite)
                pane.curves[1].meaning = QObject::tr(
                    "The harmonic Ritz value nearest to zero, which estimates the inner end of this part of the "
                    "spectrum.");
            if (isIndefinite && pane.id == "ritz") pane.title = "Positive spectrum";
            std::erase_if(pane.curves, [](const Curve& curve) { return curve.points.empty(); });
            if (!pane.curves.empty()) all.push_back(std::move(pane));
        }
        return all;
    }

private:
    static PaneModel blank(const char* id, const char* title) {
        return {.id = id,
                .title = title,
                .logarithmic = true,
                .curves = {{"greatest",
                            {Ink::Red},
                            {},
                            QObject::tr(
                                "The Ritz value furthest from zero. The true spectrum reaches at least as far.")},
                           {"least",
                            {Ink::Blue, Qt::DashLine},
                            {},
                            QObject::tr("The least Ritz value. The true spectrum reaches at least as low.")},
                           {"Ritz values",
                            {Ink::Muted},
                            {},
                            QObject::tr("All the eigenvalue estimates that the solve has at that iteration."),
                            Curve::Style::Cloud}},
                .stretch = 4,
                .meaning = QObject::tr("Ritz values are estimates of the preconditioned matrix's eigenvalues. The "
                                       "closer together they lie, the sooner a solve converges.")};
    }

    static void addEnds(PaneModel& pane, double x, Interval sizes) {
        pane.curves[0].points.emplace_back(x, sizes.most);
        pane.curves[1].points.emplace_back(x, sizes.least);
    }

    PaneModel positive_ = blank("ritz", "Spectrum");
    PaneModel negative_ = blank("negative", "Negative, in size");
};

PaneModel ratePane(History records, std::optional<double> fadesAt) {
    PaneModel pane{.id = "residual",
                   .title = "Residual",
                   .logarithmic = true,
                   .curves = {curveFor(Quantity::Residual)},
                   .stretch = 3,
                   .meaning = QObject::tr("The error that is left in the linear system. How fast it falls depends "
                                          "on κ, the greatest eigenvalue over the least.")};
    pane.curves[0].fadesAt = fadesAt;
    Range sizes{1, 1};
    for (const InnerRecord& record : records) {
        const double residual = record[Quantity::Residual].value_or(0);
        pane.curves[0].points.emplace_back(record.inner, residual);
        if (residual > 0) sizes = {std::min(sizes.least, residual), std::max(sizes.most, residual)};
    }
    const std::optional<double> kappa = spectrumOf(records).kappa();
    if (!kappa || records.front().lanczosNextBeta) return pane;
    Curve& rate = pane.curves.emplace_back(Curve{
        "estimate",
        {Ink::Green, Qt::DashLine},
        {},
        QObject::tr("The classical rate, (√κ − 1)/(√κ + 1) a step, with the κ that this solve has found. It is an "
                    "estimate: the true κ may be larger, and the theory bounds the error, not the residual.")});
    for (const InnerRecord& record : records)
        rate.points.emplace_back(record.inner, std::pow(classicalRate(*kappa), record.inner));
    pane.title = (hasKappaSettled(records) ? "Residual, κ ≈ " : "Residual, κ ≥ ") + shortNumber(*kappa, 2);
    pane.yRange = {sizes.least / 3, 3 * sizes.most};
    return pane;
}

std::vector<std::pair<int, Spectrum>> spectraOfPredictors(const Run& run) {
    std::vector<std::pair<int, Spectrum>> spectra;
    for (const SolveTrace& solve : run.solves) {
        if (solve.context.id.solve == 0) spectra.emplace_back(solve.context.id.outer, spectrumOf(solve.records));
    }
    return spectra;
}

}  // namespace

PlotModel spectrumPlot(const SolveTrace& solve, History records) {
    // All the Ritz values of step j take some j² operations, and too many dots would be a smear.
    constexpr std::size_t mostColumns = 40;
    constexpr std::size_t mostDotted = 200;
    const std::size_t stride = std::bit_ceil(records.size() / mostColumns + 1);
    SpectrumPanes spectrum;
    for (std::size_t count = 1; count <= records.size() && records[count - 1].ritzMin; ++count) {
        const bool isColumn = count % stride == 0;
        if (!isColumn && count > mostColumns && count < records.size() &&
            count != static_cast<std::size_t>(solve.iterations()))
            continue;
        const Spectrum found = spectrumOf(records.first(count));
        spectrum.add(records[count - 1].inner, found);
        if (isColumn && count <= mostDotted)
            spectrum.addRitzValues(records[count - 1].inner, found,
                                   lanczosMatrixOf(records.first(count)).ritzValues());
    }
    const std::optional<double> fadesAt =
        records.back().pastStop ? std::optional<double>(solve.iterations()) : std::nullopt;
    PlotModel plot = solveFrame(solve, records.size());
    plot.panes = spectrum.panes(Curve::Style::Line, fadesAt);
    plot.panes.push_back(ratePane(records, fadesAt));
    return plot;
}

PlotModel thetaPlot(const Run& run) {
    // An outer iteration's system is made at the point that the one before it reached.
    const auto along = [&](const Curve& curve, const OuterValue& value) {
        return outerCurve(
            curve, run, [](const OuterRecord& record) { return record.outer + 1; }, value);
    };
    PaneModel pane{
        "theta",
        "Θ_j = x_j / s_j",
        true,
        {along(
             {"greatest",
              {Ink::Red},
              {},
              QObject::tr(
                  "The greatest x_j / s_j. For a variable that stays clear of its bound, the ratio grows as 1/μ.")},
             &OuterRecord::thetaMax),
         along({"least",
                {Ink::Blue, Qt::DashLine},
                {},
                QObject::tr("The least x_j / s_j. For a variable that ends on its bound, the ratio falls as μ.")},
               &OuterRecord::thetaMin),
         along(curveFor(Quantity::Mu), &OuterRecord::mu)}};
    pane.stretch = 4;
    pane.meaning = QObject::tr(
        "Each variable's distance from its bound, over its multiplier. These ratios are all that changes in "
        "Newton's matrix, and their spread makes it hard to solve.");
    if (pane.curves[0].points.empty()) pane.note = "Θ was not recorded, or there are no bounds";
    const auto count = static_cast<double>(run.outers.size());
    PlotModel plot = outerFrame({0.4, std::max(count, 8.0) + 0.6});
    plot.panes = {std::move(pane)};
    return plot;
}

PlotModel conditioningPlot(const Study& study) {
    const Run& run = study.runs[study.selected].run;
    PlotModel plot = thetaPlot(run);
    SpectrumPanes spectrum;
    for (const auto& [outer, found] : spectraOfPredictors(run)) spectrum.add(outer, found);
    std::ranges::move(spectrum.panes(Curve::Style::LineWithDots, std::nullopt), std::back_inserter(plot.panes));

    PaneModel kappa{.id = "kappa", .title = "κ, estimated", .logarithmic = true, .stretch = 4};
    PaneModel work{.id = "work", .title = "Predictor's iterations", .logarithmic = true, .stretch = 4};
    kappa.meaning = QObject::tr(
        "The condition number (greatest eigenvalue over least), as estimated by each predictor's solve. Without a "
        "dot, the estimate was still rising when the solve ended, and the true κ may be far larger. For a better "
        "estimate, tick “Past the stop”, which carries each solve on.");
    work.meaning = QObject::tr("The inner iterations of the first solve in each outer iteration.");
    Curve settled{.name = "settled",
                  .stroke = {Ink::Text},
                  .meaning = QObject::tr("An estimate that had stopped rising when its solve ended."),
                  .style = Curve::Style::Dots};
    const std::vector<std::string> names = runNames(study.runs, Naming::WithRule);
    for (const auto& [index, stroke] : runsToDraw(study, true)) {
        const KeptRun& kept = study.runs[index];
        const Curve blank{.name = Label::verbatim(names[index]),
                          .stroke = stroke,
                          .meaning = QObject::tr("One of the runs in the list."),
                          .style = Curve::Style::LineWithDots};
        Curve all = blank;
        all.style = Curve::Style::Line;
        work.curves.push_back(blank);
        for (const auto& [outer, found] : spectraOfPredictors(kept.run)) {
            if (found.kappa()) all.points.emplace_back(outer, *found.kappa());
            if (hasKappaSettled(kept.run.find({outer, 0})->records)) settled.points.push_back(all.points.back());
            if (const int count = kept.run.find({outer, 0})->iterations(); count > 0)
                work.curves.back().points.emplace_back(outer, count);
            plot.xRange.most = std::max(plot.xRange.most, outer + 0.6);
        }
        kappa.curves.push_back(std::move(all));
    }
    std::ranges::stable_sort(settled.points, {}, &QPointF::x);
    if (!settled.points.empty()) kappa.curves.push_back(std::move(settled));
    if (run.setup.inForce.is("method", "direct")) kappa.note = work.note = "a direct solve has no inner iterations";
    plot.panes.insert(plot.panes.end(), {kappa, work});
    return plot;
}

}  // namespace ipmscope
