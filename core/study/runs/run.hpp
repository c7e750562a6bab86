#pragma once

#include <map>
#include <variant>

#include "core/ipm/observer.hpp"
#include "core/study/requests/request.hpp"

namespace ipmscope {

struct SolveTrace {
    SolveContext context;
    std::vector<InnerRecord> records{};
    /// Absent while the solve goes on.
    std::optional<SolveRecord> end{};

    int iterations() const { return end ? end->iterations : static_cast<int>(records.size()); }
    bool operator==(const SolveTrace&) const = default;
};

struct OuterEvent {
    OuterRecord record;
    std::vector<Figure> quality{};
    SharedFields frame{};
    std::shared_ptr<const Checkpoint> checkpoint{};
};

struct ReferencesEvent {
    SharedFields fields;
};

struct EndEvent {
    Summary summary;
    Array solution;
    std::vector<Figure> quality;
    std::optional<double> misfit{};
    Remarks remarks{};
    SharedFields findings{};
    std::shared_ptr<const Duals> duals{};
    /// Of the last point, unless its OuterEvent had it.
    SharedFields frame{};
};

/// What a run tells as it goes, in order. Events are values, so they can cross between threads.
using RunEvent =
    std::variant<ReferencesEvent, SolveContext, InnerRecord, SolveRecord, OuterEvent, SearchRecord, EndEvent>;

/// A run's records, growing as its events arrive.
struct Run {
    Setup setup;
    std::vector<OuterRecord> outers{};
    std::vector<std::vector<Figure>> quality{};  ///< for each of `outers`; without pictures, only for the last
    std::vector<SolveTrace> solves{};
    SharedFields references{};
    /// By outer iteration. Both are thinned to a budget of memory; replay makes the rest again.
    std::map<int, SharedFields> frames{};
    std::map<int, std::shared_ptr<const Checkpoint>> checkpoints{};
    /// Absent while the run goes on.
    std::optional<Summary> summary{};
    /// Null until the run has ended with a point. Like the frames it is shared, so that a copy of a run is quick.
    std::shared_ptr<const Array> solution{};
    std::optional<double> misfit{};
    /// How far the search for a certificate has come, once there is one. It is not saved.
    std::optional<SearchRecord> search{};
    /// For a trace, whether its file has grown since it was opened. It is not saved.
    bool hasGrown = false;
    /// Images that belong to the end of the run: the multipliers, and on request the pixels' noise. It may be null.
    SharedFields findings{};
    /// Null unless it is of an LP or QP, and has ended with an optimum or a certificate.
    std::shared_ptr<const Duals> duals{};

    void apply(RunEvent event);
    /// Ends it where it is, without a solution. It must have its starting point.
    void endEarly(Verdict verdict);

    const SolveTrace* find(SolveId id) const;
    long long innerIterations() const;
    std::span<const Figure> lastQuality() const;
    /// Null if there is none.
    SharedFields lastFrame() const { return frames.empty() ? nullptr : frames.rbegin()->second; }
    bool endedAs(Status status) const { return summary && summary->verdict.status == status; }
    bool ranToItsEnd() const { return summary && !endedAs(Status::Cancelled); }
    bool isOptimal() const { return endedAs(Status::Optimal); }
    /// The problem was shown to be infeasible or unbounded, so the last point solves nothing.
    bool hasNoOptimum() const { return endedAs(Status::PrimalInfeasible) || endedAs(Status::DualInfeasible); }
    SolverSettings settings() const;
};

/// The solve that "OUTER" or "OUTER:N" names, as the option --solve does. Throws InputError if there is none.
SolveId solveNamed(const Run* run, const std::string& text);

/// Where the run has both the truth and other methods' images: the L2 error of each, under its layer's name.
std::vector<Figure> classicalErrors(const Run& run);

}  // namespace ipmscope
