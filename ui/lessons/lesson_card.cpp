#include "ui/lessons/lesson_card.hpp"

#include <QEvent>
#include <QPushButton>
#include <QScrollBar>
#include <QTextBrowser>
#include <cmath>

#include "core/support/text.hpp"
#include "ui/style/theme.hpp"
#include "ui/style/typeset.hpp"
#include "ui/style/widgets.hpp"

namespace ipmscope {
namespace {

QString numberText(double value, bool asPercentage) {
    if (std::isnan(value)) return "…";
    if (asPercentage) return shortNumber(100 * value, 2) + "%";
    const bool isCount = std::abs(value) < 1e9 && (value == std::floor(value) || std::abs(value) >= 100);
    return isCount ? qString(grouped(std::llround(value))) : shortNumber(value, std::abs(value) < 0.01 ? 2 : 3);
}

QString filledIn(const std::string& text, const Facts& facts) {
    QString html;
    for (const TextPiece& piece : piecesOf(text)) {
        html += piece.isExpression ? "<b>" + numberText(facts.evaluate(piece.text), piece.asPercentage) + "</b>"
                                   : richText(qString(piece.text));
    }
    return html;
}

}  // namespace

LessonCard::LessonCard(Workbench& bench, LessonPlayer& player)
    : View(bench),
      player_(player),
      title_(makeLabel({}, "heading", true)),
      body_(named(new QTextBrowser, "lesson-text", tr("The lesson"))),
      back_(named(new QPushButton(tr("&Back")), "lesson-back", {})),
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
    layout->addLayout(row({back_, nullptr, next_}));
    hide();

    connect(back_, &QPushButton::clicked, this, [this] { player_.goTo(player_.stepNumber() - 1); });
    connect(next_, &QPushButton::clicked, this, [this] {
        if (!player_.isReady() && !player_.isBusy()) return player_.goTo(player_.stepNumber());
        if (!player_.step()->answer.empty() && !std::exchange(revealed_, true)) {
            refresh();
            return body_->verticalScrollBar()->setValue(body_->verticalScrollBar()->maximum());
        }
        player_.stepNumber() + 1 < player_.lesson()->steps.size() ? player_.goTo(player_.stepNumber() + 1)
                                                                  : player_.close();
    });
    addAction({}, Qt::Key_PageDown, next_, &QPushButton::click);
    addAction({}, Qt::Key_PageUp, this, [this] {
        if (back_->isVisible()) back_->click();
    });
    connect(&player, &LessonPlayer::progressed, this, &LessonCard::scheduleRefresh);
    connect(&player, &LessonPlayer::stepChanged, this, [this] {
        revealed_ = false;
        setVisible(player_.step() != nullptr);
        refresh();
        body_->verticalScrollBar()->setValue(0);
    });
}

QString LessonCard::bodyText() const {
    const LessonStep& step = *player_.step();
    const Facts facts = player_.facts();
    const Theme theme(*this);
    const auto coloured = [&](Ink ink, const QString& html) {
        return "<p style='color:" + theme.colour(ink).name() + "'>" + html + "</p>";
    };
    QString html = "<p style='font-size:large; font-weight:600'>" + richText(qString(step.heading)) + "</p>";
    for (const std::string& paragraph : step.text) html += "<p>" + filledIn(paragraph, facts) + "</p>";
    if (!step.question.empty()) html += coloured(Ink::Blue, filledIn(step.question, facts));
    for (const std::string& paragraph : revealed_ ? step.answer : std::vector<std::string>())
        html += "<p>" + filledIn(paragraph, facts) + "</p>";
    for (const std::string& claim : step.claims) {
        if (player_.isReady() && !facts.holds(claim))
            html +=
                coloured(Ink::Red, tr("These runs do not bear out the claim ") + qString(claim).toHtmlEscaped());
    }
    return html;
}

void LessonCard::askForRoom() {
    // Once the layouts have caught up.
    QTimer::singleShot(50, this, [this] {
        const int hidden = body_->verticalScrollBar()->maximum();
        if (hidden > 0 && isVisible()) emit outgrown(height() + hidden);
    });
}

void LessonCard::changeEvent(QEvent* event) {
    if (event->type() == QEvent::FontChange) askForRoom();
    View::changeEvent(event);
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
    if (!player_.step()->answer.empty() && !revealed_) next = tr("Show the a&nswer");
    next_->setText(player_.isReady() || player_.isBusy() ? next : tr("Run this step agai&n"));
}

}  // namespace ipmscope
