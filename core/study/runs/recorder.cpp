#include "core/study/runs/recorder.hpp"

#include <algorithm>

#include "core/ipm/solver.hpp"
#include "core/study/runs/trace_run.hpp"
#include "core/support/error.hpp"

namespace ipmscope {
namespace {

class Recorder final : public Observer {
public:
    Recorder(const BuiltProblem& problem, const Recording& recording, const EventSink& sink,
             const std::stop_token& stop)
        : problem_(problem), recording_(recording), sink_(sink), stop_(stop) {}

    Detail detail(SolveId /*id*/) const override { return recording_.detail; }
    bool readsTrials() const override { return false; }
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

SharedFields referencesWithRivals(const Prepared& prepared, const std::stop_token& stop) {
    const std::vector<Field> rivals = prepared.instance().rivals(prepared.setup.inForce, stop);
    if (rivals.empty()) return nullptr;
    auto fields = std::make_shared<std::vector<Field>>(*prepared.problem->references(stop));
    fields->insert(std::ranges::find(*fields, layers::sinogram, &Field::layer), rivals.begin(), rivals.end());
    return fields;
}

void record(const Prepared& prepared, Recording recording, const EventSink& sink, const std::stop_token& stop) {
    if (isTrace(prepared.setup.request)) return recordTrace(prepared, sink, stop);
    if (recording.detail == Detail::Indicators && prepared.setup.inForce.flag("past-stop"))
        recording.detail = Detail::PastStop;
    Recorder recorder(*prepared.problem, recording, sink, stop);
    Result result = solve(prepared.instance(), prepared.settings, {.observer = &recorder, .stop = stop});
    const Instance& instance = prepared.instance();
    if (result.point.x.size() < instance.program().variables()) throw Cancelled();
    try {
        if (SharedFields fields = referencesWithRivals(prepared, stop)) sink(ReferencesEvent{std::move(fields)});
    } catch (const Cancelled&) {
        // The solve is done, so a stop loses only them.
    }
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
