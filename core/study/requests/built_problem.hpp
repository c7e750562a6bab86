#pragma once

#include "core/problems/family.hpp"
#include "core/support/lazy.hpp"

namespace ipmscope {

using SharedFields = std::shared_ptr<const std::vector<Field>>;

/// A problem, built once for all the runs, replays and sweep cells that pose it.
class BuiltProblem {
public:
    /// Builds it, unless it is in use or was the last to be asked for. Of `options`, only the problem's own count.
    static std::shared_ptr<const BuiltProblem> of(const Family& family, const Options& options,
                                                  const std::shared_ptr<const Dataset>& data,
                                                  const std::stop_token& stop);

    /// Lets the last one go, and with it the operators that a program has supplied.
    static void forgetNewest();

    BuiltProblem(const Family& family, Options own, std::shared_ptr<const Dataset> data,
                 const std::stop_token& stop);

    const Instance& instance() const { return *instance_; }
    /// The problem's own options, with what followed from the data.
    const Options& inForce() const { return inForce_; }
    SharedFields references(const std::stop_token& stop) const;

private:
    bool isPosedBy(const Family& family, const Options& own, const Dataset& data) const;

    const Family& family_;
    Options asked_;
    Options inForce_;
    std::shared_ptr<const Dataset> data_;
    std::unique_ptr<const Instance> instance_;
    Lazy<SharedFields> references_;
};

}  // namespace ipmscope
