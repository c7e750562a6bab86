#include "ui/scans/mend_switches.hpp"

#include <QCheckBox>

#include "core/problems/tomography/scan/mending.hpp"
#include "ui/style/widgets.hpp"

namespace ipmscope {

MendSwitches::MendSwitches()
    : drop_(named(new QCheckBox(tr("&Drop views")), "mend-views", {})),
      air_(named(new QCheckBox(tr("&Air from the edges")), "mend-air", {})),
      rings_(named(new QCheckBox(tr("Remove rin&gs")), "mend-rings", {})),
      zingers_(named(new QCheckBox(tr("Remove &zingers")), "mend-zingers", {})),
      align_(named(new QCheckBox(tr("A&lign")), "mend-align", {})) {
    drop_->setToolTip(
        tr("Click a view in the sinogram to drop it or take it back; from the keyboard, point and press Space"));
    air_->setToolTip(tr("Subtract from each view the level at the detector's ends, which should see only air"));
    rings_->setToolTip(tr("Subtract each detector bin's constant offset, which draws rings in the image"));
    zingers_->setToolTip(tr("Leave out lone readings that are far brighter than those around them"));
    align_->setToolTip(tr("Move back views that jitter sideways"));
    setLayout(row({drop_, air_, rings_, zingers_, align_, nullptr}));
    layout()->setSpacing(fontMetrics().height());
    setEnabled(false);
    const auto emitIf = [this](bool on, const std::string& name, const std::string& value) {
        emit edited(name, on ? std::optional<Value>(value) : std::nullopt);
    };
    connect(drop_, &QCheckBox::clicked, this, [=, this](bool on) { emitIf(on, "drop-views", spareList_); });
    connect(air_, &QCheckBox::clicked, this, [=](bool on) { emitIf(on, "air", "edges"); });
    connect(rings_, &QCheckBox::clicked, this, [=](bool on) { emitIf(on, "rings", "remove"); });
    connect(zingers_, &QCheckBox::clicked, this, [=](bool on) { emitIf(on, "zingers", "remove"); });
    connect(align_, &QCheckBox::clicked, this, [=](bool on) { emitIf(on, "align", "auto"); });
}

void MendSwitches::display(const ScanPreview& preview) {
    dropped_ = preview.dropped;
    for (const Doubt& doubt : preview.doubts) {
        if (spareList_.empty() && doubt.kind == Doubt::Kind::BlankViews)
            spareList_ = doubt.remedy.text("drop-views");
    }
    if (!dropped_.empty()) spareList_ = viewsText(dropped_);
    setEnabled(true);
    drop_->setEnabled(!spareList_.empty());
    drop_->setChecked(!dropped_.empty());
    air_->setChecked(preview.inForce.is("air", "edges"));
    rings_->setChecked(preview.inForce.is("rings", "remove"));
    zingers_->setChecked(preview.inForce.is("zingers", "remove"));
    align_->setChecked(preview.inForce.is("align", "auto"));
}

void MendSwitches::toggleView(std::size_t view) {
    if (dropped_.erase(view) == 0) dropped_.insert(view);
    spareList_ = viewsText(dropped_);
    emit edited("drop-views", dropped_.empty() ? std::nullopt : std::optional<Value>(spareList_));
}

}  // namespace ipmscope
