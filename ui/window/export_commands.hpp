#pragma once

#include "ui/images/result_panel.hpp"
#include "ui/images/tools/tool_export.hpp"
#include "ui/window/study_files.hpp"
#include "ui/window/view_stack.hpp"

class QMenu;

namespace ipmscope {

/// The Export menu, and the copying of commands.
class ExportCommands final : public QObject {
    Q_OBJECT

public:
    ExportCommands(QWidget& window, const Workspace& workspace, StudyFiles& files, const ViewStack& views,
                   const ResultPanel& results);

    void fill(QMenu& fileMenu);
    /// The view on screen, or the images if they have its room.
    const View& shownView() const { return views_.isVisible() ? views_.current() : results_; }
    std::optional<Drawing> figure() const { return shownView().drawing(); }
    void exportFigure(const std::optional<Drawing>& drawing);
    /// Refuses the open study and its input files, and reports what `take` throws.
    void askForTarget(const QString& title, const QStringList& filters, const QString& suggestion,
                      const std::function<void(const QString&)>& take);
    void exportForTool(const ToolExport& wanted) {
        exportInBackground(wanted.title, wanted.filters, wanted.suggestion, wanted.write);
    }
    bool isBusy() const { return worker_.isBusy(); }

signals:
    void failed(const ipmscope::InputError& error);
    void done(const QString& message);

private:
    using Write = std::function<void(const std::string& path)>;

    /// `write` must own what it reads: it runs in the background.
    void exportInBackground(const QString& title, const QStringList& filters, const QString& suggestion,
                            const Write& write);
    void startWriting(const QString& path, const Write& write);
    void exportDrawing(const std::optional<Drawing>& drawing, const QStringList& filters, const QString& suggestion,
                       const std::optional<FigureSize>& size);
    void chooseFigureSize();
    void copyFigureCommand();
    void exportComparison();
    void addExportsOfSolver(QMenu& menu);
    void copyCommand(const std::string& command);

    QWidget& window_;
    const Workspace& workspace_;
    StudyFiles& files_;
    const ViewStack& views_;
    const ResultPanel& results_;
    FigureSize figureSize_;
    Worker worker_;
};

}  // namespace ipmscope
