#include "ui/panels/status_line.hpp"

#include <QProgressBar>
#include <QStyle>
#include <cmath>

#include "core/study/reports/comparison.hpp"
#include "core/study/reports/reports.hpp"
#include "ui/panels/failure.hpp"
#include "ui/style/typeset.hpp"
#include "ui/style/widgets.hpp"

namespace ipmscope {
namespace {

/// The share of the way from the start to the tolerance, in digits gained.
double progressOf(const Run& run) {
    const SolverSettings settings = run.settings();
    const auto distance = [&](const OuterRecord& record) {
        return std::log(
            std::max(1.0, (settings.choices().test == OuterTest::Paper ? record.mu : record.relativeGap) /
                              std::max(settings.tol, settings.imageTol * settings.imageTol)));
    };
    const double share = 1 - distance(run.outers.back()) / distance(run.outers.front());
    return share > 0 ? share : 0;
}

}  // namespace

StatusLine::StatusLine(Workbench& workbench)
    : View(workbench),
      summary_(named(makeLabel(), "status", {})),
      detail_(named(makeLabel({}, "muted"), "status-detail", {})),
      progress_(named(new QProgressBar, "progress", tr("Progress of the run"))) {
    progress_->setTextVisible(false);
    progress_->setFixedWidth(160);
    summary_->setMinimumWidth(1);
    detail_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);
    QHBoxLayout* layout = row({summary_, detail_, progress_}, 8);
    layout->setSpacing(16);
    layout->setStretch(1, 1);
    setLayout(layout);
}

QString StatusLine::summaryText() const {
    const Run& run = *workspace().run();
    QString text = qString(headline(run));
    if (!run.summary) return workbench().runs.isPaused() ? tr("Paused") + text.mid(text.indexOf(u':')) : text;
    if (!run.setup.can().showSolution) return text;
    const double seconds = run.summary->last.seconds;
    text += seconds < 0.1 ? tr(" in %1 ms").arg(shortNumber(1000 * seconds, 2))
                          : tr(" in %1 s").arg(shortNumber(seconds, 2));
    const Study& study = workspace().study();
    const auto addSaving = [&](double saving, const QString& what, const QString& other, const Run& baseline) {
        const int percent = qRound(100 * saving);
        text += percent == 0 ? tr(", as many%1 as %2").arg(what, other)
                             : (percent > 0 ? tr(", %1% fewer%2 than %3") : tr(", %1% more%2 than %3"))
                                   .arg(std::abs(percent))
                                   .arg(what, other);
        if (endedLessAccurately(run, baseline)) text += tr(" but less accurate");
    };
    // Beside the tuned baseline, the others would only flatter.
    if (const KeptRun* tuned = findTunedBaseline(study, run)) {
        if (const auto saving = savingOnTuned(study, run))
            addSaving(*saving, tr(" products"), tr("the best of nine tolerances"), tuned->run);
        return text;
    }
    for (const char* rule : baselineRules) {
        if (const auto saving = savingOn(study, run, rule))
            addSaving(*saving, {}, rule, *findBaseline(study, run, rule));
    }
    return text;
}

void StatusLine::refresh() {
    const Run* run = workspace().run();
    const KeptRun* live = workbench().runs.liveRun();
    summary_->setText(run != nullptr ? summaryText() : QString());
    if (const char* role = run != nullptr && hasFailed(run->summary) ? "error" : "";
        summary_->property("role") != role) {
        summary_->setProperty("role", role);
        style()->unpolish(summary_);
        style()->polish(summary_);
    }
    QString detail;
    if (run != nullptr && run->summary)
        detail = qString(run->summary->verdict.message) +
                 (!run->setup.can().showSolution || run->hasNoOptimum()
                      ? QString()
                      : tr(" Objective %1.").arg(run->summary->last.objective, 0, 'g', 10));
    if (run != nullptr && run->search && !run->summary) detail = qString(searchText(*run->search));
    if (live != nullptr && live != workspace().selected())
        detail = tr("Also running %1…").arg(qString(live->run.setup.inForce.text("rule")));
    if (workbench().runs.isSettingUp())
        detail = workbench().runs.isSolvingUnseen() ? tr("Solving…") : tr("Setting the problem up…");
    if (workbench().runs.isTuning()) detail = workbench().runs.tuningText();
    detail_->setText(detail);
    detail_->setToolTip(plainTooltip(detail));
    progress_->setVisible(workbench().runs.isBusy());
    // Nothing tells how long a search will take.
    progress_->setMaximum((live != nullptr && live->run.search) || workbench().runs.isTuning() ? 0 : 100);
    progress_->setValue(live != nullptr && !workbench().runs.isSettingUp() ? qRound(100 * progressOf(live->run))
                                                                           : 0);
}

}  // namespace ipmscope
