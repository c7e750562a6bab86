#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <vector>

namespace ipmscope {

/// Seeded random numbers. The distributions are ours, because the standard library's differ between vendors.
class Random {
public:
    explicit Random(std::uint64_t seed);
    ~Random();

    /// In [0, 1).
    double uniform();
    double uniform(double low, double high);
    double normal();
    /// −1 or +1.
    double sign();
    std::vector<double> normals(std::size_t count);
    /// `count` different indices below `size`, in random order.
    std::vector<std::size_t> sample(std::size_t count, std::size_t size);

    /// Whether any number has been drawn.
    bool wasUsed() const { return used_; }

private:
    std::uint64_t nextBits();

    bool used_ = false;
    struct Engine;
    std::unique_ptr<Engine> engine_;
};

}  // namespace ipmscope
