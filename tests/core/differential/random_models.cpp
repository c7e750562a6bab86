#include "tests/core/differential/random_models.hpp"

#include <cmath>

#include "core/linalg/sparse_matrix.hpp"
#include "core/support/random.hpp"

namespace ipmscope::test {
namespace {

/// Until the units change, every number is a whole one, so that the exact solver reads just what was meant.
class ModelMaker {
public:
    explicit ModelMaker(std::uint64_t seed)
        : random_(seed), penalty_(power(3, 9)), capacity_(power(4, 10)), mixesSizes_(chance(0.3)) {}

    KnownModel make() {
        const double kind = random_.uniform();
        if (kind < 0.55) {
            addRandomRows();
        } else if (kind < 0.8) {
            addPlan();
        } else if (kind < 0.91) {
            addTransport();
        } else if (kind < 0.97) {
            addBalancedTransport();
        } else {
            addChain();
        }
        if (chance(0.35)) addCurvature();
        if (chance(0.12)) addContradiction();
        if (chance(0.08)) addRay();
        if (chance(0.05)) addFlatValley();
        const double loose = chance(0.5) ? capacity() : infinity;
        if (chance(0.15)) variable(whole(-1, 5), 0, loose);
        if (chance(0.15)) row({}, whole(-8, 1), loose);
        if (chance(0.2)) model_.constant = whole(-1000, 1000);
        if (chance(0.2)) {
            model_.maximise = true;
            scaleObjective(-1);
        }
        // Rounding Q would bend a valley's floor.
        const bool mixesUnits = chance(0.35) && !hasValley_;
        if (!mixesUnits && chance(0.2)) addNoise();
        Answer answer = solveExactly(model_);
        if (mixesUnits) answer.objective *= mixUnits();
        return {model_, answer};
    }

    KnownModel make(HardKind kind) {
        if (kind == HardKind::RedundantEquations) addRedundantEquations();
        if (kind == HardKind::CancellingConstant) addExactFit();
        if (kind == HardKind::BigM) addSwitchedRows();
        return {model_, solveExactly(model_)};
    }

private:
    using Terms = std::vector<std::pair<std::size_t, double>>;

    bool chance(double share) { return random_.uniform() < share; }
    double whole(double least, double most) { return std::floor(random_.uniform(least, most + 1)); }
    std::size_t count(double least, double most) { return static_cast<std::size_t>(whole(least, most)); }
    std::size_t below(std::size_t end) { return count(0, static_cast<double>(end) - 1); }
    double power(double least, double most) { return std::pow(10, whole(least, most)); }
    double penalty() { return mixesSizes_ ? power(3, 9) : penalty_; }
    double capacity() { return mixesSizes_ ? power(4, 10) : capacity_; }
    double coefficient() {
        const double size = whole(1, 9);
        return chance(0.65) ? size : -size;
    }

    std::size_t variable(double cost, double least = 0, double most = infinity) {
        return model_.addVariable("x" + std::to_string(model_.c.size()), cost, least, most);
    }

    std::size_t row(const Terms& terms, double least, double most) {
        const std::size_t i = model_.addRow("r" + std::to_string(model_.rowLower.size()), least, most);
        for (const auto& [j, value] : terms) model_.A.emplace_back(i, j, value);
        return i;
    }

    /// A row that may be broken, at a penalty.
    void softRow(Terms terms, double least, double most, double share) {
        if (least > -infinity && chance(share)) terms.emplace_back(variable(penalty()), 1);
        if (most < infinity && chance(share)) terms.emplace_back(variable(penalty()), -1);
        row(terms, least, most);
    }

    std::pair<double, double> boundsAround(double value, double equalShare) {
        if (chance(equalShare)) return {value, value};
        const auto room = [&] {
            if (chance(0.45)) return infinity;
            return chance(0.3) ? capacity() : std::max(0.0, whole(-5, 20));
        };
        return {value - room(), value + room()};
    }

    void addRandomRows() {
        Vector x(count(1, 12));
        for (double& value : x) {
            value = whole(0, 20);
            const auto [least, most] = chance(0.6) ? std::pair(0.0, infinity) : boundsAround(value, 0.08);
            variable(chance(0.1) ? penalty() : whole(-8, 25), least, most);
        }
        const double softShare = whole(0, 2) / 2;
        const double density = random_.uniform(0.25, 0.8);
        for (std::size_t rows = count(1, 10); rows > 0; --rows) {
            Terms terms;
            double activity = chance(0.06) ? whole(-60, 60) : 0;
            for (std::size_t j = 0; j < x.size(); ++j) {
                if (!chance(density)) continue;
                terms.emplace_back(j, coefficient());
                activity += terms.back().second * x[j];
            }
            const auto [least, most] = boundsAround(activity, 0.2);
            softRow(terms, least, most, softShare);
        }
    }

    /// Production and stock over some periods.
    void addPlan() {
        const double softShare = chance(0.75) ? 1 : 0.4;
        const double tightShare = whole(0, 2) / 4;
        const auto limit = [&] { return chance(tightShare) ? whole(5, 40) : capacity(); };
        std::optional<std::size_t> earlierStock;
        for (std::size_t periods = count(1, 7); periods > 0; --periods) {
            const std::size_t made = variable(whole(2, 12));
            const std::size_t stock = variable(whole(0, 3));
            Terms balance{{made, 1}, {stock, -1}};
            if (earlierStock) balance.emplace_back(*earlierStock, 1);
            if (chance(softShare)) balance.emplace_back(variable(penalty()), 1);
            const double demand = whole(0, 30);
            row(balance, demand, demand + surplus(0.7));
            softRow({{made, 1}}, -infinity, limit(), softShare);
            softRow({{stock, 1}}, -infinity, limit(), softShare);
            earlierStock = stock;
        }
    }

    /// How far a demand may be exceeded: not at all, with this chance.
    double surplus(double chanceOfEquality) {
        if (chance(chanceOfEquality)) return 0;
        return infinity;
    }

    /// Some routes are forbidden by their cost, and some sources have no real limit.
    void addTransport() {
        std::vector<Terms> sources(count(2, 4));
        for (std::size_t sinks = count(2, 5); sinks > 0; --sinks) {
            Terms arriving;
            for (Terms& source : sources) {
                const double cost = chance(0.3) ? penalty() : whole(1, 30);
                source.emplace_back(variable(cost, 0, chance(0.25) ? capacity() : infinity), 1);
                arriving.push_back(source.back());
            }
            const double demand = whole(1, 50);
            softRow(arriving, demand, demand + surplus(0.5), 0.3);
        }
        for (const Terms& source : sources)
            softRow(source, -infinity, chance(0.5) ? capacity() : whole(10, 90), 0.3);
    }

    /// Supply meets demand exactly, or falls short by one, so that the rows leave no interior.
    void addBalancedTransport() {
        std::vector<Terms> sources(count(2, 4));
        Vector supplies(sources.size());
        const double lot = chance(0.2) ? power(1, 6) : 1;
        for (std::size_t sinks = count(2, 5); sinks > 0; --sinks) {
            Terms arriving;
            double demand = 0;
            for (std::size_t i = 0; i < sources.size(); ++i) {
                const bool isForbidden = chance(0.25);
                sources[i].emplace_back(variable(isForbidden ? penalty() : whole(1, 30)), 1);
                arriving.push_back(sources[i].back());
                const double shipped = isForbidden ? 0 : lot * whole(0, 20);
                supplies[i] += shipped;
                demand += shipped;
            }
            row(arriving, demand, demand);
        }
        if (chance(0.15)) --supplies.front();
        const bool mayKeep = chance(0.5);
        for (std::size_t i = 0; i < sources.size(); ++i)
            row(sources[i], mayKeep ? -infinity : supplies[i], supplies[i]);
    }

    /// Two variables whose difference is squared, with a slight slope along their sum.
    void addFlatValley() {
        const double reach = chance(0.5) ? infinity : capacity();
        const double cost = whole(1, 100);
        const std::size_t i = variable(-cost - std::ldexp(1, -static_cast<int>(whole(0, 10))), -reach, reach);
        const std::size_t j = variable(cost, -reach, reach);
        const double q = power(0, 4);
        model_.Q.insert(model_.Q.end(), {Triplet(i, i, q), Triplet(j, j, q), Triplet(i, j, -q), Triplet(j, i, -q)});
        hasValley_ = true;
    }

    /// Each variable is a multiple of the one before, so that the rows or the costs nearly have a certificate.
    void addChain() {
        const double ratio = whole(2, 10);
        const bool grows = chance(0.5);
        std::size_t last = variable(0);
        row({{last, 1}}, grows ? 1 : -infinity, grows ? infinity : 1);
        for (std::size_t links = count(3, 18); links > 0; --links) {
            const std::size_t next = variable(0);
            row({{next, 1}, {last, -ratio}}, grows ? 0 : -infinity, grows ? infinity : 0);
            last = next;
        }
        model_.c[last] = grows ? 1 : -1;
    }

    /// Equations that a point with many zeros meets, and sums of their multiples.
    void addRedundantEquations() {
        Vector x(count(4, 24));
        for (double& value : x) {
            value = chance(0.4) ? 0 : whole(1, 20);
            variable(whole(0, 25), 0, chance(0.2) ? value + whole(0, 9) : infinity);
        }
        std::vector<Vector> rows(1 + below(x.size() / 2), Vector(x.size()));
        for (Vector& each : rows) std::ranges::generate(each, [&] { return chance(0.5) ? coefficient() : 0; });
        for (std::size_t more = count(1, 10), own = rows.size(); more > 0; --more) {
            Vector sum(x.size());
            for (std::size_t parts = count(1, 3); parts > 0; --parts)
                addScaled(coefficient(), rows[below(own)], sum);
            rows.push_back(std::move(sum));
        }
        for (const std::size_t i : random_.sample(rows.size(), rows.size())) {
            Terms terms;
            for (std::size_t j = 0; j < x.size(); ++j) terms.emplace_back(j, rows[i][j]);
            row(terms, dot(rows[i], x), dot(rows[i], x));
        }
    }

    /// Least squares, multiplied out, whose residual is zero or small beside its data.
    void addExactFit() {
        const double size = power(3, 6);
        Vector x(count(2, 8));
        Terms all;
        for (double& value : x) {
            value = chance(0.15) ? 0 : whole(0, size);
            all.emplace_back(variable(0, chance(0.7) ? 0 : -infinity), 1);
        }
        const double noise = whole(0, 2);
        for (std::size_t squares = count(1, 12); squares > 0; --squares) {
            Vector a(x.size());
            std::ranges::generate(a, [&] { return whole(-2, 4); });
            const double b = dot(a, x) + whole(-noise, noise);
            model_.constant += b * b;
            addScaled(-2 * b, a, model_.c);
            for (std::size_t k = 0; k < a.size() * a.size(); ++k)
                model_.Q.emplace_back(k / a.size(), k % a.size(), 2 * a[k / a.size()] * a[k % a.size()]);
        }
        const double total = dot(x, Vector(x.size(), 1)) + whole(0, 20);
        if (chance(0.4)) row(all, total, total + surplus(0.6));
    }

    /// Rows that a variable from 0 to 1 switches off, times a big M. Other rows decide some of the switches.
    void addSwitchedRows() {
        const double M = power(6, 9);
        const std::size_t n = count(2, 6);
        for (std::size_t j = 0; j < n; ++j) variable(whole(1, 9));
        for (std::size_t rows = count(1, 4); rows > 0; --rows) {
            Terms terms;
            for (const std::size_t j : random_.sample(1 + below(2), n)) terms.emplace_back(j, whole(1, 3));
            const std::size_t on = variable(chance(0.5) ? 0 : whole(1, 50), 0, 1);
            const bool isDemand = chance(0.6);
            if (!isDemand) row(terms, whole(1, 20), infinity);
            terms.emplace_back(on, -M);
            isDemand ? row(terms, whole(1, 20) - M, infinity) : row(terms, -infinity, 0);
            if (chance(0.2)) continue;
            const std::size_t other = variable(chance(0.5) ? 0 : whole(1, 50), 0, 1);
            row({{on, 1}, {other, 1}}, 1, 1 + surplus(0.5));
            if (chance(0.6)) row({{other, 1}}, -infinity, 0);
        }
        row({{0, 1}, {1, -1}}, -infinity, whole(0, 5));
    }

    /// A sum of squares of single variables or of a few.
    void addCurvature() {
        const std::size_t n = model_.c.size();
        const std::size_t widest = chance(0.5) ? 1 : std::min<std::size_t>(n, 3);
        for (std::size_t squares = 1 + below(n); squares > 0; --squares) {
            Terms terms;
            for (const std::size_t j : random_.sample(1 + below(widest), n)) terms.emplace_back(j, coefficient());
            for (const auto& [i, a] : terms) {
                for (const auto& [j, b] : terms) model_.Q.emplace_back(i, j, a * b);
            }
        }
    }

    /// Two sums that are each at least something, while their total is a little less.
    void addContradiction() {
        Terms total;
        double least = 0;
        for (int part = 0; part < 2; ++part) {
            Terms terms;
            for (std::size_t k = count(1, 3); k > 0; --k) {
                const std::size_t j = below(model_.c.size());
                terms.emplace_back(j, coefficient());
            }
            const double bound = whole(0, 30);
            row(terms, bound, infinity);
            total.insert(total.end(), terms.begin(), terms.end());
            least += bound;
        }
        row(total, -infinity, least - whole(1, 3));
    }

    /// Two variables that undo each other in a row, at a small profit.
    void addRay() {
        const double price = chance(0.3) ? power(1, 6) : whole(0, 9);
        const std::size_t i = below(model_.rowLower.size());
        model_.A.emplace_back(i, variable(price), 1);
        model_.A.emplace_back(i, variable(-price - 1), -1);
    }

    /// What a program leaves where it means zero. It only loosens bounds, and by so little that even at the price
    /// of a penalty no answer hangs on it.
    void addNoise() {
        const double share = random_.uniform();
        const auto loosen = [&](Vector& lower, Vector& upper) {
            for (std::size_t k = 0; k < lower.size(); ++k) {
                if (lower[k] == upper[k] || !chance(share)) continue;
                if (lower[k] == 0) lower[k] = -power(-20, -15);
                if (upper[k] == 0) upper[k] = power(-20, -15);
            }
        };
        loosen(model_.lower, model_.upper);
        loosen(model_.rowLower, model_.rowUpper);
        for (std::size_t j = 0; j < model_.c.size(); ++j) {
            if (model_.c[j] == 0 && std::isfinite(model_.lower[j]) && chance(share))
                model_.c[j] = (model_.maximise ? -1 : 1) * power(-20, -15);
        }
    }

    void scaleObjective(double factor) {
        model_.constant *= factor;
        scale(factor, model_.c);
        for (Triplet& entry : model_.Q) entry.value *= factor;
    }

    /// Returns the factor on the objective.
    double mixUnits() {
        const double spread = whole(1, 4);
        const auto units = [&](Vector& lower, Vector& upper) {
            Vector factors(lower.size());
            for (std::size_t k = 0; k < factors.size(); ++k) {
                factors[k] = power(-spread, spread);
                lower[k] *= factors[k];
                upper[k] *= factors[k];
            }
            return factors;
        };
        const Vector columns = units(model_.lower, model_.upper);
        const Vector rows = units(model_.rowLower, model_.rowUpper);
        for (std::size_t j = 0; j < columns.size(); ++j) model_.c[j] /= columns[j];
        // Entries that share a place are summed first, or they would no longer cancel.
        const SparseMatrix A(rows.size(), columns.size(), model_.A);
        const SparseMatrix Q(columns.size(), columns.size(), model_.Q);
        model_.A.assign(A.entries().begin(), A.entries().end());
        model_.Q.assign(Q.entries().begin(), Q.entries().end());
        for (Triplet& entry : model_.A) entry.value *= rows[entry.row] / columns[entry.column];
        for (Triplet& entry : model_.Q) entry.value /= columns[entry.row] * columns[entry.column];
        const double factor = power(-spread, spread);
        scaleObjective(factor);
        return factor;
    }

    Random random_;
    double penalty_;
    double capacity_;
    bool mixesSizes_;
    bool hasValley_ = false;
    Model model_;
};

}  // namespace

KnownModel randomModel(std::uint64_t seed, HardKind kind) {
    return ModelMaker(seed).make(kind);
}

KnownModel randomModel(std::uint64_t seed) {
    return ModelMaker(seed).make();
}

}  // namespace ipmscope::test
