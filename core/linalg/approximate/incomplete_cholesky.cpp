#include <algorithm>
#include <cmath>
#include <utility>

#include "core/linalg/approximate/approximation.hpp"
#include "core/support/stop_scope.hpp"

namespace ipmscope {
namespace {

/// Eigen's has no drop tolerance. As Ajiz and Jennings do, this adds the size of each dropped entry to the two
/// diagonal ones, so that no pivot can fail. It works on the matrix scaled to a unit diagonal.
class IncompleteCholesky final : public Approximation {
public:
    explicit IncompleteCholesky(double dropTolerance) : dropTolerance_(dropTolerance) {}

    double fit(const SymmetricMatrix& M) override {
        const std::size_t size = M.diagonal.size();
        std::vector<Triplet> below = M.belowDiagonal();
        if (places_.size() != size) places_ = minimumDegreeOrder(size, below);
        for (Triplet& entry : below) {
            const auto [column, row] = std::minmax(places_[entry.row], places_[entry.column]);
            entry = {row, column, entry.value};
        }
        below_ = std::move(below);
        diagonal_ = M.diagonal;
        return 0;
    }

    bool addDiagonal(ConstSpan added) override {
        const std::size_t size = diagonal_.size();
        scales_.resize(size);
        for (std::size_t i = 0; i < size; ++i) scales_[places_[i]] = 1 / std::sqrt(diagonal_[i] + added[i]);
        pivots_.assign(size, 1);
        entries_.clear();
        start_.assign(1, 0);
        entriesOfRow_.assign(size, {});
        column_.assign(size, 0);
        multiplications_ = 0;
        const Groups columns(size, below_, [](const Triplet& entry) { return entry.column; });
        for (std::size_t j = 0; j < size; ++j) {
            throwIfScopeStops();
            for (const std::uint32_t k : columns.of(j))
                addToColumn(below_[k].row, below_[k].value * scales_[below_[k].row] * scales_[j]);
            subtractEarlierColumns(j);
            keepLargeEntries(j);
        }
        const auto isFinite = [](double value) { return std::isfinite(value); };
        return std::ranges::all_of(pivots_, isFinite) && std::ranges::all_of(scales_, isFinite);
    }

    void solve(ConstSpan r, Span z) const override {
        Vector x(r.size());
        for (std::size_t i = 0; i < x.size(); ++i) x[places_[i]] = r[i] * scales_[places_[i]];
        for (const Triplet& entry : entries_) x[entry.row] -= entry.value * x[entry.column];
        for (std::size_t j = 0; j < x.size(); ++j) x[j] /= pivots_[j];
        for (std::size_t k = entries_.size(); k-- > 0;)
            x[entries_[k].column] -= entries_[k].value * x[entries_[k].row];
        for (std::size_t i = 0; i < x.size(); ++i) z[i] = x[places_[i]] * scales_[places_[i]];
    }

    FactorWork work() const override {
        const auto entries = static_cast<double>(entries_.size() + pivots_.size());
        return {multiplications_, 2 * entries, entries};
    }

private:
    void addToColumn(std::uint32_t row, double value) {
        if (column_[row] == 0) rowsOfColumn_.push_back(row);
        column_[row] += value;
    }

    void subtractEarlierColumns(std::size_t j) {
        for (const std::size_t k : entriesOfRow_[j]) {
            const std::size_t earlier = entries_[k].column;
            const double weight = entries_[k].value * pivots_[earlier];
            pivots_[j] -= weight * entries_[k].value;
            for (std::size_t below = k + 1; below < start_[earlier + 1]; ++below)
                addToColumn(entries_[below].row, -weight * entries_[below].value);
            multiplications_ += static_cast<double>(start_[earlier + 1] - k);
        }
    }

    void keepLargeEntries(std::size_t j) {
        std::ranges::sort(rowsOfColumn_);
        for (const std::uint32_t row : rowsOfColumn_) {
            const double value = std::exchange(column_[row], 0);
            if (std::abs(value) > dropTolerance_) {
                entriesOfRow_[row].push_back(entries_.size());
                entries_.emplace_back(row, j, value);
            } else {
                pivots_[row] += std::abs(value);
                pivots_[j] += std::abs(value);
            }
        }
        rowsOfColumn_.clear();
        // Below this a pivot is rounding, as that of a row which depends on others.
        constexpr double leastPivot = 1e-13;
        pivots_[j] = std::max(pivots_[j], leastPivot);
        for (Triplet& entry : std::span(entries_).subspan(start_.back())) entry.value /= pivots_[j];
        start_.push_back(entries_.size());
    }

    double dropTolerance_;
    Indices places_;
    Vector diagonal_;
    /// This and all below are in the order of elimination.
    std::vector<Triplet> below_;
    Vector scales_;
    Vector pivots_;
    /// Of L, column after column.
    std::vector<Triplet> entries_;
    std::vector<std::size_t> start_;
    std::vector<std::vector<std::size_t>> entriesOfRow_;
    Vector column_;
    Indices rowsOfColumn_;
    double multiplications_ = 0;
};

}  // namespace

std::unique_ptr<Approximation> makeIncompleteCholesky(double dropTolerance) {
    return std::make_unique<IncompleteCholesky>(dropTolerance);
}

}  // namespace ipmscope
