#pragma once

#include <algorithm>

namespace ipmscope {

/// How many threads are worth using. A loop ends only when all its threads have, so while other work holds the
/// cores a full team is several times slower than one thread. The team halves while its leader mostly waits, and
/// grows again from time to time to see whether the cores are free.
class TeamSize {
public:
    explicit TeamSize(int cores) : cores_(std::max(1, cores)), threads_(cores_) {}

    int threads() const { return threads_; }

    /// The seconds that the leader worked in one loop, and that it waited for the others to begin and end.
    void note(double worked, double waited) {
        // One long wait, as for a redraw of the window, says little.
        lost_ = std::max(0.0, lost_ + std::min(waited, mostLost / 6) - worked / 2);
        sinceChange_ += worked;
        if (lost_ > mostLost) return resize(std::max(1, threads_ / 2));
        if (sinceChange_ > retryAfter && threads_ < cores_) resize(std::min(cores_, 2 * threads_));
    }

private:
    static constexpr double mostLost = 0.06;
    static constexpr double retryAfter = 0.5;

    void resize(int threads) {
        threads_ = threads;
        lost_ = sinceChange_ = 0;
    }

    int cores_;
    int threads_;
    double lost_ = 0;
    double sinceChange_ = 0;
};

}  // namespace ipmscope
