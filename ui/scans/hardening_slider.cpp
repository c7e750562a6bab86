#include "ui/scans/hardening_slider.hpp"

#include <QSlider>
#include <QToolButton>

#include "ui/style/widgets.hpp"

namespace ipmscope {
namespace {

/// It runs from 0 to 1, unless a larger number is given or found.
constexpr int hardeningSteps = 100;

}  // namespace

HardeningSlider::HardeningSlider()
    : slider_(named(new QSlider(Qt::Horizontal), "hardening-slider",
                    tr("Beam hardening; move the slider until a uniform material looks uniform"))),
      auto_(named(new QToolButton, "hardening-auto", {})) {
    slider_->setRange(0, hardeningSteps);
    auto_->setText(tr("Auto"));
    auto_->setToolTip(tr("Find the hardening from the scan"));
    auto_->setCheckable(true);
    setLayout(row({makeLabel(tr("Hardening")), slider_, auto_}));
    setEnabled(false);
    const auto emitSlider = [this] {
        const double a = slider_->value() / static_cast<double>(hardeningSteps);
        emit edited(a > 0 ? std::optional<Value>(a) : std::nullopt);
    };
    connect(slider_, &QSlider::valueChanged, this, emitSlider);
    connect(slider_, &QSlider::sliderReleased, this, emitSlider);
    connect(auto_, &QToolButton::clicked, this,
            [this](bool on) { emit edited(on ? std::optional<Value>("auto") : std::nullopt); });
}

void HardeningSlider::display(const Options& chosen, const Options& inForce) {
    setEnabled(true);
    auto_->setChecked(chosen.is("hardening", "auto"));
    if (isHeld()) return;
    const QSignalBlocker quiet(slider_);
    const int steps = inForce.has("hardening") ? qRound(inForce.real("hardening") * hardeningSteps) : 0;
    slider_->setMaximum(std::max(hardeningSteps, steps));
    slider_->setValue(steps);
}

bool HardeningSlider::isHeld() const {
    return slider_->isSliderDown();
}

}  // namespace ipmscope
