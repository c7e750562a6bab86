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

/// In ems, with its labels.
constexpr double widthOfScale = 4.5;

std::pair<double, double> extremesOf(const std::map<HeatMap::Place, HeatMap::Tile>& tiles) {
    std::pair extremes(infinity, 0.0);
    for (const auto& [place, tile] : tiles) {
        if (tile.done > 0 && tile.failed == 0)
            extremes = {std::min(extremes.first, tile.mean), std::max(extremes.second, tile.mean)};
    }
    return extremes;
}

/// From 0 to 1, and logarithmic unless the least is 0.
double shareOf(double value, std::pair<double, double> extremes) {
    const auto [least, most] = extremes;
    if (!(most > least)) return 0;
    return least > 0 ? std::log(value / least) / std::log(most / least) : value / most;
}

QColor colourOfShare(double share) {
    return colourAt(tableOf(ColourMap::Ocean), 1 - share);
}

/// Without its word, a failure needs a colour that tells.
QColor colourOfFailure(const Theme& theme, bool hasWord) {
    return theme.colour(Ink::Red, hasWord ? 0.12 : 0.8);
}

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
    std::array<std::map<Value, int>, 2> places;
    for (const auto& [name, values] : sweep->axes()) {
        if (std::ranges::count(along, name) == 0) {
            if (values.size() > 1) averaged << qString(name);
            continue;
        }
        const std::size_t direction = name == along.front() ? 0 : 1;
        Axis& axis = *std::array{&grid_.x, &grid_.y}.at(direction);
        axis = {qString(sweep->base.request.parameter(name).label), std::vector<std::string>(values.size())};
        std::ranges::transform(values, axis.values.begin(), toText);
        for (int place = 0; const Value& value : values) places.at(direction)[value] = place++;
    }
    for (std::size_t index = 0; index < sweep->cells.size(); ++index) {
        const SweepCell& cell = sweep->cells[index];
        const QPoint at(places[0][sweep->valueOf(along.front(), cell)],
                        along.size() > 1 ? places[1][sweep->valueOf(along[1], cell)] : 0);
        Tile& tile = grid_.tiles[{grid_.x.values[static_cast<std::size_t>(at.x())],
                                  grid_.y.values[static_cast<std::size_t>(at.y())]}];
        tile.at = at;
        if (tile.runs++ == 0) tile.cell = index;
        if (!cell.result) continue;
        tile.mean += (measured(cell, measure).value_or(NAN) - tile.mean) / ++tile.done;
        if (cell.result->verdict.status != Status::Optimal && tile.failed++ == 0) tile.cell = index;
    }
    grid_.extremes = extremesOf(grid_.tiles);
    if (std::ranges::count(sweep->cells, sweep->cells.front().seed, &SweepCell::seed) < std::ssize(sweep->cells))
        averaged << tr("seeds");
    if (!averaged.isEmpty()) grid_.quantity += tr(", mean over %1").arg(averaged.join(tr(" and ")));
}

double HeatMap::Axis::labelWidth(const QFont& font) const {
    constexpr std::size_t mostMeasured = 200;
    double widest = 0;
    for (std::size_t k = 0; k < values.size(); k += 1 + values.size() / mostMeasured)
        widest = std::max(widest, tickLabel(values[k]).width(font));
    return widest;
}

double HeatMap::leftMargin() const {
    return std::min(grid_.y.labelWidth(smallerFont(font())), 0.4 * width()) +
           (grid_.y.title.isEmpty() ? 0.3 : 1.9) * Theme(*this).em();
}

QRectF HeatMap::room() const {
    const double em = Theme(*this).em();
    QRectF area = QRectF(rect()).adjusted(leftMargin(), 1.6 * em, -0.3 * em, -2.5 * em);
    if (grid_.y.title.isEmpty()) area.setHeight(std::min(area.height(), 7 * em));
    return area;
}

bool HeatMap::isDense() const {
    const double em = Theme(*this).em();
    const auto [least, most] = grid_.extremes;
    const auto widthOf = [&](double value) { return Label(numberText(value)).width(smallerFont(font())) + 4; };
    const double needed = least <= most ? std::max({1.5 * em, widthOf(least), widthOf(most)}) : 1.5 * em;
    const QRectF all = room();
    return all.width() < needed * static_cast<double>(grid_.x.values.size()) ||
           all.height() < (0.7 * em + 2) * static_cast<double>(grid_.y.values.size());
}

QRectF HeatMap::area() const {
    return room().adjusted(0, 0, isDense() ? -widthOfScale * Theme(*this).em() : 0, 0);
}

QRectF HeatMap::scaleRect() const {
    if (!isDense()) return {};
    const double em = Theme(*this).em();
    const QRectF all = area();
    return {all.right() + 0.6 * em, all.top(), 0.7 * em, all.height()};
}

QRectF HeatMap::rectAt(const QRectF& area, QPoint place) const {
    const QSizeF size(area.width() / static_cast<double>(grid_.x.values.size()),
                      area.height() / static_cast<double>(grid_.y.values.size()));
    return {QPointF(area.left() + place.x() * size.width(), area.bottom() - (place.y() + 1) * size.height()), size};
}

QRectF HeatMap::tileRect(const Place& place) const {
    return rectAt(area(), grid_.tiles.at(place).at);
}

QPoint HeatMap::labelSteps() const {
    const double em = Theme(*this).em();
    const QSizeF all = area().size().expandedTo({1, 1});
    // Longer labels, such as formulas, are cut short.
    const double width = std::min(grid_.x.labelWidth(smallerFont(font())), 4 * em) + 0.5 * em;
    return {static_cast<int>(std::ceil(width * static_cast<double>(grid_.x.values.size()) / all.width())),
            static_cast<int>(std::ceil(0.9 * em * static_cast<double>(grid_.y.values.size()) / all.height()))};
}

void HeatMap::paintAxes(QPainter& painter) const {
    const double em = Theme(*this).em();
    painter.setFont(smallerFont(font()));
    const auto labelsOf = [&](const Axis& axis, int step, double room) {
        std::vector<Label> labels;
        for (std::size_t k = 0; k < axis.values.size(); k += static_cast<std::size_t>(step))
            labels.push_back(tickLabel(axis.values[k]));
        return fittedApart(labels, painter.font(), room);
    };
    const QRectF all = area();
    const QRectF first = rectAt(all, {});
    const QPoint steps = labelSteps();
    const double room = rectAt(all, {steps.x(), 0}).left() - first.left() - 2;
    for (int x = 0; const Label& label : labelsOf(grid_.x, steps.x(), room)) {
        const double middle = rectAt(all, {steps.x() * x++, 0}).center().x();
        if (middle + std::min(room, label.width(painter.font())) / 2 <= width())
            label.draw(painter, {middle, first.bottom() + 0.7 * em}, Qt::AlignHCenter, room);
    }
    for (int y = 0; const Label& label : labelsOf(grid_.y, steps.y(), 0.4 * width()))
        label.draw(painter, {first.left() - 0.4 * em, rectAt(all, {0, steps.y() * y++}).center().y()},
                   Qt::AlignRight, 0.4 * width());
    Label(grid_.x.title).draw(painter, {all.center().x(), first.bottom() + 1.8 * em}, Qt::AlignHCenter);
    painter.save();
    painter.translate(0.6 * em, (1.6 * em + first.bottom()) / 2);
    painter.rotate(-90);
    Label(grid_.y.title).draw(painter, {}, Qt::AlignHCenter);
    painter.restore();
}

QString HeatMap::numberText(double value) const {
    return grid_.measure <= Measure::Products ? qString(grouped(std::llround(value))) : shortNumber(value);
}

void HeatMap::paintScale(QPainter& painter, const Theme& theme) const {
    const auto [least, most] = grid_.extremes;
    const double em = theme.em();
    QRectF bar = scaleRect();
    const auto label = [&](const QString& text, double y) {
        Label(text).draw(painter, {bar.right() + 0.3 * em, y}, Qt::AlignLeft, width() - bar.right() - 0.3 * em);
    };
    painter.setFont(smallerFont(font()));
    painter.setPen(theme.colour(Ink::Text));
    if (std::ranges::any_of(grid_.tiles, [](const auto& entry) { return entry.second.failed > 0; })) {
        const QRectF key(bar.left(), bar.bottom() - bar.width(), bar.width(), bar.width());
        painter.fillRect(key, colourOfFailure(theme, false));
        label(tr("failed"), key.center().y());
        bar.setBottom(key.top() - 0.8 * em);
    }
    if (least > most) return;
    QImage ramp(1, 256, QImage::Format_RGB32);
    for (int k = 0; k < ramp.height(); ++k)
        ramp.setPixelColor(0, k, colourOfShare(most > least ? 1 - k / 255.0 : 0));
    painter.drawImage(bar, ramp);
    const int steps = most > least ? std::clamp(static_cast<int>(bar.height() / (2.5 * em)), 1, 4) : 0;
    QString last;
    for (int step = 0; step <= steps; ++step) {
        const double share = step / std::max(1.0, static_cast<double>(steps));
        const QString text = numberText(least > 0 ? least * std::pow(most / least, share) : most * share);
        if (std::exchange(last, text) != text || step == steps) label(text, bar.bottom() - share * bar.height());
    }
}

void HeatMap::paintTile(QPainter& painter, const Theme& theme, const QRectF& box, const Tile& tile,
                        bool dense) const {
    const bool hasValue = tile.failed == 0 && tile.done > 0 && !std::isnan(tile.mean);
    const double share = hasValue ? shareOf(tile.mean, grid_.extremes) : 0;
    QColor fill = hasValue ? colourOfShare(share) : theme.colour(Ink::Muted, 0.12);
    if (tile.failed > 0) fill = colourOfFailure(theme, !dense);
    if (dense) return painter.fillRect(box, fill);
    painter.setPen(Qt::NoPen);
    painter.setBrush(fill);
    painter.drawRoundedRect(box.adjusted(1, 1, -1, -1), 3, 3);
    if (tile.done == 0) return;

    QString text = tile.failed == tile.runs ? tr("failed") : tr("%1/%2 failed").arg(tile.failed).arg(tile.runs);
    painter.setPen(theme.colour(tile.failed > 0 ? Ink::Red : Ink::Muted));
    if (hasValue) {
        painter.setPen(share < 0.5 ? Qt::black : Qt::white);
        text = numberText(tile.mean);
        if (tile.done < tile.runs) text += "…";
    } else if (tile.failed == 0) {
        text = tr("not known");
    }
    painter.setFont(tile.mean == grid_.extremes.first && tile.done == tile.runs ? bolderFont(smallerFont(font()))
                                                                                : smallerFont(font()));
    Label(text).draw(painter, box.center(), Qt::AlignHCenter, box.width() - 4);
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

    const QRectF all = area();
    const bool dense = isDense();
    // Smoothed edges would leave seams between tiles that touch.
    painter.setRenderHint(QPainter::Antialiasing, !dense);
    for (const auto& [place, tile] : grid_.tiles) paintTile(painter, theme, rectAt(all, tile.at), tile, dense);
    if (dense) paintScale(painter, theme);
}

void HeatMap::paintEvent(QPaintEvent* /*event*/) {
    QPainter painter(this);
    painter.fillRect(rect(), palette().base());
    paint(painter);
    if (!hasFocus() || grid_.tiles.empty()) return;
    painter.setBrush(Qt::NoBrush);
    painter.setPen(QPen(Theme(*this).colour(Ink::Orange), 3));
    painter.drawRoundedRect(rectAt(area(), focused_), 3, 3);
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
    return {
        .size = {720, 420},
        .paint =
            [grid](QPainter& painter, QSize size) {
                HeatMap figure;
                dressForPrint(figure, size);
                figure.grid_ = grid;
                figure.paint(painter);
            },
        .heightFor = [rows](int width) { return 72 + std::min(rows * std::max(30, width / 14), 3 * width / 2); },
        .numbers = [text = csv.str()] { return text; }};
}

void HeatMap::open() {
    for (const auto& [place, tile] : grid_.tiles) {
        if (tile.at == focused_) return emit opened(tile.cell);
    }
}

void HeatMap::mousePressEvent(QMouseEvent* event) {
    const QRectF all = area();
    for (const auto& [place, tile] : grid_.tiles) {
        if (!rectAt(all, tile.at).contains(event->position())) continue;
        focused_ = tile.at;
        return emit opened(tile.cell);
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
