#pragma once

#include <QTimer>
#include <list>

#include "ui/control/replay_service.hpp"
#include "ui/control/run_controller.hpp"

namespace ipmscope {

/// The options that decide where this run's solves stop, and that have a slider.
std::vector<std::string> stoppingSlidersOf(const Setup& setup);

/// The round values that such a slider stops at, in rising order.
std::vector<double> ladderOf(const Parameter& parameter);

/// The work of the selected run at every value of its stopping sliders, one slider moved at a time.
///
/// The runs are made in the background, nearest values first, and only while nothing else is being solved. Those of
/// a quick problem are kept whole, so that a slider can show them at once.
class WorkCurves final : public QObject {
    Q_OBJECT

public:
    struct Point {
        double value = 0;
        /// Absent until it has been run.
        std::optional<Summary> result{};
    };

    WorkCurves(Workspace& workspace, RunController& runs, ReplayService& replays, std::function<bool()> mustYield);

    /// Nothing is run while the curves are not on screen.
    void setShown(bool shown);
    /// Whether a quick problem's curves are made without being asked for.
    void setAutomatic(bool automatic);
    /// Asks for a curve that is not made automatically, or takes that back. It holds until another run is selected.
    void setRequested(const std::string& option, bool requested);

    /// That of the selected run; null if it has no curves.
    const Setup* setup() const { return sheets_.empty() || !isCurrent_ ? nullptr : &sheets_.front().setup; }
    /// The ladder's values and the run's own, in rising order. Empty for an option without a curve.
    std::vector<Point> curve(const std::string& option) const;
    bool isWanted(const std::string& option) const;
    /// Whether the problem is solved soon enough to follow a drag.
    bool isQuick() const;
    /// Of the quickest run that is known.
    std::optional<double> secondsOfRun() const;
    bool isBusy() const { return poll_.isActive(); }

    /// Shows the run of a request that differs from the selected run's in a slider: at once if it is known.
    void follow(RunOrder order);

signals:
    void changed();

private:
    /// The sliders' values. One without effect stands as the value that it acts as.
    using Place = std::vector<double>;
    struct Known {
        Summary summary;
        std::optional<Run> run{};
        /// Of the solve that the plots rest on, so that they need not wait for it.
        std::optional<Replay> replay{};
    };
    /// The runs that differ only in their sliders.
    struct Sheet {
        /// Of the one that was last selected.
        Setup setup;
        std::vector<std::string> sliders;
        /// For each slider, the value that lower ones act as.
        std::vector<double> floors;
        std::map<Place, Known> known{};

        Place placeOf(const Options& changes = {}) const;
        bool holds(const Setup& other) const;
    };

    void takeSelectedRun();
    void remember(const Place& place, const Run& run, std::optional<Replay> replay = {});
    void forgetOldRuns();
    std::optional<Options> nextChange() const;
    void carryOn();

    Workspace& workspace_;
    RunController& runs_;
    ReplayService& replays_;
    std::function<bool()> mustYield_;
    /// All are of one problem, and the selected run's comes first.
    std::list<Sheet> sheets_;
    bool isSmall_ = false;
    bool isCurrent_ = false;
    bool isShown_ = false;
    bool isAutomatic_ = true;
    std::vector<std::string> requested_;
    Place underWay_;
    QTimer poll_;
    Worker worker_;
};

}  // namespace ipmscope
