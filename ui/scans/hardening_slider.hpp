#pragma once

#include <QWidget>

#include "core/support/options.hpp"

class QSlider;
class QToolButton;

namespace ipmscope {

/// Sets --hardening by hand, or has it found.
class HardeningSlider final : public QWidget {
    Q_OBJECT

public:
    HardeningSlider();

    void display(const Options& chosen, const Options& inForce);
    bool isHeld() const;

signals:
    /// `value` is absent for none.
    void edited(const std::optional<ipmscope::Value>& value);

private:
    QSlider* slider_;
    QToolButton* auto_;
};

}  // namespace ipmscope
