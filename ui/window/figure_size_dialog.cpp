#include "ui/window/figure_size_dialog.hpp"

#include <QDialogButtonBox>
#include <QDoubleSpinBox>
#include <QScrollArea>

#include "ui/style/widgets.hpp"

namespace ipmscope {
namespace {

QDoubleSpinBox* makeSizeField(const char* name, const QString& title, std::pair<double, double> range, double value,
                              const char* unit) {
    auto* field = named(new QDoubleSpinBox, name, title);
    field->setDecimals(1);
    field->setRange(range.first, range.second);
    field->setSuffix(unit);
    field->setValue(value);
    field->setKeyboardTracking(false);
    return field;
}

}  // namespace

FigureSizeDialog::FigureSizeDialog(QWidget* parent, const FigureSize& size, std::optional<Drawing> example)
    : QDialog(parent),
      example_(std::move(example)),
      width_(makeSizeField("figure-width", tr("Width"), FigureSize::millimetreRange, size.widthMm, " mm")),
      height_(makeSizeField("figure-height", tr("Height"),
                            {FigureSize::millimetreRange.first - 1, FigureSize::millimetreRange.second},
                            size.heightMm.value_or(0), " mm")),
      points_(makeSizeField("figure-points", tr("Type size"), FigureSize::pointRange, size.points, " pt")),
      preview_(named(makeLabel({}, "muted", true), "figure-preview", tr("The figure as it would be printed"))) {
    setAttribute(Qt::WA_DeleteOnClose);
    setWindowTitle(tr("The size of exported figures"));
    height_->setSpecialValueText(tr("to suit"));
    preview_->setAlignment(Qt::AlignCenter);
    auto* sheet = new QScrollArea;
    sheet->setWidgetResizable(true);
    sheet->setWidget(preview_);
    auto* buttons = new QDialogButtonBox(QDialogButtonBox::Ok | QDialogButtonBox::Cancel);
    QVBoxLayout* layout = column(this, 12, 8);
    layout->addLayout(row({makeLabel(tr("Width")), width_, makeLabel(tr("Height")), height_, makeLabel(tr("Type")),
                           points_, nullptr}));
    layout->addWidget(sheet, 1);
    layout->addWidget(buttons);
    resize(740, 640);
    for (const QDoubleSpinBox* field : {width_, height_, points_})
        connect(field, &QDoubleSpinBox::valueChanged, this, &FigureSizeDialog::showExample);
    connect(buttons, &QDialogButtonBox::accepted, this, &QDialog::accept);
    connect(buttons, &QDialogButtonBox::rejected, this, &QDialog::reject);
    showExample();
}

FigureSize FigureSizeDialog::chosen() const {
    const bool hasHeight = height_->value() >= FigureSize::millimetreRange.first;
    return {width_->value(), hasHeight ? std::optional(height_->value()) : std::nullopt, points_->value()};
}

void FigureSizeDialog::showExample() {
    if (!example_) return preview_->setText(tr("This view has no figure to show."));
    try {
        QImage picture = pictureOf(*example_, chosen(), logicalDpiX() * devicePixelRatio());
        picture.setDevicePixelRatio(devicePixelRatio());
        preview_->setPixmap(QPixmap::fromImage(picture));
    } catch (const InputError& error) {
        preview_->setText(sentenceOf(error));
    }
}

}  // namespace ipmscope
