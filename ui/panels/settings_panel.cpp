#include "ui/panels/settings_panel.hpp"

#include <QEvent>

#include "core/ipm/rules/named_rule.hpp"
#include "core/study/requests/solver_options.hpp"
#include "core/support/text.hpp"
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

}  // namespace

SettingsPanel::SettingsPanel(Workbench& workbench)
    : workbench_(workbench),
      layout_(column(new QWidget, 10, 5)),
      family_(makeChooser("family", tr("The kind of problem"))),
      solverForm_(new OptionForm(solverParameters(), true)),
      notices_(named(makeLabel({}, "muted", true), "notices", {})),
      reset_(makeCommand(this, "reset-stopping", tr("Reset"), {}, tr("Back to the preset's own rule and values"),
                         [this] {
                             request_ = withPresetAlone(request_);
                             workbench_.runs.startOrSelect(request_);
                         })) {
    setObjectName("settings");
    setFrameShape(QFrame::NoFrame);
    setWidgetResizable(true);
    setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
    setFocusPolicy(Qt::NoFocus);
    for (const Family& family : families()) family_->addItem(qString(family.title));
    layout_->addWidget(makeLabel(tr("Problem"), "heading"));
    layout_->addWidget(family_);
    layout_->addWidget(notices_);
    layout_->addSpacing(4);
    QToolButton* resetButton = makeButton(reset_);
    resetButton->setAutoRaise(true);
    layout_->addLayout(row({makeLabel(tr("Stopping"), "heading"), nullptr, resetButton}));
    layout_->addWidget(solverForm_);
    layout_->addStretch();
    setWidget(layout_->parentWidget());
    setRequest(request_);

    connect(family_, &QComboBox::activated, this, &SettingsPanel::chooseFamily);
    connect(solverForm_, &OptionForm::edited, this, &SettingsPanel::change);
    connect(&workbench.workspace, &Workspace::runSelected, this, &SettingsPanel::showSelectedRun);
    connect(&workbench.runs, &RunController::setupStopped, this, &SettingsPanel::showSelectedRun);
}

void SettingsPanel::setRequest(Request request) {
    request_ = std::move(request);
    Options defaults = request_.options;
    addFallbacks(findFamily(request_.family)->parameters, defaults);
    addSolverDefaults(defaults);
    display(defaults);
}

void SettingsPanel::showSelectedRun() {
    const Run* run = workbench_.workspace.run();
    if (run == nullptr) return;
    request_ = run->setup.request;
    display(run->setup.inForce);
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

void SettingsPanel::display(const Options& inForce) {
    const Family* family = findFamily(request_.family);
    showFamily();
    solverForm_->setEnabled(family->can.rebuild || family->can.followFile);
    if (std::exchange(formFamily_, family->name) != family->name) {
        if (problemForm_ != nullptr) {
            problemForm_->disconnect(this);
            problemForm_->hide();
            problemForm_->deleteLater();
        }
        problemForm_ = new OptionForm(family->parameters, true);
        layout_->insertWidget(layout_->indexOf(notices_), problemForm_);
        connect(problemForm_, &OptionForm::edited, this, &SettingsPanel::change);
        notices_->hide();
        QWidget* before = family_;
        for (QWidget* input : problemForm_->findChildren<QWidget*>()) {
            if (input->focusPolicy() != Qt::NoFocus && input->window() == window())
                setTabOrder(std::exchange(before, input), input);
        }
    }
    solverForm_->foldAway(
        [settings = ruleSettingsOf(inForce)](const std::string& option) { return isIdleOption(settings, option); });
    for (OptionForm* form : {problemForm_, solverForm_}) {
        form->clearErrors();
        form->display(request_.options, inForce);
    }
    setAvailable(reset_, solverForm_->isEnabled() && request_ != withPresetAlone(request_),
                 tr("Nothing is changed from the preset"));
}

void SettingsPanel::change(const std::string& name, const std::optional<Value>& value) {
    request_.change(name, value);
    workbench_.runs.startOrSelect(request_);
}

void SettingsPanel::chooseFamily(int index) {
    const Family& family = families()[static_cast<std::size_t>(index)];
    if (family.name == request_.family) return;
    if (family.needsFile) {
        showFamily();
        return emit fileNeeded(family.can);
    }
    // Tolerances and limits belong to a family; only the choice of preset and rule carries over.
    Request request{family.name};
    for (const char* name : {"preset", "rule", "stop-when", "a", "b", "c"}) {
        if (request_.options.has(name)) request.options.set(name, request_.options.at(name));
    }
    setRequest(request);
    workbench_.runs.start({request});
}

bool SettingsPanel::showError(const InputError& error, const Request& request) {
    return request == request_ && (problemForm_->showError(error) || solverForm_->showError(error));
}

void SettingsPanel::changeEvent(QEvent* event) {
    if (event->type() == QEvent::FontChange || event->type() == QEvent::StyleChange)
        setMinimumWidth(14 * fontMetrics().height());
    QScrollArea::changeEvent(event);
}

}  // namespace ipmscope
