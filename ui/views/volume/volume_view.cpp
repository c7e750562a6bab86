#include "ui/views/volume/volume_view.hpp"

#include <QLineEdit>
#include <QSlider>

#include "core/study/volumes/volume_report.hpp"
#include "ui/forms/file_chooser.hpp"
#include "ui/forms/option_form.hpp"
#include "ui/style/command.hpp"
#include "ui/style/typeset.hpp"
#include "ui/style/widgets.hpp"

namespace ipmscope {

VolumeView::VolumeView(Workbench& workbench)
    : View(workbench),
      range_(named(new QLineEdit, "volume-slices", tr("The slices to solve, as A:B; B is not included"))),
      slider_(named(new QSlider(Qt::Horizontal), "volume-slider", tr("The slice shown"))),
      material_(makeChooser("volume-material", tr("The material shown"), {tr("Material 1"), tr("Material 2")})),
      status_(named(makeLabel({}, "muted", true), "volume-status", {})),
      error_(named(makeLabel({}, "error", true), "volume-error", {})),
      hint_(named(makeLabel({}, "muted", true), "volume-hint", {})),
      doubts_(new DoubtList("volume-doubts", true)),
      sections_(new SectionCanvases(workbench.workspace, workbench.volumes.stack())),
      stepping_(new QWidget),
      solve_(addCommand("volume-solve", tr("Solve"),
                        tr("Solve these slices of the selected scan; finished ones are not done again"),
                        [this] {
                            const QString slices = range_->text().trimmed();
                            this->workbench().volumes.solve(lostVolume() != nullptr && lostVolume()->request
                                                                ? *lostVolume()->request
                                                                : workspace().run()->setup.request,
                                                            slices.isEmpty() ? ":" : slices.toStdString());
                        })),
      stop_(addCommand("volume-stop", tr("Stop"), tr("Stop, and keep the slices that are finished"),
                       [this] { this->workbench().volumes.stop(); })),
      save_(addCommand("volume-save", tr("Save…"), tr("Write the volume as a TIFF stack, NPY or HDF5"),
                       [this] { askToSave(); })),
      open_(addCommand("volume-open", tr("Open…"), tr("Look at a volume that has been saved"),
                       [this] { askToOpen(); })),
      inspect_(addCommand("volume-inspect", tr("Run this slice"),
                          tr("Solve the slice shown as a run, with its plots and tools"),
                          [this] { runShownSlice(); })),
      enlarge_(makeCommand(this, "volume-enlarge", tr("Large"), Qt::CTRL | Qt::Key_0,
                           tr("Give the volume the room of the run's images"), [] {})) {
    enlarge_->setCheckable(true);
    enlarge_->setIcon(iconOf(Glyph::Enlarge));
    layOut();
    connect(&workbench.volumes, &VolumeController::changed, this, &VolumeView::scheduleRefresh);
    connect(&workbench.volumes, &VolumeController::replaced, this, &VolumeView::takeNewVolume);
    connect(&workbench.volumes, &VolumeController::saved, this, [this](const QString& path) { savedAs_ = path; });
    connect(&workbench.volumes, &VolumeController::failed, this, [this](const InputError& error) {
        showError(*error_, withLabels(error, findFamily("scan")->parameters));
    });
    connect(range_, &QLineEdit::returnPressed, solve_, &QAction::trigger);
    connect(material_, &QComboBox::currentIndexChanged, this, &VolumeView::scheduleRefresh);
    connect(slider_, &QSlider::valueChanged, this, [this] {
        followsNewest_ = false;
        keepCrossing();
    });
    connect(sections_, &SectionCanvases::sliceChosen, slider_, &QSlider::setValue);
    connect(sections_, &SectionCanvases::changed, this, &VolumeView::keepCrossing);
    connect(doubts_, &DoubtList::chosen, this, &VolumeView::applyRemedy);
}

void VolumeView::layOut() {
    setBackgroundRole(QPalette::Base);
    setAutoFillBackground(true);
    range_->setPlaceholderText(tr("all, or such as 10:50"));
    hint_->setAlignment(Qt::AlignCenter);
    stepping_->setLayout(
        row({makeLabel(tr("Slice")), slider_, material_, sections_->toolChooser(), makeButton(inspect_)}));
    QVBoxLayout* layout = column(this, 8, 6);
    layout->addLayout(row({makeLabel(tr("Slices")), range_, makeButton(solve_), makeOccasionalButton(stop_),
                           makeButton(save_), makeButton(open_), makeButton(enlarge_)}));
    layout->addWidget(error_);
    layout->addWidget(doubts_);
    layout->addWidget(hint_, 1);
    layout->addWidget(sections_, 1);
    layout->addWidget(stepping_);
    layout->addWidget(status_);
    for (QWidget* later : std::initializer_list<QWidget*>{error_, sections_, stepping_}) later->hide();
}

QAction* VolumeView::addCommand(const char* name, const QString& text, const QString& help,
                                const std::function<void()>& act) {
    return makeCommand(this, name, text, {}, help, [this, name, act] {
        error_->hide();
        // The workbench may have changed since the commands were last enabled.
        refresh();
        if (findChild<QAction*>(name)->isEnabled()) act();
    });
}

void VolumeView::takeNewVolume() {
    const VolumeController& volumes = workbench().volumes;
    const QSignalBlocker quiet(slider_);
    slider_->setRange(0, static_cast<int>(volumes.stack().layout().slices) - 1);
    const KeptVolume kept = workspace().study().volume.value_or(KeptVolume());
    slider_->setValue(static_cast<int>(kept.crossing[2] * slider_->maximum() + 1e-6));
    followsNewest_ = kept.crossing[2] == KeptVolume().crossing[2];
    savedAs_.clear();
    error_->hide();
    sections_->beginAt({kept.crossing[0], kept.crossing[1]});
    range_->setText(qString(kept.slices));
}

void VolumeView::keepCrossing() {
    if (std::optional<KeptVolume> kept = workspace().study().volume; kept && lostVolume() == nullptr) {
        kept->crossing = {
            sections_->point().x(), sections_->point().y(),
            followsNewest_ ? kept->crossing[2] : slider_->value() / std::max(1.0, 1.0 * slider_->maximum())};
        workspace().setVolume(*kept);
    }
    scheduleRefresh();
}

const KeptVolume* VolumeView::lostVolume() const {
    const std::optional<KeptVolume>& kept = workspace().study().volume;
    return kept && workbench().volumes.stack().layout().slices == 0 ? &*kept : nullptr;
}

QString VolumeView::hintText(bool isStack) const {
    if (const KeptVolume* lost = lostVolume(); lost != nullptr && !workbench().volumes.isBusy()) {
        return tr("This study's volume is no longer at %1.")
                   .arg(qString(lost->file.empty() ? lost->plan : lost->file)) +
               (lost->request ? tr(" Solve makes it again, with the settings that it had.") : QString());
    }
    return isStack
               ? tr("Solve reconstructs this scan's slices with the selected run's settings, and one axis and "
                    "grid. Slices finished in the last week are reused.")
               : tr("Import a scan with several slices and tune it on one of them; then solve the others here.");
}

void VolumeView::applyRemedy(const Options& remedy) {
    VolumeController& volumes = workbench().volumes;
    if (remedy == Options() || !volumes.volume()) return emit scanSettingsWanted();
    const Request request = volumes.request().with(remedy);
    workbench().runs.startOrSelect(request);
    volumes.solve(request, volumes.volume()->range.text());
}

void VolumeView::runShownSlice() {
    const VolumeController& volumes = workbench().volumes;
    // Not its pixel size and ρ, which would no longer follow the level.
    const Options& inForce = volumes.volume()->inForce;
    workbench().runs.startOrSelect(
        volumes.request().with({{"slice", static_cast<std::int64_t>(volumes.stack().first() + shownIndex())},
                                {"axis-offset", inForce.at("axis-offset")},
                                {"data", inForce.at("data")}}));
}

void VolumeView::askToSave() {
    askWhereToSave(this, tr("Save the volume"), {"Float TIFF (*.tif)", "NumPy (*.npy)", "HDF5 (*.h5)"}, "volume",
                   [this](const QString& path) { workbench().volumes.save(path.toStdString()); });
}

void VolumeView::askToOpen() {
    askForFiles(this, tr("Open a volume"), {tr("Volumes (*.tif *.tiff *.npy *.h5 *.hdf5)")}, false,
                [this](const QStringList& paths) { workbench().volumes.open(paths.front().toStdString()); });
}

std::size_t VolumeView::shownIndex() const {
    return static_cast<std::size_t>(slider_->value());
}

QString VolumeView::statusText() const {
    const VolumeController& volumes = workbench().volumes;
    QStringList parts;
    if (!volumes.title().empty()) parts << qString(volumes.title()) + ".";
    if (const std::optional<Volume>& volume = volumes.volume()) {
        parts << qString(VolumeReport(*volume).verdict.message);
        const auto shown = volume->results.find(volume->range.first + shownIndex());
        if (shown != volume->results.end() && shown->second.misfit)
            parts << tr("This slice leaves %1% of its data unexplained, noise included.")
                         .arg(100 * *shown->second.misfit, 0, 'f', 1);
    }
    if (!volumes.volume() && !volumes.isBusy() && volumes.stack().missing() > 0)
        parts << tr("%1 of its %2 slices are missing.")
                     .arg(volumes.stack().missing())
                     .arg(volumes.stack().layout().slices);
    if (const std::size_t side = volumes.stack().reduction(); side > 1)
        parts << tr("To fit in memory, it is shown with %1 × %1 pixels as one.").arg(side);
    if (const std::string left = volumes.timeLeft(); !left.empty())
        parts << tr("Working, %1.").arg(qString(left));
    else if (volumes.isBusy())
        parts << tr("Working…");
    if (!savedAs_.isEmpty()) parts << tr("Wrote %1").arg(savedAs_);
    return parts.join(u' ');
}

void VolumeView::refresh() {
    const VolumeController& volumes = workbench().volumes;
    const std::optional<Volume>& volume = volumes.volume();
    const Run* run = workspace().run();
    const bool isStack = (run != nullptr && run->setup.can().importScan && run->setup.data->has("slice")) ||
                         (lostVolume() != nullptr && lostVolume()->request);
    setAvailable(solve_, isStack && !volumes.isSolving(),
                 isStack ? tr("A volume is under way") : tr("Select a run of a scan that has several slices"));
    setAvailable(stop_, volumes.isSolving(), tr("No volume is under way"));
    setAvailable(save_, volume && !volume->results.empty() && !volumes.isBusy(),
                 volumes.isBusy() ? tr("A volume is under way") : tr("No slice has been solved here"));
    setAvailable(inspect_, volume.has_value(), tr("This volume was not solved here"));
    volume ? doubts_->setDoubts(VolumeReport(*volume).doubts, volume->description.remedies)
           : doubts_->setDoubts({});

    const VolumeLayout& layout = volumes.stack().layout();
    hint_->setText(hintText(isStack));
    hint_->setVisible(layout.slices == 0);
    sections_->setVisible(layout.slices > 0);
    stepping_->setVisible(layout.slices > 0);
    material_->setVisible(layout.materials > 1);
    if (followsNewest_ && volume && !volume->results.empty()) {
        const QSignalBlocker quiet(slider_);
        const auto newest = static_cast<int>(volume->results.rbegin()->first - volume->range.first);
        slider_->setValue(volume->isFinished() ? slider_->maximum() / 2 : newest);
    }
    status_->setText(statusText());
    if (layout.slices == 0) return;
    sections_->display(shownIndex(),
                       std::min(layout.materials - 1, static_cast<std::size_t>(material_->currentIndex())),
                       volume ? volume->seenRadius : 0);
}

std::optional<Drawing> VolumeView::drawing() const {
    return sections_->isHidden() ? std::nullopt : std::optional(sections_->drawing());
}

}  // namespace ipmscope
