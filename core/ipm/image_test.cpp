#include "core/ipm/image_test.hpp"

#include "core/ipm/newton/newton_system.hpp"

namespace ipmscope {

ImageMove moveOf(const Problem& problem, const Trial& trial, long long innerIterations) {
    const auto* own = problem.ownSystem();
    const std::size_t pixels = own != nullptr ? own->unknowns() : trial.program.variables();
    const double move = norm(trial.direction.parts().dx.first(pixels));
    const double size = norm(ConstSpan(trial.point.x).first(pixels));
    return {move < size ? move / size : 1, innerIterations + 1};
}

double distanceAfter(const std::vector<ImageMove>& moves) {
    // The distance falls about a hundredfold in a run, and so by half in this share of it.
    constexpr double recentShare = 0.15;
    double recent = 0;
    for (const ImageMove& move : moves) recent += recentShare * static_cast<double>(move.work);
    double distance = 0;
    for (auto move = moves.rbegin(); move != moves.rend() && recent > 0; ++move) {
        const auto work = static_cast<double>(move->work);
        distance += move == moves.rbegin() ? move->size : move->size * std::min(1.0, recent / work);
        recent -= work;
    }
    return distance;
}

bool hasImageSettled(const Problem& problem, const OuterRecord& record, double imageTol) {
    // Far from the optimum, a small move means only that the method is slow.
    constexpr double widestGap = 0.1;
    if (imageTol == 0 || !(record.imageDistance.value_or(infinity) <= imageTol)) return false;
    if (record.relativeGap <= widestGap) return true;
    // Restoring the equalities after a clipped step leaves a residual of one sign in every pixel. However slight,
    // it adds up to a wide gap, so there the gap's two sources are judged apart.
    constexpr double widestComplementarity = 0.005;
    constexpr double mostDualInfeasibility = 1e-4;
    const double complementarity = record.mu * static_cast<double>(problem.program().variables());
    return problem.ownSystem() != nullptr && record.dualInfeasibility <= mostDualInfeasibility &&
           complementarity <= widestComplementarity * std::abs(record.objective);
}

}  // namespace ipmscope
