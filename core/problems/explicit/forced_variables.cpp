#include "core/problems/explicit/forced_variables.hpp"

#include <algorithm>
#include <numeric>

#include "core/problems/explicit/claims/careful_sum.hpp"

namespace ipmscope {

ForcedVariables::ForcedVariables(const Model& model, bool followsRows)
    : A_(model.rowLower.size(), model.c.size(), model.A), values_(model.c.size()) {
    for (std::size_t j = 0; j < values_.size(); ++j) {
        if (model.lower[j] == model.upper[j]) values_[j] = model.lower[j];
    }
    if (!followsRows || !std::ranges::equal(model.lower, model.upper, std::less_equal())) return;
    const SparseMatrix columns = A_.transposed();
    std::vector<std::size_t> waiting(A_.rows());
    std::iota(waiting.begin(), waiting.end(), 0);
    std::vector<bool> isWaiting(A_.rows(), true);
    for (std::size_t next = 0; next < waiting.size(); ++next) {
        isWaiting[waiting[next]] = false;
        if (!follow(model, waiting[next])) continue;
        for (const Triplet& entry : rows_.back().forced) {
            for (const Triplet& use : columns.row(entry.column)) {
                if (!isWaiting[use.column]) waiting.push_back(use.column);
                isWaiting[use.column] = true;
            }
        }
    }
}

bool ForcedVariables::follow(const Model& model, std::size_t row) {
    CarefulSum known;
    std::vector<Triplet> open;
    for (const Triplet& entry : A_.row(row)) {
        values_[entry.column] ? known.add(entry.value, *values_[entry.column]) : open.push_back(entry);
    }
    if (open.empty()) return false;
    for (const double side : {1, -1}) {
        const auto boundOf = [&](const Triplet& entry) {
            return (side * entry.value > 0 ? model.upper : model.lower)[entry.column];
        };
        CarefulSum utmost = known;
        for (const Triplet& entry : open) utmost.add(entry.value, boundOf(entry));
        const double bound = (side > 0 ? model.rowLower : model.rowUpper)[row];
        if (!std::isfinite(utmost.terms() + bound) || utmost.clearOf(bound) != 0) continue;
        for (const Triplet& entry : open) values_[entry.column] = boundOf(entry);
        rows_.push_back({row, side, std::move(open)});
        return true;
    }
    if (open.size() > 1 || model.rowLower[row] != model.rowUpper[row]) return false;
    const std::size_t j = open.front().column;
    const double value = 0 - known.clearOf(model.rowLower[row], 0) / open.front().value;
    if (!(value > model.lower[j] && value < model.upper[j])) return false;
    values_[j] = value;
    rows_.push_back({row, 0, std::move(open)});
    return true;
}

void ForcedVariables::completeMultipliers(Vector gradient, Span y) const {
    addScaled(-1, A_.adjointTimes(y), gradient);
    for (std::size_t k = rows_.size(); k-- > 0;) {
        const ForcingRow& forcing = rows_[k];
        double multiplier = 0;
        for (const Triplet& entry : forcing.forced) {
            const double needed = gradient[entry.column] / entry.value;
            if (forcing.side * (needed - multiplier) >= 0) multiplier = needed;
        }
        y[forcing.row] = multiplier;
        for (const Triplet& entry : A_.row(forcing.row)) gradient[entry.column] -= entry.value * multiplier;
    }
}

}  // namespace ipmscope
