#pragma once

#include <QStringList>
#include <functional>

class QWidget;

/// File dialogs that do not block: `take` is called once the user has chosen, and not at all if they cancel.
namespace ipmscope {

void askForFiles(QWidget* parent, const QString& title, const QStringList& filters, bool several,
                 const std::function<void(const QStringList&)>& take);

void askForFolder(QWidget* parent, const QString& title, const std::function<void(const QString&)>& take);

/// The first pattern of the chosen filter completes a name without an extension. A file that is only added to
/// needs no question about replacing it.
void askWhereToSave(QWidget* parent, const QString& title, const QStringList& filters, const QString& suggestion,
                    const std::function<void(const QString&)>& take, bool addsToIt = false);

}  // namespace ipmscope
