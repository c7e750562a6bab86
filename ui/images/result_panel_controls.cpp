#include "ui/images/result_panel.hpp"

#include <QScrollArea>
#include <QStackedWidget>

#include "ui/plots/plot_stack.hpp"
#include "ui/style/widgets.hpp"

namespace ipmscope {
namespace {

constexpr int panelMargin = 8;

}  // namespace

void ResultPanel::layOut() {
    setBackgroundRole(QPalette::Base);
    setAutoFillBackground(true);
    for (QWidget* page : std::initializer_list<QWidget*>{canvas_, signalPlot_, variables_}) pages_->addWidget(page);

    auto* tools = new QWidget;
    QVBoxLayout* toolsLayout = column(tools, 0, 2);
    toolsLayout->addWidget(marker_);
    toolsLayout->addWidget(tools_, 1);
    auto* scroll = new QScrollArea;
    scroll->setFrameShape(QFrame::NoFrame);
    scroll->setFocusPolicy(Qt::NoFocus);
    scroll->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
    scroll->setWidgetResizable(true);
    scroll->setWidget(tools);
    scroll->setBackgroundRole(QPalette::Base);
    footer_->addWidget(remarks_);
    footer_->addWidget(scroll);
    footer_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Ignored);

    equalWorkButton_ = makeButton(equalWork_);
    equalWorkButton_->setProperty("role", "invitation");
    commands_ = row({equalWorkButton_, nullptr, tools_->toolChooser(), makeButton(enlarge_)});
    commands_->setSpacing(3);
    QHBoxLayout* choosers = row({layer_, beside_});
    choosers->setSpacing(3);
    controls_ = new QBoxLayout(QBoxLayout::TopToBottom);
    controls_->setSpacing(4);
    controls_->addLayout(commands_, 1);
    controls_->addLayout(choosers, 1);

    QVBoxLayout* pictures = column(nullptr, 0, 2);
    pictures->addWidget(pages_, 1);
    pictures->addWidget(moments_);
    body_ = new QBoxLayout(QBoxLayout::TopToBottom);
    body_->addLayout(pictures, 1);
    body_->addWidget(footer_, 1);

    QVBoxLayout* layout = column(this, panelMargin, 4);
    layout->addLayout(controls_);
    layout->addWidget(doubts_);
    layout->addLayout(body_, 1);
}

void ResultPanel::connectParts() {
    const auto revise = [this] {
        ++revision_;
        scheduleRefresh();
    };
    for (QComboBox* chooser : {layer_, beside_}) {
        connect(chooser, &QComboBox::activated, this, [this, chooser] {
            // At equal work, the other chooser may hold what only suits that.
            if (!source_.pair || chooser == beside_) wanted_[1] = beside_->currentData().toString();
            if (!source_.pair || chooser == layer_) wanted_[0] = layer_->currentData().toString();
            scheduleRefresh();
        });
    }
    connect(equalWork_, &QAction::triggered, this, [this](bool on) { on ? compareAtWork({}) : scheduleRefresh(); });
    connect(moments_, &MomentBar::outerMoved, this, [this] {
        followsSolve_ = false;
        scheduleRefresh();
    });
    connect(moments_, &MomentBar::workMoved, this, [this](long long work) {
        pair_.setWork(work);
        scheduleRefresh();
    });
    connect(moments_, &MomentBar::cursorToggled, this, &ResultPanel::scheduleRefresh);
    connect(&workspace(), &Workspace::solveChosen, this, [this] {
        if (followsSolve_) moments_->goToEnd();
        followsSolve_ = workspace().isSolvePicked();
    });
    connect(&workspace(), &Workspace::runsChanged, this, revise);
    connect(tools_, &ImageTools::appearanceChanged, this, revise);
    connect(tools_->toolChooser(), &QComboBox::currentIndexChanged, this, &ResultPanel::arrange);
    connect(&workbench().replays, &ReplayService::inspectionMoved, this, [this] {
        if (inspects()) scheduleRefresh();
    });
    connect(&workbench().others, &OtherImages::stateChanged, this, &ResultPanel::scheduleRefresh);
    connect(&workbench().meter, &RegionMeter::arrived, this, &ResultPanel::scheduleRefresh);
    connect(doubts_, &DoubtList::chosen, this, &ResultPanel::applyRemedy);
    connect(marker_, &MaterialMarker::measured, this, &ResultPanel::applyRemedy);
    connect(remarks_, &ImageRemarks::trueAmountsWanted, this, &ResultPanel::showTrueAmounts);
}

void ResultPanel::showRegions() {
    tools_->choose(ImageTools::Entry::Regions);
}

void ResultPanel::measureRegions(const KeptRun& kept) {
    if (tools_->entry() != ImageTools::Entry::Regions) return tools_->setMeasured({});
    RegionTool::Measured measured{workbench().meter.tableOf(kept), {}, workbench().meter.lackOf(kept)};
    std::ranges::copy_if(*kept.run.lastFrame(), std::back_inserter(measured.images),
                         [](const Field& field) { return field.layer == layers::solution; });
    tools_->setMeasured(std::move(measured));
    tools_->refresh();
}

void ResultPanel::applyRemedy(const Options& remedy) {
    if (remedy == Options() || workspace().run() == nullptr) return emit scanSettingsWanted();
    Request request = workspace().run()->setup.request;
    for (const auto& [name, value] : remedy) request.change(name, value);
    solveBeside(request);
}

void ResultPanel::showTrueAmounts() {
    Request request = workspace().run()->setup.request;
    for (const char* name : {"rho", "eta", "separation"}) request.change(name, std::nullopt);
    request.change("penalty", "tv");
    solveBeside(request);
}

void ResultPanel::solveBeside(const Request& request) {
    showLayers(qString(layers::solution), qString(LayerCatalogue::keyOf(*workspace().selected())));
    followsSolve_ = false;
    moments_->goToEnd();
    workbench().runs.startOrSelect(request);
}

bool ResultPanel::isLow() const {
    return height() < 26 * fontMetrics().height();
}

void ResultPanel::arrange() {
    const int line = fontMetrics().height();
    const bool hasImages = pages_->currentWidget() == canvas_;
    const bool isWide = width() > 44 * line;
    controls_->setDirection(isWide || !hasImages ? QBoxLayout::RightToLeft : QBoxLayout::TopToBottom);
    controls_->setStretch(0, hasImages ? 1 : 0);
    footer_->setCurrentIndex(hasImages && tools_->isInUse() ? 1 : 0);

    const QSize footer(21 * line, 6 * line + 4);
    const QSize room(width() - 2 * panelMargin,
                     height() - 5 * line - (doubts_->isHidden() ? 0 : doubts_->sizeHint().height()));
    const bool isBeside = isWide && hasImages &&
                          canvas_->pictureSideIn(room - QSize(footer.width(), 0)) >
                              canvas_->pictureSideIn(room - QSize(0, footer.height()));
    body_->setDirection(isBeside ? QBoxLayout::LeftToRight : QBoxLayout::TopToBottom);
    body_->setSpacing(isBeside ? line : 2);
    body_->setAlignment(footer_, isBeside ? Qt::AlignTop : Qt::Alignment());
    remarks_->setCompact(isBeside);
    // A low panel cannot spare that room until a tool needs it.
    const int reserved = hasImages && (!isLow() || tools_->isInUse()) ? footer.height() : 0;
    const int below = std::max(reserved, remarks_->heightForWidth(room.width()));
    footer_->setMinimumHeight(isBeside ? std::min(16 * line, room.height()) : below);
    footer_->setMaximumSize(isBeside ? QSize(footer.width(), 16 * line) : QSize(QWIDGETSIZE_MAX, below));
}

QSize ResultPanel::minimumSizeHint() const {
    // Not that of the wide arrangement, or the panel could never become narrow again.
    return {std::max(14 * fontMetrics().height(), commands_->minimumSize().width() + 2 * panelMargin),
            View::minimumSizeHint().height()};
}

void ResultPanel::resizeEvent(QResizeEvent* /*event*/) {
    arrange();
    scheduleRefresh();
}

}  // namespace ipmscope
