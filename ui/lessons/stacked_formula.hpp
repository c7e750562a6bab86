#pragma once

#include <QString>

class QWidget;

/// The tables of `texAsTables`, in a form that can stand within a line of text.
namespace ipmscope {

/// As a picture in the widget's font and colour, since Qt breaks the line at a table. `alt` is HTML.
QString formulaForQt(const QString& tables, const QString& alt, const QWidget& widget);

/// As spans that the page's style lays out, since a browser ends a paragraph at a table.
QString formulaForBrowser(QString tables);

}  // namespace ipmscope
