#include "ui/scans/scan_dialog.hpp"

#include <QDialogButtonBox>
#include <QKeyEvent>
#include <QPushButton>
#include <QScrollArea>
#include <QSlider>

#include "core/io/array_file.hpp"
#include "core/problems/tomography/import/frame_folder.hpp"
#include "core/problems/tomography/scan/mending.hpp"
#include "core/problems/tomography/tomography_options.hpp"
#include "core/study/requests/mended_scan.hpp"
#include "core/support/text.hpp"
#include "ui/images/tools/image_measures.hpp"
#include "ui/style/widgets.hpp"

namespace ipmscope {
namespace {

constexpr double axisStepsPerBin = 10;

const Family& scanKind() {
    return *findFamily("scan");
}

/// "sinogram" reads all that "file" does, so the dialog asks only once. How to solve is not its business.
const std::vector<Parameter>& dialogParameters() {
    static const std::vector<Parameter> offered = [] {
        std::vector<Parameter> all = scanKind().parameters;
        std::erase_if(
            all, [](const Parameter& parameter) { return parameter.name == "file" || !parameter.affectsProblem; });
        return all;
    }();
    return offered;
}

std::string firstSinogramOf(const Request& request) {
    return request.options.has("sinogram") ? request.options.texts("sinogram").front() : "";
}

std::vector<std::string> arraysIn(const std::string& path) {
    if (FrameFolder::isOne(path)) return {};
    return namingFile(
        path, [&] { return ArrayFile(path).candidates(2, 3); }, "sinogram");
}

Request withFileAsSinogram(Request request) {
    std::vector<std::string> files = request.options.texts("file");
    std::ranges::copy(request.options.texts("sinogram"), std::back_inserter(files));
    request.options.erase("file");
    if (!files.empty()) request.options.set("sinogram", files);
    return request;
}

}  // namespace

ScanDialog::ScanDialog(QWidget* parent, Request request, std::shared_ptr<const Dataset> data)
    : QDialog(parent),
      openedFile_(request.options.texts("file")),
      request_(withFileAsSinogram(std::move(request))),
      data_(std::move(data)),
      form_(new OptionForm(dialogParameters(), false)),
      arrays_(makeChooser("arrays", tr("Which of the file's arrays is the sinogram"))),
      doubts_(new DoubtList("scan-doubts", false)),
      canvas_(new ImageCanvas("preview")),
      mends_(new MendSwitches),
      pointed_(named(makeLabel({}, "muted"), "pointed-view", {})),
      axis_(named(new QSlider(Qt::Horizontal), "axis-slider",
                  tr("The rotation axis; move it until the image is sharp"))),
      hardening_(new HardeningSlider),
      remarks_(named(makeLabel({}, "", true), "remarks", {})),
      error_(named(makeLabel({}, "error", true), "scan-error", {})),
      reconstruct_(named(new QPushButton(tr("&Reconstruct")), "reconstruct", {})) {
    setWindowTitle(tr("Import a scan"));
    setAttribute(Qt::WA_DeleteOnClose);
    layOut();
    connect(form_, &OptionForm::edited, this, &ScanDialog::change);
    connect(mends_, &MendSwitches::edited, this, &ScanDialog::change);
    connect(canvas_, &ImageCanvas::clicked, this, [this](std::size_t tile, QPointF place) {
        if (tile == 0 && reconstruct_->isEnabled()) mends_->toggleView(viewAt(place));
    });
    connect(canvas_, &ImageCanvas::pointerMoved, this, &ScanDialog::namePointedView);
    connect(doubts_, &DoubtList::chosen, this, [this](const Options& remedy) {
        if (remedy.has("mend")) return mend();
        for (const auto& [name, value] : remedy) change(name, value);
    });
    connect(hardening_, &HardeningSlider::edited, this,
            [this](const std::optional<Value>& value) { change("hardening", value); });
    connect(axis_, &QSlider::sliderReleased, this,
            [this] { change("axis-offset", axis_->value() / axisStepsPerBin); });
    connect(axis_, &QSlider::valueChanged, this,
            [this](int steps) { change("axis-offset", steps / axisStepsPerBin); });
    connect(arrays_, &QComboBox::activated, this, [this] {
        std::vector<std::string> files = request_.options.texts("sinogram");
        files.resize(std::max<std::size_t>(1, files.size()));
        files.front() = arrays_->currentData().toString().toStdString();
        change("sinogram", files);
    });
    connect(&worker_, &Worker::failed, this, &ScanDialog::fail);
    connect(&worker_, &Worker::delivered, this, [this] {
        if (worker_.isBusy()) return;
        if (outdated_) return startPreview();
        if (std::exchange(acceptsNextPreview_, false) && reconstruct_->isEnabled()) accept();
    });
    form_->display(request_.options, {});
    if (request_.options.has("sinogram")) startPreview();
}

void ScanDialog::layOut() {
    const int em = fontMetrics().height();
    auto* scroll = new QScrollArea;
    scroll->setWidget(form_);
    scroll->setWidgetResizable(true);
    scroll->setFrameShape(QFrame::NoFrame);
    scroll->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
    scroll->setFocusPolicy(Qt::NoFocus);
    scroll->setFixedWidth(21 * em);

    auto* buttons = new QDialogButtonBox(QDialogButtonBox::Cancel);
    buttons->addButton(reconstruct_, QDialogButtonBox::AcceptRole);
    connect(buttons, &QDialogButtonBox::accepted, this, [this] {
        // The click may itself have ended an edit, whose preview has yet to pass.
        acceptsNextPreview_ = worker_.isBusy();
        if (!acceptsNextPreview_) accept();
    });
    connect(buttons, &QDialogButtonBox::rejected, this, &QDialog::reject);
    reconstruct_->setEnabled(false);
    reconstruct_->setToolTip(tr("Reconstruct the scan; available once the preview has appeared"));
    axis_->setEnabled(false);
    arrays_->setPlaceholderText(tr("Choose the array that is the sinogram"));
    arrays_->hide();
    error_->hide();
    remarks_->setText(
        tr("Choose a sinogram or a stack in MAT, HDF5, NeXus, NPY, TIFF or text, or a folder of TIFF frames."));
    remarks_->setAlignment(Qt::AlignTop);
    remarks_->setMinimumHeight(4 * em);

    auto* preview = new QWidget;
    QVBoxLayout* right = column(preview, 0, 6);
    right->addWidget(arrays_);
    right->addWidget(doubts_);
    right->addWidget(canvas_, 1);
    right->addLayout(row({mends_, nullptr, pointed_}));
    QHBoxLayout* sliders = row({makeLabel(tr("Rotation axis")), axis_, hardening_});
    sliders->setStretchFactor(axis_, 1);
    sliders->setStretchFactor(hardening_, 1);
    sliders->insertSpacing(2, em);
    right->addLayout(sliders);
    right->addWidget(error_);
    right->addWidget(remarks_);
    right->addWidget(buttons);
    QHBoxLayout* both = row({scroll, preview});
    both->setSpacing(em);
    column(this, 12, 0)->addLayout(both);
    resize(QSize(66 * em, 39 * em).boundedTo(parentWidget()->size()));
}

void ScanDialog::keyPressEvent(QKeyEvent* event) {
    // Enter confirms a field; it must not close the dialog before the preview has caught up.
    const bool isEnter = event->key() == Qt::Key_Return || event->key() == Qt::Key_Enter;
    if (!isEnter) QDialog::keyPressEvent(event);
}

void ScanDialog::change(const std::string& name, const std::optional<Value>& value) {
    const Request before = request_;
    request_.change(name, value);
    remedies_.clear();
    if (!shareData(before, request_)) {
        data_.reset();
        worker_.cancel();
    }
    // The geometry may serve a series of scans, but how one file is stored says nothing of the next.
    if (firstSinogramOf(before) != firstSinogramOf(request_)) {
        for (const char* stored : {"data", "layout", "slice", "axes", "drop-views", "crop"})
            request_.options.erase(stored);
        preview_.inForce = {};
    }
    // A preview under way is left to finish, so that a dragged slider still gets pictures.
    outdated_ = worker_.isBusy();
    if (!outdated_) startPreview();
}

void ScanDialog::mend() {
    // The doubts on show are those of an earlier preview.
    if (worker_.isBusy() || !data_) return;
    remarks_->setText(tr("Trying the remedies…"));
    worker_.start([this, given = request_, scan = MendedScan{request_.with(preview_.guessed), data_}](
                      const std::stop_token& stop, const Worker::Post& post) {
        const ScanReader read = [](const Request& request) {
            return std::make_shared<Dataset>(scanKind().import(request.options));
        };
        post([this, given, mended = mendScan(scan, given.options, read, stop)] {
            outdated_ = true;
            if (request_ != given) return;
            for (const Remedy& remedy : mended.remedies) {
                if (remedy.outcome == Remedy::Outcome::Kept) request_ = request_.with(remedy.options);
            }
            data_ = mended.data;
            remedies_ = mended.remedies;
        });
    });
}

bool ScanDialog::isSliding() const {
    return axis_->isSliderDown() || hardening_->isHeld();
}

void ScanDialog::startPreview() {
    outdated_ = false;
    worker_.start([this, options = request_.options, data = data_, thorough = !isSliding()](
                      const std::stop_token& stop, const Worker::Post& post) mutable {
        addFallbacks(scanKind().parameters, options);
        if (!data && options.has("sinogram")) {
            const std::string path = ArrayAddress(options.texts("sinogram").front()).path;
            post([this, path, names = arraysIn(path)] { offerArrays(path, names); });
        }
        if (!data) data = std::make_shared<Dataset>(scanKind().import(options));
        post([this, data] { data_ = data; });
        post([this, preview = previewScan(options, *data, thorough, stop)] { takePreview(preview); });
    });
}

void ScanDialog::offerArrays(const std::string& path, const std::vector<std::string>& names) {
    QList<std::pair<QString, QString>> items;
    for (const std::string& name : names) items.emplaceBack(qString(path) + u':' + qString(name), qString(name));
    setItems(*arrays_, items);
    arrays_->setVisible(names.size() > 1);
}

void ScanDialog::takePreview(ScanPreview preview) {
    form_->clearErrors();
    form_->display(request_.options, preview.inForce);
    for (const std::string& name : preview.doubtful)
        form_->showError(InputError("--" + name + " is only assumed; please check it", name));
    error_->hide();
    remarks_->setText(withLabels(join(preview.remarks, "\n"), scanKind().parameters));
    reconstruct_->setEnabled(true);

    const QSignalBlocker quiet(axis_);
    const int steps = qRound(preview.inForce.real("axis-offset") * axisStepsPerBin);
    const int reach =
        qRound(axisStepsPerBin * std::max(10.0, 0.05 * static_cast<double>(preview.asRead.sinogram.columns())));
    if (!axis_->isSliderDown() && !outdated_) {
        if (!axis_->isEnabled() || steps <= axis_->minimum() || steps >= axis_->maximum())
            axis_->setRange(steps - reach, steps + reach);
        axis_->setValue(steps);
    }
    axis_->setEnabled(true);

    // A list that came and went would move the slider under the hand.
    if (!isSliding()) doubts_->setDoubts(preview.doubts, remedies_);
    if (!outdated_) {
        mends_->display(preview);
        hardening_->display(request_.options, preview.inForce);
    }
    preview_ = std::move(preview);
    showPictures();
}

void ScanDialog::showPictures() {
    const ScanPreview::Pictures& last = preview_.mended ? *preview_.mended : preview_.asRead;
    const Range ofSinograms = automaticRange(last.sinogram, false);
    const Range ofImages = automaticRange(last.image, false);
    const bool compares = preview_.mended.has_value();
    std::vector<ImageTile> tiles{
        {preview_.asRead.sinogram, compares ? tr("Sinogram before") : tr("Sinogram; a click drops a view"),
         ofSinograms},
        {preview_.asRead.image, compares ? tr("Image before") : tr("Filtered back-projection"), ofImages}};
    if (compares) tiles.push_back({last.image, tr("Image after"), ofImages});
    const auto rows = static_cast<double>(preview_.views.size());
    std::set<std::size_t> suspect;
    for (const Doubt& doubt : preview_.doubts) {
        if (doubt.kind == Doubt::Kind::BlankViews)
            suspect = parseViews(doubt.remedy.text("drop-views"), mostAngles);
    }
    for (std::size_t row = 0; row < preview_.views.size(); ++row) {
        const double top = static_cast<double>(row) / rows;
        if (preview_.dropped.contains(preview_.views[row])) {
            tiles.front().struck.emplace_back(0, top, 1, 1 / rows);
        } else if (suspect.contains(preview_.views[row])) {
            // One view among thousands is thinner than a pixel.
            tiles.front().guides.emplace_back(0, top + 0.5 / rows, 1, top + 0.5 / rows);
        }
    }
    canvas_->setTiles(std::move(tiles), qString(preview_.lengthUnit));
}

void ScanDialog::namePointedView() {
    const bool isOnSinogram = canvas_->pointer() && canvas_->pointedTile() == 0 && !canvas_->tiles().empty();
    pointed_->setText(isOnSinogram ? tr("View %1").arg(viewAt(*canvas_->pointer())) : QString());
}

std::size_t ScanDialog::viewAt(QPointF place) const {
    const Field& sinogram = preview_.asRead.sinogram;
    // Where the views are thinner than a hand is steady, it takes the likeliest one nearby.
    constexpr double steadiness = 2;
    const TilePainter painter = canvas_->painterOf(0);
    const double reach =
        (painter.placeAt({0, steadiness}) - painter.placeAt({})).y() * static_cast<double>(sinogram.rows);
    return preview_.viewNear(static_cast<std::size_t>(pixelAt(sinogram, place).y()),
                             static_cast<std::size_t>(reach));
}

void ScanDialog::fail(const InputError& error) {
    reconstruct_->setEnabled(false);
    form_->clearErrors();
    form_->display(request_.options, preview_.inForce);
    canvas_->setTiles({}, {});
    remarks_->clear();
    doubts_->setDoubts({});
    // Its field may be scrolled out of sight.
    form_->showError(error);
    showError(*error_, withLabels(error, scanKind().parameters));
}

RunOrder ScanDialog::order() const {
    Request request = request_.with(preview_.guessed);
    if (!openedFile_.empty() && request.options.texts("sinogram") == openedFile_) {
        request.options.erase("sinogram");
        request.options.set("file", openedFile_.front());
    }
    return {request, data_};
}

}  // namespace ipmscope
