#pragma once

#include <QColor>
#include <QPalette>
#include <array>

#include "core/ipm/records.hpp"

class QWidget;

namespace ipmscope {

/// A colour by its role, so that it can differ between the light and the dark palette. The hues are Okabe and
/// Ito's, which colour-blind readers can tell apart. The shades of `inkOnRamp` begin at Ramp.
enum class Ink { Blue, Orange, Green, Red, Purple, Sky, Gold, Text, Muted, Ramp };

/// For values in order, from 0 to 1. It darkens steadily, so the order shows without colour vision, and it keeps
/// clear of the baselines' orange and green.
Ink inkOnRamp(double share);

/// How a line is drawn. Dashes back the colours up.
struct Stroke {
    Ink ink = Ink::Text;
    Qt::PenStyle dash = Qt::SolidLine;

    bool operator==(const Stroke&) const = default;
};

/// A quantity keeps its stroke everywhere, and shares it with its `var`.
Stroke strokeOf(Quantity quantity);
Stroke strokeOfRun(int colour);

inline constexpr std::array allDashes{Qt::SolidLine, Qt::DashLine, Qt::DashDotLine, Qt::DotLine,
                                      Qt::DashDotDotLine};

/// Colours and sizes for drawing. They follow a widget's palette and font, so presentation mode and figures for
/// print need no state of their own.
class Theme {
public:
    explicit Theme(const QWidget& widget);

    QColor colour(Ink ink, double opacity = 1) const;
    /// The same as it looks on the paper, but opaque, so that overlapping pieces of a line do not show.
    QColor tint(Ink ink, double strength) const;
    QColor paper() const { return paper_; }
    QColor grid() const { return colour(Ink::Text, 0.08); }
    /// The height of a line of text, from which margins are made.
    double em() const { return em_; }
    double lineWidth() const { return em_ * em_ / (isForPrint_ ? 200 : 130); }

private:
    QColor paper_;
    double em_;
    bool isForPrint_;
};

QPalette paletteFor(bool dark);

/// Sets the style, palette and font of the whole application.
void applyAppearance(bool dark, bool presentation);

}  // namespace ipmscope
