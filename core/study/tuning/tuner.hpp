#pragma once

#include "core/study/jobs/runner.hpp"
#include "core/study/tuning/tuning.hpp"
#include "core/study/tuning/tuning_grid.hpp"

namespace ipmscope {

/// Tune's steps: search, confirm on what was held out, and advise. A subclass has the cases, and a search that
/// suits what they cost.
class Tuner {
public:
    virtual ~Tuner() = default;

    Tuning tune();

protected:
    /// `setup` has the rule, and the given values of its options.
    Tuner(const Setup& setup, const TuningProgress& progress, std::stop_token stop);

    /// Sets the candidate and its evidence, growing the axes while the best lies on an edge.
    virtual void search() = 0;
    /// Tries the candidate on what the search has not seen.
    virtual void confirm() = 0;
    virtual std::string conclusion() const = 0;

    std::vector<TuningAxis> axes_;
    Options given_;
    Tuning tuning_;
    const TuningProgress& progress_;
    std::stop_token stop_;
};

}  // namespace ipmscope
