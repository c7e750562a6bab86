#pragma once

#include "core/ipm/stopping_rule.hpp"
#include "core/problems/family.hpp"

namespace ipmscope {

/// Sees each outer iteration of a recorded run with its solution, on the solver's thread. It may throw Cancelled.
using OuterWatcher = std::function<void(const OuterRecord&, const Array&)>;

/// What a program hands over where a command line has files and names. Any part may be null.
struct Supplied {
    /// In place of the family's files.
    std::shared_ptr<const Dataset> data{};
    /// What `ownChoice` stands for.
    std::shared_ptr<const StoppingRule> rule{};
    std::shared_ptr<const OwnInverses> preconditioner{};
    std::shared_ptr<const OuterWatcher> watcher{};
    /// For a run from a study: that it used functions, which no file can keep.
    bool isLost = false;

    /// Whether a run with these options calls a function that decides its result.
    bool isCodeUsedBy(const Options& options) const;
    /// With the functions of `other` in place of its own, where that has any.
    Supplied withFunctionsOf(const Supplied& other) const;
    /// Puts in the functions that the options ask for. Throws InputError if one is missing, or cannot be used.
    void addTo(SolverSettings& settings, const Options& options, const Instance& instance) const;
    /// On a function that these settings never call.
    std::vector<Notice> noticesOn(const SolverSettings& settings, const Instance& instance) const;

    bool operator==(const Supplied&) const = default;
};

}  // namespace ipmscope
