#pragma once

#include "core/study/measure/region_table.hpp"
#include "ui/control/run_controller.hpp"
#include "ui/control/worker.hpp"

namespace ipmscope {

/// Solves in the background for the regions' error bars and the pixels' noise, and keeps them. It works only for
/// views that ask: each piece that arrives has them ask again.
class RegionMeter final : public QObject {
    Q_OBJECT

public:
    RegionMeter(Workspace& workspace, const RunController& runs);

    /// The study's regions in the run's last image, with what has been solved so far. It starts on the rest.
    RegionTable tableOf(const KeptRun& kept);
    /// What that table still lacks and why, as a sentence; empty if it is whole.
    QString lackOf(const KeptRun& kept) const;
    /// Starts on the layer of the pixels' noise. Returns how that stands, as a sentence.
    QString addPixelNoise(const KeptRun& kept);
    bool isBusy() const { return ofNoise_.isBusy() || ofHalfWeight_.isBusy(); }

signals:
    void arrived();

private:
    struct Solved {
        std::vector<std::pair<Region, std::vector<Response>>> responses;
        std::string noise;
        std::optional<std::shared_ptr<const Array>> halfWeight;
        /// Why it gave up.
        QString failure;

        const std::vector<Response>* find(const Region& region) const;
    };

    const Region* nextRegion(const Solved& solved) const;
    std::shared_ptr<ErrorBars> barsOf(const KeptRun& kept);
    void solveRegion(const KeptRun& kept, const Region& region);
    void solveHalfWeight(const KeptRun& kept);
    void forgetWhatIsGone();
    void followNoise();

    Workspace& workspace_;
    const RunController& runs_;
    /// By the runs' ids.
    std::map<int, Solved> solved_;
    std::optional<double> noise_;
    /// They hold a factor as large as the solver's, so only one run's are kept.
    std::shared_ptr<ErrorBars> bars_;
    int runOfBars_ = 0;
    int runOfHalfWeight_ = 0;
    Worker ofNoise_;
    Worker ofHalfWeight_;
};

}  // namespace ipmscope
