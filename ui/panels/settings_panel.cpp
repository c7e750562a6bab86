#include "ui/panels/settings_panel.hpp"

#include <QEvent>

#include "core/ipm/rules/named_rule.hpp"
#include "core/study/requests/idle_options.hpp"
#include "core/study/requests/solver_options.hpp"
#include "core/support/text.hpp"
#include "ui/panels/work_curve.hpp"
#include "ui/style/command.hpp"
#include "ui/style/typeset.hpp"
#include "ui/style/widgets.hpp"

namespace ipmscope {
namespace {

Request withPresetAlone(Request request) {
    for (const Parameter& parameter : solverParameters()) {
        if (parameter.name != "preset") request.options.erase(parameter.name);
    }
    return request;
}

OptionForm* makeSolverForm(WorkCurves& curves) {
    auto* form = new OptionForm(solverParameters(), true, [&curves](const Parameter& parameter) {
        return WideSlider{ladderOf(parameter), [&curves, &parameter](QSlider& slider) {
                              return new WorkCurve(curves, parameter, slider);
                          }};
    });
    auto* rules = form->findChild<QComboBox*>("rule-input");
    for (const RuleKind& rule : ruleKinds())
        rules->setItemData(rules->findData(qString(rule.name)), richText(qString(rule.summary)), Qt::ToolTipRole);
    QObject::connect(rules, &QComboBox::currentIndexChanged, rules, [rules] {
        rules->setToolTip(rules->parentWidget()->toolTip() + rules->currentData(Qt::ToolTipRole).toString());
    });
    return form;
}

}  // namespace

SettingsPanel::SettingsPanel(Workbench& workbench)
    : workbench_(workbench),
      layout_(column(new QWidget, 10, 4)),
      family_(makeChooser("family", tr("The kind of problem"))),
      solverForm_(makeSolverForm(workbench.curves)),
      notices_(named(makeLabel({}, "muted", true), "notices", {})),
      reset_(makeCommand(this, "reset-stopping", tr("Reset"), {}, tr("Back to the preset's own rule and values"),
                         [this] {
                             request_ = withPresetAlone(request_);
                             workbench_.runs.startOrSelect(request_);
                         })) {
    setObjectName("settings");
    layout_->setContentsMargins(10, 8, 10, 0);
    setFrameShape(QFrame::NoFrame);
    setWidgetResizable(true);
    setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
    setFocusPolicy(Qt::NoFocus);
    for (const Family& family : families()) family_->addItem(qString(family.title));

    family_->setToolTip(tr("The kind of problem that the interior point method solves"));
    QLabel* heading = makeLabel(tr("Problem"), "heading");
    family_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
    QHBoxLayout* first = row({heading, family_});
    first->setStretch(1, 1);
    layout_->addLayout(first);
    layout_->addWidget(notices_);

    QToolButton* resetButton = makeButton(reset_);
    resetButton->setAutoRaise(true);
    layout_->addLayout(row({makeLabel(tr("When a solve stops"), "heading"), nullptr, resetButton}));
    layout_->addWidget(solverForm_);
    layout_->addStretch();
    setWidget(layout_->parentWidget());
    setRequest(request_);

    connect(family_, &QComboBox::activated, this, &SettingsPanel::chooseFamily);
    connectForm(*solverForm_);
    connect(&workbench.curves, &WorkCurves::changed, this,
            [this] { solverForm_->setFollowsDrag(workbench_.curves.isQuick()); });
    connect(&workbench.workspace, &Workspace::runSelected, this, &SettingsPanel::showSelectedRun);
    connect(&workbench.runs, &RunController::setupStopped, this, &SettingsPanel::showSelectedRun);
}

void SettingsPanel::connectForm(const OptionForm& form) {
    connect(&form, &OptionForm::edited, this, &SettingsPanel::change);
    // Another run may have been selected meanwhile, as by an undo.
    connect(&form, &OptionForm::released, this, [this] {
        if (!workbench_.runs.isSettingUp()) showSelectedRun();
    });
}

void SettingsPanel::setRequest(Request request) {
    request_ = std::move(request);
    Options defaults = request_.options;
    addFallbacks(findFamily(request_.family)->parameters, defaults);
    addSolverDefaults(defaults);
    display({request_, defaults, nullptr, {.title = {}, .isRandom = true}, true});
}

void SettingsPanel::showSelectedRun() {
    const Run* run = workbench_.workspace.run();
    // Between two runs of a drag a third may be selected, whose rule need not have the slider that is held.
    if (run == nullptr || (solverForm_->isHeld() && run->setup.request != request_)) return;
    request_ = run->setup.request;
    display(run->setup);
    std::vector<Notice> notices = run->setup.description.notices;
    // That one stands under the image.
    std::erase_if(notices, [](const Notice& notice) { return notice.kind == Notice::Kind::ShrunkMaterial; });
    notices_->setText(withLabels(join(sentencesOf(notices), "\n"), findFamily(request_.family)->parameters));
    notices_->setVisible(!notices_->text().isEmpty());
}

void SettingsPanel::showFamily() {
    const QString title = qString(findFamily(request_.family)->title);
    // For a family that cannot be chosen.
    family_->setPlaceholderText(title);
    family_->setCurrentIndex(family_->findText(title));
}

void SettingsPanel::replaceProblemForm(const Family& family) {
    if (problemForm_ != nullptr) {
        problemForm_->disconnect(this);
        problemForm_->hide();
        problemForm_->deleteLater();
    }
    problemForm_ = new OptionForm(family.parameters, true);
    layout_->insertWidget(layout_->indexOf(notices_), problemForm_);
    connectForm(*problemForm_);
    notices_->hide();
    QWidget* before = family_;
    for (QWidget* input : problemForm_->findChildren<QWidget*>()) {
        if (input->focusPolicy() != Qt::NoFocus && input->window() == window())
            setTabOrder(std::exchange(before, input), input);
    }
}

void SettingsPanel::display(Setup setup) {
    const Family* family = findFamily(request_.family);
    showFamily();
    if (std::exchange(formFamily_, family->name) != family->name) replaceProblemForm(*family);
    for (OptionForm* form : {problemForm_, solverForm_}) form->setEnabled(!request_.supplied.isLost);

    // The window makes the other methods' images whenever they are chosen.
    setup.inForce.set("classical", true);
    const std::vector<std::string> sliders = stoppingSlidersOf(setup);
    for (OptionForm* form : {problemForm_, solverForm_}) {
        form->arrange([&](const Parameter& parameter) {
            if (!whyIdle(setup, parameter.name).empty()) return OptionForm::Place::Nowhere;
            return parameter.prominent || std::ranges::count(sliders, parameter.name) > 0 ? OptionForm::Place::Front
                                                                                          : OptionForm::Place::More;
        });
        form->clearErrors();
        form->display(request_.options, setup.inForce);
    }
    setAvailable(reset_, solverForm_->isEnabled() && request_ != withPresetAlone(request_),
                 tr("Nothing is changed from the preset"));
}

void SettingsPanel::change(const std::string& name, const std::optional<Value>& value, Move move) {
    request_.change(name, value);
    RunOrder order = workbench_.runs.orderFor(request_);
    if (move == Move::Entered) return workbench_.runs.startOrSelect(std::move(order));
    if (move == Move::DragBegins) gesture_ = workbench_.runs.newGesture();
    order.gesture = gesture_;
    workbench_.curves.curve(name).empty() ? workbench_.runs.startOrSelect(std::move(order))
                                          : workbench_.curves.follow(std::move(order));
}

void SettingsPanel::chooseFamily(int index) {
    const Family& family = families()[static_cast<std::size_t>(index)];
    if (family.name == request_.family) return;
    if (family.needsFile) {
        showFamily();
        return emit fileNeeded(family.can);
    }
    // Tolerances and limits belong to a family; only the choice of preset and rule carries over.
    Request request{family.name, {}, {.rule = request_.supplied.rule}};
    for (const char* name : {"preset", "rule", "stop-when", "a", "b", "c"}) {
        if (request_.options.has(name)) request.options.set(name, request_.options.at(name));
    }
    if (request_.supplied.isLost && request.options.is("rule", ownChoice)) request.options.erase("rule");
    setRequest(request);
    workbench_.runs.start({request});
}

bool SettingsPanel::showError(const InputError& error, const Request& request) {
    return request == request_ && (problemForm_->showError(error) || solverForm_->showError(error));
}

void SettingsPanel::showEvent(QShowEvent* event) {
    workbench_.curves.setShown(true);
    QScrollArea::showEvent(event);
}

void SettingsPanel::hideEvent(QHideEvent* event) {
    workbench_.curves.setShown(false);
    QScrollArea::hideEvent(event);
}

void SettingsPanel::changeEvent(QEvent* event) {
    if (event->type() == QEvent::FontChange || event->type() == QEvent::StyleChange)
        setMinimumWidth(14 * fontMetrics().height());
    QScrollArea::changeEvent(event);
}

}  // namespace ipmscope
