#include "ui/views/table_view.hpp"

#include "ui/style/typeset.hpp"
#include "ui/style/widgets.hpp"

namespace ipmscope {

TableView::TableView(Workbench& workbench)
    : View(workbench), table_(new TextTable("records", tr("The selected solve's numbers"))) {
    column(this, 0, 0)->addWidget(table_);
}

void TableView::refresh() {
    const SolveTrace* solve = workspace().solve();
    std::vector<InnerRecord> records = solve != nullptr ? solve->records : std::vector<InnerRecord>();
    QStringList headings{"inner"};
    QStringList meanings{tr("The number of the inner iteration.")};
    const int window = records.empty() ? 0 : workspace().run()->settings().window;
    std::vector<std::size_t> present;
    for (std::size_t k = 0; k < quantityNames.size() && !records.empty(); ++k) {
        if (!records.back().values.at(k)) continue;
        present.push_back(k);
        headings << QString::fromUtf8(quantityNames.at(k).data(), std::ssize(quantityNames.at(k)));
        meanings << meaningOf(static_cast<Quantity>(k), window);
    }
    if (!records.empty() && records.front().ritzMin) {
        headings += QStringList{"ritz_min", "ritz_max"};
        meanings += QStringList{
            tr("The least eigenvalue of the preconditioned matrix, as far as the solve has found it."),
            tr("The greatest eigenvalue of the preconditioned matrix, as far as the solve has found it.")};
    }
    table_->setMeanings(meanings);
    const auto rows = static_cast<int>(records.size());
    table_->setContents(headings, rows, 0, [records = std::move(records), present](int row, int column) {
        const InnerRecord& record = records[static_cast<std::size_t>(row)];
        if (column == 0) return QString::number(record.inner);
        const auto place = static_cast<std::size_t>(column - 1);
        const std::optional<double> ritz = place == present.size() ? record.ritzMin : record.ritzMax;
        const std::optional<double> value = place < present.size() ? record.values.at(present[place]) : ritz;
        return value ? QString::number(*value, 'e', 3) : QString();
    });
}

}  // namespace ipmscope
