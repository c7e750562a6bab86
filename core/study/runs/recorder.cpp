#include "core/study/runs/recorder.hpp"

#include <algorithm>

#include "core/ipm/solver.hpp"
#include "core/study/runs/trace_run.hpp"
#include "core/support/error.hpp"

namespace ipmscope {
namespace {

class Recorder final : public Observer {
public:
    Recorder(const Prepared& prepared, const Recording& recording, const EventSink& sink, std::stop_token stop)
        : prepared_(prepared),
          problem_(prepared.instance()),
          recording_(recording),
          sink_(sink),
          stop_(std::move(stop)) {}

    Detail detail(SolveId /*id*/) const override { return recording_.detail; }
    bool readsTrials() const override { return false; }
    void solveStarted(const SolveContext& context) override { sink_(context); }
    void innerIteration(const InnerRecord& record, const Trial& /*trial*/) override { sink_(record); }
    void solveEnded(const SolveRecord& record, const Trial& /*trial*/) override { sink_(record); }
    void searchIteration(const SearchRecord& record) override { sink_(record); }

    void certificateFound(ConstSpan found) override { certificate_.assign(found.begin(), found.end()); }
    const Vector& certificate() const { return certificate_; }

    void outerIteration(const Checkpoint& state) override {
        OuterEvent event{state.record};
        if (recording_.pictures) {
            event.quality = problem_.quality(state.point.x);
            event.frame = std::make_shared<std::vector<Field>>(problem_.show(state.point.x));
        }
        if (recording_.checkpoints) event.checkpoint = std::make_shared<Checkpoint>(state);
        sink_(std::move(event));
        if (state.record.outer == 0) {
            if (recording_.pictures || recording_.lastPicture)
                sink_(ReferencesEvent{prepared_.problem->references(stop_)});
        } else if (const auto& watcher = prepared_.setup.request.supplied.watcher) {
            (*watcher)(state.record, problem_.solution(state.point.x));
        }
    }

private:
    const Prepared& prepared_;
    const Instance& problem_;
    const Recording& recording_;
    const EventSink& sink_;
    std::stop_token stop_;
    Vector certificate_;
};

EndEvent endOf(const Instance& instance, Result result, const Recording& recording, const Recorder& recorder) {
    const Vector& x = result.point.x;
    if (x.size() < instance.program().variables()) throw Cancelled();
    Remarks remarks = result.summary.verdict.status == Status::Optimal ? instance.remarksOn(x) : Remarks();
    const bool hasFindings =
        (recording.pictures || recording.lastPicture) && result.summary.verdict.status == Status::Optimal;
    SharedFields findings =
        hasFindings ? std::make_shared<std::vector<Field>>(instance.multipliers(result.point)) : nullptr;
    if (findings && findings->empty()) findings = nullptr;
    std::optional<Duals> duals =
        instance.duals(result.point, result.summary.verdict.status, recorder.certificate());
    return {std::move(result.summary),
            instance.solution(x),
            instance.quality(x),
            instance.misfit(x),
            std::move(remarks),
            std::move(findings),
            duals ? std::make_shared<const Duals>(std::move(*duals)) : nullptr,
            recording.lastPicture && !recording.pictures ? std::make_shared<std::vector<Field>>(instance.show(x))
                                                         : nullptr};
}

}  // namespace

SharedFields referencesWithClassical(const Prepared& prepared, const std::stop_token& stop) {
    const std::vector<Field> classical = prepared.instance().classicalImages(prepared.setup.inForce, stop);
    if (classical.empty()) return nullptr;
    auto fields = std::make_shared<std::vector<Field>>(*prepared.problem->references(stop));
    fields->insert(std::ranges::find(*fields, layers::sinogram, &Field::layer), classical.begin(), classical.end());
    return fields;
}

void record(const Prepared& prepared, Recording recording, const EventSink& sink, const std::stop_token& stop) {
    if (prepared.setup.can().followFile) return recordTrace(prepared, sink, stop);
    if (recording.detail == Detail::Indicators && prepared.setup.inForce.flag("past-stop"))
        recording.detail = Detail::PastStop;
    const Instance& instance = prepared.instance();
    Recorder recorder(prepared, recording, sink, stop);
    EndEvent end = endOf(instance, solve(instance, prepared.settings, {.observer = &recorder, .stop = stop}),
                         recording, recorder);
    try {
        if (SharedFields fields = referencesWithClassical(prepared, stop)) sink(ReferencesEvent{std::move(fields)});
    } catch (const Cancelled&) {
        // The solve is done, so a stop loses only them.
    }
    sink(std::move(end));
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
