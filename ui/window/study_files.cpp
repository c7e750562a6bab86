#include "ui/window/study_files.hpp"

#include <QFileInfo>
#include <QMessageBox>
#include <QPushButton>
#include <QSettings>

#include "core/io/file.hpp"
#include "core/study/storage/study_file.hpp"
#include "ui/forms/file_chooser.hpp"
#include "ui/scans/scan_dialog.hpp"

namespace ipmscope {
namespace {

void rememberFile(const QString& path) {
    QStringList recent = StudyFiles::recentFiles();
    recent.removeAll(path);
    recent.prepend(path);
    QSettings().setValue("recent", recent.mid(0, 8));
}

}  // namespace

StudyFiles::StudyFiles(QWidget& window, Workbench& workbench) : window_(window), workbench_(workbench) {
    for (const Worker* worker : {&reader_, &writer_}) connect(worker, &Worker::failed, this, &StudyFiles::failed);
    connect(&workbench.workspace, &Workspace::modified, this, [this] { ++revision_; });
}

QStringList StudyFiles::recentFiles() {
    return QSettings().value("recent").toStringList();
}

Request StudyFiles::asImported(Request request) {
    if (request.can().importScan) request.options.setDefault("penalty", "tv");
    return request;
}

void StudyFiles::open(const QStringList& paths) {
    std::vector<std::string> files;
    for (const QString& path : paths) files.push_back(QFileInfo(path).absoluteFilePath().toStdString());
    reader_.start([this, files](const std::stop_token&, const Worker::Post& post) {
        const std::string& file = files.front();
        if (files.size() > 2)
            throw InputError("open one file at a time, the two sinograms of a scan, or the folder of its frames");
        if (fileExtension(file) == ".lesson") {
            post([this, lesson = readLesson(file)] { emit lessonRead(lesson); });
        } else if (isStudyFile(file)) {
            const FileStamp stamp(file);
            post([this, file, stamp, study = std::make_shared<Study>(loadStudy(file))] {
                afterSecuringWork([=, this] {
                    // The work may have been saved into this very file.
                    if (FileStamp(file) != stamp) return open({qString(file)});
                    replaceStudy(std::move(*study), qString(file));
                    stamp_ = stamp;
                });
            });
        } else if (files.size() == 1 && VolumeReader::recognises(file)) {
            post([this, file] {
                workbench_.volumes.open(file);
                emit volumeOpened();
            });
        } else if (files.size() == 2 || holdsPlainArrays(file)) {
            post([this, files] { importScan(asImported({"scan", {{"sinogram", files}}})); });
        } else {
            post([this, request = asImported(requestFor(file))] {
                workbench_.runs.start({.request = request, .showsImage = request.can().importScan});
            });
        }
        post([file] { rememberFile(qString(file)); });
    });
}

void StudyFiles::recover(const QString& path) {
    reader_.compute(
        [path](const std::stop_token&) { return std::make_shared<Study>(loadStudy(path.toStdString())); },
        [this, path](const std::shared_ptr<Study>& study) {
            afterSecuringWork([=, this] {
                replaceStudy(std::move(*study), {});
                emit recovered(path);
            });
        });
}

void StudyFiles::replaceStudy(Study study, const QString& path) {
    emit replacing();
    workbench_.runs.abandon();
    workbench_.sweeps.cancel();
    workbench_.benches.cancel();
    workbench_.workspace.replace(std::move(study));
    path_ = path;
    emit pathChanged();
}

void StudyFiles::importScan(const Request& request, std::shared_ptr<const Dataset> data) {
    auto* dialog = new ScanDialog(&window_, request, std::move(data));
    connect(dialog, &QDialog::accepted, this, [this, dialog] {
        RunOrder order = dialog->order();
        const Run* shown = workbench_.workspace.run();
        order.showsImage = shown == nullptr || !shareData(shown->setup.request, order.request);
        workbench_.runs.start(std::move(order));
    });
    dialog->open();
}

void StudyFiles::save(const std::function<void()>& then) {
    if (path_.isEmpty()) return saveAs(then);
    if (writer_.isBusy()) return QTimer::singleShot(50, this, [=, this] { save(then); });
    const FileStamp now(path_.toStdString());
    if (!now.isThere || now == stamp_) return write(path_, then);
    auto* question = new QMessageBox(QMessageBox::Warning, tr("The study has changed on disk"),
                                     tr("Something else has written to %1 since it was opened or saved here. "
                                        "Replacing it loses what was written.")
                                         .arg(QFileInfo(path_).fileName()),
                                     QMessageBox::Cancel, &window_);
    question->setTextFormat(Qt::PlainText);
    question->setAttribute(Qt::WA_DeleteOnClose);
    QPushButton* elsewhere = question->addButton(tr("Save as…"), QMessageBox::AcceptRole);
    const QPushButton* replace = question->addButton(tr("Replace"), QMessageBox::DestructiveRole);
    question->setDefaultButton(elsewhere);
    connect(question, &QMessageBox::finished, this, [=, this] {
        if (question->clickedButton() == elsewhere) saveAs(then);
        if (question->clickedButton() == replace) write(path_, then);
    });
    question->open();
}

void StudyFiles::saveAs(const std::function<void()>& then) {
    askWhereToSave(&window_, tr("Save the study"), {tr("Studies (*.h5)")}, path_.isEmpty() ? "study.h5" : path_,
                   [this, then](const QString& path) { write(path, then); });
}

void StudyFiles::write(const QString& path, const std::function<void()>& then) {
    // Two saves at once could end in the wrong order.
    if (writer_.isBusy()) return QTimer::singleShot(50, this, [=, this] { write(path, then); });
    workbench_.workspace.markRunsAsSaved();
    writer_.start([this, path, then, study = workbench_.workspace.study(), revision = revision_](
                      const std::stop_token&, const Worker::Post& post) {
        requireNotAnInput(path.toStdString(), inputFiles(study));
        saveStudy(study, path.toStdString());
        post([=, this, stamp = FileStamp(path.toStdString())] {
            stamp_ = stamp;
            workbench_.volumes.keepFor(path);
            if (revision == revision_) workbench_.workspace.setModified(false);
            rememberFile(path_ = path);
            emit pathChanged();
            if (then) then();
        });
    });
}

void StudyFiles::afterSecuringWork(const std::function<void()>& then) {
    if (!workbench_.workspace.isModified()) return then();
    auto* question = new QMessageBox(
        QMessageBox::Question, tr("Unsaved work"),
        workbench_.workspace.study().drafts.empty()
            ? tr("This study has runs or changes that are not saved.")
            : tr("This study has changes that are not saved. It also holds a typed problem that has no run."),
        QMessageBox::Save | QMessageBox::Discard | QMessageBox::Cancel, &window_);
    question->setAttribute(Qt::WA_DeleteOnClose);
    connect(question, &QMessageBox::finished, this, [this, then](int answer) {
        if (answer == QMessageBox::Save) save(then);
        if (answer == QMessageBox::Discard) then();
    });
    question->open();
}

}  // namespace ipmscope
