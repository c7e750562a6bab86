#pragma once

#include "core/study/study.hpp"

/// Two runs' images after the same number of inner iterations, which is called their work here.
namespace ipmscope {

/// One field for each material; none if there is no frame.
std::vector<const Field*> solutionIn(const SharedFields& frame);

/// Whether its solution is an image, and it is made by inner iterations.
bool spendsWorkOnImages(const Run& run);
/// Whether both do, on images of the same materials and size.
bool haveLikeImages(const Run& a, const Run& b);

/// The visible run on the same problem that the selected one is best compared with: a baseline, or else the newest.
/// Null if there is none.
const KeptRun* naturalPartner(const Study& study);

/// The last outer iteration that was complete within `work`; 0 for the starting point.
int outerWithin(const Run& run, long long work);

/// Each amount of work below `limit` at which one of the two images changes, and both are among the kept frames.
std::vector<long long> stagesOfWork(const Run& a, const Run& b, long long limit);

/// The first round amount of work at which one run's lead is nearly at its largest. The lead is how much nearer its
/// image is to its own end than the other's.
long long tellingWork(const Run& a, const Run& b);

/// How two runs with like images have ended.
struct Agreement {
    /// Up to this difference the eye sees none.
    static constexpr double unseen = 0.01;

    /// ‖a − b‖ / ‖b‖ of the last images, for the material in which it is largest.
    double difference = 0;
    /// Both runs reached the optimum, and their difference is unseen.
    bool isSameImage = false;
};

/// Absent until both have ended.
std::optional<Agreement> agreementOf(const Run& a, const Run& b);

}  // namespace ipmscope
