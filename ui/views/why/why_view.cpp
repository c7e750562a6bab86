#include "ui/views/why/why_view.hpp"

#include <QComboBox>
#include <QEvent>
#include <QLabel>
#include <QPainter>
#include <QScrollBar>
#include <QTextBrowser>
#include <QVBoxLayout>

#include "ui/style/widgets.hpp"
#include "ui/views/solve_plots.hpp"
#include "ui/views/why/parts_plot.hpp"
#include "ui/views/why/spectrum_plots.hpp"
#include "ui/views/why/system_text.hpp"

namespace ipmscope {
namespace {

const QString systemStyle = "p { margin-top: 6px; margin-bottom: 6px; }";

/// Set for a sheet of this width, or for a wider one if its tables need that.
std::unique_ptr<QTextDocument> printedText(const std::function<QString(const Theme&)>& text, int width) {
    QWidget sheet;
    dressForPrint(sheet, {width, width});
    auto document = std::make_unique<QTextDocument>();
    document->setDefaultFont(sheet.font());
    document->setDefaultStyleSheet(systemStyle);
    const Theme theme(sheet);
    document->setHtml("<body style='color:" + theme.colour(Ink::Text).name() + "'>" + text(theme) + "</body>");
    document->setTextWidth(width);
    document->setTextWidth(document->size().width());
    return document;
}

Drawing withTextAbove(const Drawing& plot, const std::function<QString(const Theme&)>& text) {
    const auto heightFor = [text](int width) {
        const QSizeF size = printedText(text, width)->size();
        return qRound(size.height() * width / size.width()) + std::min(220, width / 2);
    };
    const auto paint = [plot, text](QPainter& painter, QSize sheet) {
        const std::unique_ptr<QTextDocument> document = printedText(text, sheet.width());
        const int plotHeight = std::min(220, sheet.width() / 2);
        const double scale = std::min(sheet.width() / document->size().width(),
                                      (sheet.height() - plotHeight) / document->size().height());
        painter.save();
        painter.scale(scale, scale);
        document->drawContents(&painter);
        painter.restore();
        painter.translate(0, sheet.height() - plotHeight);
        plot.paint(painter, {sheet.width(), plotHeight});
    };
    return {plot.size, paint, heightFor, plot.numbers};
}

}  // namespace

WhyView::WhyView(Workbench& workbench)
    : PlotView(workbench, "why-plot", tr("The mechanism behind the selected solve")),
      mode_(makeChooser(
          "why-mode", tr("What to explain"),
          {tr("Why the infeasibility goes flat"), tr("The Newton system"),
           tr("The spectrum, as this solve finds it"), tr("The spectrum, as the outer iterations go by")})),
      caption_(named(makeLabel({}, "muted", true), "why-caption", {})),
      text_(named(new QTextBrowser, "system-text", tr("The Newton system"))) {
    caption_->setTextFormat(Qt::RichText);
    text_->setFrameShape(QFrame::NoFrame);
    text_->document()->setDocumentMargin(8);
    text_->document()->setDefaultStyleSheet(systemStyle);
    text_->hide();
    QVBoxLayout* layout = column(this, 0, 4);
    layout->addSpacing(6);
    layout->addLayout(row({mode_}, 10));
    layout->addLayout(row({caption_}, 12));
    layout->addWidget(text_, 5);
    layout->addWidget(&plot(), 2);
    connect(mode_, &QComboBox::currentIndexChanged, this, [this] {
        plot().resetZoom();
        plot().setModel({});
        scheduleRefresh();
    });
    connect(&plot(), &PlotStack::picked, this, [this](double outer) {
        if (mode() == "system" || mode() == "conditioning")
            workspace().chooseSolve({std::max(1, qRound(outer)), 0});
    });
}

QString WhyView::mode() const {
    return modes[mode_->currentIndex()];
}

void WhyView::setMode(const QString& mode) {
    mode_->setCurrentIndex(static_cast<int>(modes.indexOf(mode)));
}

void WhyView::setLooksPastStop(bool on) {
    looksPastStop_ = on;
    scheduleRefresh();
}

void WhyView::changeEvent(QEvent* event) {
    if (event->type() == QEvent::PaletteChange) scheduleRefresh();
    PlotView::changeEvent(event);
}

void WhyView::present(const QString& caption, PlotModel model) {
    caption_->setText(richText(caption));
    plot().setModel(std::move(model));
    text_->setVisible(systemText_ != nullptr);
    if (const QString html = systemText_ ? systemText_(Theme(*this)) : QString();
        std::exchange(shownText_, html) != html) {
        const int place = text_->verticalScrollBar()->value();
        text_->setHtml(html);
        text_->verticalScrollBar()->setValue(place);
    }
}

void WhyView::explainAbsence() {
    if (workbench().replays.isBusy()) return;
    const QString failure = workbench().replays.failure();
    present(failure.isEmpty() ? tr("Select a solve that has ended, or pause the run after one.") : failure, {});
}

void WhyView::refresh() {
    systemText_ = nullptr;
    const SolveTrace* solve = workspace().solve();
    if (solve == nullptr) return present(tr("There is no solve to explain."), {});
    if (!workspace().run()->setup.can().rebuild) return present(workbench().replays.failure(), {});
    if (mode() == "system") return showSystem(*solve);
    if (mode() == "conditioning") {
        return present(
            tr("As μ falls, Θ spreads in both directions, and the preconditioner has to undo that. The spectrum "
               "and κ are what each predictor found; a short solve finds less than there is, so only a κ with a "
               "dot has settled."),
            conditioningPlot(workspace().study()));
    }
    if (solve->iterations() == 0) return present(tr("This solve has no inner iterations."), {});
    mode() == "parts" ? showParts(*solve) : showSpectrum(*solve);
}

void WhyView::showParts(const SolveTrace& solve) {
    const Replay* replay = workbench().replays.withParts();
    if (replay == nullptr || replay->parts.empty() || !replay->system) return explainAbsence();
    const std::size_t whole = replay->parts.size();
    const std::size_t count =
        looksPastStop_ && solve.end ? whole : std::min(whole, static_cast<std::size_t>(solve.iterations()));
    present(solveTitle(solve.context.id) +
                tr(". As a vector, the next residual is 1 − α_x times the old one, plus α_x times the Krylov "
                   "error, plus in the dual "
                   "a term in α_x − α_s. Its norm settles once the error is below the other parts."),
            partsPlot(solve, *replay, count));
}

void WhyView::showSystem(const SolveTrace& solve) {
    const Replay* replay = workbench().replays.ofSelectedSolve();
    if (replay == nullptr || !replay->system) return explainAbsence();
    systemText_ = [system = *replay->system, method = workspace().run()->settings().method,
                   isCorrector = solve.context.id.solve > 0](const Theme& theme) {
        return systemText(system, method, isCorrector, theme);
    };
    PlotModel theta = thetaPlot(*workspace().run());
    theta.restingCursor = solve.context.id.outer;
    theta.marks = {{.at = *theta.restingCursor,
                    .stroke = {Ink::Orange},
                    .meaning = tr("The outer iteration whose system is shown above. A click chooses another.")}};
    present(solveTitle(solve.context.id) + tr(": Newton's equations, once Δs is eliminated."), std::move(theta));
}

void WhyView::showSpectrum(const SolveTrace& solve) {
    // An older study has no Ritz values, but its replay has.
    const bool lacksEstimates = solve.records.empty() || !solve.records.front().ritzMin;
    const bool goesOn = looksPastStop_ && solve.end && solve.end->isCutShort();
    const Replay* replay = goesOn || lacksEstimates ? workbench().replays.ofSelectedSolve() : nullptr;
    if (replay == nullptr && lacksEstimates) return explainAbsence();
    History records = replay != nullptr ? replay->records : solve.records;
    if (!goesOn) records = records.first(std::min(records.size(), static_cast<std::size_t>(solve.iterations())));
    if (records.empty()) return explainAbsence();
    present(
        solveTitle(solve.context.id) + (records.front().lanczosNextBeta
                                            ? tr(". Ritz values of the preconditioned matrix give the outer ends "
                                                 "of its two intervals, and harmonic Ritz "
                                                 "values the inner ends. All come from MINRES's own coefficients.")
                                            : tr(". Ritz values of the preconditioned matrix, from CG's own "
                                                 "coefficients. The dashed line below is the "
                                                 "classical rate for the estimate of κ that they give.")),
        spectrumPlot(solve, records));
}

QString WhyView::textForPage() const {
    return systemText_ ? systemText_(printTheme()) : QString();
}

std::optional<Drawing> WhyView::drawing() const {
    const std::optional<Drawing> plot = PlotView::drawing();
    return plot && systemText_ ? withTextAbove(*plot, systemText_) : plot;
}

}  // namespace ipmscope
