#pragma once

#include <QImage>
#include <functional>
#include <optional>

#include "ui/style/theme.hpp"

class QWidget;

namespace ipmscope {

/// A figure that can be drawn on any device. Its sizes are in pixels of a sheet on which small type is 12 high.
struct Drawing {
    /// What suits a screen.
    QSize size;
    std::function<void(QPainter&, QSize)> paint;
    /// Without it, the proportions of `size` hold.
    std::function<int(int width)> heightFor{};
    /// What it plots, as CSV; null for a picture.
    std::function<std::string()> numbers{};
};

/// A figure that grows.
struct Animation {
    /// Beyond this many, steps are left out.
    static constexpr int mostFrames = 100;

    int frames = 0;
    /// From 0; the last is the whole figure.
    std::function<Drawing(int)> frame;
};

/// A figure as it is to be printed. The defaults are for one column of a journal.
struct FigureSize {
    static constexpr std::pair<double, double> millimetreRange{30, 500};
    static constexpr std::pair<double, double> pointRange{4, 36};

    double widthMm = 85;
    /// Absent for what suits the figure.
    std::optional<double> heightMm{};
    double points = 8;

    /// At which a drawing keeps its own `size`.
    static FigureSize asOnScreen(const Drawing& drawing);
    /// Throws InputError if the type leaves no room.
    QSize sheetFor(const Drawing& drawing) const;
    double millimetresPerPixel() const { return points / 12 * 25.4 / 72; }
};

QImage pictureOf(const Drawing& drawing, const FigureSize& size, double dotsPerInch);

QByteArray svgOf(const Drawing& drawing, const FigureSize& size);
/// Throws InputError unless the name ends as `writeDrawing` needs.
void requireFigureEnding(const std::string& path);
/// As SVG, PDF or PNG, or its numbers as CSV, by the file's ending. Throws InputError.
void writeDrawing(const Drawing& drawing, const FigureSize& size, const std::string& path);

/// Readies a widget that is never shown for drawing a figure: a light palette and the sheet's type size.
void dressForPrint(QWidget& widget, QSize size);
/// That of such a widget.
Theme printTheme();

}  // namespace ipmscope
