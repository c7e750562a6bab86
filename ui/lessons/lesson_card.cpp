#include "ui/lessons/lesson_card.hpp"

#include <QLabel>
#include <QPlainTextEdit>
#include <QPushButton>
#include <QResizeEvent>
#include <QScrollBar>
#include <QTextBrowser>
#include <QToolButton>
#include <QVBoxLayout>

#include "core/study/lessons/lab.hpp"
#include "ui/lessons/lesson_answers.hpp"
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
      answer_(named(new QPlainTextEdit, "lesson-answer", tr("Your answer"))),
      writes_(new QAction(tr("My answer"), this)),
      hints_(new QAction(tr("Hint"), this)),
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
    layout->addWidget(answer_);
    answer_->setPlaceholderText(tr("Your answer. Lessons → Save my answers writes them all to a file."));
    answer_->setTabChangesFocus(true);
    answer_->hide();
    writes_->setObjectName("lesson-write");
    hints_->setObjectName("lesson-hint");
    for (QAction* action : {writes_, hints_}) action->setCheckable(true);
    // In one row, these would take their width from the plots.
    layout->addLayout(row({makeOccasionalButton(writes_), makeOccasionalButton(hints_), nullptr}));
    layout->addLayout(row({back_, nullptr, more_, next_}));
    connect(hints_, &QAction::toggled, this, &LessonCard::scheduleRefresh);
    connect(writes_, &QAction::toggled, this, [this](bool on) {
        answer_->setFixedHeight(4 * fontMetrics().lineSpacing());
        answer_->setVisible(on);
        askForRoom();
    });
    connect(writes_, &QAction::triggered, answer_, qOverload<>(&QWidget::setFocus));
    connect(answer_, &QPlainTextEdit::textChanged, this, [this] {
        StepAnswers(*player_.lesson(), player_.stepNumber()).write(answer_->toPlainText(), player_.facts());
    });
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
    connect(&player, &LessonPlayer::stepChanged, this, &LessonCard::beginStep);
}

void LessonCard::beginStep() {
    const LessonStep* step = player_.step();
    pictures_ = step != nullptr ? picturesOf(*player_.lesson()) : std::map<std::string, QImage>();
    shownText_.clear();
    setVisible(step != nullptr);
    if (step == nullptr) return;
    {
        const QSignalBlocker quietly(answer_);
        answer_->setPlainText(StepAnswers(*player_.lesson(), player_.stepNumber()).written());
    }
    writes_->setEnabled(!step->question.empty() || !step->lab.empty());
    writes_->setChecked(writes_->isEnabled() && !answer_->document()->isEmpty());
    hints_->setEnabled(std::ranges::any_of(step->tasks, [](const LessonTask& task) { return !task.hint.empty(); }));
    hints_->setChecked(false);
    refresh();
    body_->verticalScrollBar()->setValue(0);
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

QString LessonCard::filledIn(const std::string& paragraph, const Facts& facts) const {
    return paragraphHtml(
        paragraph, facts, [this](const std::string& file) { return pictureAttributes(file); }, body_->viewport());
}

QString LessonCard::tasksText(const Facts& facts) const {
    const LessonStep& step = *player_.step();
    const Theme theme(*this);
    QString html;
    for (std::size_t k = 0; k < step.tasks.size(); ++k) {
        const LessonTask& task = step.tasks[k];
        html += "<p style='color:" + theme.colour(Ink::Blue).name() + "'><b>" + taskTitle(step, k) + "</b> " +
                filledIn(task.text, facts) + "</p>";
        if (hints_->isChecked() && !task.hint.empty())
            html += "<p><i>" + tr("Hint:") + "</i> " + filledIn(task.hint, facts) + "</p>";
        const std::optional<TaskVerdict> verdict = player_.isReady() ? judge(step, task, facts) : std::nullopt;
        if (!verdict) continue;
        if (!verdict->isSolved && StepAnswers(*player_.lesson(), player_.stepNumber()).hasSolved(k)) {
            html += "<p style='color:" + theme.colour(Ink::Green).name() + "'><b>✓</b> " + tr("Solved earlier.") +
                    "</p>";
            continue;
        }
        html += "<p style='color:" + theme.colour(verdict->isSolved ? Ink::Green : Ink::Muted).name() + "'>" +
                (verdict->isSolved ? "<b>✓</b> " : tr("Not yet. ")) + filledIn(verdict->paragraph, facts) + "</p>";
    }
    return html;
}

void LessonCard::noteAttempt() const {
    const Facts facts = player_.facts();
    // The run that the step begins with is nobody's attempt.
    if (!player_.isReady() || facts.runs.at("you") == facts.runs.at(player_.step()->scene.shown.front())) return;
    if (const std::string attempt = attemptText(*player_.step(), facts); !attempt.empty())
        StepAnswers(*player_.lesson(), player_.stepNumber()).noteAttempt(qString(attempt), facts);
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
    for (const QString& sentence : player_.absences()) html += coloured(Ink::Red, sentence.toHtmlEscaped());
    html += tasksText(facts);
    if (!step.question.empty())
        html += coloured(Ink::Blue, "<a name='question'></a>" + filledIn(step.question, facts));
    if (player_.awaitsAnswer()) return html;
    for (const std::string& paragraph : step.answer) html += "<p>" + filledIn(paragraph, facts) + "</p>";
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
    if (event->type() == QEvent::PaletteChange || event->type() == QEvent::FontChange) scheduleRefresh();
    View::changeEvent(event);
}

void LessonCard::resizeEvent(QResizeEvent* event) {
    // Pictures and stacked formulas are fitted to the width.
    if (shownText_.contains("<img")) scheduleRefresh();
    if (event->size().width() != event->oldSize().width()) askForRoom();
    View::resizeEvent(event);
}

void LessonCard::refresh() {
    if (player_.step() == nullptr) return;
    noteAttempt();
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
