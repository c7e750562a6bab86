#include "core/linalg/sparse/ordering.hpp"

#include <Eigen/OrderingMethods>
#include <Eigen/SparseCore>
#include <memory>

#include "core/support/stop_scope.hpp"

namespace ipmscope {

Indices minimumDegreeOrder(std::size_t size, std::span<const Triplet> lower) {
    if (size == 0) return {};
    struct Job {
        Eigen::SparseMatrix<float> pattern;
        Eigen::PermutationMatrix<Eigen::Dynamic> order;
    };
    const auto job = std::make_shared<Job>();
    std::vector<Eigen::Triplet<float>> entries;
    entries.reserve(lower.size() + size);
    for (const Triplet& entry : lower) entries.emplace_back(entry.row, entry.column, 1);
    // Eigen takes a row without a diagonal entry for a dense one.
    for (std::size_t i = 0; i < size; ++i) entries.emplace_back(i, i, 1);
    job->pattern.resize(static_cast<Eigen::Index>(size), static_cast<Eigen::Index>(size));
    job->pattern.setFromTriplets(entries.begin(), entries.end());
    const auto order = [job](const std::stop_token& /*stop*/) {
        Eigen::AMDOrdering<int>()(job->pattern.selfadjointView<Eigen::Lower>(), job->order);
    };
    // Fewer entries take only a moment.
    constexpr std::size_t leastWorthAbandoning = 50'000;
    entries.size() < leastWorthAbandoning ? order({}) : runAbandonably(order);
    Indices places(size);
    for (std::uint32_t k = 0; k < size; ++k) places[static_cast<std::size_t>(job->order.indices()[k])] = k;
    return places;
}

}  // namespace ipmscope
