#pragma once

#include <cmath>
#include <functional>

#include "core/linalg/operator.hpp"
#include "core/linalg/parallel.hpp"
#include "core/support/random.hpp"

namespace ipmscope::test {

/// Chambolle and Pock's method (2011) for ½‖Ax − w‖² + ½ρ‖x‖² + λ‖Gx‖₁ over x ≥ 0.
struct ChambollePock {
    const LinearOperator& A;
    ConstSpan w;
    const LinearOperator& G;
    double rho;
    double lambda;
    /// Adds x₁ + x₂ ≤ 1 for the two halves of x.
    bool isCapped = false;

    /// Of the duals of A and of G, and the longest primal one that they allow.
    struct StepSizes {
        double sigmaA, sigmaG, tau;
    };

    StepSizes stepsFor(double sigmaA, double sigmaG) const {
        Vector v = Random(1).normals(A.columns());
        for (double& value : v) value += 1;
        double gain = 0;
        for (int round = 0; round < 30; ++round) {
            scale(1 / norm(v), v);
            Vector next = G.adjointTimes(G.times(v));
            combine(sigmaA, A.adjointTimes(A.times(v)), sigmaG, next);
            gain = norm(v = next);
        }
        return {sigmaA, sigmaG, 0.98 / gain};
    }

    /// From zero, until `isDone` says so of an iteration's number and image.
    Vector run(StepSizes steps, const std::function<bool(int, const Vector&)>& isDone) const {
        Vector x(A.columns());
        Vector ahead = x;
        Vector ofA = x;
        Vector ofG = x;
        Vector u(A.rows());
        Vector Ax = u;
        Vector y(G.rows());
        Vector Gx = y;
        for (int iteration = 0; !isDone(iteration, x); ++iteration) {
            A.apply(ahead, Ax);
            G.apply(ahead, Gx);
            forEachIndex(u.size(),
                         [to = u.data(), from = Ax.data(), data = w.data(), sigma = steps.sigmaA](std::size_t i) {
                             to[i] = (to[i] + sigma * (from[i] - data[i])) / (1 + sigma);
                         });
            forEachIndex(y.size(),
                         [to = y.data(), from = Gx.data(), sigma = steps.sigmaG, most = lambda](std::size_t e) {
                             to[e] = std::min(most, std::max(-most, to[e] + sigma * from[e]));
                         });
            A.applyAdjoint(u, ofA);
            G.applyAdjoint(y, ofG);
            const auto unbounded = [&, tau = steps.tau, shrink = 1 / (1 + steps.tau * rho)](std::size_t j) {
                return shrink * (x[j] - tau * (ofA[j] + ofG[j]));
            };
            const auto moveTo = [&](std::size_t j, double next) {
                ahead[j] = 2 * next - x[j];
                x[j] = next;
            };
            if (!isCapped) forEachIndex(x.size(), [&](std::size_t j) { moveTo(j, std::max(0.0, unbounded(j))); });
            for (std::size_t j = 0, half = x.size() / 2; isCapped && j < half; ++j) {
                const double first = unbounded(j);
                const double second = unbounded(half + j);
                const bool isOver = std::max(0.0, first) + std::max(0.0, second) > 1;
                moveTo(j, isOver ? std::clamp((1 + first - second) / 2, 0.0, 1.0) : std::max(0.0, first));
                moveTo(half + j, isOver ? 1 - x[j] : std::max(0.0, second));
            }
        }
        return x;
    }
};

}  // namespace ipmscope::test
