#include "ui/panels/work_curve.hpp"

#include <QBoxLayout>
#include <QGridLayout>
#include <QLabel>
#include <QMouseEvent>
#include <QSlider>
#include <QStyle>
#include <QToolButton>
#include <algorithm>
#include <cmath>

#include "core/study/requests/idle_options.hpp"
#include "ui/panels/failure.hpp"
#include "ui/plots/plot_stack.hpp"
#include "ui/style/widgets.hpp"

namespace ipmscope {
namespace {

/// Infinite unless the run has reached its answer.
double workOf(const WorkCurves::Point& point) {
    return point.result && !hasFailed(point.result) ? static_cast<double>(point.result->last.innerIterations)
                                                    : infinity;
}

QString countText(double count) {
    return QLocale(QLocale::English).toString(qRound64(count));
}

QString roughDuration(double seconds) {
    return seconds < 90 ? WorkCurve::tr("%1 s").arg(std::ceil(seconds / 5) * 5)
                        : WorkCurve::tr("%1 min").arg(qRound(seconds / 60));
}

}  // namespace

WorkCurve::WorkCurve(WorkCurves& curves, const Parameter& parameter, QSlider& slider)
    : curves_(curves),
      parameter_(parameter),
      slider_(slider),
      ladder_(ladderOf(parameter)),
      readout_(named(makeLabel({}, "small"), qString(parameter.name) + "-work", {})),
      plot_(new PlotStack(qString(parameter.name) + "-work-plot",
                          tr("The whole run's work against %1").arg(qString(parameter.label)))),
      draw_(named(new QToolButton, qString(parameter.name) + "-draw", {})) {
    setObjectName(qString(parameter.name) + "-curve");
    setMouseTracking(true);
    setToolTip(richText(tr("The inner iterations of the whole run at each value of %1, with all else as it is, on "
                           "a logarithmic scale. Lower is better, and the green dot is the minimum. Red marks the "
                           "values at which the run fails. Click to choose a value. In a shaded range the setting "
                           "has no effect, since the rule needs a whole window of changes first.")
                            .arg(qString(parameter.label))));
    readout_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
    readout_->setAttribute(Qt::WA_TransparentForMouseEvents);
    plot_->setAttribute(Qt::WA_TransparentForMouseEvents);
    plot_->setFocusPolicy(Qt::NoFocus);
    plot_->setMinimumWidth(1);
    draw_->setCheckable(true);
    QVBoxLayout* layout = column(this, 0, 1);
    layout->addWidget(readout_);
    // Over the plot, so that the readout keeps its width and nothing moves when the button goes.
    auto* layers = new QGridLayout;
    layers->addWidget(plot_, 0, 0);
    layers->addWidget(draw_, 0, 0, Qt::AlignTop | Qt::AlignRight);
    layout->addLayout(layers);
    connect(&curves, &WorkCurves::changed, this, &WorkCurve::refresh);
    connect(draw_, &QToolButton::clicked, this, [this](bool on) { curves_.setRequested(parameter_.name, on); });
}

double WorkCurve::positionOf(double value) const {
    value = std::clamp(value, ladder_.front(), ladder_.back());
    const auto above = std::ranges::lower_bound(ladder_.begin() + 1, ladder_.end(), value);
    return static_cast<double>(above - ladder_.begin()) -
           std::log(*above / value) / std::log(*above / *(above - 1));
}

int WorkCurve::margin() const {
    return slider_.style()->pixelMetric(QStyle::PM_SliderLength, nullptr, &slider_) / 2;
}

int WorkCurve::positionAt(double pixel) const {
    return QStyle::sliderValueFromPosition(0, slider_.maximum(), qRound(pixel) - margin(), width() - 2 * margin());
}

PlotModel WorkCurve::modelOf(const std::vector<Point>& points) const {
    const double last = slider_.maximum();
    const double overhang = last * (margin() - 1) / std::max(1, width() - 2 * margin());
    PlotModel model{.xRange = {-overhang, last + overhang}, .integerX = false};
    model.isBare = true;
    PaneModel& pane = model.panes.emplace_back(PaneModel{.id = "work", .title = {}, .logarithmic = true});
    // Of equals the last, which lies outside a range without effect.
    const auto best = std::ranges::min_element(points.rbegin(), points.rend(), {}, workOf);
    const double least = std::isfinite(workOf(*best)) ? std::max(1.0, workOf(*best)) : 1;
    // Room for a doubling at least, so that a flat curve looks flat.
    double most = 2 * least;
    std::vector<QPointF> stretch;
    const auto endStretch = [&] {
        if (!stretch.empty()) pane.curves.push_back({{}, {Ink::Blue}, std::exchange(stretch, {})});
    };
    for (const Point& point : points) {
        if (hasFailed(point.result)) endStretch();
        if (!std::isfinite(workOf(point))) continue;
        stretch.emplace_back(positionOf(point.value), workOf(point));
        most = std::max(most, workOf(point));
    }
    endStretch();
    const double room = std::pow(most / least, 0.16);
    pane.yRange = {least / room, most * room};

    Curve failures{{}, {Ink::Red, Qt::DashDotLine}, {}, {}, Curve::Style::Dots};
    for (const Point& point : points) {
        if (!hasFailed(point.result)) continue;
        const double x = positionOf(point.value);
        failures.points.emplace_back(x, most);
        pane.bars.push_back({{x - 0.5, x < last ? x + 0.5 : model.xRange.most}, *pane.yRange, Ink::Red, 0.16});
    }
    pane.curves.push_back(std::move(failures));
    // The least of equal points would say nothing.
    const bool isTelling =
        std::ranges::any_of(points, [&](const Point& point) { return point.result && workOf(point) > least; });
    if (isTelling && std::isfinite(workOf(*best)))
        pane.curves.push_back({.name = {},
                               .stroke = {Ink::Green},
                               .points = {{positionOf(best->value), least}},
                               .style = Curve::Style::Dots,
                               .isBroad = true});

    const Setup& setup = *curves_.setup();
    if (const auto floor = floorOf(setup, parameter_.name)) model.shaded = {model.xRange.least, positionOf(*floor)};
    model.marks.push_back({positionOf(setup.inForce.real(parameter_.name)), {}, {Ink::Text}});
    if (pointedAt_) model.marks.push_back({1.0 * *pointedAt_, {}, {Ink::Muted, Qt::DotLine}});
    return model;
}

QString WorkCurve::readout(const std::vector<Point>& points) const {
    const Setup& setup = *curves_.setup();
    const double value =
        pointedAt_ ? ladder_.at(static_cast<std::size_t>(*pointedAt_)) : setup.inForce.real(parameter_.name);
    const Point& point = *std::ranges::find(points, value, &Point::value);
    if (const auto floor = floorOf(setup, parameter_.name); value < floor.value_or(-infinity))
        return tr("No effect below %1").arg(*floor);
    const QString subject = pointedAt_ ? tr("At %1").arg(shortNumber(value)) : tr("Whole run");
    if (!point.result) return pointedAt_ ? tr("%1: not run yet").arg(subject) : QString();
    if (hasFailed(point.result))
        return tr("%1: fails, %2")
            .arg(subject, qString(statusName(point.result->verdict.status)).replace(u'_', u' '));
    return tr("%1: %2 inner iterations").arg(subject, countText(workOf(point)));
}

void WorkCurve::offerToDraw(const std::vector<Point>& points) {
    const auto missing = std::ranges::count_if(points, [](const Point& point) { return !point.result; });
    const bool isWanted = curves_.isWanted(parameter_.name);
    const std::optional<double> seconds = curves_.secondsOfRun();
    draw_->setVisible(missing > 0 && seconds && (!isWanted || !curves_.isQuick()));
    draw_->setChecked(isWanted);
    draw_->setText(isWanted ? tr("Stop") : tr("Draw"));
    draw_->setAccessibleName(tr("Draw the work against %1").arg(qString(parameter_.label)));
    draw_->setToolTip(richText(
        tr("Run the %1 other values in the background, nearest first, and draw their work. That takes %2 or more.")
            .arg(missing)
            .arg(roughDuration(static_cast<double>(missing) * seconds.value_or(0)))));
}

void WorkCurve::refresh() {
    if (!isVisible()) return;
    const std::vector<Point> points = curves_.curve(parameter_.name);
    const int em = fontMetrics().height();
    plot_->setFixedHeight(std::clamp((window()->height() - 24 * em) / 8, 2 * em, 5 * em));
    plot_->setModel(points.empty() ? PlotModel() : modelOf(points));
    readout_->setText(points.empty() ? QString() : readout(points));
    slider_.setAccessibleDescription(readout_->text());
    offerToDraw(points);
}

void WorkCurve::showEvent(QShowEvent* /*event*/) {
    window()->installEventFilter(this);
    refresh();
}

/// Its height follows the window's.
bool WorkCurve::eventFilter(QObject* /*watched*/, QEvent* event) {
    if (event->type() == QEvent::Resize) refresh();
    return false;
}

void WorkCurve::resizeEvent(QResizeEvent* /*event*/) {
    refresh();
}

void WorkCurve::changeEvent(QEvent* event) {
    if (event->type() == QEvent::FontChange) refresh();
}

void WorkCurve::leaveEvent(QEvent* /*event*/) {
    pointedAt_.reset();
    refresh();
}

void WorkCurve::mousePressEvent(QMouseEvent* event) {
    if (event->button() != Qt::LeftButton) return;
    slider_.setFocus(Qt::MouseFocusReason);
    slider_.setSliderDown(true);
    mouseMoveEvent(event);
}

void WorkCurve::mouseMoveEvent(QMouseEvent* event) {
    const int position = positionAt(event->position().x());
    if (slider_.isSliderDown()) slider_.setSliderPosition(position);
    const std::optional<int> pointedAt = slider_.isSliderDown() ? std::nullopt : std::optional(position);
    if (std::exchange(pointedAt_, pointedAt) != pointedAt) refresh();
}

void WorkCurve::mouseReleaseEvent(QMouseEvent* /*event*/) {
    slider_.setSliderDown(false);
}

}  // namespace ipmscope
