#pragma once

#include "core/study/study.hpp"
#include "ui/views/text_table.hpp"

class QLabel;

namespace ipmscope {

/// The visible runs' totals, with the warnings on them. Columns that do not fit give way whole, the least telling
/// first, and a line names them and brings them back.
class TotalsTable final : public QWidget {
    Q_OBJECT

public:
    TotalsTable();

    /// The table takes no more than `room` pixels of height, and scrolls.
    void display(const Study& study, int room);

protected:
    void resizeEvent(QResizeEvent* event) override;

private:
    void showWarnings(std::vector<std::string> warnings);
    void fit();

    TextTable* table_;
    QLabel* leftOut_;
    QLabel* warnings_;
    QLabel* untuned_;
    int room_ = 0;
    bool showsAllColumns_ = false;
    /// The run that the table last scrolled to.
    std::string rowInView_;
};

}  // namespace ipmscope
