#include "ui/scans/doubt_list.hpp"

#include <QEvent>
#include <QPainter>

#include "core/problems/family.hpp"
#include "core/study/requests/mended_scan.hpp"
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

void DoubtList::setDoubts(const std::vector<Doubt>& doubts, const std::vector<Remedy>& remedies) {
    if (doubts_ == doubts && remedies_ == remedies) return;
    doubts_ = doubts;
    remedies_ = remedies;
    // One of its buttons may be in the middle of its click.
    if (QWidget* earlier = takeWidget()) earlier->deleteLater();
    auto* list = new QWidget;
    QVBoxLayout* layout = column(list, 6, 8);
    // First, since a long list scrolls.
    if (std::ranges::any_of(doubts, [&](const Doubt& doubt) { return isWorthTrying(doubt, remedies); }))
        layout->addLayout(mendRow());
    const bool isWide = parentWidget()->width() > 34 * fontMetrics().height();
    for (const Doubt& doubt : doubts) {
        QLabel* label =
            named(makeLabel(withLabels(doubt.evidence, findFamily("scan")->parameters), "", true), "doubt", {});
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
    for (const Remedy& remedy : remedies) {
        const QString text = QStringLiteral("%1 “%2”: %3")
                                 .arg(tr(verbOf(remedy.outcome)), remedyText(remedy.options),
                                      withLabels(remedy.reason, findFamily("scan")->parameters));
        layout->addWidget(named(makeLabel(text, "", true), "remedy-outcome", {}));
    }
    setWidget(list);
    list->setAutoFillBackground(false);
    setVisible(!doubts.empty() || !remedies.empty());
    updateGeometry();
}

QLayout* DoubtList::mendRow() {
    auto* button = named(new QToolButton, "mend", {});
    button->setText(tr("Mend what helps"));
    button->setToolTip(
        tr("Try the remedies one at a time, and keep those that help. Settings that you chose are not changed."));
    connect(button, &QToolButton::clicked, this, [this] { emit chosen({{"mend", "auto"}}); });
    return row({button, nullptr});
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
        QPainter(viewport())
            .fillRect(viewport()->rect(), Theme(*this).colour(doubts_.empty() ? Ink::Green : Ink::Orange, 0.2));
    return QScrollArea::viewportEvent(event);
}

}  // namespace ipmscope
