#include "core/problems/tomography/penalties/edge_elimination.hpp"

#include <cmath>

#include "core/ipm/inner/orthant_kernels.hpp"

namespace ipmscope {

void EdgeElimination::update(ConstSpan D) {
    D_ = D;
    const ConstSpan Dp = D.subspan(n_, edges_);
    const ConstSpan Dq = D.subspan(n_ + edges_, edges_);
    forEachIndex(edges_, [=, W = Span(W_)](std::size_t e) { W[e] = Dp[e] * Dq[e] / (Dp[e] + Dq[e]); });
    copy(D.last(H_.caps), Span(W_).last(H_.caps));
}

void EdgeElimination::begin(const NewtonRhs& rhs, Direction& direction, Span f) {
    direction_ = &direction;
    const auto parts = direction.parts();
    const ConstSpan h = rhs.h;
    const ConstSpan rP = rhs.rP;
    // First the part of the direction that does not depend on the new Δx.
    forEachIndex(edges_, [=, D = D_, W = ConstSpan(W_), own = Span(offset_), n = n_, m = edges_](std::size_t e) {
        const double dp = -h[n + e] / D[n + e];
        const double dq = -h[n + m + e] / D[n + m + e];
        own[e] = W[e] * (rP[e] + dp - dq);
        parts.dx[n + e] += dp;
        parts.dx[n + m + e] += dq;
    });
    forEachIndex(H_.caps, [&](std::size_t j) {
        const std::size_t z = H_.firstZ() + j;
        offset_[edges_ + j] = h[z] + D_[z] * rP[edges_ + j];
        parts.dx[z] -= h[z] / D_[z];
    });
    H_.applyAdjoint(offset_, f);
    forEachIndex(n_, [=, products = Span(products_), n = n_](std::size_t j) {
        products[j] = parts.Qdx[j];
        products[n + j] = parts.ATdy[j] + f[j];
        f[j] -= h[j];
    });
    H_.forEdges([=, W = ConstSpan(W_), offset = Span(offset_)](const Differences::Run run) {
        for (std::size_t k = 0, e = run.edge; k < run.count; ++k, ++e)
            offset[e] += parts.dy[e] + W[e] * run.omega * (parts.dx[run.from + k] - parts.dx[run.to + k]);
    });
    forEachIndex(H_.caps, [&](std::size_t j) {
        offset_[edges_ + j] += parts.dy[edges_ + j] + W_[edges_ + j] * (parts.dx[j] + parts.dx[H_.caps + j]);
    });
}

void EdgeElimination::complete() {
    const auto parts = direction_->parts();
    copy(ConstSpan(products_).first(n_), parts.Qdx.first(n_));
    copy(ConstSpan(products_).last(n_), parts.ATdy.first(n_));
    H_.forEdges([=, D = D_, W = ConstSpan(W_), offset = ConstSpan(offset_), n = n_,
                 m = edges_](const Differences::Run run) {
        for (std::size_t k = 0, e = run.edge; k < run.count; ++k, ++e) {
            const double difference = run.omega * (parts.dx[run.from + k] - parts.dx[run.to + k]);
            const double dy = offset[e] - W[e] * difference;
            const double change = dy - parts.dy[e];
            const double dp = parts.dx[n + e] -= change / D[n + e];
            const double dq = parts.dx[n + m + e] += change / D[n + m + e];
            parts.dy[e] = dy;
            parts.ATdy[n + e] = -dy;
            parts.ATdy[n + m + e] = dy;
            parts.Adx[e] = difference - dp + dq;
        }
    });
    forEachIndex(H_.caps, [&](std::size_t j) {
        const std::size_t row = edges_ + j;
        const std::size_t z = H_.firstZ() + j;
        const double sum = parts.dx[j] + parts.dx[H_.caps + j];
        const double dy = offset_[row] - W_[row] * sum;
        parts.dx[z] += (dy - parts.dy[row]) / D_[z];
        parts.ATdy[z] = parts.dy[row] = dy;
        parts.Adx[row] = sum + parts.dx[z];
    });
}

EdgeSums EdgeElimination::capSums(const Trial& trial) const {
    const ConstSpan dx = this->dx();
    return sumChunks(H_.caps, [&](std::size_t begin, std::size_t end) {
        EdgeSums sums;
        for (std::size_t j = begin, z = H_.firstZ() + begin; j < end; ++j, ++z) {
            const double ds = W_[edges_ + j] * (dx[j] + dx[H_.caps + j]) - offset_[edges_ + j];
            const double ts = trial.point.t[z] * trial.point.s[z];
            const double tDs = trial.point.t[z] * ds;
            const double sDt = trial.direction.rMu[z] - tDs;
            sums += {{sDt / ts, sDt / ts, tDs / ts, tDs / ts}, ts, sDt, tDs, sDt / ts * tDs};
        }
        return sums;
    });
}

void EdgeElimination::measure(const Trial& trial, bool commonStep, InnerRecord& record) const {
    const Vector& t = trial.point.t;
    const Vector& s = trial.point.s;
    const Vector& rMu = trial.direction.rMu;
    const ConstSpan dx = this->dx();
    const auto pairsAt = [&](std::size_t k) { return EdgePairs{&t[k], &s[k], &rMu[k]}; };
    const auto ofRun = [&](const Differences::Run& run) {
        return edgeSums({&dx[run.from], &dx[run.to], &W_[run.edge], &offset_[run.edge], pairsAt(n_ + run.edge),
                         pairsAt(n_ + edges_ + run.edge), run.omega, run.count});
    };
    EdgeSums edges = edges_ > 0 ? H_.G.sumRuns(ofRun) : EdgeSums();
    if (H_.caps > 0) edges += capSums(trial);
    const auto pixels = [&](std::size_t begin, std::size_t end) {
        return OrthantSlice{&t[begin],         &s[begin],
                            &dx[begin],        &rMu[begin],
                            &products_[begin], &trial.residuals.rD[begin],
                            end - begin,       &products_[n_ + begin]};
    };
    edges.ratios +=
        sumChunks(n_, [&](std::size_t begin, std::size_t end) { return orthantRatios(pixels(begin, end)); });
    const Steps steps = recordSteps(trial, edges.ratios, commonStep, record);
    const TrialSums sums =
        sumChunks(n_, [&](std::size_t begin, std::size_t end) { return orthantSums(pixels(begin, end), steps); });
    record[Quantity::DualInf] = std::sqrt(sums.squaredDualInf);
    record[Quantity::Mu] = (sums.complementarity + edges.complementarity(steps)) / static_cast<double>(t.size());
}

}  // namespace ipmscope
