#pragma once

#include <QString>

#include "core/study/lessons/facts.hpp"
#include "core/study/lessons/lesson.hpp"

namespace ipmscope {

/// What a student has written and tried in one step. It is kept with the program's settings, so that it outlasts
/// the window.
class StepAnswers {
public:
    StepAnswers(const Lesson& lesson, std::size_t step);

    QString written() const;
    bool hasSolved(std::size_t task) const;
    /// Both also keep the step's question and tasks, with the numbers that these facts give them.
    void write(const QString& answer, const Facts& facts) const;
    void noteAttempt(const QString& attempt, const Facts& facts) const;

    /// Its part of the file of answers.
    QString report() const;

private:
    void notePrompt(const Facts& facts) const;

    const Lesson& lesson_;
    const LessonStep& step_;
    QString heading_;
    QString key_;
};

/// What a step's answers are kept under. It depends on the lesson's title and on what the step asks, so they
/// outlast a change of the other steps or of its heading.
QString answerKey(const Lesson& lesson, std::size_t step);

/// The step's tasks and question, a line each.
QString promptOf(const LessonStep& step, const Facts& facts);

/// The file of a student's answers. A page writes the same.
QString answersText(const Lesson& lesson);

}  // namespace ipmscope
