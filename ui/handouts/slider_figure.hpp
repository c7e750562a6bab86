#pragma once

#include "ui/plots/drawing.hpp"
#include "ui/plots/plot_geometry.hpp"
#include "ui/views/solve_plots.hpp"

namespace ipmscope {

/// Three panes in an SVG of its own, since the page has to draw lines at places in them.
class SliderFigure {
public:
    static constexpr int width = 400;
    static constexpr int height = 384;

    SliderFigure(History records, const std::vector<Quantity>& indicators, Range epsilons)
        : x_{0, static_cast<double>(records.size())}, theme_(printTheme()) {
        addPane("The linear system", {Quantity::Residual}, records, std::nullopt);
        addPane("The next point", {records.back()[Quantity::Mu] ? Quantity::Mu : Quantity::DualInf}, records,
                std::nullopt);
        addPane("Still changing?", indicators, records, Range{epsilons.least / 2, 3 * epsilons.most});
        for (const Tick& tick : linearTicks(x_, 6, true))
            svg += text({pixelOfX(tick.at), bottom_ + 14}, "middle", tick.text);
        svg += text({pixelOfX(x_.at(0.5)), bottom_ + 29}, "middle", "inner iteration");
    }

    /// The iterations that are spared, and the line of ε if there is one.
    QString marks(std::optional<double> eps, int stop) const {
        const double x = pixelOfX(stop);
        QString drawn =
            QStringLiteral(
                R"(<path d="M%1 20V%2H%3V20Z" fill="#667080" opacity=".13"/><path d="M%1 20V%2" stroke="#1d2430"/>)")
                .arg(x)
                .arg(bottom_)
                .arg(pixelOfX(x_.most));
        if (!eps) return drawn;
        const double y = pixelOfY(std::log10(*eps));
        return drawn +
               QStringLiteral(R"(<path d="M%1 %2H%3" stroke="#1d2430" stroke-dasharray="5 3"/>)")
                   .arg(pixelOfX(0))
                   .arg(y)
                   .arg(pixelOfX(x_.most)) +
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

}  // namespace ipmscope
