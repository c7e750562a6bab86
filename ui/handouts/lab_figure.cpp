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
    return errors.isEmpty() ? QString() : QObject::tr(" Error: %1.").arg(errors.join(", "));
}

class LabWriter {
public:
    LabWriter(const LessonStep& step, const Lab& lab, const Facts& facts, const PictureAttributes& picture)
        : step_(step),
          lab_(lab),
          facts_(facts),
          picture_(picture),
          own_(facts.runs.at(step.scene.shown.front())->setup) {
        for (const SweepAxis& axis : step.lab) start_.push_back(placeNearOwn(axis));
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
            QStringList places;
            for (const std::size_t place : cell.places) places << QString::number(place);
            const QString opening =
                "<div data-at=\"" + places.join(u',') + (cell.places == start_ ? "\"" : "\" hidden");
            outcomes += opening + outcomeOf(cell) + "</div>\n";
            figures += opening + " class=\"pictures\">" + solveOf(cell) + imagesOf(cell) + "</div>\n";
            if (outcomes.size() + figures.size() > mostBytes)
                throw InputError("with the lab in " + inQuotes(step_.heading) +
                                 ", the page would pass 8 MB; give it fewer values or a smaller image");
        }
        return R"(<figure class="lab"><div class="controls">)" + sliders() +
               R"(</div><div class="outcome" aria-live="polite">)" + outcomes + "</div>" + figures + "</figure>\n" +
               remarksOnTasks();
    }

private:
    Facts factsWith(const Run& yours) const {
        Facts facts = facts_;
        facts.runs["you"] = &yours;
        return facts;
    }

    /// So that the author learns of a faulty task before a class does.
    QString remarksOnTasks() const {
        QString text;
        for (std::size_t k = 0; k < step_.tasks.size(); ++k) {
            const auto solves = [&](const LabCell& cell) {
                return cell.run &&
                       judge(step_, step_.tasks[k], factsWith(*cell.run)).value_or(TaskVerdict()).isSolved;
            };
            const std::string title = taskTitle(step_, k).toStdString();
            if (std::ranges::none_of(lab_.cells, solves))
                text += html::paragraph(title + " No position of these sliders solves it.", "warning");
            if (solves(*std::ranges::find(lab_.cells, start_, &LabCell::places)))
                text += html::paragraph(title + " It is solved before any slider is moved.", "warning");
        }
        return text;
    }

    std::size_t placeNearOwn(const SweepAxis& axis) const {
        const std::string own = join(own_.inForce.texts(axis.name), "");
        const auto distance = [&](const Value& value) {
            const auto [a, b] = std::pair(parseNumber(toText(value)), parseNumber(own));
            if (a && b) return std::abs(*a - *b);
            return toText(value) == own ? 0 : infinity;
        };
        return static_cast<std::size_t>(std::ranges::min_element(axis.values, {}, distance) - axis.values.begin());
    }

    QString sliders() const {
        QString text;
        for (std::size_t k = 0; k < step_.lab.size(); ++k) {
            const auto& [name, values] = step_.lab[k];
            const QString label = html::escaped(own_.request.parameter(name).label);
            text += "<label><span>" + label + " = ";
            for (std::size_t place = 0; place < values.size(); ++place)
                text += (place == start_[k] ? "<b>" : "<b hidden>") + html::escaped(toText(values[place])) + "</b>";
            text +=
                R"(</span><input type="range" aria-label=")" + label +
                QStringLiteral(R"(" min="0" max="%1" value="%2"></label>)").arg(values.size() - 1).arg(start_[k]);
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
        const Facts facts = factsWith(run);
        QString text =
            " data-attempt=\"" + html::escaped(attemptText(step_, facts)) + "\">" +
            html::paragraph(headline(run) + (run.isOptimal() ? "." : ". " + run.summary->verdict.message),
                            run.isOptimal() ? "" : "failed");
        if (cell.baseline && mostWork_ > 0)
            text += bar(QObject::tr("This run"), run, run.isOptimal() ? "own" : "failed") +
                    bar(qString(lab_.baselineName), *cell.baseline, "other");
        for (std::size_t k = 0; k < step_.tasks.size(); ++k) {
            const TaskVerdict verdict = judge(step_, step_.tasks[k], facts).value_or(TaskVerdict());
            text += QStringLiteral("<p class=\"verdict%1\"><b>").arg(verdict.isSolved ? " solved" : "") +
                    taskTitle(step_, k) + "</b> " + (verdict.isSolved ? "✓ " : QObject::tr("Not yet. ")) +
                    paragraphHtml(verdict.paragraph, facts, picture_) + "</p>";
        }
        return text;
    }

    QString solveOf(const LabCell& cell) const {
        if (!cell.solve) return {};
        const SolverSettings settings = cell.run->settings();
        const SolveTrace& solve = *cell.run->find(cell.solve->id);
        const History records = cell.solve->records;
        const SliderFigure figure(records, settings.indicators, {epsilons_.least / 10, epsilons_.most});
        std::optional<double> eps;
        for (const Threshold& line : makeNamedRule(settings)->markers(solve.context).thresholds) {
            if (line.of == Quantity::VarP && line.at > 0) eps = line.at;
        }
        const QString caption =
            QObject::tr("%1: it stops after %2 of the %3 iterations that its tolerance would take.")
                .arg(solveTitle(cell.solve->id))
                .arg(solve.iterations())
                .arg(records.size());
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
                                   : QObject::tr(", which has ended by then.");
        return "<div>" +
               row(cell.run->lastFrame(),
                   QObject::tr("This run's %1.").arg(channels.join(channels.size() > 2 ? ", " : " and ")) +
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
    std::vector<std::size_t> start_;
    long long mostWork_ = 0;
    Range epsilons_{infinity, 0};
};

}  // namespace

QString labFigure(const LessonStep& step, const Lab& lab, const Facts& facts, const PictureAttributes& picture,
                  qsizetype mostBytes) {
    return LabWriter(step, lab, facts, picture).whole(mostBytes);
}

}  // namespace ipmscope
