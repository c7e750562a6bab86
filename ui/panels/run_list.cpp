#include "ui/panels/run_list.hpp"

#include <QEvent>
#include <QHeaderView>
#include <QPainter>
#include <QStyledItemDelegate>

#include "core/ipm/rules/named_rule.hpp"
#include "core/study/reports/reports.hpp"
#include "core/support/text.hpp"
#include "ui/panels/failure.hpp"
#include "ui/style/typeset.hpp"
#include "ui/style/widgets.hpp"
#include "ui/views/run_curves.hpp"

namespace ipmscope {
namespace {

constexpr int idRole = Qt::UserRole;
constexpr int shownNameRole = Qt::UserRole + 1;

QString totalText(const Run& run) {
    if (!run.summary) return "…";
    if (hasFailed(run.summary)) return RunList::tr("✕ failed");
    return run.isOptimal() || run.summary->verdict.status == Status::Estimate
               ? qString(grouped(run.innerIterations()))
               : qString(headline(run)).section(u':', 0, 0).toLower();
}

QString fateText(const KeptRun& kept) {
    if (kept.pinned) return RunList::tr("Pinned, so it stays.");
    if (kept.isLasting) return RunList::tr("This run stays until you delete it.");
    return RunList::tr("When memory runs short, the oldest runs are removed, unless they are pinned or saved.");
}

/// Cuts a long name where it agrees with the others, and not where it differs.
class NameDelegate final : public QStyledItemDelegate {
public:
    explicit NameDelegate(QTreeWidget* list) : QStyledItemDelegate(list), list_(*list) {}

protected:
    void initStyleOption(QStyleOptionViewItem* option, const QModelIndex& index) const override {
        QStyledItemDelegate::initStyleOption(option, index);
        constexpr int margins = 8;
        const int room =
            list_.style()->subElementRect(QStyle::SE_ItemViewItemText, option, &list_).width() - margins;
        if (room <= 0 || option->fontMetrics.horizontalAdvance(option->text) <= room) return;
        std::vector<Label> names;
        names.reserve(static_cast<std::size_t>(list_.topLevelItemCount()));
        for (int row = 0; row < list_.topLevelItemCount(); ++row)
            names.push_back(Label::verbatim(list_.topLevelItem(row)->text(0).toStdString()));
        // Fitting measures every name, which is too slow to do for each row.
        if (room != room_ || option->font != font_ ||
            !std::ranges::equal(names, whole_, {}, &Label::text, &Label::text))
            std::tie(room_, font_, whole_, fitted_) =
                std::tuple(room, option->font, names, fittedApart(names, option->font, room));
        option->text = fitted_.at(static_cast<std::size_t>(index.row())).text;
    }

private:
    const QTreeWidget& list_;
    mutable int room_ = 0;
    mutable QFont font_;
    mutable std::vector<Label> whole_;
    mutable std::vector<Label> fitted_;
};

}  // namespace

RunList::RunList(Workspace& workspace) : workspace_(workspace) {
    named(this, "runs", tr("Runs; untick one to hide it from the comparison"));
    setToolTip(
        plainTooltip(tr("The runs so far, each with its work. Select one to look at it; untick one to leave it out "
                        "of the comparison.")));
    setColumnCount(2);
    setHeaderHidden(true);
    setItemDelegateForColumn(0, new NameDelegate(this));
    setRootIsDecorated(false);
    setUniformRowHeights(true);

    setIconSize({24, 10});
    setEditTriggers(QAbstractItemView::NoEditTriggers);
    setContextMenuPolicy(Qt::ActionsContextMenu);
    setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
    header()->setStretchLastSection(false);
    header()->setSectionResizeMode(0, QHeaderView::Stretch);

    const auto toggle = [this](bool KeptRun::*flag) {
        return [this, flag](int id) {
            workspace_.edit(id, [&](KeptRun& kept) { kept.*flag = !(kept.*flag); });
            workspace_.setModified(true);
        };
    };
    addCommand("rename-run", tr("Re&name and pin"), Qt::Key_F2, [this](int) { editItem(currentItem(), 0); });
    addCommand("pin-run", tr("&Pin"), Qt::Key_P, toggle(&KeptRun::pinned));
    addCommand("hide-run", tr("&Hide"), Qt::Key_H, toggle(&KeptRun::hidden));
    addCommand("delete-run", tr("&Delete"), QKeySequence::Delete, [this](int id) { workspace_.deleteRun(id); });

    connect(this, &QTreeWidget::currentItemChanged, this, [this](QTreeWidgetItem* item) {
        if (item != nullptr && !rebuilding_) workspace_.select(item->data(0, idRole).toInt());
    });
    connect(this, &QTreeWidget::itemDoubleClicked, this, [this](QTreeWidgetItem* item) { editItem(item, 0); });
    connect(this, &QTreeWidget::itemChanged, this, &RunList::takeEdit);
    connect(&workspace, &Workspace::runsChanged, this, &RunList::rebuild);
    connect(&workspace, &Workspace::runSelected, this, &RunList::rebuild);
}

QLayout* RunList::makeHeading() {
    QLabel* unit = makeLabel(tr("inner iterations"), "small");
    unit->setToolTip(plainTooltip(tr(
        "The steps of the linear solver in the whole run. They take nearly all of its time, so fewer is better.")));
    return row({makeLabel(tr("Runs"), "heading"), nullptr, unit});
}

void RunList::addCommand(const char* name, const QString& text, const QKeySequence& key,
                         const std::function<void(int id)>& act) {
    QAction* action = addAction(text, key, this, [this, act] {
        if (workspace_.selected() != nullptr) act(workspace_.selected()->id);
    });
    action->setObjectName(name);
    action->setShortcutContext(Qt::WidgetShortcut);
}

QIcon RunList::swatchOf(std::optional<Stroke> stroke) const {
    QPixmap swatch(48, 20);
    swatch.fill(Qt::transparent);
    if (!stroke) return swatch;
    QPainter painter(&swatch);
    painter.setRenderHint(QPainter::Antialiasing);
    painter.setPen(Qt::NoPen);
    painter.setBrush(palette().base());
    painter.drawRoundedRect(swatch.rect(), 6, 6);
    painter.setPen(QPen(Theme(*this).colour(stroke->ink), 4, stroke->dash, Qt::FlatCap));
    painter.drawLine(2, 10, 46, 10);
    painter.end();
    QIcon icon(swatch);
    icon.addPixmap(swatch, QIcon::Selected);
    return icon;
}

void RunList::fillRow(QTreeWidgetItem& item, const KeptRun& kept, const QString& name) {
    const Run& run = kept.run;
    item.setFlags(item.flags() | Qt::ItemIsEditable | Qt::ItemIsUserCheckable);
    item.setData(0, idRole, kept.id);
    item.setData(0, shownNameRole, name);
    item.setText(0, name);
    item.setCheckState(0, kept.hidden ? Qt::Unchecked : Qt::Checked);
    item.setToolTip(0, plainTooltip(name + u'\n' + qString(run.setup.description.title) + u'\n' +
                                    qString(ruleKind(run.setup.inForce.text("rule")).summary) +
                                    tr("\nUntick it to leave it out of the comparison.")));
    item.setText(1, totalText(run));
    item.setTextAlignment(1, Qt::AlignRight | Qt::AlignVCenter);
    item.setData(1, Qt::ForegroundRole, hasFailed(run.summary) ? QVariant(palette().brightText()) : QVariant());
    if (kept.pinned == item.icon(1).isNull()) item.setIcon(1, kept.pinned ? iconOf(Glyph::Pin) : QIcon());
    const std::string why = run.summary && !run.isOptimal() ? run.summary->verdict.message + "\n" : "";
    item.setToolTip(1, plainTooltip(qString(headline(run) + ".\n" + why) + fateText(kept)));
}

/// Rows are matched by id and changed in place, so that a name being typed survives a run's end.
void RunList::rebuild() {
    rebuilding_ = true;
    const Study& study = workspace_.study();
    for (int row = topLevelItemCount(); row-- > 0;) {
        if (workspace_.find(topLevelItem(row)->data(0, idRole).toInt()) == nullptr) delete topLevelItem(row);
    }
    const std::vector<std::string> names = runNames(study.runs);
    std::vector<std::optional<Stroke>> strokes(names.size());
    for (const auto& [index, stroke] : strokesOfRuns(study)) strokes[index] = stroke;
    for (std::size_t index = 0; index < study.runs.size(); ++index) {
        const KeptRun& kept = study.runs[index];
        QTreeWidgetItem* item = std::cmp_less(index, topLevelItemCount()) ? topLevelItem(static_cast<int>(index))
                                                                          : new QTreeWidgetItem(this);
        fillRow(*item, kept, qString(names[index]));
        if (state() != EditingState || item->icon(0).isNull()) item->setIcon(0, swatchOf(strokes[index]));
        if (index == study.selected && currentItem() != item) setCurrentItem(item);
    }
    // Once, since a header that fits itself would measure all rows again for each one that changes.
    resizeColumnToContents(1);
    const KeptRun* selected = workspace_.selected();
    findChild<QAction*>("pin-run")->setText(selected != nullptr && selected->pinned ? tr("Un&pin") : tr("&Pin"));
    findChild<QAction*>("hide-run")->setText(selected != nullptr && selected->hidden ? tr("S&how") : tr("&Hide"));
    rebuilding_ = false;
}

void RunList::takeEdit(QTreeWidgetItem* item) {
    if (rebuilding_) return;
    const bool renamed = item->text(0) != item->data(0, shownNameRole).toString();
    const bool hidden = item->checkState(0) == Qt::Unchecked;
    const std::string name = item->text(0).trimmed().toStdString();
    workspace_.edit(item->data(0, idRole).toInt(), [&](KeptRun& kept) {
        kept.hidden = hidden;
        if (!renamed) return;
        kept.name = name;
        kept.pinned = kept.pinned || !name.empty();
    });
    workspace_.setModified(true);
}

void RunList::changeEvent(QEvent* event) {
    QTreeWidget::changeEvent(event);
    const bool changesLook = event->type() == QEvent::PaletteChange || event->type() == QEvent::FontChange;
    if (changesLook && !rebuilding_ && topLevelItemCount() > 0) rebuild();
}

}  // namespace ipmscope
