#pragma once

#include "core/study/measure/region_report.hpp"
#include "ui/images/tools/tool_export.hpp"
#include "ui/views/text_table.hpp"
#include "ui/views/view.hpp"

class QCheckBox;
class QComboBox;
class QLabel;
class QLineEdit;

namespace ipmscope {

/// The study's regions in the selected run's solution, and in those of other runs, with their error bars.
class RegionsView final : public View {
    Q_OBJECT

public:
    explicit RegionsView(Workbench& workbench);

    static bool canShow(const Run& run);
    /// The solution with its regions, above what they show.
    std::optional<Drawing> drawing() const override;

signals:
    void exportWanted(const ipmscope::ToolExport& wanted);

protected:
    void refresh() override;

private:
    void layOut();
    void takeNoise();
    void askForLabels();
    void showReference();
    void showMeans();
    void showDifferences();
    /// The selected run's comparisons, or without any, its means.
    QStringList findings() const;

    QComboBox* reference_;
    QLineEdit* noise_;
    QCheckBox* allRuns_;
    QAction* labels_;
    QAction* export_;
    QLabel* error_;
    QLabel* hint_;
    QWidget* results_;
    QLabel* findings_;
    TextTable* means_;
    QLabel* differencesTitle_;
    TextTable* differences_;
    QLabel* notes_;
    /// The selected run's comes first.
    std::vector<RunRegions> runs_;
    QString labelNotices_;
};

}  // namespace ipmscope
