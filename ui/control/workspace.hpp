#pragma once

#include <QObject>
#include <variant>

#include "core/study/study.hpp"

namespace ipmscope {

/// The open study, and what is selected in it. Views read it and draw; it knows none of them.
class Workspace final : public QObject {
    Q_OBJECT

public:
    /// Once the spare runs hold more bytes than the budget, the oldest give up their checkpoints, and then make
    /// way. A run is spare unless it is pinned, saved, the keeper of a typed text, under way, or compared with.
    static constexpr std::size_t usualBudget = 500'000'000;
    void setBudget(std::size_t bytes) { budget_ = bytes; }

    const Study& study() const { return study_; }
    /// These are null where there is none, and valid until the next change.
    const KeptRun* find(int id) const;
    /// A run with just these settings that has ended by itself.
    const KeptRun* findTwin(const Setup& setup) const;
    const KeptRun* selected() const;
    const Run* run() const;
    /// The solve that the user chose; else the newest of a live run, or a typical one of a finished run.
    const SolveTrace* solve() const;
    std::string nameOfSelected(Naming naming = Naming::Short) const;
    /// The runs whose images the selected one's is compared with, which must not make way.
    void setPartners(std::vector<int> ids) { partners_ = std::move(ids); }

    /// Whether its problem was typed, and no newer run has that text.
    bool keepsTypedText(const KeptRun& kept) const;
    bool isFollowing() const { return !chosenSolve_; }
    /// Whether the user asked for this solve, and did not merely hold it.
    bool isSolvePicked() const { return chosenSolve_ && isPicked_; }
    bool isModified() const { return modified_; }

    /// Returns the run's id. It takes the place of the run `inPlaceOf`, unless that has been saved.
    int add(KeptRun kept, bool select, int inPlaceOf = 0);
    void apply(int id, RunEvent event);
    /// Removes a run that the window has no more use for, unless it has been saved. Returns whether it is gone.
    bool discard(int id);
    void select(int id);
    /// Changes a run in place, such as its name, or whether it is pinned or hidden.
    void edit(int id, const std::function<void(KeptRun&)>& change);
    void replace(Study study);
    /// From now on only the user may remove the runs that there are.
    void markRunsAsSaved();
    void setModified(bool modified);
    /// Puts `text` last among the study's drafts, in place of `earlier`. Either may be empty.
    void setDraft(const std::string& earlier, const std::string& text);

    /// An edit of the user's, which can be undone. `what` follows the word "Undo".
    void mark(Measuring measuring, const QString& what);
    void setMeasuring(Measuring measuring);
    void setVolume(KeptVolume volume) { study_.volume = std::move(volume); }

    /// Selects it, and returns its id.
    int addSweep(Sweep sweep);
    void updateSweep(int id, Sweep sweep);
    void selectSweep(std::size_t index);

    /// Selects it, and returns its id.
    int addBench(Bench bench);
    void selectBench(std::size_t index);
    /// Of the sweep or the bench with this id.
    void setJobResult(int id, std::size_t cell, const JobResult& result);

    /// The user's own deletions, which can be undone, the last first, for as long as the study is open.
    void deleteRun(int id);
    void deleteSweep();
    void deleteBench();
    /// Returns what deletes it again.
    std::function<void()> undoDeletion();

    void chooseSolve(SolveId id);
    /// Chooses the solve `count` places later or earlier.
    void moveSolve(int count);
    /// Keeps the solve that is shown, as a zoom or a drag in its plot needs.
    void holdSolve();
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
    void deleted(const std::string& name);
    void measuringChanged();
    void marked(const ipmscope::Measuring& before, const QString& what);
    /// Another study has taken its place.
    void replaced();

private:
    struct Deletion {
        std::variant<KeptRun, Sweep, Bench> item;
        std::size_t index;
        std::string name;
    };

    template <class Item>
    void deleteSelected(std::vector<Item>& items, std::size_t& selected, std::string (*nameOf)(const Item&));
    KeptRun* findMutable(int id);
    void deleteWithId(int id);
    void erase(std::size_t index);
    void remove(const KeptRun& kept);
    /// Their ids, in the order in which they make way.
    std::vector<int> spareRuns() const;
    std::size_t bytesFreedWithout(const std::vector<int>& ids) const;
    void keepWithinBudget();
    void announce();

    Study study_;
    std::vector<Deletion> deletions_;
    std::optional<SolveId> chosenSolve_;
    bool isPicked_ = false;
    std::size_t budget_ = usualBudget;
    std::vector<int> partners_;
    int lastId_ = 0;
    bool modified_ = false;
};

}  // namespace ipmscope
