#include "core/study/runs/replay.hpp"

#include <algorithm>
#include <cmath>

#include "core/io/file.hpp"
#include "core/io/mat/mat.hpp"
#include "core/ipm/inner/indicators.hpp"
#include "core/ipm/newton/barrier.hpp"
#include "core/ipm/solver.hpp"
#include "core/support/error.hpp"

namespace ipmscope {
namespace {

Vector stepped(const Trial& trial, double alpha) {
    Vector x = trial.point.x;
    addScaled(alpha, trial.direction.parts().dx, x);
    return x;
}

std::array<double, 2> planePoint(const Instance& instance, const Trial& trial, double alpha) {
    const Vector x = instance.solution(stepped(trial, alpha)).values;
    return {x.at(0), x.at(1)};
}

/// Solves up to the end of outer iteration `last`.
Result solveUpTo(int last, const Prepared& prepared, SolverSettings settings, const Checkpoint* from,
                 Observer& observer, const std::stop_token& stop) {
    settings.maxOuter = last;
    Result result = solve(prepared.instance(), settings,
                          {.observer = &observer, .stop = stop, .resumeFrom = from, .diagnose = false});
    throwIfCancelled(stop);
    return result;
}

Prepared prepareAgain(const Setup& setup, const std::stop_token& stop) {
    return prepare(setup.asInForce(), setup.data, stop);
}

/// Equal residuals mean the same iterates. Another version or processor rounds otherwise, which no plot can show.
bool isRepeatedBy(const InnerRecord& recorded, const InnerRecord& again) {
    constexpr double share = 1e-4;
    constexpr double rounding = 1e-10;
    const double residual = recorded[Quantity::Residual].value_or(0);
    return recorded.inner == again.inner && recorded.pastStop == again.pastStop &&
           std::abs(residual - again[Quantity::Residual].value_or(0)) <= share * residual + rounding;
}

class SolveWatcher final : public Observer {
public:
    SolveWatcher(const ReplayQuery& query, const Prepared& prepared, Replay& result)
        : query_(query),
          instance_(prepared.instance()),
          method_(prepared.settings.method),
          result_(result),
          isPlane_(query.setup.description.hasTwoVariables()) {
        if (isPlane_ && query.checkpoint) start_ = *query.checkpoint;
    }

    Detail detail(SolveId id) const override { return id == query_.id ? Detail::PastStop : Detail::Totals; }
    void solveStarted(const SolveContext& context) override {
        // Not at the end of that solve, since the look past its stop comes afterwards.
        if (query_.endsWithSolve && context.id > query_.id) enough_.request_stop();
        current_ = context.id;
        tightening_ = context.tightening;
    }

    void innerIteration(const InnerRecord& record, const Trial& trial) override {
        result_.records.push_back(record);
        if (isPlane_) result_.trialPoints.push_back(planePoint(instance_, trial, *record[Quantity::AlphaX]));
        if (query_.wantsParts) {
            result_.parts.push_back(infeasibilityParts(trial, barrierAt(trial),
                                                       {*record[Quantity::AlphaX], *record[Quantity::AlphaS]}));
        }
        if (record.inner == query_.inspect) inspect(record, trial);
    }

    void solveEnded(const SolveRecord& record, const Trial& trial) override {
        if (current_ == SolveId{query_.id.outer, query_.id.solve - 1}) before_ = trial.direction;
        if (current_ == query_.id) {
            result_.system = newtonPicture(instance_, method_, trial, barrierAt(trial), before_);
            if (query_.wantsEquations)
                result_.equations = newtonEquations(instance_, method_, trial, barrierAt(trial), before_);
            before_.reset();
        }
        if (current_.outer != query_.id.outer || trial.pairs.size() == 0) return;
        if (current_.solve == 0) result_.centrality.push_back(centralityOf(trial, {0, 0}));
        result_.centrality.push_back(centralityOf(trial, {record.alphaX, record.alphaS}));
    }

    void outerIteration(const Checkpoint& state) override {
        if (isPlane_ && state.record.outer < query_.id.outer) start_ = state;
    }

    /// Asked to stop once the query has all that it wants.
    std::stop_source& enough() { return enough_; }
    /// Where the replayed outer iteration began, kept only for problems in two variables.
    const std::optional<Checkpoint>& planeStart() const { return start_; }

private:
    ConstSpan barrierAt(const Trial& trial) {
        if (D_.empty()) setBarrierDiagonal(trial, tightening_, D_);
        return D_;
    }

    void inspect(const InnerRecord& record, const Trial& trial) {
        result_.inspected = record.inner;
        result_.inspectedFields = instance_.show(stepped(trial, *record[Quantity::AlphaX]));
        const PairChanges changes(trial);
        addRatioMap(layers::primalRatio, trial, [&](std::size_t k) { return changes.dt(k) / trial.point.t[k]; });
        addRatioMap(layers::dualRatio, trial, [&](std::size_t k) { return changes.ds(k) / trial.point.s[k]; });
    }

    template <class Ratio>
    void addRatioMap(const std::string& layer, const Trial& trial, const Ratio& ratio) {
        Vector sizes(trial.program.variables());
        Vector falls(trial.program.variables());
        for (std::size_t k = 0; k < trial.pairs.size(); ++k) {
            const std::size_t j = trial.pairs.variable[k];
            sizes[j] = std::max(sizes[j], std::abs(ratio(k)));
            falls[j] = std::max(falls[j], -ratio(k));
        }
        const std::vector<Field> map = instance_.layOut(layer, sizes);
        if (maxAbs(sizes) > 0) addCulprit(map, false);
        // The boundary only shortens a step that would more than use up a variable.
        if (maxAbs(falls) > 1) addCulprit(instance_.layOut(layer, falls), true);
        result_.inspectedFields.insert(result_.inspectedFields.end(), map.begin(), map.end());
    }

    void addCulprit(const std::vector<Field>& map, bool blocksStep) {
        const Field& field =
            *std::ranges::max_element(map, {}, [](const Field& each) { return std::ranges::max(each.values); });
        const auto index = static_cast<std::size_t>(std::ranges::max_element(field.values) - field.values.begin());
        result_.culprits.push_back({field.layer, field.channel, index, blocksStep});
    }

    const ReplayQuery& query_;
    const Instance& instance_;
    Method method_;
    Replay& result_;
    bool isPlane_;
    std::stop_source enough_;
    SolveId current_;
    double tightening_ = 1;
    Vector D_;
    /// The direction that the replayed solve starts from, if it is a corrector.
    std::optional<Direction> before_;
    std::optional<Checkpoint> start_;
};

class ExactStepWatcher final : public Observer {
public:
    ExactStepWatcher(const Instance& instance, Replay& result) : instance_(instance), result_(result) {}

    void solveEnded(const SolveRecord& record, const Trial& trial) override {
        if (solves_++ <= result_.id.solve) result_.exactPoint = planePoint(instance_, trial, record.alphaX);
    }

private:
    const Instance& instance_;
    Replay& result_;
    int solves_ = 0;
};

}  // namespace

ReplayQuery::ReplayQuery(const Run& run, SolveId solve) : setup(run.setup), id(solve) {
    if (const auto after = run.checkpoints.lower_bound(solve.outer); after != run.checkpoints.begin())
        checkpoint = std::prev(after)->second;
    if (const SolveTrace* trace = run.find(solve)) recorded = trace->records;
    if (const auto before = static_cast<std::size_t>(solve.outer - 1); before < run.outers.size())
        objectiveBefore = run.outers[before].objective;
}

Replay replay(const ReplayQuery& query, const std::stop_token& stop) {
    const Prepared prepared = prepareAgain(query.setup, stop);
    Replay result;
    result.id = query.id;
    SolveWatcher watcher(query, prepared, result);
    try {
        const std::stop_callback passOn(stop, [&] { watcher.enough().request_stop(); });
        solveUpTo(query.id.outer, prepared, prepared.settings, query.checkpoint.get(), watcher,
                  watcher.enough().get_token());
    } catch (const Cancelled&) {
        throwIfCancelled(stop);
    }
    result.repeatsRecord =
        std::ranges::mismatch(query.recorded, result.records, isRepeatedBy).in1 == query.recorded.end();

    if (const std::optional<Checkpoint>& start = watcher.planeStart()) {
        SolverSettings exact = prepared.settings;
        exact.method = Method::Direct;
        ExactStepWatcher exactWatcher(prepared.instance(), result);
        solveUpTo(query.id.outer, prepared, exact, &*start, exactWatcher, stop);
    }
    return result;
}

void writeNewtonEquations(ReplayQuery query, const std::string& path, const std::stop_token& stop) {
    query.wantsEquations = query.endsWithSolve = true;
    const Replay again = replay(query, stop);
    if (!again.repeatsRecord || !again.equations)
        throw InputError(
            "the solve's replay gives other numbers, as it can on another processor or version; run it again");
    const auto& [K, f, d] = *again.equations;
    writeOutput(path, encodeMat({{"f", Array::list(f)}, {"d", Array::list(d)}}, {{"K", K}}));
}

std::vector<Field> replayFrame(const ReplayQuery& query, const std::stop_token& stop) {
    const Prepared prepared = prepareAgain(query.setup, stop);
    Observer nobody;
    const Result result =
        solveUpTo(query.id.outer - 1, prepared, prepared.settings, query.checkpoint.get(), nobody, stop);
    // Another processor's rounding changes no picture.
    constexpr double roundingDrift = 1e-9;
    if (const auto& recorded = query.objectiveBefore;
        recorded && std::abs(result.summary.last.objective - *recorded) > roundingDrift * std::abs(*recorded))
        throw InputError("its replay gives other numbers");
    return prepared.instance().show(result.point.x);
}

}  // namespace ipmscope
