#include "ui/views/duals_view.hpp"

#include <QLabel>

#include "ui/style/command.hpp"
#include "ui/style/widgets.hpp"

namespace ipmscope {
namespace {

QString captionOf(const Duals* duals) {
    if (duals == nullptr)
        return DualsView::tr(
            "Multipliers appear once a run has ended with an optimum or a certificate. A study of an earlier "
            "release has none; run it again.");
    switch (duals->kind) {
    case Duals::Kind::Infeasibility:
        return DualsView::tr(
            "The proof that the problem is infeasible. Add up the rows with these weights, taking the lower bound "
            "where a weight is positive and the upper where it is negative. No point within the variables' bounds "
            "reaches that sum.");
    case Duals::Kind::Ray:
        return DualsView::tr(
            "The proof that the problem is unbounded. From a feasible point, nothing blocks this direction, and "
            "the objective improves along it for ever.");
    case Duals::Kind::Multipliers: break;
    }
    return DualsView::tr(
        "A row's multiplier, or shadow price, is how fast the optimum changes as the bound that holds the row "
        "rises. A variable's reduced cost is the same for its own bound. Both are near zero where no bound holds.");
}

}  // namespace

DualsView::DualsView(Workbench& workbench)
    : View(workbench),
      caption_(named(makeLabel({}, "muted", true), "duals-caption", {})),
      table_(new TextTable("duals", tr("The multipliers or the certificate"))) {
    QVBoxLayout* layout = column(this, 8, 6);
    layout->addWidget(caption_);
    layout->addWidget(table_, 1);
}

void DualsView::refresh() {
    const Run* run = workspace().run();
    const std::shared_ptr<const Duals> duals = run != nullptr ? run->duals : nullptr;
    caption_->setText(captionOf(duals.get()));
    if (!duals) return table_->setContents({}, 0, 0, {});
    table_->setContents({tr("Name"), tr("Kind"), tr("Value")}, static_cast<int>(duals->size()), 2,
                        [duals, names = run->setup.description.variableNames](int row, int column) {
                            const Duals::Entry entry = duals->at(static_cast<std::size_t>(row), names);
                            if (column == 2) return QString::number(entry.value, 'g', 7);
                            return column == 0 ? qString(entry.name) : qString(entry.kind).replace(u'_', u' ');
                        });
}

}  // namespace ipmscope
