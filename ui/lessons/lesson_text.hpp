#pragma once

#include <QImage>
#include <QWidget>

#include "core/study/lessons/facts.hpp"
#include "core/study/lessons/lesson.hpp"

namespace ipmscope {

/// Gives the attributes of a picture's `img` but for its `alt`, from the picture's name in the lesson.
using PictureAttributes = std::function<QString(const std::string& file)>;

/// A paragraph with its numbers filled in, as HTML for the widget, or without one for a browser. The author's text
/// stays text.
QString paragraphHtml(const std::string& paragraph, const Facts& facts, const PictureAttributes& picture,
                      const QWidget* widget = nullptr);

/// The same as plain text.
QString paragraphText(const std::string& paragraph, const Facts& facts);

/// Such as "Task 2.", or "Task." if the step has only one.
QString taskTitle(const LessonStep& step, std::size_t task);

/// A sentence for each claim of the step that does not hold.
QStringList failedClaims(const LessonStep& step, const Facts& facts);

/// By their names in the lesson. Throws InputError, with the line, for a file that is no picture.
std::map<std::string, QImage> picturesOf(const Lesson& lesson);

}  // namespace ipmscope
