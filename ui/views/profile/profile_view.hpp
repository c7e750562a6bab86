#pragma once

#include "core/study/benches/bench_report.hpp"
#include "ui/views/plot_view.hpp"
#include "ui/views/text_table.hpp"

class QComboBox;
class QLabel;

namespace ipmscope {

/// A bench as performance profiles, with its means and each of its runs.
class ProfileView final : public PlotView {
    Q_OBJECT

public:
    explicit ProfileView(Workbench& workbench);

    /// Compares only these of the settings, or all for an empty list.
    void showOnly(std::vector<std::size_t> settings);

signals:
    void runOpened();

protected:
    void refresh() override;

private:
    Cost cost() const;
    void refreshCommands();
    void refreshTables(const Bench& shown);
    QString statusText(const Bench& shown) const;
    /// The selected bench with the settings that are shown; absent if there is none.
    std::optional<Bench> shownBench() const;
    void pick(double exponent, std::optional<double> share);
    void open(const Bench& shown, std::size_t cell);

    QComboBox* measure_;
    QComboBox* kept_;
    TextTable* means_;
    TextTable* runs_;
    QLabel* status_;
    QLabel* error_;
    QAction* start_;
    QAction* cancel_;
    QAction* resume_;
    QAction* delete_;
    std::vector<std::size_t> only_;
};

}  // namespace ipmscope
