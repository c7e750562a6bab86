#pragma once

#include "core/study/experiments/weight_strip.hpp"
#include "ui/control/worker.hpp"
#include "ui/control/workspace.hpp"

namespace ipmscope {

/// Makes, in the background, images to compare a run's own with: those of other weights and of other methods.
class OtherImages final : public QObject {
    Q_OBJECT

public:
    struct Strip {
        Setup base;
        /// By rising weight.
        std::vector<WeightImage> images{};
        std::size_t planned = 0;
    };

    explicit OtherImages(Workspace& workspace);

    /// Around the selected run's weight, in place of the last strip.
    void startStrip();
    void cancelStrip();
    /// Null unless it is of the selected run's problem, whatever that run's weight.
    const Strip* strip() const;
    bool isMakingStrip() const { return stripWorker_.isBusy(); }

    /// Adds FBP and SIRT to the selected run's references, unless that has been tried.
    void addClassical();

    bool isAddingClassical() const { return classicalWorker_.isBusy(); }
    bool isBusy() const { return isMakingStrip() || isAddingClassical(); }

signals:
    void stateChanged();
    void failed(const ipmscope::InputError& error);

private:
    Workspace& workspace_;
    std::optional<Strip> strip_;
    /// The run whose classical images were last asked for.
    int classicalOf_ = 0;
    Worker stripWorker_;
    Worker classicalWorker_;
};

}  // namespace ipmscope
