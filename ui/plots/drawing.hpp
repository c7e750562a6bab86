#pragma once

#include <QSize>
#include <QString>
#include <functional>

class QPainter;
class QWidget;

namespace ipmscope {

/// A figure that can be drawn on any device, at its own size.
struct Drawing {
    QSize size;
    std::function<void(QPainter&)> paint;
};

/// As SVG, PDF or PNG, by the file's extension. Throws InputError.
void writeDrawing(const Drawing& drawing, const QString& path);

/// Readies a widget that is never shown for drawing a figure: a light palette and the ordinary type size.
void dressForPrint(QWidget& widget, QSize size);

}  // namespace ipmscope
