#pragma once

#include <deque>
#include <map>

#include <QElapsedTimer>
#include "ui/control/pacer.hpp"
#include "ui/control/worker.hpp"
#include "ui/control/workspace.hpp"

namespace ipmscope {

struct RunOrder {
    Request request;
    /// Null to read the request's files.
    std::shared_ptr<const Dataset> data{};
    /// If given, `data` serve only while the files are as these found them, or are gone.
    std::optional<std::vector<FileStamp>> stamps{};
    /// Whether the window turns to it. Only such a run may keep the chosen pace.
    bool select = true;
    /// Whether it counts as the user's work, which is worth saving.
    bool isWork = true;
    /// A named run is pinned.
    std::string name{};
    /// The id of a run that it takes the place of, as during a drag.
    int replaces = 0;
    /// Whether a kept run with the same settings will do instead.
    bool acceptsTwin = false;
    std::string tunedAs{};
    /// False for a lesson's runs, which nobody should have to wait for.
    bool isPaced = true;
    /// False for an order that undoes or redoes one.
    bool isNewChange = true;
    /// Unless zero, the orders that share it leave one run and are undone together, as those of one drag.
    int gesture = 0;
    /// Whether the run before it stays on screen until it has ended, if that is soon.
    bool isShownWhole = false;
    /// Whether the window turns to its image, as for a scan that has just been opened.
    bool showsImage = false;
};

/// Makes runs in the background and feeds their records to the workspace.
///
/// A new run is set up beside the live one, and takes over only once it has something to show. So a request that
/// fails costs nothing.
class RunController final : public QObject {
    Q_OBJECT

public:
    explicit RunController(Workspace& workspace);

    /// Starts now, in place of a run that is under way and of any that wait.
    void start(RunOrder order);
    /// The same, unless a kept run has just these settings; that is then selected.
    void startOrSelect(RunOrder order);
    void startOrSelect(const Request& request) { startOrSelect(orderFor(request)); }
    /// The same with a run that has been made for this order already.
    void adopt(RunOrder order, Run run);
    /// Starts once the runs before it have ended.
    void enqueue(RunOrder order);
    /// Searches for the best tolerances for this setup, and then makes a run of each.
    void tuneBaselines(const Setup& setup);
    /// With the data of the selected run or sweep, if that has read the same files and they have not changed.
    RunOrder orderFor(const Request& request) const;

    void pause();
    void resume();
    /// Moves the live run on; without one, takes the first step of `ifIdle`.
    void step(StepSize size, const RunOrder& ifIdle);
    /// Keeps what the live run has recorded.
    void stop();
    /// Drops what is under way without a trace, unless it has been saved.
    void abandon();
    void setPace(double rate);
    bool isAtFullSpeed() const { return pace_ == 0; }
    int newGesture() { return ++lastGesture_; }

    bool isBusy() const { return isSettingUp() || liveRun() != nullptr || !queue_.empty() || isTuning(); }
    bool isTuning() const { return tuner_.isBusy(); }
    /// What the search for baselines is trying.
    const QString& tuningText() const { return tuningText_; }
    bool isSettingUp() const { return incoming_.worker->isBusy(); }
    /// Whether the run that is not yet shown has its problem already.
    bool isSolvingUnseen() const { return isSettingUp() && incoming_.unseen; }
    bool isPaused() const { return liveRun() != nullptr && live_.pacer->isPaused(); }
    const KeptRun* liveRun() const;

signals:
    void stateChanged();
    void failed(const ipmscope::InputError& error, const ipmscope::Request& request);
    /// A run was stopped before it had anything to show.
    void setupStopped();
    /// The order's run, or its twin, is about to be shown.
    void takingOver(const ipmscope::RunOrder& order);
    /// A run has appeared in the workspace.
    void began(int id);

private:
    struct Lane {
        std::unique_ptr<Worker> worker = std::make_unique<Worker>();
        std::shared_ptr<Pacer> pacer = std::make_shared<Pacer>();
        RunOrder order{};
        /// Collects the events until the run has something to show.
        std::optional<Run> unseen{};
        int id = 0;
        QElapsedTimer age{};

        void setPace(double rate) const { pacer->setPace(order.select && order.isPaced ? rate : 0); }
    };

    void launch(RunOrder order, std::optional<StepSize> firstStep = std::nullopt);
    void take(const Worker* from, RunEvent event);
    void promoteIncoming();
    /// A saved run stays, and if `pinCounts`, one that is pinned or keeps a typed text.
    void dropLiveRun(bool pinCounts, const std::string& why);
    void endEarly(int id, Verdict verdict);
    void fail(const Worker* from, const InputError& error);
    void carryOn();

    Workspace& workspace_;
    Lane incoming_;
    Lane live_;
    std::deque<RunOrder> queue_;
    double pace_ = 0;
    int lastGesture_ = 0;
    /// By gesture, the run that it has left.
    std::map<int, int> runOfGesture_;
    QString tuningText_;
    Worker tuner_;
};

}  // namespace ipmscope
