#include "ui/plots/bubble.hpp"

#include <QScreen>
#include <QToolTip>

namespace ipmscope {

Bubble::Bubble(QWidget* parent) : QLabel(parent, Qt::ToolTip | Qt::WindowTransparentForInput) {
    setAttribute(Qt::WA_ShowWithoutActivating);
    setTextFormat(Qt::RichText);
    setWordWrap(true);
    setFrameShape(QFrame::Box);
    setMargin(4);
    setForegroundRole(QPalette::ToolTipText);
    setBackgroundRole(QPalette::ToolTipBase);
}

void Bubble::showBeside(QRect place, const QString& richText) {
    setPalette(QToolTip::palette());
    setFont(parentWidget()->font());
    setText(richText);
    const int width = 20 * fontMetrics().height();
    resize(width, heightForWidth(width));
    place.moveTopLeft(parentWidget()->mapToGlobal(place.topLeft()));
    const QRect room = parentWidget()->screen()->availableGeometry();
    const bool fitsBelow = place.bottom() + 4 + height() <= room.bottom();
    move(std::max(room.left(), std::min(place.left(), room.right() - width)),
         fitsBelow ? place.bottom() + 4 : place.top() - 4 - height());
    show();
}

}  // namespace ipmscope
