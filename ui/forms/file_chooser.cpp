#include "ui/forms/file_chooser.hpp"

#include <QFileDialog>
#include <QSettings>

namespace ipmscope {
namespace {

QFileDialog* makeFileDialog(QWidget* parent, const QString& title, const QStringList& filters,
                            const std::function<void(const QStringList&)>& take) {
    auto* dialog = new QFileDialog(parent, title, QSettings().value("folder").toString());
    dialog->setAttribute(Qt::WA_DeleteOnClose);
    if (!filters.isEmpty()) dialog->setNameFilters(filters);
    QObject::connect(dialog, &QDialog::accepted, parent, [dialog, take] {
        const QStringList paths = dialog->selectedFiles();
        if (paths.isEmpty()) return;
        QSettings().setValue("folder", QFileInfo(paths.front()).path());
        take(paths);
    });
    return dialog;
}

}  // namespace

void askForFiles(QWidget* parent, const QString& title, const QStringList& filters, bool several,
                 const std::function<void(const QStringList&)>& take) {
    QFileDialog* dialog = makeFileDialog(parent, title, filters, take);
    dialog->setFileMode(several ? QFileDialog::ExistingFiles : QFileDialog::ExistingFile);
    dialog->open();
}

void askForFolder(QWidget* parent, const QString& title, const std::function<void(const QString&)>& take) {
    QFileDialog* dialog =
        makeFileDialog(parent, title, {}, [take](const QStringList& paths) { take(paths.front()); });
    dialog->setFileMode(QFileDialog::Directory);
    dialog->open();
}

void askWhereToSave(QWidget* parent, const QString& title, const QStringList& filters, const QString& suggestion,
                    const std::function<void(const QString&)>& take, bool addsToIt) {
    QFileDialog* dialog =
        makeFileDialog(parent, title, filters, [take](const QStringList& paths) { take(paths.front()); });
    const auto useSuffixOf = [dialog](const QString& filter) {
        dialog->setDefaultSuffix(filter.section("*.", 1, 1).remove(u')').trimmed());
    };
    useSuffixOf(filters.front());
    QObject::connect(dialog, &QFileDialog::filterSelected, dialog, useSuffixOf);
    dialog->setAcceptMode(QFileDialog::AcceptSave);
    dialog->setOption(QFileDialog::DontConfirmOverwrite, addsToIt);
    dialog->selectFile(suggestion);
    dialog->open();
}

}  // namespace ipmscope
