#pragma once

#include <QImage>
#include <QString>

#include "core/study/lessons/facts.hpp"
#include "core/study/lessons/lesson.hpp"

namespace ipmscope {

/// Gives the attributes of a picture's `img` but for its `alt`, from the picture's name in the lesson.
using PictureAttributes = std::function<QString(const std::string& file)>;

/// A paragraph with its numbers filled in, as HTML that suits both Qt and a browser. The author's text stays text.
QString paragraphHtml(const std::string& paragraph, const Facts& facts, const PictureAttributes& picture);

/// A sentence for each claim of the step that does not hold.
QStringList failedClaims(const LessonStep& step, const Facts& facts);

/// By their names in the lesson. Throws InputError, with the line, for a file that is no picture.
std::map<std::string, QImage> picturesOf(const Lesson& lesson);

}  // namespace ipmscope
