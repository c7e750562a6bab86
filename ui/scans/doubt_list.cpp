#include "ui/scans/doubt_list.hpp"

#include <QEvent>
#include <QPainter>

#include "core/problems/family.hpp"
#include "ui/forms/option_form.hpp"
#include "ui/style/theme.hpp"
#include "ui/style/typeset.hpp"
#include "ui/style/widgets.hpp"

namespace ipmscope {
namespace {

/// Such as "Rings: remove".
QString remedyText(const Options& remedy) {
    QStringList parts;
    for (const auto& [name, value] : remedy) {
        const Parameter* parameter = findParameter(findFamily("scan")->parameters, name);
        const QString label = qString(parameter != nullptr ? parameter->label : name);
        parts << (value == Value(true) ? label : label + ": " + qString(toText(value)));
    }
    constexpr int longest = 32;
    const QString text = parts.join(", ").replace(u'&', QStringLiteral("&&"));
    return text.size() > longest ? text.left(longest) + "…" : text;
}

/// The button says what the last sentence would.
QString evidenceOf(const Doubt& doubt) {
    const std::size_t advice = doubt.remedy == Options() ? std::string::npos : doubt.sentence.rfind(" Try --");
    return withLabels(doubt.sentence.substr(0, advice), findFamily("scan")->parameters);
}

}  // namespace

DoubtList::DoubtList(const QString& objectName, bool offersSettings) : offersSettings_(offersSettings) {
    named(this, objectName, tr("Doubts about the image"));
    setFrameShape(QFrame::NoFrame);
    setWidgetResizable(true);
    setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
    setFocusPolicy(Qt::NoFocus);
    setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Maximum);
    hide();
}

void DoubtList::setDoubts(const std::vector<Doubt>& doubts) {
    if (std::exchange(doubts_, doubts) == doubts) return;
    // One of its buttons may be in the middle of its click.
    if (QWidget* earlier = takeWidget()) earlier->deleteLater();
    auto* list = new QWidget;
    QVBoxLayout* layout = column(list, 6, 8);
    const bool isWide = parentWidget()->width() > 34 * fontMetrics().height();
    for (const Doubt& doubt : doubts) {
        QLabel* label = named(makeLabel(evidenceOf(doubt), "", true), "doubt", {});
        label->setTextInteractionFlags(Qt::TextSelectableByMouse);
        auto* entry = new QBoxLayout(isWide ? QBoxLayout::LeftToRight : QBoxLayout::TopToBottom);
        layout->addLayout(entry);
        entry->setSpacing(3);
        entry->addWidget(label, 1);
        const bool hasRemedy = doubt.remedy != Options();
        if (!hasRemedy && !offersSettings_) continue;
        auto* button = named(new QToolButton, "remedy", {});
        button->setText(hasRemedy ? remedyText(doubt.remedy) : tr("The scan's settings…"));
        button->setToolTip(hasRemedy ? tr("Try it") : tr("Open the import dialog"));
        connect(button, &QToolButton::clicked, this, [this, remedy = doubt.remedy] { emit chosen(remedy); });
        entry->addWidget(button, 0, Qt::AlignRight);
    }
    setWidget(list);
    list->setAutoFillBackground(false);
    setVisible(!doubts.empty());
    updateGeometry();
}

QSize DoubtList::sizeHint() const {
    // The image keeps most of the room.
    const int most = parentWidget()->height() * 2 / 5;
    return {0, widget() == nullptr ? 0 : std::min(most, widget()->heightForWidth(width()))};
}

void DoubtList::resizeEvent(QResizeEvent* event) {
    QScrollArea::resizeEvent(event);
    updateGeometry();
}

bool DoubtList::viewportEvent(QEvent* event) {
    if (event->type() == QEvent::Paint)
        QPainter(viewport()).fillRect(viewport()->rect(), Theme(*this).colour(Ink::Orange, 0.2));
    return QScrollArea::viewportEvent(event);
}

}  // namespace ipmscope
