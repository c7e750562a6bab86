#pragma once

#include "core/study/lessons/lesson.hpp"
#include "ui/control/workbench.hpp"

namespace ipmscope {

/// Opens whatever the user brings, and saves the study. All reading and writing is done in the background.
class StudyFiles final : public QObject {
    Q_OBJECT

public:
    StudyFiles(QWidget& window, Workbench& workbench);

    /// A study, a lesson, an LP or QP, a scan with its geometry, or one or two plain sinograms.
    void open(const QStringList& paths);
    /// Opens a copy that a crash left, as a study without a name.
    void recover(const QString& path);
    /// Without asking. The path is empty for a study that has no file.
    void replaceStudy(Study study, const QString& path);
    void importScan(const Request& request, std::shared_ptr<const Dataset> data = nullptr);

    /// Asks for a name if there is none yet, and calls `then` once the file is written.
    void save(const std::function<void()>& then = {});
    void saveAs(const std::function<void()>& then = {});
    /// Calls `then` at once if nothing is unsaved; else after the user has saved or discarded it.
    void afterSecuringWork(const std::function<void()>& then);

    /// Empty until the study has been saved or opened.
    const QString& path() const { return path_; }
    bool isBusy() const { return reader_.isBusy() || writer_.isBusy(); }
    static QStringList recentFiles();
    /// The window gives a new scan the penalty that makes the best image.
    static Request asImported(Request request);

signals:
    void failed(const ipmscope::InputError& error);
    void lessonRead(const ipmscope::Lesson& lesson);
    /// The study is about to be replaced.
    void replacing();
    void pathChanged();
    void volumeOpened();
    void recovered(const QString& path);

private:
    void write(const QString& path, const std::function<void()>& then);

    QWidget& window_;
    Workbench& workbench_;
    QString path_;
    /// The file as it was when this window last read or wrote it.
    std::optional<FileStamp> stamp_;
    /// Counts changes, so that one made during a save still counts as unsaved.
    int revision_ = 0;
    Worker reader_;
    Worker writer_;
};

}  // namespace ipmscope
