#include "ui/lessons/lesson_answers.hpp"

#include <QCryptographicHash>
#include <QSettings>

#include "ui/lessons/lesson_text.hpp"
#include "ui/style/typeset.hpp"

namespace ipmscope {

StepAnswers::StepAnswers(const Lesson& lesson, std::size_t step)
    : step_(lesson.steps.at(step)),
      heading_(QString::number(step + 1) + ". " + qString(step_.heading)),
      key_("answers/" +
           QCryptographicHash::hash((qString(lesson.title) + "\n" + heading_).toUtf8(), QCryptographicHash::Sha1)
               .toHex() +
           "/") {}

QString StepAnswers::written() const {
    return QSettings().value(key_ + "written").toString();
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
    QString text = "\n" + heading_ + "\n" + stored.value(key_ + "prompt").toString();
    text += "\nMy answer:\n    " + (written().trimmed().isEmpty() ? "(none)" : written().replace("\n", "\n    ")) +
            "\n";
    const QStringList tried = stored.value(key_ + "tried").toStringList();
    return tried.isEmpty() ? text : text + "Settings that I tried:\n    " + tried.join("\n    ") + "\n";
}

QString promptOf(const LessonStep& step, const Facts& facts) {
    QStringList lines;
    if (!step.question.empty()) lines << paragraphText(step.question, facts);
    for (std::size_t k = 0; k < step.tasks.size(); ++k)
        lines << taskTitle(step, k) + " " + paragraphText(step.tasks[k].text, facts);
    return lines.join(u'\n');
}

QString answersText(const Lesson& lesson) {
    QString text = "My answers: " + qString(lesson.title) + "\n";
    for (std::size_t step = 0; step < lesson.steps.size(); ++step) text += StepAnswers(lesson, step).report();
    return text;
}

}  // namespace ipmscope
