#include "ui/images/tools/threshold_tool.hpp"

#include <QBoxLayout>
#include <QBuffer>
#include <QComboBox>
#include <QLineEdit>
#include <QSlider>
#include <QToolButton>
#include <numeric>
#include <set>

#include "core/io/file.hpp"
#include "core/study/reports/values_file.hpp"
#include "core/support/text.hpp"
#include "ui/images/layer_catalogue.hpp"
#include "ui/style/command.hpp"
#include "ui/style/widgets.hpp"

namespace ipmscope {
namespace {

constexpr int stepsOfSlider = 500;

std::vector<std::uint32_t> allPixelsOf(const Field& field) {
    std::vector<std::uint32_t> pixels(field.values.size());
    std::iota(pixels.begin(), pixels.end(), 0);
    return pixels;
}

QString percentOf(const Mask& mask) {
    return QString::number(100 * static_cast<double>(mask.pixels.size()) /
                               static_cast<double>(std::max<std::size_t>(1, mask.candidates)),
                           'g', 3);
}

void writeMask(const Array& mask, const PixelScale& scale, const std::string& path) {
    if (fileExtension(path) != ".png") return writeValues(mask, {}, path, scale);
    QImage picture(static_cast<int>(mask.shape[2]), static_cast<int>(mask.shape[1]), QImage::Format_Grayscale8);
    auto value = mask.values.begin();
    for (int line = 0; line < picture.height(); ++line)
        std::generate_n(picture.scanLine(line), picture.width(), [&] { return *value++ > 0 ? 255 : 0; });
    QBuffer bytes;
    picture.save(&bytes, "PNG");
    writeOutput(path, bytes.data().toStdString());
}

}  // namespace

ThresholdTool::ThresholdTool()
    : side_(makeChooser("threshold-side", tr("Which pixels are picked"), {tr("Above"), tr("Up to")})),
      value_(named(new QLineEdit, "threshold-value", tr("The threshold"))),
      slider_(named(new QSlider(Qt::Horizontal), "threshold-slider", tr("The threshold"))),
      otsu_(makeButton(makeCommand(this, "threshold-otsu", tr("Otsu"), {},
                                   tr("Take the threshold that best divides the values into two classes"),
                                   [this] { choose({}); }))),
      within_(makeChooser("threshold-within", tr("Where pixels are picked"))) {
    slider_->setRange(0, stepsOfSlider);
    for (QWidget* control : std::initializer_list<QWidget*>{value_, slider_})
        control->setToolTip(control->accessibleName());
    value_->setFixedWidth(5 * fontMetrics().height());
    side_->setSizeAdjustPolicy(QComboBox::AdjustToContents);
    otsu_->defaultAction()->setCheckable(true);
    QAction* mask = makeCommand(this, "export-mask", tr("Mask…"), {},
                                tr("Export the picked pixels as ones among zeros"), [this] { exportMask(); });
    QVBoxLayout* layout = column(this, 0, 2);
    layout->addLayout(row({side_, value_, slider_}));
    layout->addLayout(row({within_, otsu_, makeButton(mask)}));
    for (QComboBox* chooser : {side_, within_})
        connect(chooser, &QComboBox::activated, this, &ThresholdTool::changed);
    connect(slider_, &QSlider::valueChanged, this, [this](int step) {
        if (const ImageTile* tile = canvas_->activeTile()) choose(tile->range.at(1.0 * step / stepsOfSlider));
    });
    connect(value_, &QLineEdit::editingFinished, this, [this] {
        if (!value_->isModified()) return;
        value_->setModified(false);
        const std::optional<double> typed = parseNumber(value_->text().toStdString());
        typed&& std::isfinite(*typed) ? choose(typed) : emit changed();
    });
}

bool ThresholdTool::isBelow() const {
    return side_->currentIndex() == 1;
}

void ThresholdTool::choose(std::optional<double> value) {
    if (canvas_ == nullptr || canvas_->activeTile() == nullptr) return;
    chosen_.erase(canvas_->activeTile()->quantity());
    if (value) chosen_[canvas_->activeTile()->quantity()] = *value;
    emit changed();
}

const Region* ThresholdTool::regionIn(const RegionEditor& regions) const {
    const auto found =
        std::ranges::find(regions.regions(), within_->currentData().toString().toStdString(), &Region::name);
    return found != regions.regions().end() && found->plane == regions.plane() ? &*found : nullptr;
}

std::vector<std::uint32_t> ThresholdTool::candidatesOf(const Field& field, const RegionEditor& regions) const {
    const Region* region = regionIn(regions);
    return region != nullptr ? region->pixelsIn(field.rows, field.columns()) : allPixelsOf(field);
}

void ThresholdTool::pick(std::vector<ImageTile>& tiles, const RegionEditor& regions, const Field* volume) {
    std::set<QString> settled;
    for (ImageTile& tile : tiles) {
        if (tile.isSinogram()) continue;
        const std::vector<std::uint32_t> among = candidatesOf(tile.field, regions);
        const QString quantity = tile.quantity();
        if (chosen_.contains(quantity)) {
            inForce_[quantity] = chosen_[quantity];
        } else if (volume != nullptr) {
            inForce_[quantity] = otsuThreshold(volume->values);
        } else if (settled.insert(quantity).second) {
            std::vector<float> values(among.size());
            std::ranges::transform(among, values.begin(),
                                   [&](std::uint32_t pixel) { return tile.field.values[pixel]; });
            inForce_[quantity] = otsuThreshold(values);
        }
        tile.picked = Mask(tile.field.values, among, inForce_[quantity], isBelow()).pixels;
    }
}

QString ThresholdTool::showFor(const ImageCanvas& canvas, const std::vector<Field>* truths, const Field* volume) {
    canvas_ = &canvas;
    const ImageTile& tile = *canvas.activeTile();
    QList<std::pair<QString, QString>> places{{{}, tr("In the whole picture")}};
    for (const Region& region : canvas.regions().regions()) {
        if (region.plane == canvas.regions().plane())
            places.emplaceBack(qString(region.name), tr("In “%1”").arg(qString(region.name)));
    }
    const QVariant place = within_->currentData();
    setItems(*within_, places);
    within_->setCurrentIndex(std::max(0, within_->findData(place)));
    if (tile.isSinogram() || !inForce_.contains(tile.quantity()))
        return tr("A threshold is for images. Click one.");

    const double threshold = inForce_.at(tile.quantity());
    otsu_->defaultAction()->setChecked(!chosen_.contains(tile.quantity()));
    if (!value_->isModified()) value_->setText(QString::number(threshold, 'g', 4));
    const QSignalBlocker quiet(slider_);
    if (!slider_->isSliderDown())
        slider_->setValue(qRound(stepsOfSlider * std::clamp(tile.range.share(threshold), 0.0, 1.0)));
    const std::vector<std::uint32_t> among = candidatesOf(tile.field, canvas.regions());
    const Mask mask(tile.field.values, among, threshold, isBelow());
    const double area =
        static_cast<double>(mask.pixels.size()) * tile.pixelSize().width() * tile.pixelSize().height();
    QString text = tr("%1: %2 pixels, %3 %4², %5% of the %6.")
                       .arg(tile.overlaid ? qString(tile.field.channel) : tile.title,
                            qString(grouped(std::ssize(mask.pixels))), shortNumber(area, 4),
                            canvas.lengthUnit().isEmpty() ? tr("pixels") : canvas.lengthUnit(), percentOf(mask),
                            regionIn(canvas.regions()) != nullptr ? tr("region") : tr("picture"));
    if (volume != nullptr)
        text += tr(" In the whole volume, %1%.")
                    .arg(percentOf({volume->values, allPixelsOf(*volume), threshold, isBelow()}));
    const bool isComparable = truths != nullptr && tile.field.layer != layers::truth &&
                              LayerCatalogue::sharesSolutionsScale(tile.field.layer);
    if (const Field* truth = isComparable ? counterpart(*truths, layers::truth, tile.field) : nullptr) {
        const Mask ofTruth(truth->values, among, threshold, isBelow());
        const MaskAgreement agreement(mask, ofTruth);
        text += tr(" The truth has %1%; %2% of the pixels agree (Dice %3).")
                    .arg(percentOf(ofTruth))
                    .arg(100 * agreement.alike, 0, 'f', 1)
                    .arg(agreement.dice, 0, 'f', 3);
    }
    return text;
}

void ThresholdTool::exportMask() {
    const ImageTile* tile = canvas_ != nullptr ? canvas_->activeTile() : nullptr;
    if (tile == nullptr || tile->isSinogram()) return;
    Array mask = Array::zeros({1, tile->field.rows, tile->field.columns()});
    for (const std::uint32_t pixel : tile->picked) mask.values[pixel] = 1;
    // A file has one size for both sides of a pixel.
    const bool isSquare = tile->pixelSize().width() == tile->pixelSize().height();
    emit exportWanted(
        {tr("Export the mask"),
         {"Float TIFF (*.tif)", "PNG (*.png)", "NumPy (*.npy)", "MATLAB (*.mat)"},
         "mask",
         [mask, scale = PixelScale{isSquare ? tile->field.pixelSize : 0, canvas_->lengthUnit().toStdString()}](
             const std::string& path) { writeMask(mask, scale, path); }});
}

}  // namespace ipmscope
