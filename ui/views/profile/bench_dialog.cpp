#include "ui/views/profile/bench_dialog.hpp"

#include <QCheckBox>
#include <QDialogButtonBox>
#include <QLineEdit>
#include <QPlainTextEdit>
#include <QPushButton>

#include "core/ipm/rules/named_rule.hpp"
#include "core/study/benches/problem_set.hpp"
#include "core/study/jobs/runner.hpp"
#include "core/study/requests/solver_options.hpp"
#include "core/support/text.hpp"
#include "ui/forms/file_chooser.hpp"
#include "ui/style/command.hpp"
#include "ui/style/typeset.hpp"
#include "ui/style/widgets.hpp"

namespace ipmscope {
namespace {

std::vector<std::string> linesOf(const QPlainTextEdit& field) {
    std::vector<std::string> lines;
    for (const QString& line : field.toPlainText().split(u'\n')) {
        if (!line.trimmed().isEmpty()) lines.push_back(line.trimmed().toStdString());
    }
    return lines;
}

/// What the user chose of the solver's options, and always the rule.
std::string solverFlagsOf(const Run& run) {
    Options options{{"rule", run.setup.inForce.at("rule")}};
    const SolverSettings settings = run.settings();
    for (const auto& [name, value] : run.setup.request.options) {
        if (findParameter(solverParameters(), name) != nullptr && !isIdleOption(settings, name))
            options.set(name, value);
    }
    return std::string(trim(flagsAfter(options)));
}

}  // namespace

BenchDialog::BenchDialog(QWidget* parent, Workbench& workbench)
    : QDialog(parent),
      workbench_(workbench),
      problems_(named(new QPlainTextEdit, "bench-problems", tr("Files, folders and lists, one on each line"))),
      settings_(named(new QPlainTextEdit, "bench-settings", tr("Settings, one on each line"))),
      timeLimit_(
          named(new QLineEdit(QString::number(Bench().timeLimit)), "bench-time-limit", tr("Seconds for each run"))),
      baselines_(named(new QCheckBox(tr("Add each problem's best tolerances")), "bench-baselines",
                       tr("Add tuned baselines"))),
      error_(named(makeLabel({}, "error", true), "bench-error", {})) {
    setAttribute(Qt::WA_DeleteOnClose);
    setWindowTitle(tr("A set of problems"));
    QAction* folder =
        makeCommand(this, "bench-folder", tr("Folder…"), {}, tr("All the problems in a folder"), [this] {
            askForFolder(this, tr("A folder of problems"), [this](const QString& path) { addProblems({path}); });
        });
    QAction* files = makeCommand(this, "bench-files", tr("Files…"), {},
                                 tr("Problems, or a list with one and its options on each line"), [this] {
                                     askForFiles(this, tr("Problems or lists"), {}, true,
                                                 [this](const QStringList& paths) { addProblems(paths); });
                                 });
    auto* buttons = new QDialogButtonBox(QDialogButtonBox::Cancel);
    QPushButton* run = named(buttons->addButton(tr("Run"), QDialogButtonBox::ActionRole), "bench-run", tr("Run"));
    QPushButton* tune = named(buttons->addButton(tr("Tune the first setting"), QDialogButtonBox::ActionRole),
                              "bench-tune", tr("Tune"));
    tune->setToolTip(
        tr("Tune the first setting: search the rule's options on half of the problems, and confirm them on the "
           "other half"));
    run->setDefault(true);
    problems_->setPlaceholderText(tr("A file, a folder or a list on each line"));
    for (QPlainTextEdit* field : {problems_, settings_}) field->setTabChangesFocus(true);
    timeLimit_->setMaximumWidth(5 * fontMetrics().height());

    QVBoxLayout* layout = column(this, 12, 6);
    layout->addLayout(row({makeLabel(tr("Problems"), "heading"), nullptr, makeButton(folder), makeButton(files)}));
    layout->addWidget(problems_, 1);
    layout->addLayout(row({makeLabel(tr("Settings"), "heading"),
                           makeLabel(tr("NAME=OPTIONS on each line, as on the command line"), "muted"), nullptr}));
    layout->addWidget(settings_, 2);
    layout->addLayout(row({makeLabel(tr("Seconds for each run")), timeLimit_, baselines_, nullptr}));
    layout->addWidget(error_);
    layout->addWidget(buttons);
    error_->hide();
    resize(44 * fontMetrics().height(), 25 * fontMetrics().height());
    suggest();

    connect(buttons, &QDialogButtonBox::rejected, this, &QDialog::reject);
    connect(run, &QPushButton::clicked, this, [this] { start(false); });
    connect(tune, &QPushButton::clicked, this, [this] { start(true); });
    connect(&planner_, &Worker::failed, this, [this](const InputError& error) {
        error_->setText(qString(error.what()));
        error_->show();
    });
}

void BenchDialog::suggest() {
    const Study& study = workbench_.workspace.study();
    std::vector<BenchSetting> settings;
    for (const KeptRun& kept : study.runs) {
        const std::string flags = solverFlagsOf(kept.run);
        if (kept.hidden || !kept.tunedAs.empty() || std::ranges::count(settings, flags, &BenchSetting::flags) > 0)
            continue;
        const std::string given = kept.name.empty() ? kept.run.setup.inForce.text("rule") : kept.name;
        std::string name = given;
        for (int use = 2; std::ranges::count(settings, name, &BenchSetting::name) > 0; ++use)
            name = given + " " + std::to_string(use);
        std::ranges::replace(name, '=', ' ');
        settings.push_back({name, flags});
    }
    if (settings.empty() && study.bench() != nullptr) settings = study.bench()->settings;
    for (const BenchSetting& setting : settings) {
        if (setting.hindsight == BenchSetting::Hindsight::None)
            settings_->appendPlainText(qString(setting.name).replace(u'=', u' ') + u'=' + qString(setting.flags));
    }
    problems_->setPlainText(parent()->property("lastProblems").toString());
}

void BenchDialog::addProblems(const QStringList& paths) {
    for (const QString& path : paths) problems_->appendPlainText(path);
}

void BenchDialog::start(bool tunes) {
    parent()->setProperty("lastProblems", problems_->toPlainText());
    const auto plan = [sources = linesOf(*problems_), lines = linesOf(*settings_),
                       limit = timeLimit_->text().toStdString(),
                       withBaselines = baselines_->isChecked()](const std::stop_token&) {
        for (const std::string& source : sources) {
            if (findFamily(source) == nullptr && !FileStamp(source).isThere)
                throw InputError("There is no file or folder " + source + ".");
        }
        std::vector<BenchSetting> settings(lines.size());
        std::ranges::transform(lines, settings.begin(), parseSetting);
        Bench planned = planBench(collectProblems(sources).problems, settings, withBaselines);
        planned.timeLimit = parseTimeLimit(limit);
        return planned;
    };
    planner_.compute(plan, [this, tunes](const Bench& planned) {
        if (!tunes) workbench_.workspace.addBench(planned);
        tunes ? workbench_.benches.tune(planned) : workbench_.benches.run(*workbench_.workspace.study().bench());
        accept();
    });
}

}  // namespace ipmscope
