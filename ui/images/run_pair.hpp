#pragma once

#include <QDeadlineTimer>

#include "ui/control/workbench.hpp"
#include "ui/images/image_tile.hpp"

namespace ipmscope {

/// One run's image after some work.
struct RunAtWork {
    int id = 0;
    /// Its last outer iteration within that work. The frame is another's only if this one cannot be made again.
    int dueOuter = 0;
    ReplayService::Frame frame;
    /// It is still under way, and has not spent that work yet.
    bool isBehind = false;

    bool operator==(const RunAtWork&) const = default;
};

struct PairAtWork {
    long long work = 0;
    /// The selected run, and its partner.
    std::array<RunAtWork, 2> runs;

    bool operator==(const PairAtWork&) const = default;
};

/// Which run the selected one is compared with at equal work, and after how much. Both stay while the selected run
/// is replaced by others on the same problem.
class RunPair {
public:
    explicit RunPair(Workbench& workbench) : workbench_(workbench) {}

    /// Begins anew. Without `work`, an amount is found at which the images differ.
    void reset(std::optional<long long> work);
    void setWork(long long work) { work_ = work; }

    /// `chosen`, if its images are like the selected run's; else one on the same problem. Null if there is none.
    const KeptRun* partner(const KeptRun* chosen);
    /// Of the one that it found itself, even while another stands in.
    int usualPartner() const { return partnerId_; }
    /// Queues a run to be the partner, with this rule.
    void startPartner();
    std::string ruleOfNewPartner() const;

    long long work(const KeptRun& partner);
    /// Whether the selected run has only just begun, so that what was shown of the one before had better stay.
    bool isSettling();
    /// Absent while a frame is being replayed.
    std::optional<PairAtWork> atWork(const KeptRun& partner);

private:
    Workbench& workbench_;
    int partnerId_ = 0;
    std::optional<long long> work_;
    int selectedId_ = 0;
    QDeadlineTimer patience_;
};

/// The layer's pictures of both runs in turn, each with its caption, and at the same levels.
std::vector<ImageTile> tilesAtWork(const Study& study, const PairAtWork& pair, const std::string& layer,
                                   ColourMap map);

/// Whether they reach the same image, and at what cost; empty until both have ended. The short form speaks of the
/// selected run's final image alone.
QString agreementText(const Study& study, const KeptRun& partner, bool isShort);

/// What the pictures show, and what keeps them from being like for like.
QString noteAtWork(const Study& study, const PairAtWork& pair);

}  // namespace ipmscope
