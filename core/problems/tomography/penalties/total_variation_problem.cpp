#include "core/problems/tomography/penalties/total_variation_problem.hpp"

#include <cmath>

#include "core/linalg/composite.hpp"

namespace ipmscope {

TotalVariationProblem::TotalVariationProblem(std::shared_ptr<const TomographyProblem> smooth, double lambda)
    : smooth_(std::move(smooth)),
      G_(smooth_->data().grid.level, smooth_->data().C.materials()),
      lambda_(lambda),
      program_(smooth_->program()) {
    const std::size_t n = G_.columns();
    const std::size_t size = n + 2 * G_.rows();
    program_.Q = makeSymmetricOperator(size, [n, Q = program_.Q](ConstSpan x, Span Qx) {
        Q->apply(x.first(n), Qx.first(n));
        fill(Qx.subspan(n), 0);
    });
    program_.A = equalities();
    program_.b.resize(G_.rows());
    program_.c.resize(size, lambda);
    program_.lower.resize(size, 0);
    program_.upper.resize(size, infinity);
    program_.keepsEqualities = true;
}

OperatorPtr TotalVariationProblem::equalities() const {
    const std::size_t n = G_.columns();
    const std::size_t edges = G_.rows();
    const auto apply = [=, G = G_](ConstSpan x, Span y) {
        G.apply(x.first(n), y);
        forEachIndex(edges, [=](std::size_t e) { y[e] -= x[n + e] - x[n + edges + e]; });
    };
    const auto applyAdjoint = [=, G = G_](ConstSpan y, Span x) {
        G.applyAdjoint(y, x.first(n));
        forEachIndex(edges, [=](std::size_t e) {
            x[n + e] = -y[e];
            x[n + edges + e] = y[e];
        });
    };
    return makeOperator(edges, n + 2 * edges, apply, applyAdjoint);
}

Start TotalVariationProblem::start(const BoundPairs& /*pairs*/, const SolverSettings& settings) const {
    Start start = smooth_->start(BoundPairs(smooth_->program()), settings);
    Point& point = start.point;
    const double mu = point.mu();
    const std::size_t n = G_.columns();
    const std::size_t edges = G_.rows();
    const Vector differences = G_.times(point.x);
    point.x.resize(program_.variables());
    point.s.resize(program_.variables());
    point.y.resize(edges);
    // Each edge starts on its central path: p − q is its difference, s_p + s_q = 2λ, and both products are μ.
    const double least = mu / (2 * lambda_);
    forEachIndex(edges, [&](std::size_t e) {
        const double half = std::abs(differences[e]) / 2;
        const double smaller = least + least * least / (std::hypot(half, least) + half);
        const double p = point.x[n + e] = smaller + std::max(0.0, differences[e]);
        const double q = point.x[n + edges + e] = smaller + std::max(0.0, -differences[e]);
        point.s[n + e] = mu / p;
        point.s[n + edges + e] = mu / q;
        point.y[e] = (mu / p - mu / q) / 2;
    });
    point.t = point.x;
    return start;
}

void TotalVariationProblem::restoreEqualities(Point& point) const {
    G_.forRuns([&, n = G_.columns(), edges = G_.rows()](const Differences::Run& run) {
        for (std::size_t k = 0, p = n + run.edge, q = p + edges; k < run.count; ++k, ++p, ++q) {
            // Of each two, the smaller is the one near its bound, and so the one whose digits count.
            const double difference = run.omega * (point.x[run.from + k] - point.x[run.to + k]);
            point.x[p] = std::max(point.t[p], point.t[q] + difference);
            point.x[q] = std::max(point.t[q], point.t[p] - difference);
            point.t[p] = point.x[p];
            point.t[q] = point.x[q];
            const double smaller = std::min({point.s[p], point.s[q], lambda_});
            const bool isOfP = point.s[p] < point.s[q];
            point.s[p] = isOfP ? smaller : 2 * lambda_ - smaller;
            point.s[q] = isOfP ? 2 * lambda_ - smaller : smaller;
            point.y[run.edge + k] = (point.s[p] - point.s[q]) / 2;
        }
    });
}

std::unique_ptr<NewtonSystem> TotalVariationProblem::system(const SolverSettings& settings,
                                                            const std::stop_token& stop) const {
    return makeEdgeSystem({smooth_->innerQ(settings), G_, smooth_->dataDiagonal(), smooth_->weights().rho},
                          settings, stop);
}

std::vector<Field> TotalVariationProblem::layOut(const std::string& layer, ConstSpan perVariable) const {
    const std::size_t n = G_.columns();
    Vector perPixel(perVariable.begin(), perVariable.begin() + static_cast<std::ptrdiff_t>(n));
    G_.forRuns([&](const Differences::Run& run) {
        for (std::size_t k = 0; k < run.count; ++k) {
            const std::size_t p = n + run.edge + k;
            perPixel[run.from + k] = std::max({perPixel[run.from + k], perVariable[p], perVariable[p + G_.rows()]});
        }
    });
    return smooth_->layOut(layer, perPixel);
}

}  // namespace ipmscope
