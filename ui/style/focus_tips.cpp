#include "ui/style/focus_tips.hpp"

#include <QApplication>
#include <QFocusEvent>
#include <QKeyEvent>
#include <QToolTip>

namespace ipmscope {

FocusTips::FocusTips() {
    rest_.setSingleShot(true);
    rest_.setInterval(700);
    connect(&rest_, &QTimer::timeout, this, &FocusTips::showTip);
    qApp->installEventFilter(this);
}

bool FocusTips::eventFilter(QObject* watched, QEvent* event) {
    // Whoever types knows what the control is for.
    if (event->type() == QEvent::KeyPress) rest_.stop();
    // Qt gives the same reason when a control that has the keyboard is hidden, and no tip is wanted then.
    if (event->type() == QEvent::KeyPress || event->type() == QEvent::ShortcutOverride) {
        const int key = static_cast<QKeyEvent*>(event)->key();
        isTabbing_ = key == Qt::Key_Tab || key == Qt::Key_Backtab;
    }
    if (event->type() == QEvent::KeyRelease) isTabbing_ = false;
    if (event->type() != QEvent::FocusIn || !watched->isWidgetType()) return false;
    const Qt::FocusReason reason = static_cast<QFocusEvent*>(event)->reason();
    if (isTabbing_ && (reason == Qt::TabFocusReason || reason == Qt::BacktabFocusReason)) {
        reached_ = static_cast<QWidget*>(watched);
        rest_.start();
    }
    return false;
}

void FocusTips::showTip() const {
    if (reached_ == nullptr || !reached_->hasFocus()) return;
    QWidget* owner = reached_;
    while (owner->toolTip().isEmpty() && !owner->isWindow()) owner = owner->parentWidget();
    if (!owner->toolTip().isEmpty())
        QToolTip::showText(reached_->mapToGlobal(reached_->rect().bottomLeft()), owner->toolTip(), reached_);
}

}  // namespace ipmscope
