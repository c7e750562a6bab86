#include "ui/panels/welcome.hpp"

#include <QBoxLayout>
#include <QLabel>
#include <QPainter>
#include <QSettings>
#include <QToolButton>

#include "ui/style/command.hpp"
#include "ui/style/theme.hpp"
#include "ui/style/widgets.hpp"

namespace ipmscope {
namespace {

constexpr const char* dismissedKey = "welcome-dismissed";

}  // namespace

Welcome::Welcome() {
    named(this, "welcome", tr("Welcome"));
    QLabel* text = named(makeLabel({}, "", true), "welcome-text", {});
    text->setTextFormat(Qt::RichText);
    text->setText(
        tr("An interior point method is making images of two materials from X-ray data, and solves a linear system "
           "by conjugate gradients at each step. The plots follow one such solve: its residual keeps falling long "
           "after the rest has stopped changing. <b>Drag&nbsp;ε</b> to a larger value to stop sooner."));
    const auto way = [this](const char* name, const QString& title, const QString& help,
                            void (Welcome::*signal)()) {
        return makeButton(makeCommand(this, name, title, {}, help, [this, signal] { (this->*signal)(); }));
    };
    QToolButton* close =
        makeButton(makeCommand(this, "welcome-dismiss", tr("Dismiss"), {},
                               tr("Do not show this again; Help → Welcome brings it back"), [this] {
                                   QSettings().setValue(dismissedKey, true);
                                   hide();
                                   emit dismissed();
                               }));
    close->defaultAction()->setIcon(iconOf(Glyph::Close));
    close->setToolButtonStyle(Qt::ToolButtonIconOnly);
    close->setAutoRaise(true);
    QHBoxLayout* layout =
        row({text,
             way("welcome-learn", tr("Learn"), tr("Begin lesson 1, which needs no knowledge of the method"),
                 &Welcome::learnWanted),
             way("welcome-tune", tr("Tune"), tr("Try many values of ε and itstart, or search for the best"),
                 &Welcome::tuneWanted),
             way("welcome-open", tr("Open a scan or model…"),
                 tr("Your own sinogram, LP or QP; dropping it on the window works too"), &Welcome::openWanted),
             close});
    layout->setContentsMargins(12, 5, 6, 5);
    layout->setStretch(0, 1);
    layout->insertSpacing(1, 8);
    setLayout(layout);
    hide();
}

bool Welcome::isDismissed() {
    return QSettings().value(dismissedKey).toBool();
}

void Welcome::paintEvent(QPaintEvent* /*event*/) {
    QPainter(this).fillRect(rect(), Theme(*this).colour(Ink::Sky, 0.16));
}

}  // namespace ipmscope
