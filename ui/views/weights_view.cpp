#include "ui/views/weights_view.hpp"

#include <cmath>

#include "ui/images/tools/image_measures.hpp"
#include "ui/style/command.hpp"
#include "ui/style/widgets.hpp"

namespace ipmscope {
namespace {

PlotModel weightCurvePlot(const Setup& setup) {
    const std::vector<WeightTrial>& trials = setup.description.weightCurve;
    const double chosen = setup.inForce.real("weight");
    Curve curve{.name = "misfit, %",
                .stroke = {Ink::Blue},
                .meaning = QObject::tr(
                    "How far the image's projections are from the views that it was not given. Lower is better."),
                .style = Curve::Style::LineWithDots};
    for (const auto& [weight, misfit] : trials) curve.points.emplace_back(std::log10(weight), 100 * misfit);
    constexpr double margin = 0.15;
    return {.xLabel = "weight λ",
            .xRange = {curve.points.front().x() - margin,
                       std::max(std::log10(chosen), curve.points.back().x()) + margin},
            .integerX = false,
            .exponentX = true,
            .panes = {{.id = "held-out",
                       .title = "Views left out",
                       .curves = {curve},
                       .meaning = QObject::tr(
                           "For each weight, an image is made from some of the views and tested on the others.")}},
            .marks = {{.at = std::log10(chosen),
                       .label = "for all views: " + shortNumber(chosen),
                       .stroke = {Ink::Text},
                       .strong = true,
                       .meaning = QObject::tr("The weight that the run uses: a few times the best of this curve, "
                                              "since an image wants more smoothing than its projections do.")}},
            .xMeaning = QObject::tr("The weight of the penalty. A greater one gives a smoother image.")};
}

bool takesPenalty(const Run* run) {
    return run != nullptr && run->setup.inForce.has("penalty");
}

}  // namespace

WeightsView::WeightsView(Workbench& workbench)
    : View(workbench),
      startStrip_(makeCommand(this, "weight-strip", tr("Try six weights"), {},
                              tr("Reconstruct quickly with weights below and above the selected run's"),
                              [this] {
                                  refresh();
                                  if (startStrip_->isEnabled()) this->workbench().others.startStrip();
                              })),
      cancel_(makeCommand(this, "weight-cancel", tr("Cancel"), {}, tr("Stop, and keep the finished images"),
                          [this] { this->workbench().others.cancelStrip(); })),
      choose_(makeCommand(this, "weight-auto", tr("Choose for me"), {},
                          tr("Run with the weight that best predicts views that are left out"),
                          [this] { runWith("weight", "auto"); })),
      useTv_(makeCommand(this, "use-tv", tr("Use tv"), {},
                         tr("Run with total variation, the penalty that keeps edges"),
                         [this] { runWith("penalty", "tv"); })),
      material_(makeChooser("strip-material", tr("The material shown"))),
      canvas_(new ImageCanvas("strip-images")),
      curve_(new PlotStack("weight-curve", tr("The misfit of the views that were left out, against the weight"))),
      status_(named(makeLabel({}, "muted", true), "weights-status", {})) {
    setBackgroundRole(QPalette::Base);
    setAutoFillBackground(true);
    material_->setMinimumContentsLength(6);
    QVBoxLayout* layout = column(this, 8, 6);
    layout->addLayout(row({makeButton(useTv_), makeButton(startStrip_), makeOccasionalButton(cancel_),
                           makeButton(choose_), nullptr, material_}));
    layout->addWidget(status_);
    layout->addWidget(canvas_, 300);
    layout->addWidget(curve_, 100);
    layout->addStretch(1);

    connect(&workbench.others, &OtherImages::stateChanged, this, &WeightsView::scheduleRefresh);
    connect(material_, &QComboBox::activated, this, &WeightsView::scheduleRefresh);
    connect(canvas_, &ImageCanvas::clicked, this,
            [this](std::size_t tile) { runWith("weight", weights_.at(tile)); });
}

void WeightsView::runWith(const std::string& option, const Value& value) {
    if (!takesPenalty(workspace().run())) return;
    Request request = workspace().run()->setup.request;
    request.change(option, value);
    workbench().runs.startOrSelect(request);
}

void WeightsView::refresh() {
    const Run* run = workspace().run();
    const bool hasWeight = run != nullptr && run->setup.inForce.has("weight");
    const QString whyNot = tr("Select a run whose penalty is gradient or tv");
    setAvailable(startStrip_, hasWeight && !weightsAround(run->setup).empty(),
                 hasWeight ? tr("The weight is zero") : whyNot);
    setAvailable(choose_, hasWeight, whyNot);
    setAvailable(cancel_, workbench().others.isMakingStrip(), tr("No images are being made"));
    setAvailable(useTv_, takesPenalty(run) && !run->setup.inForce.is("penalty", "tv"),
                 takesPenalty(run) ? tr("The run uses total variation already") : tr("Select a run of tomography"));
    // All four at once would make the window wider than a projector.
    for (QToolButton* button : findChildren<QToolButton*>(Qt::FindDirectChildrenOnly)) {
        const QAction* action = button->defaultAction();
        button->setVisible(action == choose_ ||
                           (action == startStrip_ ? !cancel_->isEnabled() : action->isEnabled()));
    }
    showStrip(workbench().others.strip());
    const bool hasCurve = hasWeight && !run->setup.description.weightCurve.empty();
    curve_->setVisible(hasCurve);
    if (hasCurve) curve_->setModel(weightCurvePlot(run->setup));
    status_->setText(statusText());
}

void WeightsView::showStrip(const OtherImages::Strip* strip) {
    weights_.clear();
    const bool hasImages = strip != nullptr && !strip->images.empty();
    canvas_->setVisible(hasImages);
    material_->setVisible(hasImages && strip->images.front().fields.size() > 1);
    if (!hasImages) return canvas_->setTiles({}, {});

    QList<std::pair<QString, QString>> names;
    for (const Field& field : strip->images.front().fields)
        names.emplaceBack(qString(field.channel), qString(field.channel));
    setItems(*material_, names);
    const auto material = static_cast<std::size_t>(std::max(0, material_->currentIndex()));
    // One scale for all, so that a loss of contrast shows.
    const Range range = automaticRange(strip->images[strip->images.size() / 2].fields.at(material), false);
    std::vector<ImageTile> tiles;
    for (const WeightImage& image : strip->images) {
        QString title = "λ = " + QString::number(image.weight, 'g', image.weight < 100 ? 3 : 5);
        if (image.fields.size() > 1 && tiles.empty())
            title.prepend(qString(image.fields.at(material).channel + ": "));
        if (image.weight == workspace().run()->setup.inForce.real("weight")) title.prepend("● ");
        if (material < image.errors.size()) title += QStringLiteral(" (%1)").arg(image.errors[material], 0, 'g', 3);
        if (!image.isOptimal) title += tr(", not converged");
        tiles.push_back({image.fields.at(material), title, range});
        weights_.push_back(image.weight);
    }
    canvas_->setTiles(std::move(tiles), qString(strip->base.description.lengthUnit));
}

QString WeightsView::statusText() const {
    const Run* run = workspace().run();
    if (!takesPenalty(run)) return tr("This view is for tomography and measured scans.");
    if (!run->setup.inForce.has("weight"))
        return tr(
            "The penalty norm has no weight λ. Total variation has one, and gives sharper images with less noise.");
    const OtherImages::Strip* strip = workbench().others.strip();
    if (strip != nullptr && workbench().others.isMakingStrip())
        return tr("%1 of %2 images done…").arg(strip->images.size()).arg(strip->planned);
    if (!weights_.empty()) {
        return tr("Click an image to run with its weight. ") + (strip->images.front().errors.empty()
                                                                    ? tr("The wheel zooms them together.")
                                                                    : tr("L2 errors are in brackets."));
    }
    return tr(
        "Too little weight leaves noise and streaks; too much flattens small details. Try several, or let the data "
        "choose.");
}

std::optional<Drawing> WeightsView::drawing() const {
    if (!canvas_->tiles().empty()) return canvas_->drawing();
    return curve_->isHidden() ? std::nullopt : std::optional(curve_->drawing());
}

}  // namespace ipmscope
