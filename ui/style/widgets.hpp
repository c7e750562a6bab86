#pragma once

#include <QAction>
#include <QBoxLayout>
#include <QComboBox>
#include <QIcon>
#include <QLabel>
#include <QToolButton>
#include <map>
#include <tuple>

#include "core/support/error.hpp"

namespace ipmscope {

/// Remembers its heights: layouts ask for them dozens of times in a redraw, and QLabel sets its text anew each
/// time.
class WrappingLabel : public QLabel {
public:
    int heightForWidth(int width) const override;

private:
    mutable std::tuple<QString, QFont, QMargins> measured_;
    mutable std::map<int, int> heights_;
};

/// A label of plain text, so that nothing in it is ever taken for markup. Its role is "title", "heading", "muted",
/// "small", "error" or none.
QLabel* makeLabel(const QString& text = {}, const char* role = "", bool wraps = false);

/// Gives a widget its name for screen readers, and the one by which tests find it.
template <class Widget>
Widget* named(Widget* widget, const QString& objectName, const QString& accessibleName) {
    widget->setObjectName(objectName);
    widget->setAccessibleName(accessibleName);
    return widget;
}

QComboBox* makeChooser(const QString& objectName, const QString& accessibleName, const QStringList& items = {});
/// Gives a chooser these items, each a key and a text, and leaves it alone if it has them already.
void setItems(QComboBox& chooser, const QList<std::pair<QString, QString>>& items);
QToolButton* makeButton(QAction* action);
/// For a command that is seldom available, such as Cancel: its button shows only then.
QToolButton* makeOccasionalButton(QAction* action);

/// A null widget stands for a stretch.
QHBoxLayout* row(std::initializer_list<QWidget*> widgets, int margin = 0);
QVBoxLayout* column(QWidget* parent, int margin, int spacing);

/// Enables an action, or disables it with the reason in its tooltip. Its `whatsThis` is the tooltip otherwise.
void setAvailable(QAction* action, bool available, const QString& whyNot);

/// A message of the core as a sentence for the window, where options have no dashes.
QString sentenceOf(const InputError& error);
void showError(QLabel& label, const InputError& error);

/// One step in the direction of an arrow key, with y down; null for any other key.
QPoint arrowStep(const QKeyEvent& event);

enum class Glyph { Run, Pause, Step, Stop, Follow, Pin, Reset, Browse, Frames, Close, Enlarge };

/// In the colours of the application's palette at the time of painting.
QIcon iconOf(Glyph glyph);

}  // namespace ipmscope
