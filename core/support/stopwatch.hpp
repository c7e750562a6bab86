#pragma once

#include <chrono>

namespace ipmscope {

class Stopwatch {
public:
    explicit Stopwatch(double secondsSoFar = 0) : offset_(secondsSoFar) {}

    double seconds() const { return offset_ + std::chrono::duration<double>(Clock::now() - start_).count(); }

    /// Takes back the time since `seconds` was read.
    void rewindTo(double seconds) { *this = Stopwatch(seconds); }

    /// Does `work` off the clock.
    template <class Work>
    void exclude(const Work& work) {
        const double before = seconds();
        work();
        rewindTo(before);
    }

private:
    using Clock = std::chrono::steady_clock;
    double offset_;
    Clock::time_point start_ = Clock::now();
};

}  // namespace ipmscope
