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

void PlotStack::arrange() {
    const std::vector<const PaneModel*> shown = shownPanes();
    const Theme theme(*this);
    std::vector<PaneState> states;
    double freeHeight = height() - 2;
    double stretches = 0;
    for (const PaneModel* pane : shown) {
        states.push_back({&model_, pane, visibleX(), cursor_, pane == shown.front(), pane == shown.back(),
                          watched_.contains(pane->id), !forPrint_});
        const QMarginsF margins = paneMargins(states.back(), theme);
        freeHeight -= margins.top() + margins.bottom();
        stretches += pane->stretch;
    }
    double top = 1;
    for (std::size_t k = 0; k < std::max(states.size(), panes_.size()); ++k) {
        PlotPane* pane = k < panes_.size() ? panes_[k] : addPane();
        if (k >= states.size()) {
            pane->withdraw();
            continue;
        }
        const QMarginsF margins = paneMargins(states[k], theme);
        const double bottom =
            top + margins.top() + margins.bottom() + std::max(0.0, freeHeight) * shown[k]->stretch / stretches;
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

Drawing PlotStack::drawing() const {
    PlotModel model = model_;
    model.xRange = visibleX();
    model.panes.clear();
    for (const PaneModel* pane : shownPanes()) model.panes.push_back(*pane);
    const QSize size(820, std::clamp(120 + 105 * static_cast<int>(model.panes.size()), 400, 900));
    return {size, [model, size](QPainter& painter) {
                PlotStack figure({}, {});
                figure.forPrint_ = true;
                dressForPrint(figure, size);
                figure.model_ = model;
                figure.paintFigure(painter);
            }};
}

void PlotStack::paintFigure(QPainter& painter) {
    const Theme theme(*this);
    const double titleHeight = 2 * theme.em();
    // Without values to read out, the legend can be just as wide as its names need.
    double widest = model_.xLabel.width(font());
    for (const PaneModel& each : model_.panes) {
        widest = std::max(widest, each.title.width(font()));
        for (const Curve& curve : each.curves) widest = std::max(widest, curve.name.width(font()) + theme.em());
    }
    model_.legendWidth = std::min(widest / theme.em() + 1.2, 18.0);
    resize(width(), height() - qRound(titleHeight));
    arrange();
    show();

    painter.setFont(bolderFont(font()));
    painter.setPen(theme.colour(Ink::Text));
    model_.title.draw(painter, {theme.em(), titleHeight / 2}, Qt::AlignLeft, width() - 2 * theme.em());
    for (PlotPane* pane : panes_) {
        painter.save();
        pane->render(&painter, QRectF(pane->geometry()).translated(0, titleHeight), pane->rect());
        painter.restore();
    }
}

}  // namespace ipmscope
