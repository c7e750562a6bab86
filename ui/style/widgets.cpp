#include "ui/style/widgets.hpp"

#include <QAbstractItemView>
#include <QApplication>
#include <QIconEngine>
#include <QKeyEvent>
#include <QPainter>
#include <QRegularExpression>
#include <QSvgRenderer>

namespace ipmscope {
namespace {

/// SVG paths on a 16 × 16 grid, in the order of Glyph.
struct GlyphPath {
    const char* path;
    bool filled;
};

constexpr std::array<GlyphPath, 11> glyphPaths{{{"M4.5 3 13 8 4.5 13Z", true},
                                                {"M4 3.5h2v9H4ZM10 3.5h2v9h-2Z", true},
                                                {"M3.5 3.5 9.5 8 3.5 12.5ZM12.5 3.5v9", true},
                                                {"M4 4h8v8H4Z", true},
                                                {"M2.5 4 6.5 8l-4 4M7 4l4 4-4 4M13.5 3.5v9", false},
                                                {"M6 2.5h4v4l2 3H4l2-3ZM8 9.5V14", true},
                                                {"M4 7a4.5 4.5 0 1 1 1 4.5M3.5 3.5V7H7", false},
                                                {"M2 4h4l1.5 1.5H14V12.5H2Z", false},
                                                {"M2.5 6h8v7.5h-8ZM5.5 3h8v7.5", false},
                                                {"M4 4l8 8M12 4l-8 8", false},
                                                {"M9.5 3H13v3.5M13 3 9 7M6.5 13H3V9.5M3 13l4-4", false}}};

class GlyphEngine final : public QIconEngine {
public:
    explicit GlyphEngine(Glyph glyph) : glyph_(glyphPaths.at(static_cast<std::size_t>(glyph))) {}

    QIconEngine* clone() const override { return new GlyphEngine(*this); }

    void paint(QPainter* painter, const QRect& rect, QIcon::Mode mode, QIcon::State /*state*/) override {
        const QString colour =
            QApplication::palette()
                .color(mode == QIcon::Disabled ? QPalette::Disabled : QPalette::Active, QPalette::Text)
                .name();
        const QString svg =
            QStringLiteral(R"(<svg viewBox="0 0 16 16"><path d="%1" fill="%2" stroke="%3" stroke-width="1.4" )"
                           R"(stroke-linejoin="round" stroke-linecap="round"/></svg>)")
                .arg(glyph_.path, glyph_.filled ? colour : "none", colour);
        QSvgRenderer(svg.toUtf8()).render(painter, rect);
    }

    QPixmap pixmap(const QSize& size, QIcon::Mode mode, QIcon::State state) override {
        QPixmap picture(size);
        picture.fill(Qt::transparent);
        QPainter painter(&picture);
        paint(&painter, picture.rect(), mode, state);
        return picture;
    }

private:
    GlyphPath glyph_;
};

}  // namespace

int WrappingLabel::heightForWidth(int width) const {
    if (const std::tuple now(text(), font(), contentsMargins()); now != measured_ || heights_.size() > 16) {
        measured_ = now;
        heights_.clear();
    }
    if (!heights_.contains(width)) heights_[width] = QLabel::heightForWidth(width);
    return heights_.at(width);
}

QLabel* makeLabel(const QString& text, const char* role, bool wraps) {
    QLabel* label = wraps ? new WrappingLabel : new QLabel;
    label->setTextFormat(Qt::PlainText);
    label->setText(text);
    label->setProperty("role", role);
    label->setWordWrap(wraps);
    // A long word, such as a path, must not widen the window.
    if (wraps) label->setMinimumWidth(1);
    return label;
}

QComboBox* makeChooser(const QString& objectName, const QString& accessibleName, const QStringList& items) {
    auto* chooser = named(new QComboBox, objectName, accessibleName);
    chooser->addItems(items);
    chooser->setToolTip(accessibleName);
    chooser->setSizeAdjustPolicy(QComboBox::AdjustToMinimumContentsLengthWithIcon);
    chooser->setMinimumContentsLength(5);
    chooser->setFocusPolicy(Qt::StrongFocus);
    return chooser;
}

void setItems(QComboBox& chooser, const QList<std::pair<QString, QString>>& items) {
    QList<std::pair<QString, QString>> present;
    for (int k = 0; k < chooser.count(); ++k)
        present.emplaceBack(chooser.itemData(k).toString(), chooser.itemText(k));
    if (present == items) return;
    chooser.clear();
    for (const auto& [key, text] : items) chooser.addItem(text, key);
    chooser.view()->setMinimumWidth(std::min(400, chooser.view()->sizeHintForColumn(0) + 30));
}

QToolButton* makeButton(QAction* action) {
    auto* button = named(new QToolButton, action->objectName() + "-button", action->iconText());
    button->setDefaultAction(action);
    button->setAutoRaise(!action->icon().isNull());
    return button;
}

QToolButton* makeOccasionalButton(QAction* action) {
    QToolButton* button = makeButton(action);
    QObject::connect(action, &QAction::enabledChanged, button, &QWidget::setVisible);
    return button;
}

QHBoxLayout* row(std::initializer_list<QWidget*> widgets, int margin) {
    auto* layout = new QHBoxLayout;
    layout->setContentsMargins(margin, 0, margin, 0);
    layout->setSpacing(6);
    for (QWidget* widget : widgets) widget == nullptr ? layout->addStretch(1) : layout->addWidget(widget);
    return layout;
}

QVBoxLayout* column(QWidget* parent, int margin, int spacing) {
    auto* layout = new QVBoxLayout(parent);
    layout->setContentsMargins(margin, margin, margin, margin);
    layout->setSpacing(spacing);
    return layout;
}

void setAvailable(QAction* action, bool available, const QString& whyNot) {
    action->setEnabled(available);
    action->setToolTip(available ? action->whatsThis() : whyNot);
}

QString sentenceOf(const InputError& error) {
    static const QRegularExpression dashes(QStringLiteral("(?<=^| )--(?=[a-z])"));
    QString text = QString::fromUtf8(error.what());
    // Only our own words are capitalised: a message may start with an option's name or a file's.
    if (const QString first = text.section(u' ', 0, 0);
        !first.isEmpty() && first.front().isLetter() && !text.section(": ", 0, 0).contains(u'.')) {
        text[0] = text[0].toUpper();
    }
    return text.remove(dashes) + (text.endsWith(u'?') || text.endsWith(u'.') ? "" : ".");
}

void showError(QLabel& label, const InputError& error) {
    label.setText(sentenceOf(error));
    label.show();
}

QPoint arrowStep(const QKeyEvent& event) {
    const auto is = [&](Qt::Key key) { return event.key() == key ? 1 : 0; };
    return {is(Qt::Key_Right) - is(Qt::Key_Left), is(Qt::Key_Down) - is(Qt::Key_Up)};
}

QIcon iconOf(Glyph glyph) {
    return QIcon(new GlyphEngine(glyph));
}

}  // namespace ipmscope
