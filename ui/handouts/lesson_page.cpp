#include "ui/handouts/lesson_page.hpp"

#include <numeric>

#include "ui/handouts/html.hpp"
#include "ui/handouts/lab_figure.hpp"
#include "ui/handouts/stage_figures.hpp"
#include "ui/lessons/lesson_answers.hpp"
#include "ui/lessons/lesson_text.hpp"
#include "ui/style/typeset.hpp"

namespace ipmscope {
namespace {

class LessonWriter {
public:
    LessonWriter(const Lesson& lesson, ModelAnswers answers, const ExportProgress& progress)
        : lesson_(lesson), answers_(answers), pictures_(picturesOf(lesson)), stage_(progress) {}

    QString body() {
        stage_.player.open(lesson_);
        QString text;
        for (std::size_t number = 0; number < lesson_.steps.size(); ++number) {
            stage_.shareDone = static_cast<double>(number) / static_cast<double>(lesson_.steps.size());
            text += "<section>\n" + step(number, text.size()) + "</section>\n";
        }
        QString figure = slider(true);
        if (figure.isEmpty()) figure = slider(false);
        if (!figure.isEmpty()) text += "<section>\n<h2>Choose ε yourself</h2>\n" + figure + "</section>\n";
        return text.contains("<textarea") ? text + "<p><button id=\"download\">Download my answers</button></p>\n"
                                          : text;
    }

    const QStringList& faults() const { return faults_; }

private:
    QString attributesOf(const std::string& file) const {
        const QImage& picture = pictures_.at(file);
        return "src=\"" + html::dataUrl(picture) +
               QStringLiteral(R"(" width="%1")").arg(qRound(picture.deviceIndependentSize().width()));
    }

    QString paragraphs(const std::vector<std::string>& texts, const QString& opening = "<p>") const {
        QString text;
        for (const std::string& each : texts) {
            const auto write = [&](const Facts& facts) { return paragraphHtml(each, facts, attributes_); };
            // In the program, "you" is whichever run the student has made there.
            const bool isTry = each.starts_with(tryMark);
            const Facts facts = stage_.player.facts();
            text += (isTry ? "<p class=\"note\"><b>In the program:</b> " : opening) +
                    (lab_ && !isTry ? followingSliders(*lab_, facts, write) : write(facts)) + "</p>\n";
        }
        return text;
    }

    QString warnings(const QStringList& sentences) {
        QString text;
        for (const QString& sentence : sentences) {
            text += html::paragraph(sentence.toStdString(), "warning");
            const QString fault = QObject::tr("Step %1: ").arg(stage_.player.stepNumber() + 1) + sentence;
            if (!faults_.contains(fault)) faults_ << fault;
        }
        return text;
    }

    QString figuresOf(const LessonScene& scene) {
        return warnings(stage_.player.absences()) + figuresOn(stage_, scene);
    }

    Lab madeLab(const LessonStep& step) {
        std::optional<Lab> lab;
        std::optional<InputError> failure;
        Worker worker;
        QObject::connect(&worker, &Worker::failed, [&](const InputError& error) { failure = error; });
        worker.compute(labMaker(step, stage_.player.facts()), [&](Lab made) { lab = std::move(made); });
        while (worker.isBusy()) stage_.settle();
        if (failure) throw InputError(*failure);
        return std::move(*lab);
    }

    QString labOf(const LessonStep& step, qsizetype sizeSoFar) {
        QString text;
        for (std::size_t k = 0; k < step.tasks.size(); ++k) {
            const LessonTask& task = step.tasks[k];
            text += paragraphs({task.text}, "<p class=\"question\"><b>" + taskTitle(step, k) + "</b> ");
            if (!task.hint.empty())
                text += R"(<button class="hint" aria-expanded="false">Hint</button>)" +
                        paragraphs({task.hint}, "<p class=\"note\" hidden>");
        }
        // Some of the 8 MB must be left for the steps that follow.
        constexpr qsizetype mostBytes = 7'000'000;
        const Facts facts = stage_.player.facts();
        QStringList faults;
        for (const std::string& fault : faultsOf(*lab_, step, facts)) faults << qString(fault);
        return text + labFigure(step, *lab_, facts, attributes_, mostBytes - sizeSoFar - text.size()) +
               warnings(faults);
    }

    QString step(std::size_t number, qsizetype sizeSoFar) {
        const LessonStep& step = lesson_.steps[number];
        if (number > 0) stage_.player.goTo(number);
        stage_.settle();
        const QString figures = figuresOf(step.scene);
        lab_ = step.lab.empty() ? std::nullopt : std::optional(madeLab(step));
        QString text = QStringLiteral("<h2>%1. ").arg(number + 1) + richText(qString(step.heading)) + "</h2>\n" +
                       paragraphs(step.text);
        // A lab takes the place of the figure, unless a question refers to that or the lab has no solve to show.
        const Run* shown = stage_.player.facts().runs.at(step.scene.shown.front());
        if (step.lab.empty() || !step.question.empty() || shown->innerIterations() == 0) text += figures;
        if (!step.lab.empty()) text += labOf(step, sizeSoFar + text.size());
        if (!step.question.empty()) text += paragraphs({step.question}, "<p class=\"question\">");
        if (!step.question.empty() || !step.lab.empty()) {
            text += QStringLiteral(R"(<textarea rows="3" aria-label="Your answer to step %1" )").arg(number + 1) +
                    R"(placeholder="Your answer" data-key=")" + answerKey(lesson_, number) + "\" data-prompt=\"" +
                    promptOf(step, stage_.player.facts()).toHtmlEscaped() + "\"></textarea>\n";
        }
        if (!step.question.empty()) {
            stage_.player.reveal();
            stage_.settle();
            const QString revealed = step.revealed ? figuresOf(*step.revealed) : figures;
            if (answers_ == ModelAnswers::Included)
                text += "<details><summary>Answer</summary>\n" + paragraphs(step.answer) +
                        (revealed == figures ? "" : revealed) + "</details>\n";
        }
        const QString unmet = warnings(failedClaims(step, stage_.player.facts()));
        // A claim may spell out the answer.
        return answers_ == ModelAnswers::Included ? text + unmet : text;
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
    ModelAnswers answers_;
    std::map<std::string, QImage> pictures_;
    PictureAttributes attributes_ = [this](const std::string& file) { return attributesOf(file); };
    Stage stage_;
    /// Of the step that is being written.
    std::optional<Lab> lab_;
    QStringList faults_;
};

}  // namespace

LessonPage lessonPage(const Lesson& lesson, ModelAnswers answers, const ExportProgress& progress) {
    LessonWriter writer(lesson, answers, progress);
    return {html::page(lesson.title, writer.body()), writer.faults()};
}

}  // namespace ipmscope
