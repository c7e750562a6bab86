#include "core/study/requests/built_problem.hpp"

namespace ipmscope {
namespace {

Options ownOptions(const Family& family, const Options& options) {
    Options own;
    for (const Parameter& parameter : family.parameters) {
        if (parameter.affectsProblem && options.has(parameter.name))
            own.set(parameter.name, options.at(parameter.name));
    }
    return own;
}

/// Knows every problem that is alive, and keeps the newest alive between runs.
class Shelf {
public:
    using Shared = std::shared_ptr<const BuiltProblem>;

    /// If none fits, it lets the newest go, since the one that is about to be built may need its memory.
    Shared find(const std::function<bool(const BuiltProblem&)>& fits) {
        const std::scoped_lock lock(mutex_);
        std::erase_if(known_, [](const auto& each) { return each.expired(); });
        for (const auto& each : known_) {
            if (const Shared problem = each.lock(); problem && fits(*problem)) return newest_ = problem;
        }
        return newest_ = nullptr;
    }

    Shared add(const Shared& problem) {
        const std::scoped_lock lock(mutex_);
        known_.push_back(problem);
        return newest_ = problem;
    }

private:
    std::mutex mutex_;
    std::vector<std::weak_ptr<const BuiltProblem>> known_;
    Shared newest_;
};

Shelf& theShelf() {
    static Shelf shelf;
    return shelf;
}

}  // namespace

std::shared_ptr<const BuiltProblem> BuiltProblem::of(const Family& family, const Options& options,
                                                     const std::shared_ptr<const Dataset>& data,
                                                     const std::stop_token& stop) {
    Shelf& shelf = theShelf();
    const Options own = ownOptions(family, options);
    if (auto known = shelf.find([&](const BuiltProblem& each) { return each.isPosedBy(family, own, *data); }))
        return known;
    return shelf.add(std::make_shared<BuiltProblem>(family, own, data, stop));
}

void BuiltProblem::forgetNewest() {
    theShelf().find([](const BuiltProblem&) { return false; });
}

BuiltProblem::BuiltProblem(const Family& family, Options own, std::shared_ptr<const Dataset> data,
                           const std::stop_token& stop)
    : family_(family),
      asked_(std::move(own)),
      inForce_(asked_),
      data_(std::move(data)),
      instance_(family.build(inForce_, *data_, stop)) {}

bool BuiltProblem::isPosedBy(const Family& family, const Options& own, const Dataset& data) const {
    // A replay asks with the options that were in force.
    return &family == &family_ && (own == asked_ || own == inForce_) && (&data == data_.get() || data == *data_);
}

SharedFields BuiltProblem::references(const std::stop_token& stop) const {
    return references_.get([&] { return std::make_shared<const std::vector<Field>>(instance_->references(stop)); });
}

}  // namespace ipmscope
