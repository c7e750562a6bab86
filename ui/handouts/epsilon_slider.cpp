#include "ui/handouts/epsilon_slider.hpp"

#include <QObject>
#include <set>

#include "core/study/runs/hindsight.hpp"
#include "ui/handouts/html.hpp"
#include "ui/plots/drawing.hpp"
#include "ui/plots/plot_geometry.hpp"
#include "ui/views/solve_plots.hpp"

namespace ipmscope {
namespace {

/// Three panes in an SVG of its own, since the page has to draw lines at places in them.
class SliderFigure {
public:
    static constexpr int width = 400;
    static constexpr int height = 384;

    SliderFigure(History records, const std::vector<Quantity>& indicators, Range epsilons)
        : x_{0, static_cast<double>(records.size())}, theme_(printTheme()) {
        addPane("Residual", {Quantity::Residual}, records, std::nullopt);
        addPane("The next point", {records.back()[Quantity::Mu] ? Quantity::Mu : Quantity::DualInf}, records,
                std::nullopt);
        addPane("Still changing?", indicators, records, Range{epsilons.least / 2, 3 * epsilons.most});
        for (const Tick& tick : linearTicks(x_, 6, true))
            svg += text({pixelOfX(tick.at), bottom_ + 14}, "middle", tick.text);
        svg += text({pixelOfX(x_.at(0.5)), bottom_ + 29}, "middle", "inner iteration");
    }

    /// The line of ε, and the iterations that are spared.
    QString marks(double eps, int stop) const {
        const double x = pixelOfX(stop);
        const double y = pixelOfY(std::log10(eps));
        return QStringLiteral(
                   R"(<path d="M%1 20V%2H%3V20Z" fill="#667080" opacity=".13"/><path d="M%1 20V%2" stroke="#1d2430"/>)"
                   R"(<path d="M%4 %5H%3" stroke="#1d2430" stroke-dasharray="5 3"/>)")
                   .arg(x)
                   .arg(bottom_)
                   .arg(pixelOfX(x_.most))
                   .arg(pixelOfX(0))
                   .arg(y) +
               text({pixelOfX(0) + 4, y - 4}, "start", "ε");
    }

    QString svg;

private:
    static constexpr double paneHeight = 92;

    double pixelOfX(double x) const { return Range{46, width - 10}.at(x_.share(x)); }
    double pixelOfY(double y) const { return bottom_ - paneHeight * y_.share(y); }

    static QString text(QPointF at, const char* anchor, const QString& words, const QString& colour = "#1d2430") {
        return QStringLiteral(R"(<text x="%1" y="%2" text-anchor="%3" fill="%4" font-size="12">)")
                   .arg(at.x())
                   .arg(at.y())
                   .arg(anchor, colour) +
               richText(words)
                   .remove("<span>")
                   .remove("</span>")
                   .replace("<sub>", R"(<tspan baseline-shift="sub" font-size="9">)")
                   .replace("</sub>", "</tspan>") +
               "</text>";
    }

    void addPane(const QString& title, const std::vector<Quantity>& quantities, History records,
                 std::optional<Range> range) {
        PaneModel pane{.id = title, .title = title, .logarithmic = true, .yRange = range};
        for (const Quantity quantity : quantities) {
            Curve curve = curveFor(quantity);
            for (const InnerRecord& record : records) {
                if (record[quantity]) curve.points.emplace_back(record.inner, *record[quantity]);
            }
            if (!curve.points.empty()) pane.curves.push_back(std::move(curve));
        }
        bottom_ += paneHeight + 24;
        y_ = fittedRange(pane, x_);
        svg += text({pixelOfX(0), bottom_ - paneHeight - 7}, "start", title);
        for (const Tick& tick : logTicks(y_, 4)) {
            svg += QStringLiteral(R"(<path d="M%1 %2H%3" stroke="#e6e8ec"/>)")
                       .arg(pixelOfX(0))
                       .arg(pixelOfY(tick.at))
                       .arg(pixelOfX(x_.most)) +
                   text({pixelOfX(0) - 4, pixelOfY(tick.at) + 4}, "end", tick.text);
        }
        for (auto left = static_cast<double>(pane.curves.size()); const Curve& curve : pane.curves)
            addCurve(curve, --left);
    }

    void addCurve(const Curve& curve, double placeFromRight) {
        const QString colour = theme_.colour(curve.stroke.ink).name();
        QString path;
        for (const QList<QPointF>& line : visibleLines(curve, true, x_, y_, width)) {
            for (const QPointF& point : line)
                path += QStringLiteral("%1%2 %3")
                            .arg(&point == line.data() ? 'M' : 'L')
                            .arg(pixelOfX(point.x()), 0, 'f', 1)
                            .arg(pixelOfY(point.y()), 0, 'f', 1);
        }
        svg += QStringLiteral(R"(<path d="%1" fill="none" stroke="%2" stroke-width="1.8" stroke-dasharray="%3"/>)")
                   .arg(path, colour, curve.stroke.dash == Qt::SolidLine ? "none" : "6 3") +
               text({pixelOfX(x_.most) - 44 * placeFromRight, bottom_ - paneHeight - 7}, "end", curve.name.text,
                    colour);
    }

    Range x_;
    Theme theme_;
    /// Of the newest pane.
    Range y_;
    double bottom_ = 0;
};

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
