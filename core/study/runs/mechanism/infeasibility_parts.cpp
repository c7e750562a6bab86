#include "core/study/runs/mechanism/infeasibility_parts.hpp"

#include <algorithm>
#include <cmath>

namespace ipmscope {
namespace {

/// `unmet` is what the whole direction leaves of the residual `before`, and `apart` what α_x − α_s multiplies.
ResidualParts partsOf(ConstSpan before, Vector unmet, ConstSpan regularising, ConstSpan apart, Steps steps) {
    Vector after(before.begin(), before.end());
    combine(steps.x, unmet, 1 - steps.x, after);
    if (!apart.empty()) addScaled(steps.x - steps.s, apart, after);
    addScaled(-1, regularising, unmet);
    return {(1 - steps.x) * norm(before), steps.x * norm(unmet), std::abs(steps.x - steps.s) * norm(apart),
            steps.x * norm(regularising), norm(after)};
}

ResidualParts primalParts(const Trial& trial, Steps steps) {
    const auto direction = trial.direction.parts();
    Vector unmet = trial.residuals.rP;
    addScaled(-1, direction.Adx, unmet);
    Vector regularising(direction.dy.begin(), direction.dy.end());
    scale(trial.program.dualRegularisation, regularising);
    return partsOf(trial.residuals.rP, std::move(unmet), regularising, {}, steps);
}

ResidualParts dualParts(const Trial& trial, ConstSpan D, Steps steps) {
    const auto direction = trial.direction.parts();
    const PairChanges changes(trial);
    Vector apart(direction.ATdy.begin(), direction.ATdy.end());
    apart.resize(D.size());
    Vector barrier(D.size());
    for (std::size_t k = 0; k < trial.pairs.size(); ++k) {
        apart[trial.pairs.variable[k]] += trial.pairs.sign[k] * changes.ds(k);
        barrier[trial.pairs.variable[k]] += trial.point.s[k] / trial.point.t[k];
    }
    Vector unmet = trial.residuals.rD;
    Vector regularising(D.size());
    for (std::size_t j = 0; j < D.size(); ++j) {
        unmet[j] += direction.Qdx[j] - apart[j];
        regularising[j] = (barrier[j] - D[j]) * direction.dx[j];
    }
    return partsOf(trial.residuals.rD, std::move(unmet), regularising, apart, steps);
}

}  // namespace

double ResidualParts::floor() const {
    return std::max({old, unequalSteps, regularisation});
}

std::optional<int> whereErrorStopsMattering(std::span<const InfeasibilityParts> parts) {
    const auto matters = [](const InfeasibilityParts& each) {
        return each.dual.error > each.dual.floor() || (each.primal && each.primal->error > each.primal->floor());
    };
    const auto last = std::find_if(parts.rbegin(), parts.rend(), matters);
    return last == parts.rbegin() ? std::nullopt : std::optional(static_cast<int>(parts.rend() - last) + 1);
}

InfeasibilityParts infeasibilityParts(const Trial& trial, ConstSpan D, Steps steps) {
    return {trial.program.canBeInfeasible() ? std::optional(primalParts(trial, steps)) : std::nullopt,
            dualParts(trial, D, steps)};
}

}  // namespace ipmscope
