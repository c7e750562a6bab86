#pragma once

#include <QFont>
#include <QPointF>
#include <QString>
#include <limits>
#include <string>
#include <vector>

#include "core/ipm/records.hpp"

class QPainter;

namespace ipmscope {

inline QString qString(const std::string& text) {
    return QString::fromStdString(text);
}

/// Text to draw. In our own, "M_x" has a subscript; the user's is drawn exactly as it is.
struct Label {
    Label() = default;
    Label(QString ours) : text(std::move(ours)) {}
    Label(const char* ours) : text(ours) {}
    static Label verbatim(const std::string& users);

    double width(const QFont& font) const;
    /// Draws with the painter's pen and font, centred vertically on `anchor`, and cut short to `room`.
    void draw(QPainter& painter, QPointF anchor, Qt::Alignment side = Qt::AlignLeft,
              double room = std::numeric_limits<double>::infinity()) const;

    QString text;
    bool hasSubscripts = true;

    bool operator==(const Label&) const = default;
};

/// The labels, with any that is too wide for `room` cut where it agrees with its most similar fellow.
std::vector<Label> fittedApart(std::vector<Label> labels, const QFont& font, double room);

/// Our own text as rich text, with its subscripts and powers of ten.
QString richText(const QString& ours);
/// A tooltip that shows the text as it is, whatever it holds.
QString plainTooltip(const QString& text);

/// A number to a few digits, such as 0.25 or 3.1·10⁻⁷.
QString shortNumber(double value, int digits = 3);

/// A sentence or two, with its formula. A `var` averages `window` changes.
QString meaningOf(Quantity quantity, int window = 5);
QString meaningOfVar(const QString& symbol, int window);

QFont scaledFont(QFont font, double factor);
QFont smallerFont(const QFont& font);
QFont bolderFont(QFont font);

}  // namespace ipmscope
