#include "ui/style/theme.hpp"

#include <QApplication>
#include <QPainter>
#include <QProxyStyle>
#include <QStyleOption>
#include <QToolTip>
#include <QWidget>
#include <array>

namespace ipmscope {
namespace {

constexpr int shadesOfRamp = 100;

QColor mixed(QColor under, QColor over, double share) {
    const auto mix = [&](int from, int to) { return qRound(from + share * (to - from)); };
    return {mix(under.red(), over.red()), mix(under.green(), over.green()), mix(under.blue(), over.blue())};
}

QColor rampColour(Ink ink, bool dark) {
    constexpr std::array<QRgb, 5> onLight{0x45B5EC, 0x2F7FDB, 0x6345C8, 0x821B86, 0x4A0828};
    constexpr std::array<QRgb, 5> onDark{0xC8F0FF, 0x7FC0FA, 0x918CF4, 0xB058D4, 0xBC2C74};
    const auto& stops = dark ? onDark : onLight;
    const double place = 4.0 * (static_cast<int>(ink) - static_cast<int>(Ink::Ramp)) / shadesOfRamp;
    const std::size_t below = std::min<std::size_t>(static_cast<std::size_t>(place), 3);
    return mixed(stops.at(below), stops.at(below + 1), place - static_cast<double>(below));
}

QColor inkColour(Ink ink, bool dark) {
    if (ink >= Ink::Ramp) return rampColour(ink, dark);
    constexpr std::array<QRgb, 9> onLight{0x0072B2, 0xE08A00, 0x009E73, 0xD55E00, 0xB8579A,
                                          0x3AA0DC, 0x9A8400, 0x1D2430, 0x667080};
    constexpr std::array<QRgb, 9> onDark{0x4C9BE8, 0xF2AE2E, 0x2CC79A, 0xF57B38, 0xE08FC3,
                                         0x8AD2F7, 0xE6D95A, 0xE6E9EF, 0x9AA3B2};
    return {(dark ? onDark : onLight).at(static_cast<std::size_t>(ink))};
}

/// Fusion outlines a check box in a darker shade of the window, which is lost on a dark one.
class ClearBoxesStyle final : public QProxyStyle {
public:
    ClearBoxesStyle() : QProxyStyle(QStringLiteral("Fusion")) {}

    /// A click on a slider's groove goes there.
    int styleHint(StyleHint hint, const QStyleOption* option, const QWidget* widget,
                  QStyleHintReturn* data) const override {
        return hint == SH_Slider_AbsoluteSetButtons ? static_cast<int>(Qt::LeftButton)
                                                    : QProxyStyle::styleHint(hint, option, widget, data);
    }

    void drawPrimitive(PrimitiveElement element, const QStyleOption* option, QPainter* painter,
                       const QWidget* widget) const override {
        if (element != PE_IndicatorCheckBox && element != PE_IndicatorItemViewItemCheck)
            return QProxyStyle::drawPrimitive(element, option, painter, widget);
        const QPalette palette = QApplication::palette();
        const bool isOn = option->state.testFlag(State_On);
        const double side = std::min(option->rect.width(), option->rect.height()) - 1;
        const QRectF box(QRectF(option->rect).center() - QPointF(side, side) / 2, QSizeF(side, side));
        painter->save();
        painter->setRenderHint(QPainter::Antialiasing);
        painter->setOpacity(option->state.testFlag(State_Enabled) ? 1 : 0.4);
        painter->setPen((isOn ? palette.highlight() : palette.placeholderText()).color());
        painter->setBrush(isOn ? palette.highlight() : palette.base());
        painter->drawRoundedRect(box, 2, 2);
        if (isOn) {
            painter->setPen(
                QPen(palette.highlightedText(), 0.15 * side, Qt::SolidLine, Qt::RoundCap, Qt::RoundJoin));
            painter->drawPolyline(QTransform(side, 0, 0, side, box.left(), box.top())
                                      .map(QPolygonF({{0.24, 0.53}, {0.43, 0.72}, {0.77, 0.3}})));
        }
        painter->restore();
    }
};

QString styleSheetFor(const QPalette& palette, const QFont& font) {
    return QStringLiteral(R"(
        /* These do not always follow a change of the application's font. */
        QMenuBar, QMenu, QTabBar, QToolBar QWidget { font-size: %6px; }
        QToolBar { border: none; border-bottom: 1px solid %1; padding: 2px 6px; spacing: 2px; }
        QStatusBar { border-top: 1px solid %1; }
        QStatusBar::item { border: none; }
        QSplitter::handle { background: %1; }
        
        QTabBar::tab { background: transparent; color: %2; padding: 5px 8px; border-bottom: 2px solid transparent; }
        QTabBar::tab:selected { color: %3; border-bottom: 2px solid %4; }
        QTabBar::tab:focus { background: %1; }
        QTabBar#view-groups::tab { font-weight: 600; padding: 6px 8px; }
        QTabBar#view-pages::tab { border: none; border-radius: 4px; padding: 2px 7px; margin: 3px 0; }
        QTabBar#view-pages::tab:selected { background: %1; }
        QTabBar#view-pages::tab:focus { color: %4; }
        QTableView::item { padding: 0 5px; }
        QTreeWidget::item { padding: 1px 0; }
        QTreeWidget::item:selected { background: %1; color: %3; }
        QLabel[role="muted"] { color: %2; }
        QLabel[role="small"] { color: %2; font-size: %7px; }
        QToolButton[role="invitation"] { color: palette(link); border: 1px solid %4; border-radius: 3px; padding: 2px 4px; }
        QToolButton[role="invitation"]:hover, QToolButton[role="invitation"]:focus { background: %1; }
        QToolButton[role="invitation"]:checked { color: white; background: %4; }
        QToolButton[role="invitation"]:checked:focus { border-color: %3; }
        QLabel[role="heading"] { color: %2; font-weight: 600; }
        QLabel[role="title"] { font-weight: 600; }
        QLabel[role="error"] { color: %5; }
        QProgressBar { border: none; background: %1; border-radius: 3px; max-height: 6px; }
        QProgressBar::chunk { background: %4; border-radius: 3px; }
    )")
        .arg(palette.mid().color().name(), palette.placeholderText().color().name(), palette.text().color().name(),
             palette.highlight().color().name(), palette.brightText().color().name(),
             QString::number(font.pixelSize()), QString::number(font.pixelSize() * 9 / 10));
}

}  // namespace

Ink inkOnRamp(double share) {
    return static_cast<Ink>(static_cast<int>(Ink::Ramp) + qRound(std::clamp(share, 0.0, 1.0) * shadesOfRamp));
}

Stroke strokeOf(Quantity quantity) {
    switch (quantity) {
    case Quantity::Residual: break;
    case Quantity::Energy:
    case Quantity::Payoff: return {Ink::Blue};
    case Quantity::Gain: return {Ink::Green};
    case Quantity::PrimalInf:
    case Quantity::VarP: return {Ink::Gold, Qt::DashDotLine};
    case Quantity::DualInf:
    case Quantity::VarD: return {Ink::Red};
    case Quantity::Mu:
    case Quantity::VarMu: return {Ink::Purple};
    case Quantity::AlphaX: return {Ink::Sky};
    case Quantity::AlphaS: return {Ink::Orange, Qt::DashLine};
    case Quantity::Mx:
    case Quantity::VarMx: return {Ink::Blue};
    case Quantity::Ms:
    case Quantity::VarMs: return {Ink::Green, Qt::DashLine};
    }
    return {Ink::Text};
}

Stroke strokeOfRun(int colour) {
    constexpr std::array hues{Ink::Blue, Ink::Orange, Ink::Green, Ink::Purple, Ink::Red, Ink::Sky, Ink::Gold};
    return {hues.at(static_cast<std::size_t>(colour) % hues.size()),
            allDashes.at(static_cast<std::size_t>(colour) % allDashes.size())};
}

Theme::Theme(const QWidget& widget)
    : paper_(widget.palette().base().color()),
      em_(widget.fontMetrics().height()),
      isForPrint_(widget.window()->testAttribute(Qt::WA_DontShowOnScreen)) {}

QColor Theme::colour(Ink ink, double opacity) const {
    QColor result = inkColour(ink, paper_.lightness() < 128);
    result.setAlphaF(static_cast<float>(opacity));
    return result;
}

QColor Theme::tint(Ink ink, double strength) const {
    return mixed(paper_, colour(ink), strength);
}

QPalette paletteFor(bool dark) {
    const auto pick = [&](QRgb onLight, QRgb onDark) { return QColor(dark ? onDark : onLight); };
    QPalette palette(pick(0xFBFBFC, 0x303642), pick(0xF3F4F7, 0x22262F));
    for (const auto role : {QPalette::WindowText, QPalette::Text, QPalette::ButtonText, QPalette::ToolTipText}) {
        palette.setColor(role, inkColour(Ink::Text, dark));
        palette.setColor(QPalette::Disabled, role, pick(0xA8AFBA, 0x646C7A));
    }
    palette.setColor(QPalette::Base, pick(0xFFFFFF, 0x181B22));
    palette.setColor(QPalette::AlternateBase, pick(0xF6F7F9, 0x1F232B));
    palette.setColor(QPalette::ToolTipBase, pick(0xFFFFFF, 0x303642));
    palette.setColor(QPalette::Mid, pick(0xDCDFE5, 0x383E4A));
    palette.setColor(QPalette::PlaceholderText, inkColour(Ink::Muted, dark));
    palette.setColor(QPalette::BrightText, pick(0xB3261E, 0xFF8A80));
    palette.setColor(QPalette::Highlight, pick(0x0072B2, 0x3580CC));
    palette.setColor(QPalette::HighlightedText, Qt::white);
    palette.setColor(QPalette::Link, inkColour(Ink::Blue, dark));
    return palette;
}

void applyAppearance(bool dark, bool presentation) {
    // Widgets under a style sheet only take a new palette and font when it is set again.
    qApp->setStyleSheet({});
    QApplication::setStyle(new ClearBoxesStyle);
    const QPalette palette = paletteFor(dark);
    QApplication::setPalette(palette);
    QToolTip::setPalette(palette);
    QFont font({QStringLiteral("Inter"), QStringLiteral("DejaVu Sans")});
    font.setPixelSize(presentation ? 18 : 13);
    QApplication::setFont(font);
    qApp->setStyleSheet(styleSheetFor(palette, font));
}

}  // namespace ipmscope
