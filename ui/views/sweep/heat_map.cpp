#include "ui/views/sweep/heat_map.hpp"

#include <QKeyEvent>
#include <QPainter>
#include <cmath>

#include "core/support/text.hpp"
#include "ui/style/colour_map.hpp"
#include "ui/style/theme.hpp"
#include "ui/style/typeset.hpp"
#include "ui/style/widgets.hpp"

namespace ipmscope {
namespace {

double measured(const OuterRecord& totals, HeatMap::Measure measure) {
    if (measure == HeatMap::Measure::Seconds) return totals.seconds;
    return measure == HeatMap::Measure::OuterIterations ? totals.outer
                                                        : static_cast<double>(totals.innerIterations);
}

std::pair<SweepAxis, SweepAxis> axesToShow(const Sweep& sweep) {
    std::vector<SweepAxis> axes = sweep.axes();
    if (axes.size() > 2)
        std::ranges::stable_partition(axes, [](const SweepAxis& axis) { return axis.values.size() > 1; });
    return {axes.front(), axes.size() > 1 ? axes[1] : SweepAxis{{}, {0}}};
}

}  // namespace

HeatMap::HeatMap() {
    named(this, "heat-map", tr("The sweep; arrow keys choose a cell and Enter opens its run"));
    setFocusPolicy(Qt::StrongFocus);
    setMinimumSize(240, 120);
}

void HeatMap::setSweep(const Sweep* sweep, Measure measure, const QString& title) {
    grid_ = {{}, {}, {}, measure, title};
    if (sweep != nullptr) std::tie(grid_.x, grid_.y) = axesToShow(*sweep);
    for (std::size_t index = 0; sweep != nullptr && index < sweep->cells.size(); ++index) {
        const SweepCell& cell = sweep->cells[index];
        const auto along = [&](const SweepAxis& axis) {
            return axis.name.empty() ? 0 : sweep->valueOf(axis.name, cell.values);
        };
        Tile& tile = grid_.tiles[{along(grid_.x), along(grid_.y)}];
        if (tile.seeds++ == 0) tile.cell = index;
        if (!cell.result) continue;
        tile.mean += (measured(cell.result->last, measure) - tile.mean) / ++tile.done;
        if (cell.result->verdict.status != Status::Optimal && tile.failed++ == 0) tile.cell = index;
    }
    if (const int seeds = grid_.tiles.empty() ? 0 : grid_.tiles.begin()->second.seeds; seeds > 1)
        grid_.title += tr(", mean of %1 seeds").arg(seeds);
    update();
}

QRectF HeatMap::rectAt(QPoint place) const {
    const double em = Theme(*this).em();
    QRectF area = QRectF(rect()).adjusted(4.5 * em, 2 * em, -em, -2.8 * em);
    if (grid_.y.name.empty()) area.setHeight(std::min(area.height(), 7 * em));
    const QSizeF size(area.width() / static_cast<double>(grid_.x.values.size()),
                      area.height() / static_cast<double>(grid_.y.values.size()));
    return QRectF(QPointF(area.left() + place.x() * size.width(), area.bottom() - (place.y() + 1) * size.height()),
                  size)
        .adjusted(1, 1, -1, -1);
}

QRectF HeatMap::tileRect(double x, double y) const {
    const auto place = [](const Vector& values, double value) {
        return static_cast<int>(std::ranges::find(values, value) - values.begin());
    };
    return rectAt({place(grid_.x.values, x), place(grid_.y.values, y)});
}

void HeatMap::paintTile(QPainter& painter, const QRectF& box, const Tile& tile,
                        std::pair<double, double> extremes) const {
    const Theme theme(*this);
    QColor fill = theme.colour(tile.failed > 0 ? Ink::Red : Ink::Muted, 0.12);
    QColor ink = theme.colour(Ink::Red);
    QString text = tile.failed == tile.seeds ? tr("failed") : tr("%1/%2 failed").arg(tile.failed).arg(tile.seeds);
    if (tile.failed == 0 && tile.done > 0) {
        const auto [least, most] = extremes;
        const double share = most > least && least > 0 ? std::log(tile.mean / least) / std::log(most / least) : 0;
        fill = colourAt(tableOf(ColourMap::Ocean), 1 - share);
        ink = share < 0.5 ? Qt::black : Qt::white;
        text = grid_.measure == Measure::InnerIterations ? qString(grouped(std::llround(tile.mean)))
                                                         : shortNumber(tile.mean);
        if (tile.done < tile.seeds) text += "…";
    }
    painter.setPen(Qt::NoPen);
    painter.setBrush(fill);
    painter.drawRoundedRect(box, 3, 3);
    painter.setPen(ink);
    painter.setFont(tile.mean == extremes.first && tile.done == tile.seeds ? bolderFont(font())
                                                                           : smallerFont(font()));
    if (tile.done > 0) Label(text).draw(painter, box.center(), Qt::AlignHCenter, box.width() - 2);
    painter.setFont(font());
}

void HeatMap::paint(QPainter& painter) const {
    const Theme theme(*this);
    const double em = theme.em();
    painter.setRenderHint(QPainter::Antialiasing);
    painter.setFont(font());
    painter.setPen(theme.colour(Ink::Muted));
    if (grid_.tiles.empty())
        return Label(tr("Sweep runs every combination of the values above; Tune looks for the best one."))
            .draw(painter, rect().center(), Qt::AlignHCenter, width());

    painter.setPen(theme.colour(Ink::Text));
    Label::verbatim(grid_.title.toStdString()).draw(painter, {4.5 * em, em}, Qt::AlignLeft, width() - 5 * em);
    for (const double x : grid_.x.values) {
        const QRectF box = tileRect(x, grid_.y.values.front());
        Label(shortNumber(x))
            .draw(painter, {box.center().x(), box.bottom() + 0.8 * em}, Qt::AlignHCenter, box.width());
    }
    const bool hasY = !grid_.y.name.empty();
    for (const double y : hasY ? grid_.y.values : Vector())
        Label(shortNumber(y))
            .draw(painter, {4 * em, tileRect(grid_.x.values.front(), y).center().y()}, Qt::AlignRight);
    painter.setPen(theme.colour(Ink::Muted));
    Label(qString(labelOf(grid_.x.name)))
        .draw(painter, {(width() + 3.5 * em) / 2, rectAt({}).bottom() + 2 * em}, Qt::AlignHCenter);
    if (hasY) Label(qString(labelOf(grid_.y.name))).draw(painter, {4 * em, 2.3 * em}, Qt::AlignRight);

    std::pair extremes(infinity, 0.0);
    for (const auto& [place, tile] : grid_.tiles) {
        if (tile.done > 0 && tile.failed == 0)
            extremes = {std::min(extremes.first, tile.mean), std::max(extremes.second, tile.mean)};
    }
    for (const auto& [place, tile] : grid_.tiles)
        paintTile(painter, tileRect(place.first, place.second), tile, extremes);
}

void HeatMap::paintEvent(QPaintEvent* /*event*/) {
    QPainter painter(this);
    painter.fillRect(rect(), palette().base());
    paint(painter);
    if (!hasFocus() || grid_.tiles.empty()) return;
    painter.setBrush(Qt::NoBrush);
    painter.setPen(QPen(Theme(*this).colour(Ink::Orange), 3));
    painter.drawRoundedRect(rectAt(focused_), 3, 3);
}

Drawing HeatMap::drawing() const {
    const QSize size(720, 420);
    return {size, [grid = grid_, size](QPainter& painter) {
                HeatMap figure;
                dressForPrint(figure, size);
                figure.grid_ = grid;
                figure.paint(painter);
            }};
}

void HeatMap::open() {
    for (const auto& [place, tile] : grid_.tiles) {
        if (tileRect(place.first, place.second) == rectAt(focused_)) return emit opened(tile.cell);
    }
}

void HeatMap::mousePressEvent(QMouseEvent* event) {
    for (int x = 0; x < std::ssize(grid_.x.values); ++x) {
        for (int y = 0; y < std::ssize(grid_.y.values); ++y) {
            if (!rectAt({x, y}).contains(event->position())) continue;
            focused_ = {x, y};
            return open();
        }
    }
}

void HeatMap::keyPressEvent(QKeyEvent* event) {
    if (event->key() == Qt::Key_Return || event->key() == Qt::Key_Enter) return open();
    const QPoint step = arrowStep(*event);
    if (step.isNull() || grid_.tiles.empty()) return QWidget::keyPressEvent(event);
    focused_ = {std::clamp(focused_.x() + step.x(), 0, static_cast<int>(grid_.x.values.size()) - 1),
                std::clamp(focused_.y() - step.y(), 0, static_cast<int>(grid_.y.values.size()) - 1)};
    update();
}

}  // namespace ipmscope
