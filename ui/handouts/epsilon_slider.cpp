#include "ui/handouts/epsilon_slider.hpp"

#include <QObject>
#include <set>

#include "core/study/runs/hindsight.hpp"
#include "ui/handouts/html.hpp"
#include "ui/handouts/slider_figure.hpp"
#include "ui/views/solve_plots.hpp"

namespace ipmscope {
namespace {

QString outcomeAt(const InnerRecord& stop, const InnerRecord& last) {
    if (stop.inner == last.inner) return QObject::tr("the rule spares none of the %1 iterations.").arg(last.inner);
    QString text = QObject::tr("the solve stops after %1 of %2 iterations, at a residual of %3.")
                       .arg(stop.inner)
                       .arg(last.inner)
                       .arg(shortNumber(stop[Quantity::Residual].value_or(0), 2));
    if (!stop[Quantity::Mu] || !last[Quantity::Mu]) return text;
    return text + QObject::tr(" Its μ is %1% from that of the full solve.")
                      .arg(shortNumber(100 * std::abs(*stop[Quantity::Mu] / *last[Quantity::Mu] - 1), 2));
}

}  // namespace

bool suitsSlider(const Replay& replay) {
    return replay.records.size() > 1 && replay.records[replay.records.size() - 2][Quantity::VarD].has_value();
}

QString epsilonSlider(const Run& run, const std::string& runName, const Replay& replay) {
    SolverSettings settings = run.settings();
    settings.rule = "indicators";
    const SolveContext& context = run.find(replay.id)->context;
    const double own = settings.eps > 0 ? settings.eps * context.tightening : SolverSettings().eps;
    std::set<double> epsilons{own};
    for (int decade = -5; decade <= 0; ++decade) {
        for (const double digits : {1.0, 1.5, 2.0, 3.0, 5.0, 7.0}) {
            const double eps = digits * std::pow(10, decade);
            if (eps <= 2 && std::abs(eps / own - 1) > 0.01) epsilons.insert(eps);
        }
    }
    const SliderFigure figure(replay.records, settings.indicators, {*epsilons.begin(), *epsilons.rbegin()});
    QString marks;
    QString outcomes;
    for (int place = 0; const double eps : epsilons) {
        settings.eps = eps / context.tightening;
        const int stop = whereItWouldStop(settings, replay.records, context).value_or(replay.records.back().inner);
        const QString attributes =
            QStringLiteral(R"( data-at="%1"%2>)").arg(place++).arg(eps == own ? "" : " hidden");
        marks += "<g" + attributes + figure.marks(eps, stop) + "</g>\n";
        outcomes += "<span" + attributes + "With <b>ε = " + shortNumber(eps, 2) + "</b>, " +
                    outcomeAt(replay.records[static_cast<std::size_t>(stop) - 1], replay.records.back()) +
                    "</span>\n";
    }
    const QString caption =
        QObject::tr(
            "%1, of the run “%2”, carried on to its tolerance. A var is a quantity's mean relative change over the "
            "last few "
            "iterations. The paper's rule stops once every var is below ε; the shaded iterations are spared.")
            .arg(solveTitle(replay.id), qString(runName))
            .toHtmlEscaped();
    return QStringLiteral(
               R"(<figure class="slider"><svg viewBox="0 0 %1 %2" role="img" aria-label="Where the solve stops">)")
               .arg(SliderFigure::width)
               .arg(SliderFigure::height) +
           figure.svg + marks +
           QStringLiteral(R"(</svg><input type="range" aria-label="ε" min="0" max="%1" value="%2"><output>)")
               .arg(epsilons.size() - 1)
               .arg(std::distance(epsilons.begin(), epsilons.find(own))) +
           outcomes + "</output><figcaption>" + caption + "</figcaption></figure>\n";
}

}  // namespace ipmscope
