#include "core/problems/tomography/tomography_problem.hpp"

#include <fmt/core.h>

#include <cmath>

#include "core/linalg/composite.hpp"
#include "core/linalg/parallel.hpp"
#include "core/problems/pair_preconditioner.hpp"
#include "core/problems/quality.hpp"
#include "core/problems/tomography/coarse_preconditioner.hpp"
#include "core/problems/tomography/projector/back_projection.hpp"
#include "core/support/error.hpp"

namespace ipmscope {

TomographyProblem::TomographyProblem(TomographyData data, Options& options)
    : data_(std::move(data)),
      projection_(Projection::of(data_.geometry, data_.grid, data_.C.materials())),
      gram_(data_.C.gram()),
      nu_(projection_->nu()),
      sinograms_(data_.w) {
    if (nu_ == 0)
        throw InputError("no ray passes through the image; check the axis offset and the sizes", "axis-offset");
    chooseWeights(options);

    const auto lock = projection_->lock();
    const std::size_t n = projection_->R().columns();
    program_.Q = makeSymmetricOperator(n, [this](ConstSpan x, Span Qx) { applyQ(x, Qx); });
    leaveOutMissing(sinograms_);
    program_.constant = dot(sinograms_, sinograms_) / 2;
    data_.C.transposed().mix(sinograms_);
    program_.c = projection_->R().adjointTimes(sinograms_);
    scale(-1, program_.c);
    program_.lower.assign(n, 0);
    program_.upper.assign(n, infinity);
    if (program_.constant > 0) program_.smallObjective = negligibleMisfit * program_.constant;
}

void TomographyProblem::chooseWeights(Options& options) {
    const bool twoMaterials = data_.C.materials() == 2;
    // In units of the data term's diagonal, so that the unit of length does not matter. For two materials, this
    // gives 556 on the simulated scan, whose own default is 811.
    constexpr double rhoOfTwo = 0.05;
    constexpr double rhoOfOne = 0.5;
    // Convexity allows up to 1.
    constexpr double etaOverRho = 0.8;
    options.setDefault("rho", twoMaterials ? rhoOfTwo * nu_ * (gram_(0, 0) + gram_(1, 1)) : rhoOfOne * nu_);
    rho_ = options.real("rho");
    options.setDefault("eta", etaOverRho * rho_);
    if (!twoMaterials) return;
    eta_ = options.real("eta");
    if (eta_ > rho_) {
        throw InputError(
            fmt::format("--eta is {}, but must be at most --rho, {}, for the problem to be convex", eta_, rho_),
            "eta");
    }
}

void TomographyProblem::leaveOutMissing(Span sinograms) const {
    for (std::size_t first = 0; first < sinograms.size(); first += data_.geometry.rays()) {
        for (const std::size_t ray : data_.missingRays) sinograms[first + ray] = 0;
    }
}

void TomographyProblem::applyQ(ConstSpan x, Span Qx) const {
    const auto lock = projection_->lock();
    projection_->R().apply(x, sinograms_);
    gram_.mix(sinograms_);
    leaveOutMissing(sinograms_);
    const std::size_t other = data_.C.materials() == 2 ? data_.grid.pixels() : 0;
    forEachIndex(data_.grid.pixels(), [=, rho = rho_, eta = eta_](std::size_t i) {
        Qx[i] = rho * x[i] + eta * x[other + i];
        Qx[other + i] = rho * x[other + i] + eta * x[i];
    });
    projection_->R().addAdjoint(sinograms_, Qx);
}

void TomographyProblem::prepareFor(const SolverSettings& settings, const std::stop_token& stop) const {
    if (settings.preconditioner == "coarse" && settings.method != Method::Direct) projection_->coarseGram(stop);
}

std::unique_ptr<Preconditioner> TomographyProblem::preconditioner(const SolverSettings& settings) const {
    if (settings.preconditioner != "coarse") return pixelwisePreconditioner();
    return withCoarseTerm(pixelwisePreconditioner(), CoarseSpace(data_.geometry, data_.grid),
                          projection_->coarseGram({}), gram_);
}

std::unique_ptr<Preconditioner> TomographyProblem::pixelwisePreconditioner() const {
    if (data_.C.materials() == 1) return makeJacobiPreconditioner(Vector(data_.grid.pixels(), nu_ + rho_));
    return std::make_unique<PairPreconditioner>(gram_(0, 0) * nu_ + rho_, gram_(0, 1) * nu_ + eta_,
                                                gram_(1, 1) * nu_ + rho_);
}

Start TomographyProblem::start(const BoundPairs& pairs, const SolverSettings& settings) const {
    const std::size_t n = program_.variables();
    constexpr double authorsStart = 10;
    if (settings.choices().start == StartChoice::Paper)
        return {interiorPoint(program_, pairs, Vector(n, authorsStart), authorsStart)};

    // The flat image that fits best, with multipliers a little below the size of its gradient; larger ones gain
    // nothing across the phantoms. The floor is for an object that is itself flat.
    constexpr double shareOfGradient = 0.03;
    constexpr double leastGradient = 1e-3;
    const Vector ones(n, 1);
    Vector gradient = program_.Q->times(ones);
    const double fitted = std::abs(dot(program_.c, ones)) / dot(gradient, ones);
    const double level = fitted > 0 ? fitted : 1;
    combine(1, program_.c, level, gradient);
    const double multiplier = shareOfGradient * std::max(norm(gradient), leastGradient * norm(program_.c)) /
                              std::sqrt(static_cast<double>(n));
    return {interiorPoint(program_, pairs, Vector(n, level), multiplier), 1};
}

Array TomographyProblem::solution(ConstSpan x) const {
    return {{data_.C.materials(), data_.grid.level, data_.grid.level}, {x.begin(), x.end()}};
}

std::vector<Field> TomographyProblem::layOut(const std::string& layer, ConstSpan perVariable) const {
    std::vector<Field> fields;
    const Grid& grid = data_.grid;
    for (std::size_t m = 0; m < data_.C.materials(); ++m) {
        fields
            .emplace_back(layer, data_.materialNames[m], grid.level,
                          perVariable.subspan(m * grid.pixels(), grid.pixels()), grid.pixelSize)
            .seenRadius = data_.seenRadius / grid.pixelSize;
    }
    return fields;
}

void TomographyProblem::addSinograms(std::vector<Field>& fields, const std::string& layer,
                                     ConstSpan sinograms) const {
    const std::size_t rays = data_.geometry.rays();
    const auto names =
        sinograms.size() == rays ? std::vector{"Log data"} : std::vector{"Low energy", "High energy"};
    for (std::size_t e = 0; e < names.size(); ++e) {
        fields.emplace_back(layer, names[e], data_.geometry.angles.size(), sinograms.subspan(e * rays, rays));
    }
}

Vector TomographyProblem::residualOf(ConstSpan x) const {
    const auto lock = projection_->lock();
    Vector residual = projection_->R().times(x);
    data_.C.mix(residual);
    combine(1, data_.w, -1, residual);
    leaveOutMissing(residual);
    return residual;
}

std::vector<Field> TomographyProblem::show(ConstSpan x) const {
    std::vector<Field> fields = layOut(layers::solution, x);
    addSinograms(fields, layers::sinogramResidual, residualOf(x));
    return fields;
}

std::optional<double> TomographyProblem::misfit(ConstSpan x) const {
    return program_.constant > 0 ? norm(residualOf(x)) / std::sqrt(2 * program_.constant) : 0;
}

std::vector<Figure> TomographyProblem::quality(ConstSpan x) const {
    const std::size_t pixels = data_.grid.pixels();
    std::vector<Figure> figures(3 * data_.truth.size() / pixels);
    const auto measure = [&](std::size_t m) {
        const ConstSpan image = x.subspan(m * pixels, pixels);
        const ConstSpan truth = ConstSpan(data_.truth).subspan(m * pixels, pixels);
        const std::string& name = data_.materialNames[m];
        figures[3 * m] = {"L2 error", name, relativeError(image, truth)};
        figures[3 * m + 1] = {"SSIM", name, structuralSimilarity(image, truth, data_.grid.level)};
        figures[3 * m + 2] = {"Misclassified", name, misclassifiedShare(image, truth)};
    };
    forTasks(figures.size() / 3, measure, data_.grid.level > 128);
    return figures;
}

std::vector<Field> TomographyProblem::references(const std::stop_token& stop) const {
    const std::size_t rays = data_.geometry.rays();
    Vector images;
    for (std::size_t e = 0; e < data_.C.materials(); ++e) {
        const Vector image =
            filteredBackProjection(ConstSpan(data_.w).subspan(e * rays, rays), data_.geometry, data_.grid, stop);
        images.insert(images.end(), image.begin(), image.end());
    }
    data_.C.inverse().mix(images);

    std::vector<Field> fields = data_.truth.empty() ? std::vector<Field>() : layOut(layers::truth, data_.truth);
    for (Field& field : layOut(layers::backProjection, images)) fields.push_back(std::move(field));
    addSinograms(fields, layers::sinogram, data_.w);
    return fields;
}

}  // namespace ipmscope
