#include "ui/control/pacer.hpp"

namespace ipmscope {
namespace {

bool completesStep(StepSize size, const RunEvent& event) {
    const auto* outer = std::get_if<OuterEvent>(&event);
    switch (size) {
    // The end of a solve is a step of its own, so that its stop can be seen before the next begins.
    case StepSize::InnerIteration:
        return std::holds_alternative<InnerRecord>(event) || std::holds_alternative<SolveRecord>(event);
    case StepSize::Solve: return std::holds_alternative<SolveRecord>(event);
    case StepSize::OuterIteration: break;
    }
    return outer != nullptr && outer->record.outer > 0;
}

double dwellSeconds(const RunEvent& event, double rate) {
    if (rate == 0) return 0;
    if (std::holds_alternative<SolveRecord>(event)) return std::min(1.5, 15 / rate);
    return std::holds_alternative<InnerRecord>(event) ? 1 / rate : 0;
}

}  // namespace

void Pacer::set(bool paused, std::optional<StepSize> step) {
    const std::scoped_lock lock(mutex_);
    paused_ = paused;
    step_ = step;
    changed_.notify_all();
}

void Pacer::pause() {
    set(true, std::nullopt);
}

void Pacer::resume() {
    set(false, std::nullopt);
}

void Pacer::step(StepSize size) {
    set(false, size);
}

void Pacer::setPace(double rate) {
    const std::scoped_lock lock(mutex_);
    rate_ = rate;
    changed_.notify_all();
}

bool Pacer::isPaused() const {
    const std::scoped_lock lock(mutex_);
    return paused_;
}

void Pacer::pass(RunEvent event, const EventSink& sink, const std::stop_token& stop) {
    std::unique_lock lock(mutex_);
    const bool isLast = std::holds_alternative<EndEvent>(event);
    const double rate = rate_;
    if (step_ && completesStep(*step_, event)) paused_ = true;
    const std::chrono::duration<double> dwell(paused_ ? 0 : dwellSeconds(event, rate));
    sink(std::move(event));
    if (isLast) return;
    if (dwell.count() > 0) changed_.wait_for(lock, stop, dwell, [&] { return paused_ || rate_ != rate; });
    changed_.wait(lock, stop, [&] { return !paused_; });
}

}  // namespace ipmscope
