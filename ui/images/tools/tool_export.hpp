#pragma once

#include <QStringList>
#include <functional>

namespace ipmscope {

/// A file that a view would like the window to write, once the user has named it.
struct ToolExport {
    QString title;
    QStringList filters;
    QString suggestion;
    /// It must own what it reads, since it runs in the background.
    std::function<void(const std::string& path)> write;
};

}  // namespace ipmscope
