#include "core/problems/tomography/preconditioners/coarse_space.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/linalg/kernels.hpp"
#include "core/linalg/parallel.hpp"
#include "core/problems/tomography/projector/projector.hpp"
#include "core/support/error.hpp"

namespace ipmscope {
namespace {

/// The factorisation in each outer iteration should cost about as much as one product with Q.
std::size_t affordableFrequencies(const Geometry& geometry, const Grid& grid) {
    const auto samples = static_cast<double>(grid.pixels() * geometry.angles.size());
    constexpr double frequenciesPerRoot = 0.33;
    constexpr std::size_t leastFrequencies = 4;
    constexpr std::size_t mostFrequencies = 20;
    const auto wanted = static_cast<std::size_t>(frequenciesPerRoot * std::pow(samples, 0.25));
    return std::min(std::clamp<std::size_t>(wanted, leastFrequencies, mostFrequencies), grid.level / 4);
}

/// The same beam with no more angles and bins than a grid of this pixel size can tell apart.
Geometry thinnedFor(double pixelSize, const Geometry& full) {
    constexpr std::size_t mostNeeded = 96;
    Geometry thin = full;
    thin.angles.resize(std::min(full.angles.size(), mostNeeded));
    for (std::size_t k = 0; k < thin.angles.size(); ++k)
        thin.angles[k] = full.angles[k * full.angles.size() / thin.angles.size()];

    const auto bins = static_cast<double>(full.bins);
    const double fewer = std::min(bins, std::ceil(bins * full.binSize / full.magnification() / pixelSize));
    thin.bins = static_cast<std::size_t>(fewer);
    thin.binSize *= bins / fewer;
    thin.axisOffset *= fewer / bins;
    return thin;
}

}  // namespace

CoarseSpace::CoarseSpace(Geometry geometry, const Grid& grid)
    : geometry_(std::move(geometry)),
      grid_(grid),
      frequencies_(affordableFrequencies(geometry_, grid)),
      side_(4 * frequencies_),
      cells_(side_ * side_),
      halfway_(frequencies_ * side_) {
    for (std::size_t cell = 0; cell <= side_; ++cell) edges_.push_back((cell * grid.level + side_ / 2) / side_);
    for (std::size_t p = 0; p < frequencies_; ++p) {
        // Of unit length over the pixels of a side.
        const double height = std::sqrt((p == 0 ? 1 : 2) / static_cast<double>(grid.level));
        for (std::size_t cell = 0; cell < side_; ++cell) {
            const double place = (static_cast<double>(cell) + 0.5) / static_cast<double>(side_);
            cosines_.push_back(height * std::cos(std::numbers::pi * static_cast<double>(p) * place));
        }
        for (std::size_t q = 0; p * p + q * q < frequencies_ * frequencies_; ++q) modes_.emplace_back(p, q);
    }
}

void CoarseSpace::sumOverCells(ConstSpan image) const {
    const auto sumRow = [&](std::size_t row) {
        double* sums = &cells_[row * side_];
        std::fill_n(sums, side_, 0.0);
        for (std::size_t i = edges_[row]; i < edges_[row + 1]; ++i) {
            const double* line = &image[i * grid_.level];
            for (std::size_t cell = 0; cell < side_; ++cell)
                sums[cell] += std::accumulate(line + edges_[cell], line + edges_[cell + 1], 0.0);
        }
    };
    forTasks(side_, sumRow, grid_.level > 128);
}

void CoarseSpace::analyseCells(ConstSpan cells, Span coefficients) const {
    fill(halfway_, 0);
    for (std::size_t q = 0; q < frequencies_; ++q) {
        for (std::size_t row = 0; row < side_; ++row)
            kernels::combine(cosines_[q * side_ + row], &cells[row * side_], 1, &halfway_[q * side_], side_);
    }
    for (std::size_t k = 0; k < modes(); ++k)
        coefficients[k] =
            kernels::dot(&cosines_[modes_[k].first * side_], &halfway_[modes_[k].second * side_], side_);
}

void CoarseSpace::synthesiseCells(ConstSpan coefficients, Span cells) const {
    fill(halfway_, 0);
    for (std::size_t k = 0; k < modes(); ++k) {
        const auto [p, q] = modes_[k];
        kernels::combine(coefficients[k], &cosines_[p * side_], 1, &halfway_[q * side_], side_);
    }
    fill(cells, 0);
    for (std::size_t row = 0; row < side_; ++row) {
        for (std::size_t q = 0; q < frequencies_; ++q)
            kernels::combine(cosines_[q * side_ + row], &halfway_[q * side_], 1, &cells[row * side_], side_);
    }
}

void CoarseSpace::analyse(ConstSpan image, Span coefficients) const {
    sumOverCells(image);
    analyseCells(cells_, coefficients);
}

void CoarseSpace::subtract(ConstSpan image, ConstSpan coefficients, Span difference) const {
    synthesiseCells(coefficients, cells_);
    const auto subtractRow = [&](std::size_t row) {
        for (std::size_t i = edges_[row]; i < edges_[row + 1]; ++i) {
            const double* from = &image[i * grid_.level];
            double* to = &difference[i * grid_.level];
            for (std::size_t cell = 0; cell < side_; ++cell) {
                const double value = cells_[row * side_ + cell];
                for (std::size_t j = edges_[cell]; j < edges_[cell + 1]; ++j) to[j] = from[j] - value;
            }
        }
    };
    forTasks(side_, subtractRow, grid_.level > 128);
}

Vector CoarseSpace::weightedGram(ConstSpan weights) const {
    sumOverCells(weights);
    // A mode is a product of two cosines, so the sums over the rows and the columns come apart.
    const std::size_t pairs = frequencies_ * frequencies_;
    Vector products(pairs * side_);
    Vector summedDown(pairs * side_);
    for (std::size_t pair = 0; pair < pairs; ++pair) {
        for (std::size_t cell = 0; cell < side_; ++cell) {
            const double product = products[pair * side_ + cell] =
                cosines_[pair / frequencies_ * side_ + cell] * cosines_[pair % frequencies_ * side_ + cell];
            kernels::combine(product, &cells_[cell * side_], 1, &summedDown[pair * side_], side_);
        }
    }
    Vector gram(modes() * modes());
    for (std::size_t i = 0; i < modes(); ++i) {
        for (std::size_t j = 0; j <= i; ++j) {
            const std::size_t across = modes_[i].first * frequencies_ + modes_[j].first;
            const std::size_t down = modes_[i].second * frequencies_ + modes_[j].second;
            gram[i * modes() + j] = gram[j * modes() + i] =
                kernels::dot(&products[across * side_], &summedDown[down * side_], side_);
        }
    }
    return gram;
}

Vector CoarseSpace::projectedGram(const std::stop_token& stop) const {
    const Grid coarse{side_, grid_.width() / static_cast<double>(side_)};
    const Geometry thin = thinnedFor(coarse.pixelSize, geometry_);
    const Projector projector(thin, coarse, 1);
    Vector gram(modes() * modes());
    Vector unit(modes());
    for (std::size_t k = 0; k < modes(); ++k) {
        throwIfCancelled(stop);
        unit[k] = static_cast<double>(geometry_.rays()) / static_cast<double>(thin.rays());
        synthesiseCells(unit, cells_);
        unit[k] = 0;
        analyseCells(projector.adjointTimes(projector.times(cells_)), Span(gram).subspan(k * modes(), modes()));
    }
    return gram;
}

}  // namespace ipmscope
