#include "ui/handouts/lab_figure.hpp"

#include "core/ipm/rules/named_rule.hpp"
#include "core/study/reports/equal_work.hpp"
#include "core/study/reports/reports.hpp"
#include "core/support/text.hpp"
#include "ui/handouts/html.hpp"
#include "ui/handouts/slider_figure.hpp"
#include "ui/style/colour_map.hpp"

namespace ipmscope {
namespace {

/// The attributes by which the page's script finds a cell's parts.
QString placeOf(const LabCell& cell, const Lab& lab) {
    QStringList places;
    for (const std::size_t place : cell.places) places << QString::number(place);
    return " data-at=\"" + places.join(u',') + (cell.places == lab.start ? "\"" : "\" hidden");
}

/// From zero to `most`.
QString greyImage(const Field& field, double most, const QString& alt) {
    QImage image(static_cast<int>(field.columns()), static_cast<int>(field.rows), QImage::Format_Grayscale8);
    for (std::size_t k = 0; k < field.values.size(); ++k) {
        image.scanLine(static_cast<int>(k / field.columns()))[k % field.columns()] =
            static_cast<uchar>(qGray(colourAt(tableOf(ColourMap::Grey), field.values[k] / most)));
    }
    return "<img src=\"" + html::dataUrl(image) + "\" alt=\"" + alt.toHtmlEscaped() + "\">";
}

QString errorsIn(std::span<const Figure> figures) {
    QStringList errors;
    for (const Figure& figure : figures) {
        if (figure.kind == Figure::Kind::Error) errors << shortNumber(100 * figure.value, 2) + "%";
    }
    return errors.isEmpty() ? QString()
                            : QObject::tr(" Difference from the true object: %1.").arg(errors.join(", "));
}

class LabWriter {
public:
    LabWriter(const LessonStep& step, const Lab& lab, const Facts& facts, const PictureAttributes& picture)
        : step_(step),
          lab_(lab),
          facts_(facts),
          picture_(picture),
          own_(facts.runs.at(step.scene.shown.front())->setup) {
        for (const LabCell& cell : lab.cells) {
            if (!cell.run) continue;
            mostWork_ = std::max(
                {mostWork_, cell.run->innerIterations(), cell.baseline ? cell.baseline->innerIterations() : 0});
            const double eps = std::max(1e-12, cell.run->setup.inForce.real("eps"));
            epsilons_ = {std::min(epsilons_.least, eps), std::max(epsilons_.most, eps)};
        }
    }

    QString whole(qsizetype mostBytes) const {
        QString outcomes;
        QString figures;
        for (const LabCell& cell : lab_.cells) {
            const QString opening = "<div" + placeOf(cell, lab_);
            outcomes += opening + outcomeOf(cell) + "</div>\n";
            figures += opening + " class=\"pictures\">" + solveOf(cell) + imagesOf(cell) + "</div>\n";
            if (outcomes.size() + figures.size() > mostBytes)
                throw InputError("with the lab in " + inQuotes(step_.heading) +
                                 ", the page would pass 8 MB; give it fewer values or a smaller image");
        }
        return R"(<figure class="lab"><div class="controls">)" + sliders() +
               R"(</div><div class="outcome" aria-live="polite">)" + outcomes + "</div>" + figures + "</figure>\n";
    }

private:
    QString sliders() const {
        QString text;
        for (std::size_t k = 0; k < step_.lab.size(); ++k) {
            const auto& [name, values] = step_.lab[k];
            const QString label = html::escaped(own_.request.parameter(name).label);
            text += "<label><span>" + label + " = ";
            for (std::size_t place = 0; place < values.size(); ++place)
                text +=
                    (place == lab_.start[k] ? "<b>" : "<b hidden>") + html::escaped(toText(values[place])) + "</b>";
            text += R"(</span><input type="range" aria-label=")" + label +
                    QStringLiteral(R"(" min="0" max="%1" value="%2"></label>)")
                        .arg(values.size() - 1)
                        .arg(lab_.start[k]);
        }
        return text;
    }

    QString bar(const QString& name, const Run& run, const char* style) const {
        const double share = static_cast<double>(run.innerIterations()) / static_cast<double>(mostWork_);
        return "<div class=\"work\"><span>" + name.toHtmlEscaped() +
               QStringLiteral(R"(</span><span><i class="%1" style="width: %2%"></i>%3</span></div>)")
                   .arg(style)
                   .arg(70 * share, 0, 'f', 1)
                   .arg(qString(grouped(run.innerIterations())));
    }

    /// It goes on from within its opening tag.
    QString outcomeOf(const LabCell& cell) const {
        if (!cell.run) return ">" + html::paragraph("These settings are refused: " + cell.refusal + ".", "failed");
        const Run& run = *cell.run;
        const Facts facts = factsAt(cell, facts_);
        QString text =
            " data-attempt=\"" + html::escaped(attemptText(step_, facts)) + "\">" +
            html::paragraph(headline(run) + (run.isOptimal() ? "." : ". " + run.summary->verdict.message),
                            run.isOptimal() ? "" : "failed");
        if (cell.baseline && mostWork_ > 0)
            text += bar(QObject::tr("This run"), run, run.isOptimal() ? "own" : "failed") +
                    bar(qString(lab_.baselineName), *cell.baseline, "other");
        for (std::size_t k = 0; k < step_.tasks.size(); ++k) {
            const TaskVerdict verdict = judge(step_, step_.tasks[k], facts).value_or(TaskVerdict());
            const QString reason = paragraphHtml(verdict.paragraph, facts, picture_);
            text += QStringLiteral(R"(<p class="verdict%1" data-task="%2"><b>)")
                        .arg(verdict.isSolved ? " solved" : "")
                        .arg(k) +
                    taskTitle(step_, k) + "</b> " +
                    (verdict.isSolved
                         ? "✓ " + reason
                         : "<span class=\"unsolved\">" + QObject::tr("Not yet. ") + reason +
                               "</span><span class=\"earlier\">✓ " + QObject::tr("Solved earlier.") + "</span>") +
                    "</p>";
        }
        return text;
    }

    QString solveOf(const LabCell& cell) const {
        if (!cell.run || cell.run->innerIterations() == 0) return {};
        if (!cell.solve)
            return "<div>" + html::paragraph("The chosen solve is too short to plot.", "note") + "</div>";
        const SolverSettings settings = cell.run->settings();
        const SolveTrace& solve = *cell.run->find(cell.solve->id);
        const History records = cell.solve->records;
        const SliderFigure figure(records, settings.indicators, {epsilons_.least / 10, epsilons_.most});
        std::optional<double> eps;
        for (const Threshold& line : makeNamedRule(settings)->markers(solve.context).thresholds) {
            if (line.of == Quantity::VarP && line.at > 0) eps = line.at;
        }
        const QString ending =
            std::cmp_less(solve.iterations(), records.size())
                ? QObject::tr("The shaded iterations, up to %1, would be needed to reach its tolerance.")
                      .arg(records.size())
                : QObject::tr("The rule did not stop it early.");
        const QString caption = QObject::tr("%1: it ends at iteration %2. %3")
                                    .arg(solveTitle(cell.solve->id), QString::number(solve.iterations()), ending);
        return QStringLiteral(R"(<div><svg viewBox="0 0 %1 %2" role="img" aria-label="Where one solve stops">)")
                   .arg(SliderFigure::width)
                   .arg(SliderFigure::height) +
               figure.svg + figure.marks(eps, solve.iterations()) + "</svg>" +
               html::paragraph(caption.toStdString(), "note") + "</div>";
    }

    QString imagesOf(const LabCell& cell) const {
        if (!cell.run || !cell.baseline || !haveLikeImages(*cell.run, *cell.baseline)) return {};
        const Run& baseline = *cell.baseline;
        const long long work = cell.run->innerIterations();
        const auto& [outer, frame] = *std::prev(baseline.frames.upper_bound(outerWithin(baseline, work)));
        const std::vector<const Field*> ends = solutionIn(baseline.lastFrame());
        const auto row = [&](const SharedFields& fields, const QString& caption) {
            QString text = "<div class=\"images\">";
            for (std::size_t m = 0; const Field* image : solutionIn(fields))
                text += greyImage(*image, std::ranges::max(ends.at(m++)->values), qString(image->channel));
            return text + "</div>" + html::paragraph(caption.toStdString(), "note");
        };
        QStringList channels;
        for (const Field* image : ends) channels << qString(image->channel);
        const QString moment = work < baseline.innerIterations()
                                   ? QObject::tr(" after the same %1 inner iterations, on the same grey scale.")
                                         .arg(qString(grouped(work)))
                                   : QObject::tr(" at its end, which took no more iterations than this run.");
        return "<div>" +
               row(cell.run->lastFrame(), QObject::tr("This run's final image of %1.")
                                                  .arg(channels.join(channels.size() > 2 ? ", " : " and ")) +
                                              errorsIn(cell.run->lastQuality())) +
               row(frame, qString(lab_.baselineName) + moment +
                              errorsIn(baseline.quality.at(static_cast<std::size_t>(outer)))) +
               "</div>";
    }

    const LessonStep& step_;
    const Lab& lab_;
    const Facts& facts_;
    const PictureAttributes& picture_;
    const Setup& own_;
    long long mostWork_ = 0;
    Range epsilons_{infinity, 0};
};

}  // namespace

QString followingSliders(const Lab& lab, const Facts& facts, const std::function<QString(const Facts&)>& write) {
    QStringList texts;
    QString alternatives;
    for (const LabCell& cell : lab.cells) {
        texts << write(factsAt(cell, facts));
        alternatives += "<span" + placeOf(cell, lab) + ">" + texts.last() + "</span>";
    }
    return texts.count(texts.first()) == texts.size() ? texts.first() : alternatives;
}

QString labFigure(const LessonStep& step, const Lab& lab, const Facts& facts, const PictureAttributes& picture,
                  qsizetype mostBytes) {
    return LabWriter(step, lab, facts, picture).whole(mostBytes);
}

}  // namespace ipmscope
