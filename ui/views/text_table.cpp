#include "ui/views/text_table.hpp"

#include <QApplication>
#include <QClipboard>
#include <QHeaderView>
#include <QKeyEvent>

#include "core/io/csv.hpp"
#include "ui/style/typeset.hpp"
#include "ui/style/widgets.hpp"

namespace ipmscope {

void TextTableModel::setContents(QStringList headings, int rows, int textColumns, Cell cell) {
    // Rows that are only added leave the user's place and selection alone.
    if (headings != headings_ || rows < rows_) {
        beginResetModel();
        headings_ = std::move(headings);
        rows_ = 0;
        endResetModel();
    }
    textColumns_ = textColumns;
    cell_ = std::move(cell);
    if (rows_ > 0) emit dataChanged(index(0, 0), index(rows_ - 1, columnCount({}) - 1));
    if (rows == rows_) return;
    beginInsertRows({}, rows_, rows - 1);
    rows_ = rows;
    endInsertRows();
}

QVariant TextTableModel::alignmentOf(int column) const {
    return (Qt::AlignVCenter | (column < textColumns_ ? Qt::AlignLeft : Qt::AlignRight)).toInt();
}

QVariant TextTableModel::data(const QModelIndex& index, int role) const {
    if (!index.isValid()) return {};
    if (role == Qt::TextAlignmentRole) return alignmentOf(index.column());
    if (role == Qt::AccessibleDescriptionRole) return meanings_.value(index.column());
    return role == Qt::DisplayRole ? QVariant(cell_(index.row(), index.column())) : QVariant();
}

QVariant TextTableModel::headerData(int section, Qt::Orientation orientation, int role) const {
    if (orientation != Qt::Horizontal) return {};
    if (role == Qt::TextAlignmentRole) return alignmentOf(section);
    if (role == Qt::ToolTipRole && section < meanings_.size()) return richText(meanings_[section]);
    if (role == Qt::AccessibleDescriptionRole) return meanings_.value(section);
    return role == Qt::DisplayRole ? QVariant(headings_.value(section)) : QVariant();
}

TextTable::TextTable(const QString& objectName, const QString& accessibleName) : model_(new TextTableModel(this)) {
    named(this, objectName, accessibleName);
    setModel(model_);
    setFrameShape(QFrame::NoFrame);
    setShowGrid(false);
    setWordWrap(false);
    setAlternatingRowColors(true);
    setTabKeyNavigation(false);
    verticalHeader()->hide();
    horizontalHeader()->setHighlightSections(false);
    horizontalHeader()->setResizeContentsPrecision(20);
}

void TextTable::setContents(QStringList headings, int rows, int textColumns, TextTableModel::Cell cell) {
    model_->setContents(std::move(headings), rows, textColumns, std::move(cell));
    fitCells();
}

void TextTable::changeEvent(QEvent* event) {
    // Later, once the headers have the new font too.
    if (event->type() == QEvent::FontChange)
        QMetaObject::invokeMethod(this, &TextTable::fitCells, Qt::QueuedConnection);
    QTableView::changeEvent(event);
}

void TextTable::resizeEvent(QResizeEvent* event) {
    QTableView::resizeEvent(event);
    if (event->size().width() != event->oldSize().width()) fitCells();
}

/// The columns that fit share the width that is left, so that the edge does not cut through the next one's numbers.
void TextTable::fitCells() {
    verticalHeader()->setDefaultSectionSize(fontMetrics().height() + 6);
    const int widest = std::max(20 * fontMetrics().height(), viewport()->width() / 2);
    std::vector<int> widths;
    int spare = viewport()->width();
    int fitting = 0;
    for (int column = 0; column < model_->columnCount({}); ++column) {
        widths.push_back(isColumnHidden(column)
                             ? 0
                             : std::min(widest, std::max(sizeHintForColumn(column),
                                                         horizontalHeader()->sectionSizeHint(column))));
        if (fitting < column || widths.back() > spare) continue;
        spare -= widths.back();
        ++fitting;
    }
    for (int column = 0; const int width : widths) {
        const int share = column < fitting && width > 0 ? spare / (fitting - column) : 0;
        spare -= share;
        setColumnWidth(column++, width + share);
    }
}

void TextTable::keyPressEvent(QKeyEvent* event) {
    if (!event->matches(QKeySequence::Copy)) return QTableView::keyPressEvent(event);
    QModelIndexList cells = selectedIndexes();
    std::sort(cells.begin(), cells.end());
    QString text;
    for (qsizetype k = 0; k < cells.size(); ++k) {
        QString cell = cells[k].data().toString().simplified();
        // Names are the user's, and must not run as formulas once pasted.
        if ((cells[k].data(Qt::TextAlignmentRole).toInt() & Qt::AlignLeft) != 0)
            cell = QString::fromStdString(CsvWriter().text(cell.toStdString()).str());
        text += cell + (k + 1 < cells.size() && cells[k + 1].row() == cells[k].row() ? u'\t' : u'\n');
    }
    QApplication::clipboard()->setText(text);
}

}  // namespace ipmscope
