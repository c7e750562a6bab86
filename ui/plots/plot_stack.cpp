#include "ui/plots/plot_stack.hpp"

#include <QKeyEvent>
#include <QMenu>
#include <QTimer>
#include <algorithm>
#include <cmath>

#include "ui/plots/bubble.hpp"
#include "ui/plots/figure_request.hpp"
#include "ui/plots/plot_layout.hpp"
#include "ui/plots/plot_pane.hpp"
#include "ui/style/widgets.hpp"

namespace ipmscope {
namespace {

QString keysOfPlots() {
    return PlotStack::tr("The up and down keys explain each label; left and right read the values.");
}

}  // namespace

PlotStack::PlotStack(const QString& objectName, const QString& accessibleName)
    : bubble_(new Bubble(this)), leftOut_(new QLabel(this)) {
    named(this, objectName, accessibleName);
    setAccessibleDescription(keysOfPlots());
    bubble_->setObjectName(objectName + "-bubble");
    leftOut_->setObjectName(objectName + "-left-out");
    leftOut_->setTextFormat(Qt::RichText);
    leftOut_->setTextInteractionFlags(Qt::LinksAccessibleByMouse | Qt::LinksAccessibleByKeyboard);
    leftOut_->setToolTip(tr("Choose a pane to show it in place of another. The plot's context menu shows all."));
    leftOut_->hide();
    connect(leftOut_, &QLabel::linkActivated, this, [this](const QString& id) {
        wanted_ = id;
        // Later, since the label is still at work on the text that this replaces.
        QMetaObject::invokeMethod(this, &PlotStack::arrange, Qt::QueuedConnection);
    });
    setFocusPolicy(Qt::StrongFocus);
    setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Expanding);
    setMinimumSize(240, 60);
}

void PlotStack::setModel(PlotModel model) {
    if (!(model.xRange.span() > 0)) model.xRange.most = model.xRange.least + 1;
    // Views refresh after any change, and most leave their plot as it is.
    if (model == model_ && !model.panes.empty()) return;
    model_ = std::move(model);
    if (zoom_ && zoom_->least >= model_.xRange.most) zoom_.reset();
    arrange();
}

std::vector<const PaneModel*> PlotStack::chosenPanes() const {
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
    connect(pane, &PlotPane::hovered, this,
            [this, pane](std::optional<double> x) { moveCursor(x, pane->objectName()); });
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
    for (const PaneModel* each : chosenPanes()) ids << each->id;
    return ids;
}

/// It also words the line that offers the others.
std::vector<const PaneModel*> PlotStack::panesWithRoom() {
    const PlotLayout layout(model_, visibleX(), *this, forPrint_);
    std::vector<const PaneModel*> panes = chosenPanes();
    const bool mayGiveWay = !forPrint_ && !wantsAll_ && only_.isEmpty();
    const int line = fontMetrics().height();
    const auto rank = [this](const PaneModel* pane) {
        return std::tuple(pane->id == wanted_, watched_.contains(pane->id), pane->importance);
    };
    const Theme theme(*this);
    QStringList links;
    while (mayGiveWay && panes.size() > 1 && !layout.hasRoom(panes, height() - (links.empty() ? 0 : line))) {
        const PaneModel* least = *std::ranges::min_element(panes.rbegin(), panes.rend(), {}, rank);
        links.prepend(QStringLiteral(R"(<a href="%1" style="color:%2">%3</a>)")
                          .arg(least->id.toHtmlEscaped(), theme.colour(Ink::Blue).name(),
                               richText(least->title.text.section(", absolute", 0, 0))));
        std::erase(panes, least);
    }
    leftOut_->setVisible(!links.empty());
    if (links.empty()) return panes;
    leftOut_->setText(QStringLiteral(R"(<span style="color:%1; font-size:%2px">%3 %4</span>)")
                          .arg(theme.colour(Ink::Muted).name(), QString::number(smallerFont(font()).pixelSize()),
                               tr("No room for:"), links.join(" · ")));
    leftOut_->setGeometry(12, height() - line - 2, width() - 14, line);
    return panes;
}

void PlotStack::arrange() {
    const std::vector<const PaneModel*> shown = panesWithRoom();
    std::vector<PaneState> states = PlotLayout(model_, visibleX(), *this, forPrint_)
                                        .statesOf(shown, leftOut_->isHidden() ? height() : leftOut_->y() + 1);
    for (std::size_t k = states.size(); k < panes_.size(); ++k) panes_[k]->withdraw();
    for (std::size_t k = 0; PaneState & state : states) {
        state.isWatched = watched_.contains(state.pane->id);
        state.cursor = cursor_;
        state.readPane = paneToRead(state.pane);
        (k < panes_.size() ? panes_[k] : addPane())->present(state);
        ++k;
    }
}

const PaneModel* PlotStack::paneToRead(const PaneModel* own) const {
    if (!model_.hasOneLegend || model_.panes.empty()) return own;
    const auto pointed = std::ranges::find(model_.panes, paneUnderCursor_, &PaneModel::id);
    return pointed == model_.panes.end() ? chosenPanes().front() : &*pointed;
}

void PlotStack::moveCursor(std::optional<double> x, const QString& overPane) {
    if (x && model_.integerX) x = std::round(*x);
    if (x == cursor_ && overPane == paneUnderCursor_) return;
    paneUnderCursor_ = overPane;
    for (PlotPane* pane : panes_) {
        if (!pane->isHidden()) pane->setCursorAt(x, paneToRead(pane->mapping().state.pane));
    }
    if (std::exchange(cursor_, x) != x) emit cursorMoved(x);
}

void PlotStack::explainNext(int step) {
    std::vector<std::pair<PlotPane*, Hint>> tour;
    QStringList words;
    for (PlotPane* pane : panes_) {
        pane->setRing(std::nullopt);
        for (const Hint& hint : pane->hints()) {
            // A mark runs through all panes, but is explained once.
            const QString own = (hint.name.text + (hint.name.text.isEmpty() ? "" : ". ") + hint.meaning).trimmed();
            if (!hint.isOnTour || words.contains(own)) continue;
            words << own;
            tour.emplace_back(pane, hint);
        }
    }
    const auto count = static_cast<int>(tour.size());
    if (count == 0) return;
    explained_ = (explained_.value_or(step > 0 ? -1 : 0) + step + count) % count;
    const auto& [pane, hint] = tour[static_cast<std::size_t>(*explained_)];
    moveCursor(cursor_, pane->objectName());
    pane->setRing(hint.place);
    bubble_->showBeside(hint.place.toRect().translated(pane->pos()), hint.asRichText());
    setAccessibleDescription(words[*explained_]);
}

void PlotStack::endExplaining() {
    bubble_->hide();
    if (!std::exchange(explained_, std::nullopt)) return;
    for (PlotPane* pane : panes_) pane->setRing(std::nullopt);
    setAccessibleDescription(keysOfPlots());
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
    wantsAll_ = false;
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
        return moveCursor(next, paneUnderCursor_);
    }
    case Qt::Key_Up: return explainNext(-1);
    case Qt::Key_Down: return explainNext(1);
    case Qt::Key_Plus:
    case Qt::Key_Equal: return zoom(1.5, here);
    case Qt::Key_Minus: return zoom(1 / 1.5, here);
    case Qt::Key_Escape:
        endExplaining();
        moveCursor(std::nullopt, {});
        return resetZoom();
    case Qt::Key_Return:
    case Qt::Key_Enter: emit picked(here, std::nullopt); return;
    default: QWidget::keyPressEvent(event);
    }
}

void PlotStack::focusInEvent(QFocusEvent* event) {
    if (event->reason() == Qt::TabFocusReason || event->reason() == Qt::BacktabFocusReason) {
        bubble_->showBeside({4, 0, 1, 1}, keysOfPlots());
        QTimer::singleShot(3000, this, [this] {
            if (!explained_) bubble_->hide();
        });
    }
    QWidget::focusInEvent(event);
}

void PlotStack::focusOutEvent(QFocusEvent* event) {
    endExplaining();
    QWidget::focusOutEvent(event);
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
                wanted_ = id;
                showOnly({});
            });
            shown->setCheckable(true);
            shown->setChecked(pane(each.id) != nullptr);
        }
        menu->addAction(tr("Show &all panes"), this, [this] {
            hidden_.clear();
            only_.clear();
            wantsAll_ = true;
            arrange();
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
    for (const PaneModel* pane : chosenPanes()) model.panes.push_back(*pane);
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
        return PlotLayout(figure.model_, model.xRange, figure, true).printedHeight(figure.chosenPanes());
    };
    return {{820, 560}, paint, heightFor, [model] { return plotCsv(model); }};
}

void PlotStack::becomeFigure(const PlotModel& model, QSize size) {
    forPrint_ = true;
    dressForPrint(*this, size);
    model_ = model;
}

}  // namespace ipmscope
