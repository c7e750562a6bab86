#pragma once

#include "core/study/runs/centrality.hpp"
#include "core/study/runs/mechanism/infeasibility_parts.hpp"
#include "core/study/runs/mechanism/newton_picture.hpp"
#include "core/study/runs/run.hpp"

namespace ipmscope {

/// What a replay needs of a run. It is a copy, so the replay can go on in another thread while the run grows.
struct ReplayQuery {
    ReplayQuery(const Run& run, SolveId solve);

    Setup setup;
    /// The latest one before the solve; null to start from the beginning.
    std::shared_ptr<const Checkpoint> checkpoint;
    SolveId id;
    /// The recorded iterations, which the replay must repeat.
    std::vector<InnerRecord> recorded;
    /// The objective that was recorded for the outer iteration before.
    std::optional<double> objectiveBefore;
    /// An inner iteration at which to look at the point that stopping would have given.
    std::optional<int> inspect;
    /// Whether to split each iteration's infeasibilities into their parts, which takes some time.
    bool wantsParts = false;
    /// Whether to leave out the later solves of the outer iteration, which only its centrality needs.
    bool endsWithSolve = false;
    bool wantsEquations = false;
};

/// The layers that a replay adds to the solution's at the inspected iteration.
namespace layers {
inline const std::string primalRatio = "|Δx/x|";
inline const std::string dualRatio = "|Δs/s|";
}  // namespace layers

/// A pixel that sets M_x or M_s, or that blocks a step.
struct Culprit {
    std::string layer;
    std::string channel;
    std::size_t index = 0;
    bool blocksStep = false;
};

struct Replay {
    SolveId id;
    /// False if the numbers differ from the recorded ones, as they may on another kind of processor.
    bool repeatsRecord = false;
    /// The whole solve, carried on past its stop to the residual tolerance.
    std::vector<InnerRecord> records;
    /// At the point where the outer iteration starts, and after each of its solves.
    std::vector<Centrality> centrality;
    /// Absent if the run never came to this solve.
    std::optional<NewtonPicture> system;
    /// Only if the query wants them.
    std::optional<NewtonEquations> equations;
    /// For each of `records`, if the query wants them.
    std::vector<InfeasibilityParts> parts;

    /// Only for a problem in two variables: where each of `records` would have led, and the exact direction would.
    std::vector<std::array<double, 2>> trialPoints;
    std::optional<std::array<double, 2>> exactPoint;

    std::optional<int> inspected;
    std::vector<Field> inspectedFields;
    std::vector<Culprit> culprits;
};

/// Makes one outer iteration of a run again, and looks more closely at one of its solves. Throws Cancelled.
Replay replay(const ReplayQuery& query, const std::stop_token& stop = {});

/// Writes the query's solve as a MAT file with K, f and d. Throws InputError if its replay gives other numbers.
void writeNewtonEquations(ReplayQuery query, const std::string& path, const std::stop_token& stop = {});

/// The fields after an outer iteration whose frame the run did not keep; the query's solve is the one that follows.
/// Throws InputError if the replay leads to another point than the recorded one.
std::vector<Field> replayFrame(const ReplayQuery& query, const std::stop_token& stop = {});

}  // namespace ipmscope
