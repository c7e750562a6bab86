#include "core/linalg/grid/grid_factor.hpp"

#include <hwy/cache_control.h>

#include "core/system/subnormals.hpp"

namespace ipmscope {
namespace {

float weightOf(double value) {
    constexpr double most = 1e30;
    return static_cast<float>(std::min(value, most));
}

void addBorder(const FrontMatrix& child, std::size_t pivots, const std::uint16_t* places,
               const FrontMatrix& parent) {
    const std::size_t count = child.size - pivots;
    for (std::size_t j = 0; j < count; ++j) {
        const float* from = child.column(pivots + j) + pivots;
        float* to = parent.column(places[j]);
        for (std::size_t i = j + 1; i < count; ++i) to[places[i]] += from[i];
        to[parent.size] += from[count];
    }
}

}  // namespace

GridFactor::GridFactor(std::shared_ptr<const Dissection> dissection)
    : dissection_(std::move(dissection)),
      entriesBefore_{0},
      firstValue_{0},
      weights_(dissection_->links.size()),
      inversePivots_(dissection_->order.size()) {
    for (std::size_t index = 0; index < dissection_->fronts.size(); ++index) {
        const Dissection::Front& front = dissection_->fronts[index];
        entriesBefore_.push_back(entriesBefore_.back() +
                                 Panel{nullptr, nullptr, front.pivots, front.size}.numbers());
        firstValue_.push_back(firstValue_.back() + front.size + Panel::width);
        if (front.depth > taskDepth) continue;
        tasks_.at(front.depth).push_back(index);
        matrices_[index].resize(std::numeric_limits<std::uint32_t>::digits);
    }
    resizeShared(entries_, entriesBefore_.back());
    resizeShared(values_, firstValue_.back());
}

template <class Work>
void GridFactor::forTasksAt(std::size_t depth, const Work& work) const {
    constexpr std::size_t worthSharing = 8000;
    const std::vector<std::size_t>& fronts = tasks_.at(depth);
    forTasks(
        fronts.size(), [&](std::size_t task) { work(fronts[task]); }, inversePivots_.size() > worthSharing);
}

Panel GridFactor::panelOf(std::size_t index) const {
    const Dissection::Front& front = dissection_->fronts[index];
    return {&entries_[entries_.size() - entriesBefore_[index + 1]], &inversePivots_[front.firstPivot], front.pivots,
            front.size};
}

FrontMatrix GridFactor::matrixOf(std::size_t index, Matrices& own) {
    const Dissection::Front& front = dissection_->fronts[index];
    std::vector<float>& numbers = (front.depth <= taskDepth ? matrices_.at(index) : own)[front.depth];
    numbers.resize(std::max(numbers.size(), FrontMatrix{nullptr, front.size}.numbers()));
    return {numbers.data(), front.size};
}

void GridFactor::eliminate(std::size_t index, ConstSpan d, Matrices& own) {
    const auto& [fronts, order, places, links] = *dissection_;
    const Dissection::Front& front = fronts[index];
    const FrontMatrix matrix = matrixOf(index, own);
    std::fill_n(matrix.entries, matrix.numbers(), 0.0F);
    for (std::size_t k = 0; k < front.pivots; ++k)
        matrix.column(k)[front.size] = weightOf(d[order[front.firstPivot + k]] / unit_);
    for (std::size_t k = front.firstLink; k < front.endLink; ++k)
        matrix.column(links[k].column)[links[k].row] = weights_[links[k].edge];
    for (std::size_t child = index + 1; child < front.end; child = fronts[child].end) {
        if (front.depth >= taskDepth) eliminate(child, d, own);
        addBorder(matrixOf(child, own), fronts[child].pivots, &places[fronts[child].firstPlace], matrix);
    }
    eliminateFront(matrix, panelOf(index));
}

void GridFactor::factor(const Differences& G, ConstSpan d, ConstSpan W, ConstSpan ties) {
    unit_ = std::ranges::min(d);
    if (!ties.empty()) {
        unit_ = std::numeric_limits<double>::infinity();
        for (std::size_t j = 0; j < d.size(); ++j) unit_ = std::min(unit_, d[j] + ties[j % ties.size()]);
    }
    G.forRuns([&](const Differences::Run run) {
        const double factor = run.omega * run.omega / unit_;
        for (std::size_t e = run.edge; e < run.edge + run.count; ++e) weights_[e] = weightOf(factor * W[e]);
    });
    forEachIndex(ties.size(), [&](std::size_t j) { weights_[G.rows() + j] = weightOf(ties[j] / unit_); });
    for (std::size_t depth = taskDepth + 1; depth-- > 0;) {
        forTasksAt(depth, [&](std::size_t index) {
            // Weights between far pixels underflow.
            const os::WithoutSubnormals scope;
            eliminate(index, d, matrices_.at(index));
        });
    }
}

void GridFactor::sweepForward(std::size_t index, ConstSpan r) const {
    const auto& [fronts, order, places, links] = *dissection_;
    const Dissection::Front& front = fronts[index];
    double* values = &values_[firstValue_[index]];
    // The pixels lie all over the image, so those of the fronts that come next are sent for now.
    constexpr std::size_t ahead = 32;
    for (std::size_t k = 0, rank = front.firstPivot; k < front.pivots; ++k, ++rank) {
        values[k] = r[order[rank]];
        hwy::Prefetch(&r[order[rank - std::min(rank, ahead)]]);
        hwy::Prefetch(&r[order[std::min(rank + ahead, order.size() - 1)]]);
    }
    std::fill(values + front.pivots, values + front.size + Panel::width, 0.0);
    for (std::size_t child = index + 1; child < front.end; child = fronts[child].end) {
        const Dissection::Front& inner = fronts[child];
        const double* border = &values_[firstValue_[child] + inner.pivots];
        for (std::size_t k = 0; k < inner.size - inner.pivots; ++k)
            values[places[inner.firstPlace + k]] += border[k];
    }
    substituteForward(panelOf(index), values);
}

void GridFactor::sweepBackward(std::size_t index, Span z) const {
    const auto& [fronts, order, places, links] = *dissection_;
    const Dissection::Front& front = fronts[index];
    double* values = &values_[firstValue_[index]];
    const double* outer = &values_[firstValue_[front.parent]];
    for (std::size_t k = 0; k < front.size - front.pivots; ++k)
        values[front.pivots + k] = outer[places[front.firstPlace + k]];
    substituteBackward(panelOf(index), entries_.data() + (entries_.size() - entriesBefore_[index]), values);
    const double inverseUnit = 1 / unit_;
    for (std::size_t k = 0; k < front.pivots; ++k) z[order[front.firstPivot + k]] = inverseUnit * values[k];
}

void GridFactor::solve(ConstSpan r, Span z) const {
    const auto endOf = [&](std::size_t index) {
        const Dissection::Front& front = dissection_->fronts[index];
        return front.depth == taskDepth ? front.end : index + 1;
    };
    for (std::size_t depth = taskDepth + 1; depth-- > 0;) {
        forTasksAt(depth, [&](std::size_t task) {
            for (std::size_t index = endOf(task); index-- > task;) sweepForward(index, r);
        });
    }
    for (std::size_t depth = 0; depth <= taskDepth; ++depth) {
        forTasksAt(depth, [&](std::size_t task) {
            for (std::size_t index = task; index < endOf(task); ++index) sweepBackward(index, z);
        });
    }
}

}  // namespace ipmscope
