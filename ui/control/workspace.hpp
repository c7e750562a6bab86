#pragma once

#include <QObject>

#include "core/study/study.hpp"

namespace ipmscope {

/// The open study, and what is selected in it. Views read it and draw; it knows none of them.
class Workspace final : public QObject {
    Q_OBJECT

public:
    /// Past this many runs that are not pinned, one makes way: the oldest that is not named, nor a baseline of the
    /// selected run.
    static constexpr int mostUnpinned = 8;

    const Study& study() const { return study_; }
    /// These are null where there is none, and valid until the next change.
    const KeptRun* find(int id) const;
    /// A run with just these settings that has ended by itself.
    const KeptRun* findTwin(const Setup& setup) const;
    const KeptRun* selected() const;
    const Run* run() const;
    /// The solve that the user chose; else the newest of a live run, or a typical one of a finished run.
    const SolveTrace* solve() const;
    std::string nameOfSelected() const;

    bool isFollowing() const { return !chosenSolve_; }
    bool isModified() const { return modified_; }

    /// Returns the run's id.
    int add(KeptRun kept, bool select);
    void apply(int id, RunEvent event);
    void remove(int id);
    void select(int id);
    /// Changes what the user may say about a run: its name, and whether it is pinned or hidden.
    void edit(int id, const std::function<void(KeptRun&)>& change);
    void setSweep(Sweep sweep);
    void replace(Study study);
    void setModified(bool modified);

    void chooseSolve(SolveId id);
    /// Chooses the solve `count` places later or earlier.
    void moveSolve(int count);
    void follow();

signals:
    /// Anything at all; views redraw on it, no faster than they can afford.
    void changed();
    /// Runs have come, gone, ended or been renamed.
    void runsChanged();
    void runSelected();
    void solveChosen();
    void modified();
    /// A run has made way for a newer one.
    void dropped(const std::string& name);

private:
    KeptRun* findMutable(int id);
    void erase(std::size_t index);
    void dropSpareRun();
    void announce();

    Study study_;
    std::optional<SolveId> chosenSolve_;
    int lastId_ = 0;
    bool modified_ = false;
};

}  // namespace ipmscope
