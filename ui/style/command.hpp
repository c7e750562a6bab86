#pragma once

#include <QAction>
#include <functional>

namespace ipmscope {

/// An action of `owner`, with the name by which tests find it and one line of help.
inline QAction* makeCommand(QObject* owner, const char* name, const QString& text, const QKeySequence& key,
                            const QString& help, const std::function<void()>& act) {
    auto* action = new QAction(text, owner);
    action->setObjectName(name);
    action->setShortcut(key);
    action->setWhatsThis(key.isEmpty() ? help : help + " (" + key.toString(QKeySequence::NativeText) + ")");
    action->setToolTip(action->whatsThis());
    QObject::connect(action, &QAction::triggered, owner, act);
    return action;
}

}  // namespace ipmscope
