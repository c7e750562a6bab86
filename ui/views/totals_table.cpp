#include "ui/views/totals_table.hpp"

#include <QGuiApplication>
#include <QHeaderView>
#include <QScrollBar>
#include <QToolTip>

#include "core/study/reports/comparison_tables.hpp"
#include "core/support/text.hpp"
#include "ui/style/typeset.hpp"
#include "ui/style/widgets.hpp"

namespace ipmscope {
namespace {

/// With their meanings, in the order in which they give way.
constexpr std::array<std::pair<const char*, const char*>, 13> totalsColumns{{
    {"Objective", "The value of the objective at the last point."},
    {"Tightening", "The factor by which the solver lowered the rule's thresholds, because progress had stalled."},
    {"Final gap", "The relative duality gap at the end: a bound on how far the objective is from its optimum."},
    {"Seconds", "The solver's own time. It varies from one run to the next, unlike the counts."},
    {"Distance", "‖x − x′‖ / ‖x′‖, where x′ is the selected run's solution. Near zero, both found the same one."},
    {"Saved on vartol", "The share of inner iterations saved, compared with a tolerance that falls with μ."},
    {"Products", "Matrix-vector products with the problem's operators. Tuning uses them as its measure of work."},
    {"Saved on fixtol",
     "The share of inner iterations saved, compared with solving each system to a fixed tolerance."},
    {"Outer", "Outer iterations: the steps of the interior point method."},
    {"Products saved on tuned", "The share of products saved against the best tolerance that a search found."},
    {"Status", "How the run ended. Only optimal runs have savings."},
    {"Inner", "Inner iterations: the steps of the linear solver in the whole run, which take nearly all the time."},
    {"Run", "A † marks a run that is not like for like; the lines below say why."},
}};

/// Status, Inner and Run always stay.
constexpr std::size_t columnsThatGiveWay = 10;

QString meaningOfTotal(const QString& heading) {
    const auto* found =
        std::ranges::find_if(totalsColumns, [&](const auto& each) { return heading.simplified() == each.first; });
    return found == totalsColumns.end() ? QString() : found->second;
}

}  // namespace

TotalsTable::TotalsTable()
    : table_(new TextTable("totals", tr("Totals of the runs"))),
      leftOut_(named(makeLabel({}, "small", true), "compare-left-out", {})),
      warnings_(named(makeLabel({}, "error", true), "compare-warnings", {})),
      untuned_(named(makeLabel(tr("These savings are on default tolerances. Tuned ones are often much cheaper; "
                                  "Ctrl+Shift+B finds them."),
                               "small", true),
                     "compare-untuned", {})) {
    table_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
    leftOut_->setTextFormat(Qt::RichText);
    leftOut_->setTextInteractionFlags(Qt::LinksAccessibleByMouse | Qt::LinksAccessibleByKeyboard);
    QVBoxLayout* layout = column(this, 0, 2);
    layout->addWidget(table_);
    for (QLabel* label : {leftOut_, warnings_, untuned_}) layout->addLayout(row({label}, 10));
    // The keyboard cannot point at a heading.
    connect(table_->selectionModel(), &QItemSelectionModel::currentColumnChanged, this,
            [this](const QModelIndex& cell) {
                if (!cell.isValid() || !table_->hasFocus() || QGuiApplication::mouseButtons() != Qt::NoButton)
                    return;
                QToolTip::showText(
                    table_->viewport()->mapToGlobal(table_->visualRect(cell).bottomLeft()),
                    table_->model()->headerData(cell.column(), Qt::Horizontal, Qt::ToolTipRole).toString(), table_);
            });
    connect(leftOut_, &QLabel::linkActivated, this, [this] {
        showsAllColumns_ = !showsAllColumns_;
        fit();
    });
}

void TotalsTable::display(const Study& study, int room) {
    const std::vector<ComparisonRow> compared = compareRuns(study, Naming::Short);
    showWarnings(comparisonWarnings(compared));
    untuned_->setVisible(savesOnUntunedAlone(compared));
    const auto cells = withoutEmptyColumns(comparisonCells(compared));
    QStringList headings;
    // On two lines, a long heading is no wider than its numbers.
    for (const std::string& heading : cells.front()) headings << qString(heading).replace(" on ", "\non ");
    table_->setContents(headings, static_cast<int>(compared.size()), 2, [cells](int row, int column) {
        return qString(cells[static_cast<std::size_t>(row) + 1][static_cast<std::size_t>(column)]);
    });
    std::ranges::transform(headings, headings.begin(), meaningOfTotal);
    table_->setMeanings(headings);
    room_ = room;
    fit();
    const std::string selected = study.runs.empty() ? "" : runNames(study.runs)[study.selected];
    const auto own = std::ranges::find(compared, selected, &ComparisonRow::name);
    if (own != compared.end() && std::exchange(rowInView_, selected) != selected)
        table_->scrollTo(table_->model()->index(static_cast<int>(own - compared.begin()), 0));
}

void TotalsTable::fit() {
    const QAbstractItemModel& model = *table_->model();
    const QHeaderView& header = *table_->horizontalHeader();
    QStringList headings;
    QList<int> widths;
    for (int column = 0; column < model.columnCount(); ++column) {
        table_->showColumn(column);
        headings << model.headerData(column, Qt::Horizontal).toString().simplified();
        widths << std::max(static_cast<QAbstractItemView*>(table_)->sizeHintForColumn(column),
                           header.sectionSizeHint(column));
    }
    const int rowHeight = table_->verticalHeader()->defaultSectionSize();
    const int rows = std::min(model.rowCount(), std::max(2, (room_ - header.sizeHint().height()) / rowHeight));
    const int across = width() - (rows < model.rowCount() ? table_->verticalScrollBar()->sizeHint().width() : 0);
    int excess = std::accumulate(widths.begin(), widths.end(), -across);
    const bool scrolls = excess > 0 && showsAllColumns_;
    QStringList leftOut;
    for (const auto& [heading, meaning] : std::span(totalsColumns).first(columnsThatGiveWay)) {
        const qsizetype column = headings.indexOf(heading);
        if (excess <= 0 || showsAllColumns_ || column < 0) continue;
        table_->hideColumn(static_cast<int>(column));
        excess -= widths[column];
        leftOut.prepend(heading);
    }
    table_->fitCells();
    table_->setFixedHeight(header.sizeHint().height() + rows * rowHeight +
                           (excess > 0 ? table_->horizontalScrollBar()->sizeHint().height() : 0));
    leftOut_->setText(scrolls ? tr("<a href=\"fit\">Show only the columns that fit</a>")
                              : tr("No room for %1. <a href=\"all\">Show all columns</a>").arg(leftOut.join(", ")));
    leftOut_->setVisible(scrolls || !leftOut.isEmpty());
}

void TotalsTable::resizeEvent(QResizeEvent* /*event*/) {
    fit();
}

void TotalsTable::showWarnings(std::vector<std::string> warnings) {
    warnings_->setToolTip(plainTooltip(qString(join(warnings, "\n"))));
    // The plots need the room more.
    constexpr std::size_t mostShown = 2;
    if (const std::size_t all = warnings.size(); all > mostShown) {
        warnings.resize(mostShown - 1);
        warnings.push_back(tr("† And %1 more; point here to read them.").arg(all - warnings.size()).toStdString());
    }
    warnings_->setText(qString(join(warnings, "\n")));
    warnings_->setFocusPolicy(Qt::TabFocus);
    warnings_->setVisible(!warnings.empty());
}

}  // namespace ipmscope
