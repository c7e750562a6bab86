#include "ui/window/export_commands.hpp"

#include <QApplication>
#include <QClipboard>
#include <QMenu>

#include "core/io/file.hpp"
#include "core/study/reports/comparison_tables.hpp"
#include "core/study/reports/values_file.hpp"
#include "ui/forms/file_chooser.hpp"
#include "ui/style/command.hpp"
#include "ui/style/widgets.hpp"

namespace ipmscope {
namespace {

const QString npyFilter = "NumPy (*.npy)";
const QString tiffFilter = "Float TIFF (*.tif)";
const QString matFilter = "MATLAB (*.mat)";
const QString hdf5Filter = "HDF5 (*.h5)";
const QString textFilter = "Text (*.txt)";
const QString csvFilter = "CSV (*.csv)";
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

ExportCommands::ExportCommands(QWidget& window, const Workspace& workspace, const StudyFiles& files,
                               const ViewTabs& views, const ResultPanel& results)
    : QObject(&window), window_(window), workspace_(workspace), files_(files), views_(views), results_(results) {
    connect(&worker_, &Worker::failed, this, &ExportCommands::failed);
}

void ExportCommands::fill(QMenu& fileMenu) {
    QMenu* menu = fileMenu.addMenu(tr("&Export"));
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
                    tr("As SVG, PDF or PNG; any other plot has this in its context menu"),
                    [this] { exportFigure(views_.isVisible() ? views_.current().drawing() : results_.drawing()); }),
        makeCommand(this, "export-images", tr("&Images as displayed…"), {},
                    tr("With their levels, zoom and colour bars"),
                    [this] {
                        exportDrawing(results_.drawing(), {pngFilter, pdfFilter, svgFilter}, "images");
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
                                tr("The command that makes the selected run again"), [this] { copyCommandLine(); });
    menu->addActions(exports);
    menu->addActions({solution, sweep});
    fileMenu.addAction(copy);

    const QList<QAction*> needRun = exports.mid(1) + QList{copy};
    const auto update = [=, this] {
        const Run* run = workspace_.run();
        for (QAction* action : needRun) setAvailable(action, run != nullptr, tr("There is no run yet"));
        setAvailable(solution, run != nullptr && run->solution != nullptr,
                     tr("The selected run has no solution yet"));
        setAvailable(sweep, !workspace_.study().sweeps.empty(), tr("There is no sweep yet"));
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
    exportDrawing(drawing, {svgFilter, pdfFilter, pngFilter}, "figure");
}

void ExportCommands::exportDrawing(const std::optional<Drawing>& drawing, const QStringList& filters,
                                   const QString& suggestion) {
    if (!drawing) return emit failed(InputError("this view has no figure to export"));
    askForTarget(tr("Export the figure"), filters, suggestion, [this, drawing](const QString& path) {
        writeDrawing(*drawing, path);
        emit done(tr("Wrote %1").arg(path));
    });
}

void ExportCommands::exportComparison() {
    exportInBackground(tr("Export the comparison"), {csvFilter, "LaTeX (*.tex)"}, "comparison",
                       [rows = compareRuns(workspace_.study())](const std::string& path) {
                           writeOutput(path,
                                       fileExtension(path) == ".tex" ? comparisonLatex(rows) : comparisonCsv(rows));
                       });
}

void ExportCommands::copyCommandLine() {
    const QString command = qString(commandLine(workspace_.run()->setup.request));
    QApplication::clipboard()->setText(command);
    emit done(tr("Copied: %1").arg(command));
}

}  // namespace ipmscope
