#include "ui/images/moment_bar.hpp"

#include <QCheckBox>
#include <QLineEdit>
#include <QSlider>
#include <QSpinBox>
#include <cmath>

#include "ui/style/typeset.hpp"
#include "ui/style/widgets.hpp"

namespace ipmscope {
namespace {

constexpr double notchesPerDecade = 40;

double notchOf(long long work) {
    return notchesPerDecade * std::log10(static_cast<double>(std::max(1LL, work)));
}

/// Rounded up to two digits.
long long workAtNotch(int notch) {
    const double work = std::pow(10, notch / notchesPerDecade);
    const double unit = std::pow(10, std::max(0.0, std::floor(notch / notchesPerDecade) - 1));
    return std::llround(std::ceil(work / unit - 1e-9) * unit);
}

}  // namespace

MomentBar::MomentBar(std::function<bool()> isWaiting)
    : play_(new QAction(iconOf(Glyph::Run), tr("Play: watch the image form"), this)),
      outer_(named(new QSlider(Qt::Horizontal), "outer-slider", tr("The outer iteration shown"))),
      workSlider_(named(new QSlider(Qt::Horizontal), "work-slider", tr("The work that each run may spend"))),
      work_(named(new QSpinBox, "work", tr("The inner iterations that each run may spend"))),
      moment_(named(makeLabel({}, "muted"), "moment", {})),
      atCursor_(named(new QCheckBox(tr("Follow cursor")), "at-cursor", tr("Follow the plot's cursor"))) {
    play_->setObjectName("play");
    play_->setCheckable(true);
    playButton_ = makeButton(play_);
    outer_->setRange(0, 0);
    outer_->setToolTip(
        plainTooltip(tr("Go back through the outer iterations: the steps of the interior point "
                        "method, each of which makes a new image.")));
    work_->setRange(1, std::numeric_limits<int>::max());
    work_->setButtonSymbols(QAbstractSpinBox::NoButtons);
    work_->setKeyboardTracking(false);
    work_->setAlignment(Qt::AlignRight);
    work_->findChild<QLineEdit*>()->setAccessibleName(work_->accessibleName());
    for (QWidget* each : std::initializer_list<QWidget*>{workSlider_, work_}) {
        each->setToolTip(
            plainTooltip(tr("How many inner iterations each run may spend. They are the steps of the "
                            "linear solver, and take nearly all of the time.")));
    }
    atCursor_->setToolTip(
        plainTooltip(tr("Point at the plot of a solve, and see the image that stopping at that "
                        "inner iteration would have given.")));
    QHBoxLayout* layout = row({playButton_, outer_, workSlider_, work_, moment_, nullptr, atCursor_});
    for (QSlider* each : {outer_, workSlider_}) layout->setStretchFactor(each, 1000);
    setLayout(layout);
    setMode(Mode::Outer);

    connect(outer_, &QSlider::valueChanged, this, &MomentBar::outerMoved);
    connect(workSlider_, &QSlider::valueChanged, this, [this](int notch) { emit workMoved(workAtNotch(notch)); });
    connect(work_, &QSpinBox::valueChanged, this, &MomentBar::workMoved);
    connect(atCursor_, &QCheckBox::toggled, this, &MomentBar::cursorToggled);
    connect(play_, &QAction::toggled, this, [this](bool playing) {
        play_->setIcon(iconOf(playing ? Glyph::Pause : Glyph::Run));
        if (playing && isAtEnd()) slider().setValue(slider().minimum());
        playing ? playTimer_.start(mode_ == Mode::Work ? 100 : 250) : playTimer_.stop();
    });
    connect(&playTimer_, &QTimer::timeout, this, [this, isWaiting = std::move(isWaiting)] {
        if (isWaiting()) return;
        slider().setValue(slider().value() + 1);
        if (isAtEnd()) play_->setChecked(false);
    });
}

void MomentBar::setMode(Mode mode) {
    if (std::exchange(mode_, mode) != mode) play_->setChecked(false);
    // The height must not change with the mode, or the pictures would.
    setFixedHeight(std::max(work_->sizeHint().height(), playButton_->sizeHint().height()));
    playButton_->setVisible(mode != Mode::Inspected);
    outer_->setVisible(mode == Mode::Outer);
    workSlider_->setVisible(mode == Mode::Work);
    work_->setVisible(mode == Mode::Work);
    moment_->setMinimumWidth(fontMetrics().horizontalAdvance(tr("final image")) + 2);
}

void MomentBar::showOuters(int last, bool hasEnded, std::optional<int> wanted) {
    setMode(Mode::Outer);
    const QSignalBlocker quiet(outer_);
    const int outer = wanted.value_or(isAtEnd() && !play_->isChecked() ? last : outer_->value());
    outer_->setMaximum(last);
    outer_->setValue(outer);
    moment_->setText(hasEnded && isAtEnd() ? tr("final") : tr("outer %1").arg(outer_->value()));
    moment_->setToolTip(tr("After %1 of %2 outer iterations").arg(outer_->value()).arg(last));
}

void MomentBar::showWork(long long work, long long least, long long most) {
    setMode(Mode::Work);
    const QSignalBlocker quietSlider(workSlider_);
    const QSignalBlocker quietField(work_);
    workSlider_->setRange(static_cast<int>(notchOf(std::min(least, work))),
                          static_cast<int>(std::ceil(notchOf(std::max(most, work)) - 1e-9)));
    if (workAtNotch(workSlider_->value()) != work) workSlider_->setValue(qRound(notchOf(work)));
    // Setting it again would undo what the user is typing.
    if (work_->value() != work) work_->setValue(static_cast<int>(std::min<long long>(work, work_->maximum())));
    work_->setFixedWidth(fontMetrics().horizontalAdvance(QString::number(10 * std::max(most, work))) + 14);
    moment_->setText(tr("inner iterations"));
    moment_->setToolTip(work_->toolTip());
}

void MomentBar::showInspected(int outer, int inner) {
    setMode(Mode::Inspected);
    moment_->setText(tr("outer %1, inner %2").arg(outer).arg(inner));
    moment_->setToolTip(atCursor_->toolTip());
}

void MomentBar::offerCursor(bool offered) {
    if (!offered) atCursor_->setChecked(false);
    atCursor_->setVisible(offered);
}

void MomentBar::goToEnd() {
    const QSignalBlocker quiet(outer_);
    play_->setChecked(false);
    outer_->setValue(outer_->maximum());
}

int MomentBar::outer() const {
    return outer_->value();
}

bool MomentBar::isAtEnd() const {
    return slider().value() == slider().maximum();
}

bool MomentBar::followsCursor() const {
    return atCursor_->isChecked();
}

}  // namespace ipmscope
