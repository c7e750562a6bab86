#include "ui/lessons/lesson_card.hpp"

#include <QLabel>
#include <QPushButton>
#include <QResizeEvent>
#include <QScrollBar>
#include <QTextBrowser>
#include <QToolButton>
#include <QVBoxLayout>

#include "ui/lessons/lesson_text.hpp"
#include "ui/style/theme.hpp"
#include "ui/style/typeset.hpp"
#include "ui/style/widgets.hpp"

namespace ipmscope {

LessonCard::LessonCard(Workbench& workbench, LessonPlayer& player)
    : View(workbench),
      player_(player),
      title_(makeLabel({}, "heading", true)),
      body_(named(new QTextBrowser, "lesson-text", tr("The lesson"))),
      back_(named(new QPushButton(tr("&Back")), "lesson-back", {})),
      more_(named(makeLabel(tr("more ↓"), "muted"), "lesson-more", {})),
      next_(named(new QPushButton, "lesson-next", {})) {
    body_->setFrameShape(QFrame::NoFrame);
    body_->viewport()->setAutoFillBackground(false);
    body_->document()->setDocumentMargin(0);
    body_->document()->setDefaultStyleSheet("p { margin-top: 0; margin-bottom: 7px; line-height: 108%; }");
    QAction* leave = addAction(iconOf(Glyph::Close), tr("Leave the lesson"), &player, &LessonPlayer::close);
    QVBoxLayout* layout = column(this, 10, 4);
    QHBoxLayout* top = row({title_, makeButton(leave)});
    top->setStretch(0, 1);
    layout->addLayout(top);
    layout->addWidget(body_, 1);
    layout->addLayout(row({back_, nullptr, more_, next_}));
    more_->hide();
    hide();

    connect(back_, &QPushButton::clicked, this, [this] { player_.goTo(player_.stepNumber() - 1); });
    connect(next_, &QPushButton::clicked, this, &LessonCard::goOn);
    addAction({}, Qt::Key_PageDown, this, [this] {
        // One press too many on a remote must not end the lesson.
        const bool isAtEnd = !player_.awaitsAnswer() && player_.stepNumber() + 1 == player_.lesson()->steps.size();
        if (!turnPage(1) && !isAtEnd) goOn();
    });
    addAction({}, Qt::Key_PageUp, this, [this] {
        if (!turnPage(-1) && back_->isVisible()) back_->click();
    });
    const QScrollBar* bar = body_->verticalScrollBar();
    const auto showMore = [this, bar] { more_->setVisible(bar->value() < bar->maximum()); };
    connect(bar, &QScrollBar::valueChanged, more_, showMore);
    connect(bar, &QScrollBar::rangeChanged, more_, showMore);
    connect(&player, &LessonPlayer::progressed, this, &LessonCard::scheduleRefresh);
    connect(&player, &LessonPlayer::stepChanged, this, [this] {
        pictures_ = player_.lesson() ? picturesOf(*player_.lesson()) : std::map<std::string, QImage>();
        shownText_.clear();
        setVisible(player_.step() != nullptr);
        refresh();
        body_->verticalScrollBar()->setValue(0);
    });
}

bool LessonCard::turnPage(int direction) {
    QScrollBar& bar = *body_->verticalScrollBar();
    const int before = bar.value();
    // A line that was cut in half is seen again whole.
    const int line = fontMetrics().lineSpacing();
    bar.setValue(before + direction * std::max(line, bar.pageStep() - 2 * line));
    return bar.value() != before;
}

void LessonCard::goOn() {
    if (!player_.isReady() && !player_.isBusy()) return player_.setUpScene();
    if (player_.awaitsAnswer()) {
        player_.reveal();
        refresh();
        return body_->scrollToAnchor("question");
    }
    player_.stepNumber() + 1 < player_.lesson()->steps.size() ? player_.goTo(player_.stepNumber() + 1)
                                                              : player_.close();
}

QString LessonCard::pictureAttributes(const std::string& file) const {
    const QImage& picture = pictures_.at(file);
    const QString url = QStringLiteral("picture:%1").arg(std::distance(pictures_.begin(), pictures_.find(file)));
    const int room = std::max(40, body_->width() - body_->verticalScrollBar()->sizeHint().width() - 4);
    const int width = std::min(room, qRound(picture.deviceIndependentSize().width()));
    // The document itself would scale it coarsely.
    body_->document()->addResource(
        QTextDocument::ImageResource, QUrl(url),
        picture.scaledToWidth(qRound(width * devicePixelRatioF()), Qt::SmoothTransformation));
    return QStringLiteral("src='%1' width=%2").arg(url).arg(width);
}

QString LessonCard::bodyText() const {
    const LessonStep& step = *player_.step();
    const Facts facts = player_.facts();
    const Theme theme(*this);
    const auto filledIn = [&](const std::string& text) {
        return paragraphHtml(text, facts, [this](const std::string& file) { return pictureAttributes(file); });
    };
    const auto coloured = [&](Ink ink, const QString& html) {
        return "<p style='color:" + theme.colour(ink).name() + "'>" + html + "</p>";
    };
    QString html = "<p style='font-size:large; font-weight:600'>" + richText(qString(step.heading)) + "</p>";
    for (const std::string& paragraph : step.text) html += "<p>" + filledIn(paragraph) + "</p>";
    for (const QString& sentence : player_.absences()) html += coloured(Ink::Red, sentence.toHtmlEscaped());
    if (!step.question.empty()) html += coloured(Ink::Blue, "<a name='question'></a>" + filledIn(step.question));
    if (player_.awaitsAnswer()) return html;
    for (const std::string& paragraph : step.answer) html += "<p>" + filledIn(paragraph) + "</p>";
    for (const QString& sentence : player_.isReady() ? failedClaims(step, facts) : QStringList())
        html += coloured(Ink::Red, sentence.toHtmlEscaped());
    return html;
}

void LessonCard::askForRoom() {
    // Once the layouts have caught up.
    QTimer::singleShot(50, this, [this] {
        const int hidden = body_->verticalScrollBar()->maximum();
        if (hidden > 0 && isVisible()) emit outgrown(height() + hidden + fontMetrics().height() / 2);
    });
}

void LessonCard::changeEvent(QEvent* event) {
    if (event->type() == QEvent::FontChange) askForRoom();
    if (event->type() == QEvent::PaletteChange) scheduleRefresh();
    View::changeEvent(event);
}

void LessonCard::resizeEvent(QResizeEvent* event) {
    if (!pictures_.empty()) scheduleRefresh();
    if (event->size().width() != event->oldSize().width()) askForRoom();
    View::resizeEvent(event);
}

void LessonCard::refresh() {
    if (player_.step() == nullptr) return;
    const std::size_t steps = player_.lesson()->steps.size();
    title_->setText(qString(player_.lesson()->title) +
                    tr(" ·\u00A0%1\u00A0of\u00A0%2").arg(player_.stepNumber() + 1).arg(steps));
    if (const QString text = bodyText(); std::exchange(shownText_, text) != text) {
        const int place = body_->verticalScrollBar()->value();
        body_->setHtml(text);
        body_->verticalScrollBar()->setValue(place);
        askForRoom();
    }
    back_->setVisible(player_.stepNumber() > 0);
    QString next = player_.stepNumber() + 1 < steps ? tr("&Next") : tr("Fi&nish");
    if (player_.awaitsAnswer()) next = tr("Show the a&nswer");
    next_->setText(player_.isReady() || player_.isBusy() ? next : tr("Run this step agai&n"));
}

}  // namespace ipmscope
