#include "ui/views/sweep/heat_map.hpp"

#include <QKeyEvent>
#include <QPainter>
#include <cmath>

#include "core/io/csv.hpp"
#include "core/support/text.hpp"
#include "ui/style/colour_map.hpp"
#include "ui/style/theme.hpp"
#include "ui/style/typeset.hpp"
#include "ui/style/widgets.hpp"

namespace ipmscope {
namespace {

std::optional<double> measured(const SweepCell& cell, HeatMap::Measure measure) {
    const OuterRecord& totals = cell.result->last;
    switch (measure) {
    case HeatMap::Measure::InnerIterations: return totals.innerIterations;
    case HeatMap::Measure::Products: return totals.operatorProducts;
    case HeatMap::Measure::OuterIterations: return totals.outer;
    case HeatMap::Measure::Seconds: return totals.seconds;
    case HeatMap::Measure::Error: break;
    }
    return cell.error;
}

Label tickLabel(const std::string& value) {
    const std::optional<double> number = parseNumber(value);
    return number ? Label(shortNumber(*number, 4)) : Label::verbatim(value);
}

}  // namespace

HeatMap::HeatMap() {
    named(this, "heat-map", tr("The sweep; arrow keys choose a cell and Enter opens its run"));
    setFocusPolicy(Qt::StrongFocus);
    setMinimumSize(240, 120);
}

void HeatMap::setSweep(const Sweep* sweep, const std::vector<std::string>& along, Measure measure,
                       const QString& quantity, const QString& subject) {
    grid_ = {.measure = measure, .quantity = quantity, .subject = subject};
    update();
    if (sweep == nullptr || along.empty() || sweep->cells.empty()) return;
    QStringList averaged;
    for (const auto& [name, values] : sweep->axes()) {
        if (std::ranges::count(along, name) == 0) {
            if (values.size() > 1) averaged << qString(name);
            continue;
        }
        Axis& axis = name == along.front() ? grid_.x : grid_.y;
        axis = {qString(sweep->base.request.parameter(name).label), std::vector<std::string>(values.size())};
        std::ranges::transform(values, axis.values.begin(), toText);
    }
    for (std::size_t index = 0; index < sweep->cells.size(); ++index) {
        const SweepCell& cell = sweep->cells[index];
        Tile& tile = grid_.tiles[{toText(sweep->valueOf(along.front(), cell)),
                                  along.size() > 1 ? toText(sweep->valueOf(along[1], cell)) : ""}];
        if (tile.runs++ == 0) tile.cell = index;
        if (!cell.result) continue;
        tile.mean += (measured(cell, measure).value_or(NAN) - tile.mean) / ++tile.done;
        if (cell.result->verdict.status != Status::Optimal && tile.failed++ == 0) tile.cell = index;
    }
    if (std::ranges::count(sweep->cells, sweep->cells.front().seed, &SweepCell::seed) < std::ssize(sweep->cells))
        averaged << tr("seeds");
    if (!averaged.isEmpty()) grid_.quantity += tr(", mean over %1").arg(averaged.join(tr(" and ")));
}

double HeatMap::leftMargin() const {
    double widest = 0;
    for (const std::string& value : grid_.y.values)
        widest = std::max(widest, tickLabel(value).width(smallerFont(font())));
    return std::min(widest, 0.4 * width()) + (grid_.y.title.isEmpty() ? 0.3 : 1.9) * Theme(*this).em();
}

QRectF HeatMap::rectAt(QPoint place) const {
    const double em = Theme(*this).em();
    QRectF area = QRectF(rect()).adjusted(leftMargin(), 1.6 * em, -0.3 * em, -2.5 * em);
    if (grid_.y.title.isEmpty()) area.setHeight(std::min(area.height(), 7 * em));
    const QSizeF size(area.width() / static_cast<double>(grid_.x.values.size()),
                      area.height() / static_cast<double>(grid_.y.values.size()));
    return QRectF(QPointF(area.left() + place.x() * size.width(), area.bottom() - (place.y() + 1) * size.height()),
                  size)
        .adjusted(1, 1, -1, -1);
}

QRectF HeatMap::tileRect(const Place& place) const {
    const auto indexOf = [](const Axis& axis, const std::string& value) {
        return static_cast<int>(std::ranges::find(axis.values, value) - axis.values.begin());
    };
    return rectAt({indexOf(grid_.x, place.first), indexOf(grid_.y, place.second)});
}

void HeatMap::paintAxes(QPainter& painter) const {
    const double em = Theme(*this).em();
    painter.setFont(smallerFont(font()));
    const auto labelsOf = [&](const Axis& axis, double room) {
        std::vector<Label> labels(axis.values.size());
        std::ranges::transform(axis.values, labels.begin(), tickLabel);
        return fittedApart(labels, painter.font(), room);
    };
    const QRectF first = rectAt({});
    for (int x = 0; const Label& label : labelsOf(grid_.x, first.width()))
        label.draw(painter, {rectAt({x++, 0}).center().x(), first.bottom() + 0.7 * em}, Qt::AlignHCenter,
                   first.width());
    for (int y = 0; const Label& label : labelsOf(grid_.y, 0.4 * width()))
        label.draw(painter, {first.left() - 0.4 * em, rectAt({0, y++}).center().y()}, Qt::AlignRight,
                   0.4 * width());
    Label(grid_.x.title).draw(painter, {(first.left() + width()) / 2, first.bottom() + 1.8 * em}, Qt::AlignHCenter);
    painter.save();
    painter.translate(0.6 * em, (1.6 * em + first.bottom()) / 2);
    painter.rotate(-90);
    Label(grid_.y.title).draw(painter, {}, Qt::AlignHCenter);
    painter.restore();
}

void HeatMap::paintTile(QPainter& painter, const QRectF& box, const Tile& tile,
                        std::pair<double, double> extremes) const {
    const Theme theme(*this);
    QColor fill = theme.colour(tile.failed > 0 ? Ink::Red : Ink::Muted, 0.12);
    QColor ink = theme.colour(Ink::Red);
    QString text = tile.failed == tile.runs ? tr("failed") : tr("%1/%2 failed").arg(tile.failed).arg(tile.runs);
    if (tile.failed == 0 && std::isnan(tile.mean)) {
        ink = theme.colour(Ink::Muted);
        text = tr("not known");
    } else if (tile.failed == 0 && tile.done > 0) {
        const auto [least, most] = extremes;
        const double share = most > least && least > 0 ? std::log(tile.mean / least) / std::log(most / least) : 0;
        fill = colourAt(tableOf(ColourMap::Ocean), 1 - share);
        ink = share < 0.5 ? Qt::black : Qt::white;
        text =
            grid_.measure <= Measure::Products ? qString(grouped(std::llround(tile.mean))) : shortNumber(tile.mean);
        if (tile.done < tile.runs) text += "…";
    }
    painter.setPen(Qt::NoPen);
    painter.setBrush(fill);
    painter.drawRoundedRect(box, 3, 3);
    painter.setPen(ink);
    painter.setFont(tile.mean == extremes.first && tile.done == tile.runs ? bolderFont(smallerFont(font()))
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
    painter.setFont(grid_.subject.isEmpty() ? bolderFont(smallerFont(font())) : font());
    Label::verbatim(
        (grid_.subject.isEmpty() ? grid_.quantity : grid_.quantity + ": " + grid_.subject).toStdString())
        .draw(painter, {leftMargin(), 0.8 * em}, Qt::AlignLeft, width() - leftMargin());
    paintAxes(painter);

    std::pair extremes(infinity, 0.0);
    for (const auto& [place, tile] : grid_.tiles) {
        if (tile.done > 0 && tile.failed == 0)
            extremes = {std::min(extremes.first, tile.mean), std::max(extremes.second, tile.mean)};
    }
    for (const auto& [place, tile] : grid_.tiles) paintTile(painter, tileRect(place), tile, extremes);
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
    Grid grid = grid_;
    grid.subject.clear();
    CsvWriter csv;
    csv.header(
        {grid.x.title.toStdString(), grid.y.title.toStdString(), grid.quantity.toStdString(), "runs", "failed"});
    for (const auto& [place, tile] : grid.tiles) {
        for (const std::string& value : {place.first, place.second})
            parseNumber(value) ? csv.number(parseNumber(value)) : csv.text(value);
        csv.number(tile.done > 0 && tile.failed == 0 && !std::isnan(tile.mean) ? std::optional(tile.mean)
                                                                               : std::nullopt)
            .count(tile.done)
            .count(tile.failed)
            .endRow();
    }
    const int rows = static_cast<int>(grid.y.values.size());
    return {.size = {720, 420},
            .paint =
                [grid](QPainter& painter, QSize size) {
                    HeatMap figure;
                    dressForPrint(figure, size);
                    figure.grid_ = grid;
                    figure.paint(painter);
                },
            .heightFor = [rows](int width) { return 72 + rows * std::max(30, width / 14); },
            .numbers = [text = csv.str()] { return text; }};
}

void HeatMap::open() {
    for (const auto& [place, tile] : grid_.tiles) {
        if (tileRect(place) == rectAt(focused_)) return emit opened(tile.cell);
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
