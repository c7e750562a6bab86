#include "ui/lessons/lesson_answers.hpp"

#include <QCryptographicHash>
#include <QSettings>
#include <span>

#include "core/study/lessons/lab.hpp"
#include "ui/lessons/lesson_text.hpp"
#include "ui/style/typeset.hpp"

namespace ipmscope {

namespace {

/// As its author wrote it, without the numbers of any run.
std::string askedIn(const LessonStep& step) {
    std::string asked = step.question;
    for (const LessonTask& task : step.tasks) asked += "\n" + task.text;
    return asked.empty() ? step.heading : asked;
}

}  // namespace

QString answerKey(const Lesson& lesson, std::size_t step) {
    const std::string asked = askedIn(lesson.steps.at(step));
    const auto repeats = std::ranges::count(std::span(lesson.steps).first(step), asked, askedIn);
    const QString identity = qString(lesson.title + "\n" + std::to_string(repeats) + "\n" + asked);
    return QCryptographicHash::hash(identity.toUtf8(), QCryptographicHash::Sha1).toHex();
}

StepAnswers::StepAnswers(const Lesson& lesson, std::size_t step)
    : lesson_(lesson),
      step_(lesson.steps.at(step)),
      heading_(QString::number(step + 1) + ". " + qString(step_.heading)),
      key_("answers/" + answerKey(lesson, step) + "/") {}

QString StepAnswers::written() const {
    return QSettings().value(key_ + "written").toString();
}

bool StepAnswers::hasSolved(std::size_t task) const {
    return std::ranges::any_of(QSettings().value(key_ + "tried").toStringList(), [&](const QString& attempt) {
        return attemptSolves(attempt.toStdString(), step_, task);
    });
}

void StepAnswers::notePrompt(const Facts& facts) const {
    QSettings().setValue(key_ + "prompt", promptOf(step_, facts));
}

void StepAnswers::write(const QString& answer, const Facts& facts) const {
    QSettings().setValue(key_ + "written", answer);
    notePrompt(facts);
}

void StepAnswers::noteAttempt(const QString& attempt, const Facts& facts) const {
    QSettings stored;
    const QStringList tried = stored.value(key_ + "tried").toStringList();
    if (tried.contains(attempt)) return;
    stored.setValue(key_ + "tried", tried + QStringList{attempt});
    notePrompt(facts);
}

QString StepAnswers::report() const {
    if (step_.question.empty() && step_.lab.empty()) return {};
    const QSettings stored;
    QString text = "\n" + heading_ + "\n" +
                   stored.value(key_ + "prompt", promptOf(step_, factsBeforeRuns(lesson_.runNames()))).toString();
    text += "\nMy answer:\n    " + (written().trimmed().isEmpty() ? "(none)" : written().replace("\n", "\n    ")) +
            "\n";
    const QStringList tried = stored.value(key_ + "tried").toStringList();
    return tried.isEmpty() ? text : text + "Settings that I tried:\n    " + tried.join("\n    ") + "\n";
}

QString promptOf(const LessonStep& step, const Facts& facts) {
    QStringList lines;
    for (std::size_t k = 0; k < step.tasks.size(); ++k)
        lines << taskTitle(step, k) + " " + paragraphText(step.tasks[k].text, facts);
    if (!step.question.empty()) lines << paragraphText(step.question, facts);
    return lines.join(u'\n');
}

QString answersText(const Lesson& lesson) {
    QString text = "My answers: " + qString(lesson.title) + "\n";
    for (std::size_t step = 0; step < lesson.steps.size(); ++step) text += StepAnswers(lesson, step).report();
    return text;
}

}  // namespace ipmscope
