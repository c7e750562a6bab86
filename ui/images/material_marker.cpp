#include "ui/images/material_marker.hpp"

#include <fmt/format.h>

#include <QLabel>
#include <QToolButton>

#include "core/problems/tomography/attenuation.hpp"
#include "core/study/measure/region_table.hpp"
#include "core/support/error.hpp"
#include "ui/style/widgets.hpp"

namespace ipmscope {

MaterialMarker::MaterialMarker(ImageCanvas& canvas)
    : canvas_(canvas), hint_(named(makeLabel({}, "muted", true), "material-hint", {})) {
    for (std::size_t m = 0; m < buttons_.size(); ++m) {
        QToolButton* button = buttons_.at(m) = named(new QToolButton, QString("mark-material-%1").arg(m + 1), {});
        button->setText(tr("Material %1").arg(m + 1));
        button->setCheckable(true);
        button->setToolTip(tr("The selected region is pure material %1").arg(m + 1));
        connect(button, &QToolButton::clicked, this, [this, m] { mark(m); });
    }
    QHBoxLayout* layout = row({hint_, buttons_[0], buttons_[1]});
    layout->setStretchFactor(hint_, 1);
    setLayout(layout);
    connect(&canvas, &ImageCanvas::selectionChanged, this, &MaterialMarker::refresh);
    refresh();
}

void MaterialMarker::setRun(const Run* run) {
    const bool applies = run != nullptr && run->setup.can().importScan && run->setup.data->has("sinogram2");
    references_ = applies ? run->references : nullptr;
    attenuation_ = applies ? run->setup.inForce.text("attenuation") : "";
    if (std::exchange(scan_, applies ? run->setup.data : nullptr) != scan_) {
        marked_ = {};
        refusal_.clear();
    }
    refresh();
}

std::array<double, 2> MaterialMarker::readRegion() const {
    // The back-projection is linear in the data, so C undoes the C⁻¹ in it, however wrong C is.
    Vector means;
    for (const Field& field : *references_) {
        if (field.layer != layers::backProjection) continue;
        means.push_back(
            Statistics(std::span(field.values), canvas_.regions().selected()->pixelsIn(field.rows, field.columns()))
                .mean);
    }
    Attenuation(attenuation_).mix(means);
    return {means.at(0), means.at(1)};
}

void MaterialMarker::mark(std::size_t material) {
    refusal_.clear();
    marked_.at(material) = readRegion();
    if (!marked_[0] || !marked_[1]) return refresh();

    const auto [first, second] = std::pair(*marked_[0], *marked_[1]);
    const double sine = (first[0] * second[1] - first[1] * second[0]) /
                        (std::hypot(first[0], first[1]) * std::hypot(second[0], second[1]));
    // Two regions of one material differ by about this much, through noise and beam hardening.
    constexpr double leastSine = 0.02;
    constexpr double leastOfOther = 0.005;
    const auto [least, most] = std::minmax({first[0], first[1], second[0], second[1]});
    const bool isAir = !(least > leastOfOther * most);
    const bool isAlike = !(std::abs(sine) > leastSine);
    marked_ = {};
    if (isAlike) refusal_ = tr("The energies cannot tell these two regions apart. Mark both again.");
    if (isAir) refusal_ = tr("One of the regions holds next to nothing. Mark both again.");
    refresh();
    if (isAir || isAlike) return;
    emit measured(
        {{"attenuation", fmt::format("{:.4g},{:.4g},{:.4g},{:.4g}", first[0], second[0], first[1], second[1])}});
}

void MaterialMarker::refresh() {
    const ImageTile* tile = canvas_.activeTile();
    setVisible(references_ && canvas_.tool() == ImageCanvas::Tool::Regions &&
               canvas_.regions().selected() != nullptr && tile != nullptr && !tile->isSinogram());
    for (std::size_t m = 0; m < buttons_.size(); ++m) buttons_.at(m)->setChecked(marked_.at(m).has_value());
    if (!refusal_.isEmpty()) return hint_->setText(refusal_);
    hint_->setText(marked_[0] || marked_[1]
                       ? tr("Now mark the other material.")
                       : tr("The attenuations are %1. To measure them, mark each pure material:")
                             .arg(qString(attenuation_).replace(u',', ", ")));
}

}  // namespace ipmscope
