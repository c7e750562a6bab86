#include "tests/core/differential/exact_solver.hpp"

#include <gmpxx.h>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace ipmscope::test {
namespace {

using Rationals = std::vector<mpq_class>;

/// Finds z ≥ 0 with w = Mz + q ≥ 0 and wᵀz = 0. For a positive semidefinite M it fails only if there is none.
class Lemke {
public:
    Lemke(const std::vector<Rationals>& M, const Rationals& q)
        : n_(q.size()), rows_(n_, Rationals(2 * n_ + 2)), basis_(n_) {
        std::iota(basis_.begin(), basis_.end(), 1);
        for (std::size_t i = 0; i < n_; ++i) {
            rows_[i].front() = q[i];
            rows_[i][1 + i] = 1;
            for (std::size_t j = 0; j < n_; ++j) rows_[i][1 + n_ + j] = -M[i][j];
            rows_[i].back() = -1;
        }
    }

    std::optional<Rationals> solve() {
        const std::size_t artificial = 2 * n_ + 1;
        const bool solvedByZero = std::ranges::all_of(rows_, [](const Rationals& row) { return row.front() >= 0; });
        for (std::size_t entering = artificial; !solvedByZero;) {
            const std::optional<std::size_t> row = blockingRow(entering, entering == artificial ? -1 : 1);
            if (!row) return std::nullopt;
            const std::size_t leaving = pivot(*row, entering);
            if (leaving == artificial) break;
            entering = leaving > n_ ? leaving - n_ : leaving + n_;
        }
        Rationals z(n_);
        for (std::size_t i = 0; i < n_; ++i) {
            if (basis_[i] > n_) z[basis_[i] - n_ - 1] = rows_[i].front();
        }
        return z;
    }

private:
    /// The lexicographic ratio test, which cannot cycle.
    std::optional<std::size_t> blockingRow(std::size_t column, int sign) const {
        const auto precedes = [&](const Rationals& a, const Rationals& b) {
            int order = 0;
            for (std::size_t k = 0; order == 0; ++k) order = cmp(a[k] / a[column], b[k] / b[column]);
            return sign * order < 0;
        };
        std::optional<std::size_t> best;
        for (std::size_t i = 0; i < n_; ++i) {
            if (sgn(rows_[i][column]) == sign && (!best || precedes(rows_[i], rows_[*best]))) best = i;
        }
        return best;
    }

    std::size_t pivot(std::size_t row, std::size_t column) {
        Rationals& chosen = rows_[row];
        const mpq_class divisor = chosen[column];
        std::vector<std::size_t> nonzeros;
        for (std::size_t k = 0; k < chosen.size(); ++k) {
            if (sgn(chosen[k]) == 0) continue;
            chosen[k] /= divisor;
            nonzeros.push_back(k);
        }
        for (Rationals& other : rows_) {
            if (&other == &chosen || sgn(other[column]) == 0) continue;
            const mpq_class factor = other[column];
            for (const std::size_t k : nonzeros) other[k] -= factor * chosen[k];
        }
        return std::exchange(basis_[row], column);
    }

    std::size_t n_;
    /// The columns are q, w, z and the artificial variable.
    std::vector<Rationals> rows_;
    std::vector<std::size_t> basis_;
};

/// The model in variables u ≥ 0, with x = origin + Σ sign·u, and with rows Gu ≥ h.
class Inequalities {
public:
    explicit Inequalities(const Model& model) : model_(model), origin_(model.c.size()), parts_(model.c.size()) {
        for (std::size_t j = 0; j < origin_.size(); ++j) {
            const bool hasLower = std::isfinite(model.lower[j]);
            const bool hasUpper = std::isfinite(model.upper[j]);
            if (hasLower || hasUpper) origin_[j] = hasLower ? model.lower[j] : model.upper[j];
            if (hasLower || !hasUpper) parts_[j].push_back({size_++, 1});
            if (!hasLower) parts_[j].push_back({size_++, -1});
        }
        for (std::size_t j = 0; j < origin_.size(); ++j) {
            if (std::isfinite(model.lower[j])) addRow({Triplet(0, j, 1)}, 0, -1, model.upper[j]);
        }
        for (std::size_t i = 0; i < model.rowLower.size(); ++i) {
            addRow(model.A, i, 1, model.rowLower[i]);
            addRow(model.A, i, -1, model.rowUpper[i]);
        }
    }

    /// A point that meets the optimality conditions for `weight` times the objective, if there is one.
    std::optional<Rationals> minimiser(int weight) const {
        const std::size_t total = size_ + h_.size();
        std::vector<Rationals> M(total, Rationals(total));
        Rationals q(total);
        Rationals gradient(model_.c.begin(), model_.c.end());
        for (const auto& [i, j, value] : model_.Q) {
            gradient[i] += value * origin_[j];
            for (const Part& a : parts_[i]) {
                for (const Part& b : parts_[j]) M[a.index][b.index] += weight * a.sign * b.sign * value;
            }
        }
        for (std::size_t j = 0; j < parts_.size(); ++j) {
            for (const Part& part : parts_[j]) q[part.index] = weight * part.sign * gradient[j];
        }
        for (std::size_t i = 0; i < h_.size(); ++i) {
            q[size_ + i] = -h_[i];
            for (std::size_t k = 0; k < size_; ++k) {
                M[size_ + i][k] = G_[i][k];
                M[k][size_ + i] = -G_[i][k];
            }
        }
        const std::optional<Rationals> z = Lemke(M, q).solve();
        if (!z) return std::nullopt;
        Rationals x = origin_;
        for (std::size_t j = 0; j < x.size(); ++j) {
            for (const Part& part : parts_[j]) x[j] += part.sign * (*z)[part.index];
        }
        return x;
    }

private:
    struct Part {
        std::size_t index;
        int sign;
    };

    /// side·(row of `entries`)·x ≥ side·bound
    void addRow(const std::vector<Triplet>& entries, std::size_t row, int side, double bound) {
        if (!std::isfinite(bound)) return;
        G_.emplace_back(size_);
        h_.emplace_back(side * bound);
        for (const auto& [i, j, value] : entries) {
            if (i != row) continue;
            h_.back() -= side * value * origin_[j];
            for (const Part& part : parts_[j]) G_.back()[part.index] += side * part.sign * value;
        }
    }

    const Model& model_;
    Rationals origin_;
    std::vector<std::vector<Part>> parts_;
    std::size_t size_ = 0;
    std::vector<Rationals> G_;
    Rationals h_;
};

}  // namespace

Answer solveExactly(const Model& model) {
    const Inequalities form(model);
    const std::optional<Rationals> x = form.minimiser(model.maximise ? -1 : 1);
    if (!x) return {form.minimiser(0) ? Status::DualInfeasible : Status::PrimalInfeasible};
    mpq_class objective = model.constant;
    for (std::size_t j = 0; j < x->size(); ++j) objective += model.c[j] * (*x)[j];
    for (const auto& [i, j, value] : model.Q) objective += value * (*x)[i] * (*x)[j] / 2;
    return {Status::Optimal, objective.get_d()};
}

}  // namespace ipmscope::test
