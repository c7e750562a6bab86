#include "core/linalg/sparse/sparse_ldlt.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/linalg/kernels.hpp"
#include "core/linalg/sparse/block_kernels.hpp"
#include "core/support/stop_scope.hpp"

namespace ipmscope {
namespace {

/// A smaller node is quicker in plain loops than through the kernels.
bool isWorthKernels(const Supernodes::Node& node) {
    return node.width > 2 && node.height >= 32;
}

}  // namespace

void SparseLdlt::analyse(std::size_t size, std::span<const Triplet> lower) {
    const auto placeOf = [](const Triplet& entry) { return std::pair(entry.row, entry.column); };
    if (size == pattern_.places.size() && std::ranges::equal(analysed_, lower, {}, {}, placeOf)) return;
    pattern_ = {keptOrder_.size() == size ? keptOrder_ : minimumDegreeOrder(size, lower), lower};
    analysed_.resize(lower.size());
    std::ranges::transform(lower, analysed_.begin(), placeOf);
    for (Vector* each : {&pivots_, &inversePivots_, &permuted_, &gathered_}) each->resize(size);
    placeInTarget_.resize(size);
}

bool SparseLdlt::factor(std::size_t size, std::span<const Triplet> lower, Pivots pivots) {
    analyse(size, lower);
    values_.assign(pattern_.values + BlockView::rowsAtOnce, 0);
    for (std::size_t k = 0; k < lower.size(); ++k) values_[pattern_.targets[k]] += lower[k].value;
    const std::vector<Node>& nodes = pattern_.nodes;
    for (std::size_t i = 0; i < size; ++i) {
        const std::size_t j = pattern_.places[i];
        const Node& node = nodes[pattern_.nodeOfColumn[j]];
        pivots_[j] = std::copysign(values_[node.firstValue + (j - node.first) * (node.height + 1)],
                                   i + pivots.negative < size ? 1 : -1);
    }

    // A finished node waits in the list of the next node that it has rows in.
    constexpr std::uint32_t none = UINT32_MAX;
    Indices firstWaiting(nodes.size(), none);
    Indices nextWaiting(nodes.size());
    Indices nextRow(nodes.size());
    const auto wait = [&](std::uint32_t s, std::uint32_t row) {
        nextRow[s] = row;
        if (row < nodes[s].height)
            nextWaiting[s] = std::exchange(firstWaiting[pattern_.nodeOfColumn[pattern_.rowsOf(nodes[s])[row]]], s);
    };
    for (std::uint32_t s = 0; s < nodes.size(); ++s) {
        const Node& node = nodes[s];
        if (isWorthKernels(node)) throwIfScopeStops();
        for (std::uint32_t place = 0; const std::uint32_t row : pattern_.rowsOf(node))
            placeInTarget_[row] = place++;
        for (std::uint32_t source = firstWaiting[s]; source != none;) {
            const std::uint32_t next = nextWaiting[source];
            wait(source, update(node, nodes[source], nextRow[source]));
            source = next;
        }
        if (!eliminate(node, pivots)) return false;
        wait(s, node.width);
    }
    return true;
}

const double* SparseLdlt::products(const Node& node, std::size_t columns, std::size_t row, std::size_t count) {
    constexpr std::size_t width = BlockView::columnsAtOnce;
    const BlockView L{&values_[node.firstValue + row], node.height - row, columns, node.height};
    const std::size_t groups = (count + width - 1) / width;
    weights_.resize(std::max(weights_.size(), groups * width * columns));
    products_.resize(std::max(products_.size(), groups * width * L.paddedRows()));
    double* weight = weights_.data();
    for (std::size_t first = 0; first < count; first += width) {
        for (std::size_t k = 0; k < columns; ++k) {
            // The products beyond `count` are never read.
            for (std::size_t j = first; j < first + width; ++j)
                *weight++ = L.entries[k * L.stride + j] * pivots_[node.first + k];
        }
    }
    multiplyBlocks(L, weights_.data(), groups, products_.data());
    return products_.data();
}

std::uint32_t SparseLdlt::update(const Node& target, const Node& source, std::uint32_t row) {
    const std::span<const std::uint32_t> rows = pattern_.rowsOf(source).subspan(row);
    std::uint32_t count = 1;
    while (count < rows.size() && rows[count] < target.first + target.width) ++count;
    const bool isColumn = source.width == 1;
    const double* amounts =
        isColumn ? &values_[source.firstValue + row] : products(source, source.width, row, count);
    const std::size_t stride = isColumn ? 0 : BlockView{nullptr, rows.size(), 0, 0}.paddedRows();
    for (std::size_t j = 0; j < count; ++j, amounts += stride) {
        double* column = &values_[target.firstValue + std::size_t{rows[j] - target.first} * target.height];
        const double factor = isColumn ? amounts[j] * pivots_[source.first] : 1;
        if (rows.size() + rows.front() - target.first == target.height && !isColumn) {
            // The source has all the target's rows from there on.
            kernels::combine(-1, amounts + j, 1, column + placeInTarget_[rows[j]], rows.size() - j);
            continue;
        }
        for (std::size_t i = j; i < rows.size(); ++i) column[placeInTarget_[rows[i]]] -= factor * amounts[i];
    }
    return row + count;
}

bool SparseLdlt::takePivot(std::size_t j, Span column, Pivots expected) {
    const double size = std::signbit(pivots_[j]) ? -column[0] : column[0];
    const bool isKept = size > expected.leastShare * std::abs(pivots_[j]);
    if (!std::isfinite(size) || (isKept ? !std::isfinite(1 / size) : expected.leastShare == 0)) return false;
    pivots_[j] = isKept ? column[0] : 0;
    const double inverse = inversePivots_[j] = isKept ? 1 / column[0] : 0;
    for (double& entry : column) entry *= inverse;
    return true;
}

bool SparseLdlt::eliminate(const Node& node, Pivots expected) {
    constexpr std::size_t panelWidth = 2 * BlockView::columnsAtOnce;
    const std::size_t height = node.height;
    const auto column = [&](std::size_t j) { return &values_[node.firstValue + j * height]; };
    for (std::size_t first = 0; first < node.width; first += panelWidth) {
        const std::size_t end = std::min<std::size_t>(node.width, first + panelWidth);
        const double* earlier = first > 0 ? products(node, first, first, end - first) : nullptr;
        const std::size_t stride = BlockView{nullptr, height - first, 0, 0}.paddedRows();
        for (std::size_t j = first; j < end; ++j) {
            double* own = column(j) + j;
            if (earlier != nullptr) kernels::combine(-1, earlier + (j - first) * (stride + 1), 1, own, height - j);
            for (std::size_t k = first; k < j; ++k)
                kernels::combine(-column(k)[j] * pivots_[node.first + k], column(k) + j, 1, own, height - j);
            if (!takePivot(node.first + j, {own, height - j}, expected)) return false;
        }
    }
    return true;
}

void SparseLdlt::solveForward(const Node& node) const {
    const std::span<const std::uint32_t> rows = pattern_.rowsOf(node);
    const double* column = &values_[node.firstValue];
    if (!isWorthKernels(node)) {
        for (std::size_t j = 0; j < node.width; ++j, column += node.height) {
            const double known = permuted_[node.first + j];
            for (std::size_t i = j + 1; i < rows.size(); ++i) permuted_[rows[i]] -= column[i] * known;
        }
        return;
    }
    for (std::size_t i = 0; i < rows.size(); ++i) gathered_[i] = permuted_[rows[i]];
    for (std::size_t j = 0; j < node.width; ++j, column += node.height)
        kernels::combine(-gathered_[j], column + j + 1, 1, gathered_.data() + j + 1, rows.size() - j - 1);
    for (std::size_t i = 0; i < rows.size(); ++i) permuted_[rows[i]] = gathered_[i];
}

void SparseLdlt::solveBackward(const Node& node) const {
    const std::span<const std::uint32_t> rows = pattern_.rowsOf(node);
    const bool isGathered = isWorthKernels(node);
    for (std::size_t i = node.width; isGathered && i < rows.size(); ++i) gathered_[i] = permuted_[rows[i]];
    for (std::size_t j = node.width; j-- > 0;) {
        const double* column = &values_[node.firstValue + j * node.height];
        double value = permuted_[node.first + j];
        if (isGathered) {
            gathered_[j] = value -= kernels::dot(column + j + 1, gathered_.data() + j + 1, rows.size() - j - 1);
        } else {
            for (std::size_t i = rows.size(); --i > j;) value -= column[i] * permuted_[rows[i]];
        }
        permuted_[node.first + j] = value;
    }
}

void SparseLdlt::substitute(Span vector, bool dropsSigns) const {
    for (std::size_t i = 0; i < vector.size(); ++i) permuted_[pattern_.places[i]] = vector[i];
    for (const Node& node : pattern_.nodes) solveForward(node);
    for (std::size_t j = 0; j < vector.size(); ++j)
        permuted_[j] *= dropsSigns ? std::abs(inversePivots_[j]) : inversePivots_[j];
    for (std::size_t s = pattern_.nodes.size(); s-- > 0;) solveBackward(pattern_.nodes[s]);
    for (std::size_t i = 0; i < vector.size(); ++i) vector[i] = permuted_[pattern_.places[i]];
}

}  // namespace ipmscope
