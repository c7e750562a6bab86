#include "core/support/random.hpp"

#include <cmath>
#include <numbers>
#include <numeric>
#include <random>

namespace ipmscope {

struct Random::Engine {
    std::mt19937_64 bits;
};

Random::Random(std::uint64_t seed) : engine_(std::make_unique<Engine>(Engine{std::mt19937_64(seed)})) {}

Random::~Random() = default;

std::uint64_t Random::nextBits() {
    used_ = true;
    return engine_->bits();
}

double Random::uniform() {
    return static_cast<double>(nextBits() >> 11U) * 0x1p-53;
}

double Random::uniform(double low, double high) {
    return low + (high - low) * uniform();
}

double Random::normal() {
    const double radius = std::sqrt(-2 * std::log(1 - uniform()));
    return radius * std::cos(2 * std::numbers::pi * uniform());
}

double Random::sign() {
    return uniform() < 0.5 ? -1 : 1;
}

std::vector<double> Random::normals(std::size_t count) {
    std::vector<double> values(count);
    for (double& value : values) value = normal();
    return values;
}

std::vector<std::size_t> Random::sample(std::size_t count, std::size_t size) {
    std::vector<std::size_t> indices(size);
    std::iota(indices.begin(), indices.end(), 0);
    for (std::size_t i = 0; i < count; ++i) std::swap(indices[i], indices[i + nextBits() % (size - i)]);
    indices.resize(count);
    return indices;
}

}  // namespace ipmscope
