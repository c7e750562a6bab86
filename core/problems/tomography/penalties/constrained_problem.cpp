#include "core/problems/tomography/penalties/constrained_problem.hpp"

#include <cmath>

#include "core/linalg/composite.hpp"
#include "core/problems/tomography/noise/image_sensitivity.hpp"
#include "core/problems/tomography/tomography_options.hpp"

namespace ipmscope {

ConstrainedProblem::ConstrainedProblem(std::shared_ptr<const TomographyProblem> smooth, const Additions& additions)
    : smooth_(std::move(smooth)),
      H_(smooth_->data().grid.level, smooth_->data().C.materials(), !additions.lambda.empty(), additions.isCapped),
      products_(additions.products),
      program_(smooth_->program()) {
    const std::size_t n = H_.n;
    const std::size_t size = H_.variables();
    program_.Q = makeSymmetricOperator(size, [n, Q = program_.Q](ConstSpan x, Span Qx) {
        Q->apply(x.first(n), Qx.first(n));
        fill(Qx.subspan(n), 0);
    });
    program_.A = equalities();
    program_.b.resize(H_.edges);
    program_.b.resize(H_.rows(), 1);
    resizeShared(program_.c, size);
    copy(additions.lambda, Span(program_.c).subspan(n, H_.edges));
    copy(additions.lambda, Span(program_.c).subspan(n + H_.edges, H_.edges));
    resizeShared(program_.lower, size);
    resizeShared(program_.upper, size, infinity);
    program_.keepsEqualities = true;
}

OperatorPtr ConstrainedProblem::equalities() const {
    const auto apply = [H = H_](ConstSpan x, Span y) {
        if (H.edges > 0) H.G.apply(x.first(H.n), y.first(H.edges));
        forEachIndex(H.edges, [=, n = H.n, m = H.edges](std::size_t e) { y[e] -= x[n + e] - x[n + m + e]; });
        forEachIndex(H.caps, [&](std::size_t j) { y[H.edges + j] = x[j] + x[H.caps + j] + x[H.firstZ() + j]; });
    };
    const auto applyAdjoint = [H = H_](ConstSpan y, Span x) {
        H.applyAdjoint(y, x.first(H.n));
        forEachIndex(H.edges, [=, n = H.n, m = H.edges](std::size_t e) {
            x[n + e] = -y[e];
            x[n + m + e] = y[e];
        });
        copy(y.last(H.caps), x.last(H.caps));
    };
    return makeOperator(H_.rows(), H_.variables(), apply, applyAdjoint);
}

void ConstrainedProblem::adjust(SolverSettings& settings) const {
    // Without it, one run in ten under caps drove μ down to rounding before its dual residual was small enough.
    constexpr double leastGap = 0.1;
    if (H_.caps > 0 || products_ > 0) settings.centring.leastGap = leastGap;
}

Start ConstrainedProblem::start(const BoundPairs& /*pairs*/, const SolverSettings& settings) const {
    std::optional<Start> blurred = blurredStart(settings);
    Start start = blurred ? std::move(*blurred) : smooth_->start(BoundPairs(smooth_->program()), settings);
    start.products += products_;
    Point& point = start.point;
    const double mu = point.mu();
    resizeShared(point.x, program_.variables());
    resizeShared(point.s, program_.variables());
    resizeShared(point.y, H_.rows());
    startCaps(point, mu);
    if (H_.edges > 0) startEdges(point, mu);
    resizeShared(point.t, point.x.size());
    copy(point.x, point.t);
    return start;
}

std::optional<Start> ConstrainedProblem::blurredStart(const SolverSettings& settings) const {
    if (H_.edges == 0 || choiceNamed<ImageStart>(settings.start) != ImageStart::Blurred) return std::nullopt;
    std::optional<Vector> x = smooth_->fittedBackProjection(settings, true);
    if (!x) return std::nullopt;
    const QuadraticProgram& smooth = smooth_->program();
    double objective = std::max(smooth.smallObjective, smooth.constant + dot(smooth.c, *x) / 2);
    liftOffZero(*x, 0.01);
    Vector steps = H_.G.times(*x);
    forEachIndex(steps.size(), [&](std::size_t e) { steps[e] = std::abs(steps[e]); });
    objective += dot(steps, ConstSpan(program_.c).subspan(H_.n, H_.edges));

    // On the central path the objective exceeds its least by about half the gap, so a poor image gets a large μ.
    const double mu = 2 * objective / static_cast<double>(program_.variables());
    Vector s(H_.n);
    forEachIndex(H_.n, [&](std::size_t j) { s[j] = mu / (*x)[j]; });
    return Start{{*x, {}, *x, std::move(s)}, TomographyProblem::productsOfBackProjection};
}

void ConstrainedProblem::startCaps(Point& point, double mu) const {
    constexpr double fullest = 0.8;
    forEachIndex(H_.caps, [&](std::size_t j) {
        const double excess = std::max(1.0, (point.x[j] + point.x[H_.caps + j]) / fullest);
        for (const std::size_t k : {j, H_.caps + j}) {
            point.x[k] /= excess;
            point.s[k] *= excess;
        }
        const std::size_t z = H_.firstZ() + j;
        point.x[z] = 1 - point.x[j] - point.x[H_.caps + j];
        point.s[z] = mu / point.x[z];
        point.y[H_.edges + j] = -point.s[z];
    });
}

void ConstrainedProblem::startEdges(Point& point, double mu) const {
    const Vector differences = H_.G.times(imageOf(point.x));
    // Each edge starts on its central path: p − q is its difference, s_p + s_q = 2λ, and both products are μ.
    forEachIndex(H_.edges, [&, n = H_.n, edges = H_.edges](std::size_t e) {
        const double least = mu / (2 * program_.c[n + e]);
        const double half = std::abs(differences[e]) / 2;
        const double smaller = least + least * least / (std::hypot(half, least) + half);
        const double p = point.x[n + e] = smaller + std::max(0.0, differences[e]);
        const double q = point.x[n + edges + e] = smaller + std::max(0.0, -differences[e]);
        point.s[n + e] = mu / p;
        point.s[n + edges + e] = mu / q;
        point.y[e] = (mu / p - mu / q) / 2;
    });
}

void ConstrainedProblem::restoreEqualities(Point& point) const {
    forEachIndex(H_.caps, [&](std::size_t j) {
        const std::size_t z = H_.firstZ() + j;
        const double sum = point.t[j] + point.t[H_.caps + j] + point.t[z];
        for (const std::size_t k : {j, H_.caps + j, z}) point.x[k] = point.t[k] /= sum;
        point.y[H_.edges + j] = -point.s[z];
    });
    H_.forEdges([&, n = H_.n, edges = H_.edges](const Differences::Run& run) {
        for (std::size_t k = 0, p = n + run.edge, q = p + edges; k < run.count; ++k, ++p, ++q) {
            // Of each two, the smaller is the one near its bound, and so the one whose digits count.
            const double difference = run.omega * (point.x[run.from + k] - point.x[run.to + k]);
            point.x[p] = std::max(point.t[p], point.t[q] + difference);
            point.x[q] = std::max(point.t[q], point.t[p] - difference);
            point.t[p] = point.x[p];
            point.t[q] = point.x[q];
            const double lambda = program_.c[p];
            const double smaller = std::min({point.s[p], point.s[q], lambda});
            const bool isOfP = point.s[p] < point.s[q];
            point.s[p] = isOfP ? smaller : 2 * lambda - smaller;
            point.s[q] = isOfP ? 2 * lambda - smaller : smaller;
            point.y[run.edge + k] = (point.s[p] - point.s[q]) / 2;
        }
    });
}

std::unique_ptr<NewtonSystem> ConstrainedProblem::system(const SolverSettings& settings,
                                                         const std::stop_token& stop) const {
    return makeEdgeSystem(*smooth_, H_, settings, stop);
}

std::unique_ptr<Sensitivity> ConstrainedProblem::sensitivity(ConstSpan solution, std::optional<double> noise,
                                                             const std::stop_token& stop) const {
    const ConstSpan lambda = ConstSpan(program_.c).subspan(H_.n, H_.edges);
    return makeSensitivity(*smooth_, {{lambda.begin(), lambda.end()}, H_.caps > 0}, solution, noise, stop);
}

std::vector<Field> ConstrainedProblem::layOut(const std::string& layer, ConstSpan perVariable) const {
    const std::size_t n = H_.n;
    Vector perPixel(perVariable.begin(), perVariable.begin() + static_cast<std::ptrdiff_t>(n));
    H_.forEdges([&](const Differences::Run& run) {
        for (std::size_t k = 0; k < run.count; ++k) {
            const std::size_t p = n + run.edge + k;
            perPixel[run.from + k] = std::max({perPixel[run.from + k], perVariable[p], perVariable[p + H_.edges]});
        }
    });
    for (std::size_t j = 0; j < 2 * H_.caps; ++j)
        perPixel[j] = std::max(perPixel[j], perVariable[H_.firstZ() + j % H_.caps]);
    return smooth_->layOut(layer, perPixel);
}

}  // namespace ipmscope
