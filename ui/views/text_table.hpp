#pragma once

#include <QAbstractTableModel>
#include <QTableView>
#include <functional>

namespace ipmscope {

/// A read-only table of plain text, whose cells are made only as they come into view.
class TextTableModel final : public QAbstractTableModel {
    Q_OBJECT

public:
    using Cell = std::function<QString(int row, int column)>;
    using QAbstractTableModel::QAbstractTableModel;

    /// `cell` must own what it reads. The first `textColumns` are aligned left, and the rest right.
    void setContents(QStringList headings, int rows, int textColumns, Cell cell);

    void setMeanings(QStringList meanings) { meanings_ = std::move(meanings); }

    int rowCount(const QModelIndex& parent) const override { return parent.isValid() ? 0 : rows_; }
    int columnCount(const QModelIndex& parent) const override {
        return parent.isValid() ? 0 : static_cast<int>(headings_.size());
    }
    QVariant data(const QModelIndex& index, int role) const override;
    QVariant headerData(int section, Qt::Orientation orientation, int role) const override;

private:
    QVariant alignmentOf(int column) const;

    QStringList headings_;
    QStringList meanings_;
    int rows_ = 0;
    int textColumns_ = 0;
    Cell cell_;
};

/// Shows a TextTableModel, and copies the selected cells as tab-separated text.
class TextTable final : public QTableView {
public:
    TextTable(const QString& objectName, const QString& accessibleName);

    void setContents(QStringList headings, int rows, int textColumns, TextTableModel::Cell cell);
    /// What each column says of itself.
    void setMeanings(QStringList meanings) { model_->setMeanings(std::move(meanings)); }
    /// Needed only after columns have been hidden or shown.
    void fitCells();

protected:
    void keyPressEvent(QKeyEvent* event) override;
    void changeEvent(QEvent* event) override;
    void resizeEvent(QResizeEvent* event) override;

private:
    TextTableModel* model_;
};

}  // namespace ipmscope
