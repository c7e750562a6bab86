#include "ui/control/run_controller.hpp"

#include <utility>

#include "core/study/experiments/baselines.hpp"
#include "core/study/reports/comparison.hpp"

namespace ipmscope {

RunController::RunController(Workspace& workspace) : workspace_(workspace) {
    for (const Worker* worker : {incoming_.worker.get(), live_.worker.get()}) {
        connect(worker, &Worker::delivered, this, &RunController::carryOn);
        connect(worker, &Worker::failed, this, [this, worker](const InputError& error) { fail(worker, error); });
    }
    connect(&tuner_, &Worker::delivered, this, &RunController::carryOn);
    connect(&tuner_, &Worker::failed, this, [this](const InputError& error) { emit failed(error, {}); });
    connect(&workspace, &Workspace::runsChanged, this, [this] {
        if (live_.id == 0 || workspace_.find(live_.id) != nullptr) return;
        live_.id = 0;
        live_.worker->cancel();
        QMetaObject::invokeMethod(this, &RunController::carryOn, Qt::QueuedConnection);
    });
}

const KeptRun* RunController::liveRun() const {
    const KeptRun* kept = workspace_.find(live_.id);
    return kept != nullptr && !kept->run.summary ? kept : nullptr;
}

RunOrder RunController::orderFor(const Request& request) const {
    const Run* run = workspace_.run();
    const Sweep* sweep = workspace_.study().sweep();
    for (const Setup* setup : {run != nullptr ? &run->setup : nullptr, sweep != nullptr ? &sweep->base : nullptr}) {
        if (setup != nullptr && shareData(setup->request, request)) return {request, setup->data, setup->stamps};
    }
    return {request};
}

void RunController::start(RunOrder order) {
    queue_.clear();
    tuner_.cancel();
    launch(std::move(order));
}

void RunController::startOrSelect(RunOrder order) {
    order.acceptsTwin = true;
    start(std::move(order));
}

void RunController::adopt(RunOrder order, Run run) {
    queue_.clear();
    tuner_.cancel();
    incoming_.worker->cancel();
    incoming_.order = std::move(order);
    incoming_.order.acceptsTwin = true;
    incoming_.unseen = std::move(run);
    promoteIncoming();
    carryOn();
}

void RunController::enqueue(RunOrder order) {
    queue_.push_back(std::move(order));
    carryOn();
}

void RunController::tuneBaselines(const Setup& setup) {
    tuningText_ = tr("Tuning the baselines…");
    tuner_.start([this, setup](const std::stop_token& stop, const Worker::Post& post) {
        const auto progress = [&](std::size_t number, std::size_t total, const Options& baseline) {
            post([=, this] {
                tuningText_ = tr("Tuning the baselines, %1 of %2: %3…")
                                  .arg(number)
                                  .arg(total)
                                  .arg(QString::fromStdString(baselineText(baseline)));
            });
        };
        const TunedBaselines found = ipmscope::tuneBaselines(setup, progress, stop);
        if (!found.best()) throw InputError(found.verdictOn(std::nullopt));
        post([this, setup, found] {
            for (const auto& [name, baseline] : found.named()) {
                if (hasTunedBaseline(workspace_.study(), Run{setup}, name)) continue;
                queue_.push_back({.request = asBaseline(setup.request, baseline.options),
                                  .data = setup.data,
                                  .select = false,
                                  .tunedAs = name});
            }
        });
    });
    emit stateChanged();
}

void RunController::launch(RunOrder order, std::optional<StepSize> firstStep) {
    incoming_.order = std::move(order);
    incoming_.unseen.reset();
    incoming_.age.start();
    incoming_.pacer = std::make_shared<Pacer>();
    incoming_.setPace(pace_);
    if (firstStep) incoming_.pacer->step(*firstStep);
    const Worker* worker = incoming_.worker.get();
    incoming_.worker->start([this, worker, order = incoming_.order, pacer = incoming_.pacer](
                                const std::stop_token& stop, const Worker::Post& post) {
        const Prepared prepared = order.stamps ? prepareAfresh(order.request, order.data, *order.stamps, stop)
                                               : prepare(order.request, order.data, stop);
        post([this, setup = prepared.setup] { incoming_.unseen = Run{setup}; });
        const EventSink send = [&](RunEvent event) {
            post([this, worker, event = std::move(event)]() mutable { take(worker, std::move(event)); });
        };
        record(
            prepared, {Detail::Indicators, true, order.select},
            [&](RunEvent event) { pacer->pass(std::move(event), send, stop); }, stop);
    });
    emit stateChanged();
}

void RunController::take(const Worker* from, RunEvent event) {
    if (from == live_.worker.get()) return workspace_.apply(live_.id, std::move(event));
    const bool showsSomething = std::holds_alternative<InnerRecord>(event) ||
                                std::holds_alternative<SolveRecord>(event) ||
                                std::holds_alternative<EndEvent>(event);
    incoming_.unseen->apply(std::move(event));
    constexpr int longestWait = 3000;
    const bool waits = incoming_.order.isShownWhole && !incoming_.unseen->summary && !incoming_.pacer->isPaused() &&
                       !incoming_.age.hasExpired(longestWait);
    if (showsSomething && !waits) promoteIncoming();
}

void RunController::dropLiveRun(bool pinCounts, const std::string& why) {
    const KeptRun* live = liveRun();
    live_.worker->cancel();
    live_.id = 0;
    if (live == nullptr) return;
    const int id = live->id;
    const bool mustStay = live->pinned || (workspace_.keepsTypedText(*live) && incoming_.order.replaces != id);
    if ((pinCounts && mustStay) || !workspace_.discard(id)) endEarly(id, {Status::Cancelled, why});
}

void RunController::promoteIncoming() {
    emit takingOver(incoming_.order);
    dropLiveRun(true, "A newer run took over.");
    const int gesture = incoming_.order.gesture;
    const int ofGesture = runOfGesture_.contains(gesture) ? runOfGesture_.at(gesture) : 0;
    const KeptRun* replaced = workspace_.find(ofGesture != 0 ? ofGesture : incoming_.order.replaces);
    const int leaving = replaced != nullptr && !replaced->pinned ? replaced->id : 0;
    if (const KeptRun* twin =
            incoming_.order.acceptsTwin ? workspace_.findTwin(incoming_.unseen->setup) : nullptr) {
        incoming_.worker->cancel();
        const int id = twin->id;
        workspace_.select(id);
        if (ofGesture != 0 && leaving != id) workspace_.discard(leaving);
        return;
    }
    std::swap(live_, incoming_);
    const RunOrder order = live_.order;
    live_.id = workspace_.add({.run = *std::exchange(live_.unseen, std::nullopt),
                               .name = order.name,
                               .pinned = !order.name.empty(),
                               .tunedAs = order.tunedAs},
                              order.select, leaving);
    if (gesture != 0) runOfGesture_ = {{gesture, live_.id}};
    emit began(live_.id);
}

void RunController::endEarly(int id, Verdict verdict) {
    workspace_.edit(id, [&](KeptRun& kept) { kept.run.endEarly(std::move(verdict)); });
}

void RunController::fail(const Worker* from, const InputError& error) {
    const bool wasLive = from == live_.worker.get();
    if (wasLive && liveRun() != nullptr) endEarly(live_.id, {Status::NumericalError, error.what()});
    emit failed(error, (wasLive ? live_ : incoming_).order.request);
}

void RunController::carryOn() {
    if (live_.order.isWork && live_.id != 0 && liveRun() == nullptr) {
        live_.order.isWork = false;
        workspace_.setModified(true);
    }
    if (!queue_.empty() && !isSettingUp() && liveRun() == nullptr) {
        RunOrder next = std::move(queue_.front());
        queue_.pop_front();
        launch(std::move(next));
    }
    emit stateChanged();
}

void RunController::pause() {
    // A run that is being set up pauses as soon as it has something to show.
    incoming_.pacer->step(StepSize::InnerIteration);
    live_.pacer->pause();
    emit stateChanged();
}

void RunController::resume() {
    incoming_.pacer->resume();
    live_.pacer->resume();
    emit stateChanged();
}

void RunController::step(StepSize size, const RunOrder& ifIdle) {
    if (isSettingUp() || liveRun() != nullptr) {
        (isSettingUp() ? incoming_ : live_).pacer->step(size);
    } else if (!isBusy()) {
        launch(ifIdle, size);
    }
    emit stateChanged();
}

void RunController::stop() {
    queue_.clear();
    tuner_.cancel();
    const bool wasSettingUp = isSettingUp();
    incoming_.worker->cancel();
    live_.worker->requestStop();
    if (wasSettingUp) emit setupStopped();
    emit stateChanged();
}

void RunController::abandon() {
    stop();
    dropLiveRun(false, "Stopped on request.");
    emit stateChanged();
}

void RunController::setPace(double rate) {
    pace_ = rate;
    for (const Lane* lane : {&incoming_, &live_}) lane->setPace(rate);
}

}  // namespace ipmscope
