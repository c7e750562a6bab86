#include "core/study/runs/recorder.hpp"

#include "core/ipm/solver.hpp"
#include "core/support/error.hpp"

namespace ipmscope {
namespace {

class Recorder final : public Observer {
public:
    Recorder(const BuiltProblem& problem, const Recording& recording, const EventSink& sink,
             const std::stop_token& stop)
        : problem_(problem), recording_(recording), sink_(sink), stop_(stop) {}

    Detail detail(SolveId /*id*/) const override { return recording_.detail; }
    void solveStarted(const SolveContext& context) override { sink_(context); }
    void innerIteration(const InnerRecord& record, const Trial& /*trial*/) override { sink_(record); }
    void solveEnded(const SolveRecord& record, const Trial& /*trial*/) override { sink_(record); }
    void searchIteration(const SearchRecord& record) override { sink_(record); }

    void outerIteration(const Checkpoint& state) override {
        OuterEvent event{state.record};
        if (recording_.pictures) {
            event.quality = problem_.instance().quality(state.point.x);
            event.frame = std::make_shared<std::vector<Field>>(problem_.instance().show(state.point.x));
        }
        if (recording_.checkpoints) event.checkpoint = std::make_shared<Checkpoint>(state);
        sink_(std::move(event));
        if (recording_.pictures && state.record.outer == 0) sink_(ReferencesEvent{problem_.references(stop_)});
    }

private:
    const BuiltProblem& problem_;
    const Recording& recording_;
    const EventSink& sink_;
    const std::stop_token& stop_;
};

}  // namespace

void record(const Prepared& prepared, Recording recording, const EventSink& sink, const std::stop_token& stop) {
    if (recording.detail == Detail::Indicators && prepared.setup.inForce.flag("past-stop"))
        recording.detail = Detail::PastStop;
    Recorder recorder(*prepared.problem, recording, sink, stop);
    Result result = solve(prepared.instance(), prepared.settings, {.observer = &recorder, .stop = stop});
    const Instance& instance = prepared.instance();
    if (result.point.x.size() < instance.program().variables()) throw Cancelled();
    sink(EndEvent{std::move(result.summary), instance.solution(result.point.x), instance.quality(result.point.x),
                  instance.misfit(result.point.x)});
}

Run runToEnd(const Request& request, const Recording& recording, std::shared_ptr<const Dataset> data,
             const std::stop_token& stop) {
    const Prepared prepared = prepare(request, std::move(data), stop);
    Run run{prepared.setup};
    record(
        prepared, recording, [&](RunEvent event) { run.apply(std::move(event)); }, stop);
    return run;
}

std::optional<Summary> summaryOfRun(const Request& request, std::shared_ptr<const Dataset> data,
                                    const std::stop_token& stop) {
    try {
        const Prepared prepared = prepare(request, std::move(data), stop);
        const Summary summary = solve(prepared.instance(), prepared.settings, {.stop = stop}).summary;
        return summary.verdict.status == Status::Cancelled ? std::nullopt : std::optional(summary);
    } catch (const Cancelled&) {
        return std::nullopt;
    }
}

}  // namespace ipmscope
