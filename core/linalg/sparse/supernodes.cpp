#include "core/linalg/sparse/supernodes.hpp"

#include <algorithm>
#include <utility>

#include "core/support/limits.hpp"
#include "core/support/stop_scope.hpp"

namespace ipmscope {
namespace {

constexpr std::uint32_t noColumn = UINT32_MAX;

/// The lower triangle in the order of elimination, row by row.
class OrderedRows {
public:
    OrderedRows(const Indices& places, std::span<const Triplet> lower)
        : places_(places), lower_(lower), rows_(places.size(), lower, [&](const Triplet& entry) {
              return std::max(places[entry.row], places[entry.column]);
          }) {}

    std::uint32_t size() const { return static_cast<std::uint32_t>(places_.size()); }
    std::span<const std::uint32_t> entriesOf(std::size_t row) const { return rows_.of(row); }
    std::uint32_t columnOf(std::size_t entry) const {
        return std::min(places_[lower_[entry].row], places_[lower_[entry].column]);
    }

private:
    const Indices& places_;
    std::span<const Triplet> lower_;
    Groups rows_;
};

/// A column's parent is the row of its first entry below the diagonal of the factor.
struct EliminationTree {
    explicit EliminationTree(const OrderedRows& matrix)
        : parent(matrix.size(), noColumn), length(matrix.size(), 1) {
        // A row of the factor has the columns on the paths from the matrix's entries up to the diagonal.
        Indices lastRow(matrix.size());
        for (std::uint32_t i = 0; i < matrix.size(); ++i) {
            if (i % Supernodes::widest == 0) throwIfScopeStops();
            lastRow[i] = i;
            for (const std::uint32_t entry : matrix.entriesOf(i)) {
                for (std::uint32_t j = matrix.columnOf(entry); lastRow[j] != i; j = parent[j]) {
                    if (parent[j] == noColumn) parent[j] = i;
                    ++length[j];
                    lastRow[j] = i;
                }
            }
        }
    }

    /// Numbers the columns anew, so that each subtree is a run of them, and returns their new numbers.
    Indices postorder() {
        const auto size = static_cast<std::uint32_t>(parent.size());
        Indices subtree(size, 1);
        for (std::uint32_t j = 0; j < size; ++j) {
            if (parent[j] != noColumn) subtree[parent[j]] += subtree[j];
        }
        Indices places(size);
        Indices end(size);
        std::uint32_t endOfRoots = size;
        EliminationTree ordered = *this;
        for (std::uint32_t j = size; j-- > 0;) {
            std::uint32_t& room = parent[j] == noColumn ? endOfRoots : end[parent[j]];
            end[j] = places[j] = room - 1;
            room -= subtree[j];
            ordered.parent[places[j]] = parent[j] == noColumn ? noColumn : places[parent[j]];
            ordered.length[places[j]] = length[j];
        }
        *this = std::move(ordered);
        return places;
    }

    FactorWork work() const {
        FactorWork sum;
        for (const double entries : length) {
            sum.ofFactorising += entries * entries / 2;
            sum.entries += entries;
        }
        sum.ofSolving = 2 * sum.entries;
        return sum;
    }

    Indices parent;
    /// Of the factor's columns, with the diagonal.
    Indices length;
};

/// A column joins the run before it while at most a tenth of the block is then zeros.
std::vector<Supernodes::Node> runsOfColumns(const EliminationTree& tree) {
    std::vector<Supernodes::Node> nodes;
    std::size_t entries = 0;
    for (std::uint32_t j = 0; j < tree.parent.size(); ++j) {
        const std::size_t width = j > 0 ? nodes.back().width + 1 : 1;
        const std::size_t stored = width * tree.length[j] + width * (width - 1) / 2;
        entries += tree.length[j];
        if (j == 0 || tree.parent[j - 1] != j || width > Supernodes::widest || 10 * entries < 9 * stored) {
            nodes.push_back({.first = j});
            entries = tree.length[j];
        }
        nodes.back().height = nodes.back().width++ + tree.length[j];
    }
    return nodes;
}

}  // namespace

Supernodes::Supernodes(Indices order, std::span<const Triplet> lower)
    : places(std::move(order)), nodeOfColumn(places.size()), targets(lower.size()) {
    EliminationTree tree(OrderedRows(places, lower));
    work = tree.work();
    const Indices renumbered = tree.postorder();
    for (std::uint32_t& place : places) place = renumbered[place];
    nodes = runsOfColumns(tree);
    std::size_t rowCount = 0;
    for (std::uint32_t s = 0; s < nodes.size(); ++s) {
        Node& node = nodes[s];
        node.firstRow = std::exchange(rowCount, rowCount + node.height);
        node.firstValue = std::exchange(values, values + std::size_t{node.height} * node.width);
        std::fill_n(&nodeOfColumn[node.first], node.width, s);
    }
    // Asking the system takes longer than a small factor.
    constexpr std::size_t leastWorthChecking = 10'000'000;
    if (values > leastWorthChecking) requireMemory(static_cast<double>(values * sizeof(double)), "the factor");

    rows.resize(rowCount);
    Indices filled(nodes.size());
    const auto endsWith = [&](std::uint32_t s, std::uint32_t row) {
        return filled[s] > 0 && rows[nodes[s].firstRow + filled[s] - 1] == row;
    };
    const auto append = [&](std::uint32_t s, std::uint32_t row) { rows[nodes[s].firstRow + filled[s]++] = row; };
    const OrderedRows matrix(places, lower);
    for (std::uint32_t i = 0; i < matrix.size(); ++i) {
        append(nodeOfColumn[i], i);
        for (const std::uint32_t entry : matrix.entriesOf(i)) {
            const std::uint32_t j = matrix.columnOf(entry);
            const std::uint32_t own = nodeOfColumn[j];
            for (std::uint32_t s = own; !endsWith(s, i);
                 s = nodeOfColumn[tree.parent[nodes[s].first + nodes[s].width - 1]])
                append(s, i);
            const Node& node = nodes[own];
            targets[entry] = node.firstValue + std::size_t{j - node.first} * node.height + filled[own] - 1;
        }
    }
}

FactorWork workOfFactor(const Indices& order, std::span<const Triplet> lower) {
    return EliminationTree(OrderedRows(order, lower)).work();
}

}  // namespace ipmscope
