#pragma once

#include <QDialog>

#include "ui/plots/drawing.hpp"

class QDoubleSpinBox;
class QLabel;

namespace ipmscope {

/// Sets the size of exported figures, and shows one as it would be printed.
class FigureSizeDialog final : public QDialog {
    Q_OBJECT

public:
    FigureSizeDialog(QWidget* parent, const FigureSize& size, std::optional<Drawing> example);

    FigureSize chosen() const;

private:
    void showExample();

    std::optional<Drawing> example_;
    QDoubleSpinBox* width_;
    QDoubleSpinBox* height_;
    QDoubleSpinBox* points_;
    QLabel* preview_;
};

}  // namespace ipmscope
