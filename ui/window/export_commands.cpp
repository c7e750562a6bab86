#include "ui/window/export_commands.hpp"

#include <QApplication>
#include <QClipboard>
#include <QMenu>

#include "core/io/file.hpp"
#include "core/study/reports/comparison_tables.hpp"
#include "core/study/reports/reports.hpp"
#include "core/study/reports/values_file.hpp"
#include "core/study/runs/replay.hpp"
#include "ui/forms/file_chooser.hpp"
#include "ui/style/command.hpp"
#include "ui/style/widgets.hpp"
#include "ui/window/figure_command.hpp"
#include "ui/window/figure_size_dialog.hpp"

namespace ipmscope {
namespace {

const QString npyFilter = "NumPy (*.npy)";
const QString tiffFilter = "Float TIFF (*.tif)";
const QString matFilter = "MATLAB (*.mat)";
const QString hdf5Filter = "HDF5 (*.h5)";
const QString textFilter = "Text (*.txt)";
const QString csvFilter = "CSV (*.csv)";
const QString latexFilter = "LaTeX (*.tex)";
const QString pngFilter = "PNG (*.png)";
const QString svgFilter = "SVG (*.svg)";
const QString pdfFilter = "PDF (*.pdf)";

Array stacked(const std::vector<Field>& fields) {
    if (fields.empty()) throw InputError("nothing is shown that could be exported");
    Array stack{{fields.size(), fields.front().rows, fields.front().columns()}, {}};
    for (const Field& field : fields) {
        if (field.rows != stack.shape[1] || field.columns() != stack.shape[2])
            throw InputError("the images shown differ in size; show one layer alone to export it");
        stack.values.insert(stack.values.end(), field.values.begin(), field.values.end());
    }
    return stack;
}

}  // namespace

ExportCommands::ExportCommands(QWidget& window, const Workspace& workspace, StudyFiles& files,
                               const ViewStack& views, const ResultPanel& results)
    : QObject(&window), window_(window), workspace_(workspace), files_(files), views_(views), results_(results) {
    connect(&worker_, &Worker::failed, this, &ExportCommands::failed);
}

void ExportCommands::fill(QMenu& fileMenu) {
    QMenu* menu = fileMenu.addMenu(tr("&Export"));
    menu->setObjectName("export-menu");
    menu->setToolTipsVisible(true);
    QAction* solution = makeCommand(
        this, "export-solution", tr("&Solution…"), {}, tr("The selected run's solution, in full precision"),
        [this] {
            const Run& run = *workspace_.run();
            const bool named = !run.setup.description.variableNames.empty();
            exportInBackground(
                tr("Export the solution"),
                named ? QStringList{csvFilter, npyFilter, matFilter, hdf5Filter, textFilter}
                      : QStringList{npyFilter, tiffFilter, matFilter, hdf5Filter, csvFilter, textFilter},
                "solution",
                [values = run.solution, names = run.setup.description.variableNames,
                 scale = pixelScaleOf(run.setup)](const std::string& path) {
                    writeValues(*values, names, path, scale);
                });
        });
    const QList<QAction*> exports{
        makeCommand(this, "export-figure", tr("&Figure of this view…"), Qt::CTRL | Qt::Key_E,
                    tr("As PDF, SVG or PNG, or its numbers as CSV; any other plot has this in its context menu"),
                    [this] { exportFigure(figure()); }),
        makeCommand(
            this, "export-images", tr("&Images as displayed…"), {}, tr("With their levels, zoom and colour bars"),
            [this] {
                exportDrawing(results_.drawing(), {pngFilter, pdfFilter, svgFilter}, "images", std::nullopt);
            }),
        makeCommand(this, "export-values", tr("Image &values…"), {}, tr("The true values of the images shown"),
                    [this] {
                        exportInBackground(
                            tr("Export the images' values"),
                            {tiffFilter, npyFilter, matFilter, hdf5Filter, textFilter}, "images",
                            [fields = results_.shownFields(),
                             unit = workspace_.run()->setup.description.lengthUnit](const std::string& path) {
                                writeValues(stacked(fields), {}, path,
                                            {fields.empty() ? 0 : fields.front().pixelSize, unit});
                            });
                    }),
        makeCommand(this, "export-traces", tr("&Traces of all runs…"), {}, tr("A CSV row for each inner iteration"),
                    [this] {
                        exportInBackground(tr("Export the traces"), {csvFilter}, "traces",
                                           [study = workspace_.study()](const std::string& path) {
                                               writeOutput(path, tracesCsv(study));
                                           });
                    }),
        makeCommand(this, "export-comparison", tr("&Comparison…"), {}, tr("The table of totals, as CSV or LaTeX"),
                    [this] { exportComparison(); })};
    QAction* sweep =
        makeCommand(this, "export-sweep", tr("S&weep…"), {}, tr("A CSV row for each run of the sweep"), [this] {
            exportInBackground(tr("Export the sweep"), {csvFilter}, "sweep",
                               [text = sweepCsv(*workspace_.study().sweep())](const std::string& path) {
                                   writeOutput(path, text);
                               });
        });
    QAction* copy = makeCommand(this, "copy-command", tr("Copy command &line"), Qt::CTRL | Qt::SHIFT | Qt::Key_C,
                                tr("The command that makes the selected run again"),
                                [this] { copyCommand(commandLine(workspace_.run()->setup.request)); });
    QAction* bench =
        makeCommand(this, "export-bench", tr("&Bench…"), {},
                    tr("A CSV row for each problem and setting, or the means as a LaTeX table"), [this] {
                        exportInBackground(tr("Export the bench"), {csvFilter, latexFilter}, "bench",
                                           [shown = *workspace_.study().bench()](const std::string& path) {
                                               writeOutput(path, fileExtension(path) == ".tex" ? summaryLatex(shown)
                                                                                               : benchCsv(shown));
                                           });
                    });
    menu->addActions({exports.front(), makeCommand(this, "figure-size", tr("Figure si&ze…"), {},
                                                   tr("In millimetres and points, with a preview"),
                                                   [this] { chooseFigureSize(); })});
    menu->addSeparator();
    menu->addActions(exports.mid(1));
    menu->addAction(solution);
    addExportsOfSolver(*menu);
    menu->addActions({sweep, bench});
    fileMenu.addActions(
        {copy, makeCommand(this, "copy-figure-command", tr("Copy the figure's co&mmand"),
                           Qt::CTRL | Qt::SHIFT | Qt::Key_E, tr("The command that exports the figure on screen"),
                           [this] { copyFigureCommand(); })});

    const QList<QAction*> needRun = exports.mid(1) + QList{copy};
    const auto update = [=, this] {
        const Run* run = workspace_.run();
        for (QAction* action : needRun) setAvailable(action, run != nullptr, tr("There is no run yet"));
        setAvailable(solution, run != nullptr && run->solution != nullptr,
                     tr("The selected run has no solution yet"));
        setAvailable(sweep, !workspace_.study().sweeps.empty(), tr("There is no sweep yet"));
        setAvailable(bench, !workspace_.study().benches.empty(), tr("There is no bench yet"));
    };
    for (const auto signal : {&Workspace::runsChanged, &Workspace::runSelected, &Workspace::modified})
        connect(&workspace_, signal, this, update);
    update();
}

void ExportCommands::addExportsOfSolver(QMenu& menu) {
    QAction* duals = makeCommand(this, "export-duals", tr("&Multipliers…"), {},
                                 tr("An LP's or QP's multipliers, or its certificate, as CSV"), [this] {
                                     exportInBackground(tr("Export the multipliers"), {csvFilter}, "multipliers",
                                                        [text = dualsCsv(*workspace_.run())](
                                                            const std::string& path) { writeOutput(path, text); });
                                 });
    QAction* newton =
        makeCommand(this, "export-newton", tr("&Newton system…"), {},
                    tr("The selected solve's matrix K and right-hand side f, for MATLAB or SciPy"), [this] {
                        const SolveTrace* solve = workspace_.solve();
                        if (solve == nullptr || !solve->end)
                            return emit failed(InputError("select a solve that has ended"));
                        exportInBackground(tr("Export the Newton system"), {matFilter}, "newton",
                                           [query = ReplayQuery(*workspace_.run(), solve->context.id)](
                                               const std::string& path) { writeNewtonEquations(query, path); });
                    });
    menu.addActions({duals, newton});
    const auto update = [=, this] {
        const Run* run = workspace_.run();
        setAvailable(duals, run != nullptr && run->duals != nullptr,
                     tr("It needs an LP or QP with an optimum or a certificate"));
        setAvailable(newton, run != nullptr && run->setup.can().rebuild,
                     tr("It needs a run whose problem can be rebuilt"));
    };
    for (const auto signal : {&Workspace::runsChanged, &Workspace::runSelected, &Workspace::modified})
        connect(&workspace_, signal, this, update);
    update();
}

void ExportCommands::exportInBackground(const QString& title, const QStringList& filters, const QString& suggestion,
                                        const Write& write) {
    askForTarget(title, filters, suggestion, [this, write](const QString& path) { startWriting(path, write); });
}

void ExportCommands::askForTarget(const QString& title, const QStringList& filters, const QString& suggestion,
                                  const std::function<void(const QString&)>& take) {
    askWhereToSave(&window_, title, filters, suggestion, [this, take](const QString& path) {
        try {
            if (areOneFile(files_.path().toStdString(), path.toStdString()))
                throw InputError("will not write over the open study " + path.toStdString());
            requireNotAnInput(path.toStdString(), inputFiles(workspace_.study()));
            take(path);
        } catch (const InputError& error) {
            emit failed(error);
        }
    });
}

void ExportCommands::startWriting(const QString& path, const Write& write) {
    // A new job would drop the report of the one before.
    if (worker_.isBusy()) return QTimer::singleShot(50, this, [=, this] { startWriting(path, write); });
    worker_.start([this, path, write](const std::stop_token&, const Worker::Post& post) {
        write(path.toStdString());
        post([this, path] { emit done(tr("Wrote %1").arg(path)); });
    });
}

void ExportCommands::exportFigure(const std::optional<Drawing>& drawing) {
    QStringList filters{pdfFilter, svgFilter, pngFilter};
    if (drawing && drawing->numbers) filters << tr("Its numbers (*.csv)");
    exportDrawing(drawing, filters, "figure", figureSize_);
}

void ExportCommands::exportDrawing(const std::optional<Drawing>& drawing, const QStringList& filters,
                                   const QString& suggestion, const std::optional<FigureSize>& size) {
    if (!drawing) return emit failed(InputError("this view has no figure to export"));
    askForTarget(tr("Export the figure"), filters, suggestion, [this, drawing, size](const QString& path) {
        writeDrawing(*drawing, size.value_or(FigureSize::asOnScreen(*drawing)), path.toStdString());
        emit done(tr("Wrote %1").arg(path));
    });
}

void ExportCommands::chooseFigureSize() {
    auto* dialog = new FigureSizeDialog(&window_, figureSize_, figure());
    connect(dialog, &QDialog::accepted, this, [this, dialog] { figureSize_ = dialog->chosen(); });
    dialog->open();
}

void ExportCommands::copyFigureCommand() {
    const bool isSaved = !files_.path().isEmpty() && !workspace_.isModified();
    const auto copyFrom = [this](const QString& study) {
        try {
            copyCommand(figureCommand(workspace_, views_, results_, figureSize_, study.toStdString()));
        } catch (const InputError& error) {
            emit failed(error);
        }
    };
    if (!figure()) return emit failed(InputError("this view has no figure to export"));
    if (isSaved || !figureNeedsStudy(workspace_, views_, results_))
        return copyFrom(isSaved ? files_.path() : QString());
    emit done(tr("The command for this figure reads a study file, so the study is saved first."));
    // Never in silence over an earlier file.
    files_.saveAs([this, copyFrom] { copyFrom(files_.path()); });
}

void ExportCommands::exportComparison() {
    exportInBackground(tr("Export the comparison"), {csvFilter, latexFilter}, "comparison",
                       [rows = compareRuns(workspace_.study())](const std::string& path) {
                           writeOutput(path,
                                       fileExtension(path) == ".tex" ? comparisonLatex(rows) : comparisonCsv(rows));
                       });
}

void ExportCommands::copyCommand(const std::string& command) {
    QApplication::clipboard()->setText(qString(command));
    emit done(tr("Copied: %1").arg(qString(command)));
}

}  // namespace ipmscope
