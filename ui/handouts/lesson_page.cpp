#include "ui/handouts/lesson_page.hpp"

#include <numeric>

#include "ui/handouts/html.hpp"
#include "ui/handouts/stage_figures.hpp"
#include "ui/lessons/lesson_text.hpp"
#include "ui/style/typeset.hpp"

namespace ipmscope {
namespace {

class LessonWriter {
public:
    LessonWriter(const Lesson& lesson, const ExportProgress& progress)
        : lesson_(lesson), pictures_(picturesOf(lesson)), stage_(progress) {}

    QString body() {
        stage_.player.open(lesson_);
        QString text;
        for (std::size_t number = 0; number < lesson_.steps.size(); ++number) {
            stage_.shareDone = static_cast<double>(number) / static_cast<double>(lesson_.steps.size());
            text += "<section>\n" + step(number) + "</section>\n";
        }
        QString figure = slider(true);
        if (figure.isEmpty()) figure = slider(false);
        return figure.isEmpty() ? text : text + "<section>\n<h2>Choose ε yourself</h2>\n" + figure + "</section>\n";
    }

private:
    QString paragraphs(const std::vector<std::string>& texts, const QString& opening = "<p>") const {
        const auto attributes = [&](const std::string& file) {
            const QImage& picture = pictures_.at(file);
            return "src=\"" + html::dataUrl(picture) +
                   QStringLiteral("\" width=\"%1\"").arg(qRound(picture.deviceIndependentSize().width()));
        };
        QString text;
        for (const std::string& each : texts)
            text += (each.starts_with(tryMark) ? "<p class=\"note\"><b>In the program:</b> " : opening) +
                    paragraphHtml(each, stage_.player.facts(), attributes) + "</p>\n";
        return text;
    }

    static QString warnings(const QStringList& sentences) {
        QString text;
        for (const QString& sentence : sentences) text += html::paragraph(sentence.toStdString(), "warning");
        return text;
    }

    QString figuresOf(const LessonScene& scene) const {
        return warnings(stage_.player.absences()) + figuresOn(stage_, scene);
    }

    QString step(std::size_t number) {
        const LessonStep& step = lesson_.steps[number];
        if (number > 0) stage_.player.goTo(number);
        stage_.settle();
        const QString figures = figuresOf(step.scene);
        QString text = QStringLiteral("<h2>%1. ").arg(number + 1) + richText(qString(step.heading)) + "</h2>\n" +
                       paragraphs(step.text) + figures;
        if (!step.question.empty()) {
            text += paragraphs({step.question}, "<p class=\"question\">");
            stage_.player.reveal();
            stage_.settle();
            const QString revealed = step.revealed ? figuresOf(*step.revealed) : figures;
            text += "<details><summary>Answer</summary>\n" + paragraphs(step.answer) +
                    (revealed == figures ? "" : revealed) + "</details>\n";
        }
        return text + warnings(failedClaims(step, stage_.player.facts()));
    }

    /// Over a solve that the lesson has looked at, if there is one.
    QString slider(bool mustSpare) {
        std::vector<std::size_t> order(lesson_.steps.size());
        std::iota(order.begin(), order.end(), 0);
        std::ranges::stable_sort(order, {}, [&](std::size_t number) {
            const LessonScene& scene = lesson_.steps[number].lastScene();
            return std::pair(scene.view != "inner" && scene.view != "parts", !scene.solve);
        });
        for (const std::size_t number : order) {
            stage_.player.goTo(number);
            stage_.player.reveal();
            stage_.settle();
            if (QString figure = sliderOn(stage_, mustSpare); !figure.isEmpty()) return figure;
        }
        return {};
    }

    const Lesson& lesson_;
    std::map<std::string, QImage> pictures_;
    Stage stage_;
};

}  // namespace

std::string lessonPage(const Lesson& lesson, const ExportProgress& progress) {
    return html::page(lesson.title, LessonWriter(lesson, progress).body());
}

}  // namespace ipmscope
