#include "ui/plots/plot_stack.hpp"

#include <QKeyEvent>
#include <QMenu>
#include <algorithm>
#include <cmath>

#include "ui/plots/figure_request.hpp"
#include "ui/plots/plot_pane.hpp"
#include "ui/style/widgets.hpp"

namespace ipmscope {

PlotStack::PlotStack(const QString& objectName, const QString& accessibleName) {
    named(this, objectName, accessibleName);
    setFocusPolicy(Qt::TabFocus);
    setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Expanding);
    setMinimumSize(240, 60);
}

void PlotStack::setModel(PlotModel model) {
    model_ = std::move(model);
    if (!(model_.xRange.span() > 0)) model_.xRange.most = model_.xRange.least + 1;
    if (zoom_ && zoom_->least >= model_.xRange.most) zoom_.reset();
    arrange();
}

std::vector<const PaneModel*> PlotStack::shownPanes() const {
    std::vector<const PaneModel*> all;
    all.reserve(model_.panes.size());
    for (const PaneModel& pane : model_.panes) all.push_back(&pane);
    std::vector<const PaneModel*> shown = all;
    std::erase_if(shown, [&](const PaneModel* pane) {
        return only_.isEmpty() ? hidden_.contains(pane->id) : !only_.contains(pane->id);
    });
    return shown.empty() ? all : shown;
}

const PlotPane* PlotStack::pane(const QString& id) const {
    const auto found = std::ranges::find_if(
        panes_, [&](const PlotPane* each) { return !each->isHidden() && each->objectName() == id; });
    return found == panes_.end() ? nullptr : *found;
}

PlotPane* PlotStack::addPane() {
    auto* pane = new PlotPane(this);
    connect(pane, &PlotPane::hovered, this, &PlotStack::moveCursor);
    connect(pane, &PlotPane::clicked, this, [this](double x, double value) { emit picked(x, value); });
    connect(pane, &PlotPane::dragged, this, &PlotStack::dragged);
    connect(pane, &PlotPane::zoomed, this, &PlotStack::zoom);
    connect(pane, &PlotPane::panned, this, [this](double shift) {
        setZoom({visibleX().least + shift, visibleX().most + shift});
    });
    connect(pane, &PlotPane::doubleClicked, this, [this, pane] { toggleEnlarged(pane->objectName()); });
    if (forPrint_) {
        pane->setPalette(palette());
        pane->setFont(font());
    }
    return panes_.emplace_back(pane);
}

QStringList PlotStack::paneIds() const {
    QStringList ids;
    for (const PaneModel* each : shownPanes()) ids << each->id;
    return ids;
}

std::vector<PaneState> PlotStack::statesOfPanes() const {
    const std::vector<const PaneModel*> shown = shownPanes();
    const Theme theme(*this);
    const QFont small = smallerFont(font());
    // The legend grows for the names of runs, which are long and may differ anywhere.
    double legend = model_.legendWidth;
    for (const PaneModel* pane : shown) {
        for (const Curve& curve : pane->curves) {
            if (!curve.name.hasSubscripts)
                legend = std::max(
                    legend, std::min(curve.name.width(small) + 4.5 * theme.em(), 0.36 * width()) / theme.em());
        }
    }
    std::vector<PaneState> states;
    for (const PaneModel* pane : shown) {
        const bool needsKeys = states.empty() || !haveSameCurves(*pane, *states.back().pane);
        PaneState& state =
            states.emplace_back(PaneState{&model_, pane, visibleX(), cursor_, pane == shown.front(),
                                          pane == shown.back(), watched_.contains(pane->id), legend});
        if (forPrint_) state.printedLegend.emplace(*pane, needsKeys, small, theme.em(), width() - 3 * theme.em());
    }
    return states;
}

void PlotStack::arrange() {
    const std::vector<PaneState> states = statesOfPanes();
    const Theme theme(*this);
    double freeHeight = height() - 2;
    double stretches = 0;
    for (const PaneState& state : states) {
        const QMarginsF margins = paneMargins(state, theme);
        freeHeight -= margins.top() + margins.bottom();
        stretches += state.pane->stretch;
    }
    double top = 1;
    for (std::size_t k = 0; k < std::max(states.size(), panes_.size()); ++k) {
        PlotPane* pane = k < panes_.size() ? panes_[k] : addPane();
        if (k >= states.size()) {
            pane->withdraw();
            continue;
        }
        const QMarginsF margins = paneMargins(states[k], theme);
        const double bottom = top + margins.top() + margins.bottom() +
                              std::max(0.0, freeHeight) * states[k].pane->stretch / stretches;
        // The one pixel left free all round is for the focus frame.
        pane->present(states[k], QRect(QPoint(1, qRound(top)), QPoint(width() - 2, qRound(bottom) - 1)));
        top = bottom;
    }
}

void PlotStack::moveCursor(std::optional<double> x) {
    if (x && model_.integerX) x = std::round(*x);
    if (x == cursor_) return;
    cursor_ = x;
    for (PlotPane* pane : panes_) {
        if (!pane->isHidden()) pane->setCursorAt(x);
    }
    emit cursorMoved(x);
}

void PlotStack::zoom(double factor, double about) {
    const Range now = visibleX();
    about = std::clamp(about, now.least, now.most);
    factor = std::min(factor, std::max(1.0, now.span() / (model_.integerX ? 4 : 1e-4 * model_.xRange.span())));
    setZoom({about - (about - now.least) / factor, about + (now.most - about) / factor});
}

void PlotStack::setZoom(Range range) {
    const Range& whole = model_.xRange;
    if (range.span() >= whole.span() * (1 - 1e-9)) return resetZoom();
    const double least = std::clamp(range.least, whole.least, whole.most - range.span());
    zoom_ = {least, least + range.span()};
    arrange();
    emit zoomedByUser();
}

void PlotStack::resetZoom() {
    zoom_.reset();
    arrange();
}

void PlotStack::showOnly(const QStringList& ids) {
    only_ = ids;
    arrange();
}

void PlotStack::watch(const QStringList& ids) {
    watched_ = ids;
    arrange();
}

void PlotStack::toggleEnlarged(const QString& id) {
    showOnly(only_ == QStringList{id} ? QStringList() : QStringList{id});
}

void PlotStack::resizeEvent(QResizeEvent* /*event*/) {
    arrange();
}

void PlotStack::changeEvent(QEvent* event) {
    // Later, once the panes have the new palette and font too.
    if (event->type() == QEvent::PaletteChange || event->type() == QEvent::FontChange) {
        QMetaObject::invokeMethod(this, &PlotStack::arrange, Qt::QueuedConnection);
    }
}

void PlotStack::paintEvent(QPaintEvent* /*event*/) {
    QPainter painter(this);
    painter.fillRect(rect(), palette().base());
    painter.setPen(palette().highlight().color());
    if (hasFocus()) painter.drawRect(rect().adjusted(0, 0, -1, -1));
}

void PlotStack::keyPressEvent(QKeyEvent* event) {
    const Range x = visibleX();
    const double here = cursor_.value_or(model_.restingCursor.value_or(x.at(0.5)));
    const double step =
        (model_.integerX ? 1 : x.span() / 100) * (event->modifiers().testFlag(Qt::ShiftModifier) ? 10 : 1);
    switch (event->key()) {
    case Qt::Key_Left:
    case Qt::Key_Right: {
        const double next = std::clamp(here + (event->key() == Qt::Key_Left ? -step : step), model_.xRange.least,
                                       model_.xRange.most);
        if (!x.contains(next)) setZoom({next - x.span() / 2, next + x.span() / 2});
        return moveCursor(next);
    }
    case Qt::Key_Plus:
    case Qt::Key_Equal: return zoom(1.5, here);
    case Qt::Key_Minus: return zoom(1 / 1.5, here);
    case Qt::Key_Escape: moveCursor(std::nullopt); return resetZoom();
    case Qt::Key_Return:
    case Qt::Key_Enter: emit picked(here, std::nullopt); return;
    default: QWidget::keyPressEvent(event);
    }
}

void PlotStack::contextMenuEvent(QContextMenuEvent* event) {
    auto* menu = new QMenu(this);
    menu->setAttribute(Qt::WA_DeleteOnClose);
    if (model_.panes.size() > 1) {
        QMenu* enlarge = menu->addMenu(tr("&Enlarge"));
        for (const PaneModel& each : model_.panes) {
            const QString title = QString(each.title.text).replace(u'&', QStringLiteral("&&"));
            enlarge->addAction(title, this, [this, id = each.id] { toggleEnlarged(id); });
            QAction* shown = menu->addAction(title, this, [this, id = each.id](bool checked) {
                checked ? void(hidden_.removeAll(id)) : hidden_.append(id);
                showOnly({});
            });
            shown->setCheckable(true);
            shown->setChecked(pane(each.id) != nullptr);
        }
        menu->addAction(tr("Show &all panes"), this, [this] {
            hidden_.clear();
            showOnly({});
        });
        menu->addSeparator();
    }
    menu->addAction(tr("&Reset zoom"), this, &PlotStack::resetZoom);
    menu->addAction(tr("E&xport figure…"), this, [this] { FigureRequest::send(*this, drawing()); });
    menu->popup(event->globalPos());
}

PlotModel PlotStack::printedModel() const {
    PlotModel model = model_;
    model.xRange = visibleX();
    model.panes.clear();
    for (const PaneModel* pane : shownPanes()) model.panes.push_back(*pane);
    return forPrint(std::move(model));
}

Drawing PlotStack::drawing() const {
    return drawingOf(printedModel());
}

Animation PlotStack::animation() const {
    const PlotModel model = printedModel();
    const std::vector<double> stages = stagesOf(model, Animation::mostFrames);
    return {static_cast<int>(stages.size()), [model, stages](int frame) {
                return drawingOf(grownTo(model, stages.at(static_cast<std::size_t>(frame))));
            }};
}

Drawing PlotStack::drawingOf(const PlotModel& model) {
    const auto paint = [model](QPainter& painter, QSize size) {
        PlotStack figure({}, {});
        figure.becomeFigure(model, size);
        figure.arrange();
        figure.show();
        for (PlotPane* each : figure.panes_) {
            painter.save();
            each->render(&painter, each->geometry(), each->rect());
            painter.restore();
        }
    };
    const auto heightFor = [model](int width) {
        PlotStack figure({}, {});
        figure.becomeFigure(model, {width, width});
        double margins = 2;
        double stretches = 0;
        for (const PaneState& state : figure.statesOfPanes()) {
            const QMarginsF own = paneMargins(state, Theme(figure));
            margins += own.top() + own.bottom();
            stretches += state.pane->stretch;
        }
        return qRound(margins +
                      std::max(0.56 * std::min(width, 560), stretches * std::clamp(0.04 * width, 20.0, 30.0)));
    };
    return {{820, 560}, paint, heightFor, [model] { return plotCsv(model); }};
}

void PlotStack::becomeFigure(const PlotModel& model, QSize size) {
    forPrint_ = true;
    dressForPrint(*this, size);
    model_ = model;
}

}  // namespace ipmscope
