#pragma once

#include <QKeySequence>

#include "ui/control/workbench.hpp"

namespace ipmscope {

/// The questions that the views answer.
enum class ViewGroup { Solve, Run, Comparison, Image };

struct ViewEntry {
    /// One of ViewStack's, or "images".
    QString page;
    ViewGroup group;
    QString title;
    QString help;
    QKeySequence key;
    /// Whether it has something to show of this run.
    bool (*suits)(const Run&);
    /// When that is, to end the sentence "It is for …".
    QString purpose;
    /// Whether it has something to show besides.
    bool (*hasOwnMatter)(const Workbench&) = nullptr;

    bool applies(const Workbench& workbench) const;
};

/// Group by group, the most wanted first.
const std::vector<ViewEntry>& viewEntries();
const ViewEntry& viewEntry(const QString& page);

/// `run` may be null.
QString titleOf(ViewGroup group, const Run* run);
QString helpOf(ViewGroup group);

}  // namespace ipmscope
