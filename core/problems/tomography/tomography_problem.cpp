#include "core/problems/tomography/tomography_problem.hpp"

#include <cmath>

#include "core/linalg/composite.hpp"
#include "core/linalg/grid/differences.hpp"
#include "core/linalg/parallel.hpp"
#include "core/problems/pair_preconditioner.hpp"
#include "core/problems/quality.hpp"
#include "core/problems/tomography/preconditioners/coarse_preconditioner.hpp"
#include "core/problems/tomography/preconditioners/fourier_preconditioner.hpp"
#include "core/problems/tomography/projector/sirt.hpp"

namespace ipmscope {

TomographyProblem::TomographyProblem(TomographyData data, QuadraticWeights weights)
    : data_(std::move(data)),
      projection_(Projection::of(data_.geometry, data_.grid, data_.C.materials())),
      gram_(data_.C.gram()),
      nu_(projection_->nu()),
      weights_(weights),
      sinograms_(data_.w) {
    const auto lock = projection_->lock();
    const std::size_t n = projection_->R().columns();
    program_.Q = makeSymmetricOperator(n, [this](ConstSpan x, Span Qx) { applyQ(x, Qx, false); });
    leaveOutMissing(sinograms_);
    program_.constant = dot(sinograms_, sinograms_) / 2;
    data_.C.transposed().mix(sinograms_);
    program_.c = projection_->R().adjointTimes(sinograms_);
    scale(-1, program_.c);
    program_.lower.assign(n, 0);
    program_.upper.assign(n, infinity);
    if (program_.constant > 0) program_.smallObjective = negligibleMisfit * program_.constant;
}

Vector TomographyProblem::dataDiagonal() const {
    Vector diagonal(data_.C.materials());
    for (std::size_t m = 0; m < diagonal.size(); ++m) diagonal[m] = gram_(m, m) * nu_;
    return diagonal;
}

void TomographyProblem::leaveOutMissing(Span sinograms) const {
    for (std::size_t first = 0; first < sinograms.size(); first += data_.geometry.rays()) {
        for (const std::size_t ray : data_.missingRays) sinograms[first + ray] = 0;
    }
}

void TomographyProblem::applyQ(ConstSpan x, Span Qx, bool inSingle) const {
    const auto lock = projection_->lock();
    const Projector& R = projection_->R();
    inSingle ? R.applyInSingle(x, sinograms_) : R.apply(x, sinograms_);
    gram_.mix(sinograms_);
    leaveOutMissing(sinograms_);
    const std::size_t other = data_.C.materials() == 2 ? data_.grid.pixels() : 0;
    forEachIndex(data_.grid.pixels(), [=, rho = weights_.rho, eta = weights_.eta](std::size_t i) {
        Qx[i] = rho * x[i] + eta * x[other + i];
        Qx[other + i] = rho * x[other + i] + eta * x[i];
    });
    inSingle ? R.addAdjointInSingle(sinograms_, Qx) : R.addAdjoint(sinograms_, Qx);
    if (weights_.gradient > 0)
        Differences(data_.grid.level, data_.C.materials()).addLaplacian(weights_.gradient, {}, x, Qx);
}

OperatorPtr TomographyProblem::innerQ(const SolverSettings& settings) const {
    if (!settings.singlePrecision || settings.method == Method::Direct) return program_.Q;
    return makeSymmetricOperator(program_.variables(), [this](ConstSpan x, Span Qx) { applyQ(x, Qx, true); });
}

void TomographyProblem::prepareFor(const SolverSettings& settings, const std::stop_token& stop) const {
    if (settings.preconditioner == "coarse" && settings.method != Method::Direct) projection_->coarseGram(stop);
}

std::unique_ptr<Preconditioner> TomographyProblem::preconditioner(const SolverSettings& settings) const {
    if (settings.preconditioner == "fourier") {
        return makeFourierPreconditioner(
            {data_.grid.level, gram_, nu_, projection_->flatGain(), weights_.rho, weights_.eta, weights_.gradient});
    }
    if (settings.preconditioner != "coarse") return pixelwisePreconditioner();
    return withCoarseTerm(pixelwisePreconditioner(), CoarseSpace(data_.geometry, data_.grid),
                          projection_->coarseGram({}), gram_);
}

std::unique_ptr<Preconditioner> TomographyProblem::pixelwisePreconditioner() const {
    if (data_.C.materials() == 1) return makeJacobiPreconditioner(Vector(data_.grid.pixels(), diagonalOf(0)));
    return std::make_unique<PairPreconditioner>(diagonalOf(0), gram_(0, 1) * nu_ + weights_.eta, diagonalOf(1));
}

double TomographyProblem::diagonalOf(std::size_t material) const {
    return gram_(material, material) * nu_ + (weights_.rho + weights_.gradient * Differences::squaredLength);
}

Start TomographyProblem::start(const BoundPairs& pairs, const SolverSettings& settings) const {
    constexpr double authorsStart = 10;
    if (settings.start == "paper" || (settings.start.empty() && settings.choices().start == StartChoice::Paper))
        return {interiorPoint(program_, pairs, Vector(program_.variables(), authorsStart), authorsStart)};
    std::optional<Start> start = settings.start == "fbp" ? backProjectedStart(pairs, settings) : std::nullopt;
    return start ? std::move(*start) : flatStart(pairs);
}

std::optional<Start> TomographyProblem::backProjectedStart(const BoundPairs& pairs,
                                                           const SolverSettings& settings) const {
    const Geometry& geometry = data_.geometry;
    const Grid& grid = data_.grid;
    Vector filtered;
    for (std::size_t e = 0; e < data_.C.materials(); ++e) {
        const Vector views = rampFiltered(ConstSpan(data_.w).subspan(e * geometry.rays(), geometry.rays()),
                                          geometry, grid, RampWindow::Hann);
        filtered.insert(filtered.end(), views.begin(), views.end());
    }
    data_.C.inverse().mix(filtered);
    Vector x(program_.variables());
    {
        const auto lock = projection_->lock();
        projection_->R().addAdjointInSingle(filtered, x);
    }
    // Beyond the detector's reach, the filter's negative tails are missing.
    const double reach =
        std::max(-geometry.position(0), geometry.position(geometry.bins - 1)) / geometry.magnification();
    forEachIndex(x.size(), [&](std::size_t j) {
        const double across = grid.coordinate(j % grid.level);
        const double down = grid.coordinate(j / grid.level % grid.level);
        if (across * across + down * down > reach * reach) x[j] = 0;
    });
    const double fitted = -dot(program_.c, x) / dot(x, innerQ(settings)->times(x));
    if (!(fitted > 0 && std::isfinite(fitted))) return std::nullopt;
    scale(fitted, x);

    // Each pixel is lifted off its bound, smoothly, and all products x·s are made equal.
    constexpr double shareOfImage = 0.1;
    const double margin = shareOfImage * norm(x) / std::sqrt(static_cast<double>(x.size()));
    const double mu = 2 * diagonalOf(0) * margin * margin;
    forEachIndex(x.size(), [&](std::size_t j) { x[j] = x[j] / 2 + std::sqrt(x[j] * x[j] / 4 + margin * margin); });
    Point point = interiorPoint(program_, pairs, std::move(x), 0);
    forEachIndex(point.s.size(), [&](std::size_t j) { point.s[j] = mu / point.t[j]; });
    return Start{std::move(point), 2};
}

Start TomographyProblem::flatStart(const BoundPairs& pairs) const {
    const std::size_t n = program_.variables();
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

Vector TomographyProblem::backProjected(RampWindow window, const std::stop_token& stop) const {
    const std::size_t rays = data_.geometry.rays();
    Vector images;
    for (std::size_t e = 0; e < data_.C.materials(); ++e) {
        const Vector image = filteredBackProjection(ConstSpan(data_.w).subspan(e * rays, rays), data_.geometry,
                                                    data_.grid, stop, window);
        images.insert(images.end(), image.begin(), image.end());
    }
    data_.C.inverse().mix(images);
    return images;
}

std::vector<Field> TomographyProblem::references(const std::stop_token& stop) const {
    const Vector images = backProjected(RampWindow::Cosine, stop);
    std::vector<Field> fields = data_.truth.empty() ? std::vector<Field>() : layOut(layers::truth, data_.truth);
    for (Field& field : layOut(layers::backProjection, images)) fields.push_back(std::move(field));
    addSinograms(fields, layers::sinogram, data_.w);
    return fields;
}

std::vector<Field> TomographyProblem::rivals(const Options& options, const std::stop_token& stop) const {
    if (!options.flag("classical")) return {};
    const int iterations = options.integer("sirt-iterations");
    if (const std::scoped_lock lock(rivalsMutex_); rivals_.first == iterations) return rivals_.second;

    Vector ofMaterials = data_.w;
    data_.C.inverse().mix(ofMaterials);
    // Its own projector, so that a run of this problem need not wait for the lock.
    const Projector R(data_.geometry, data_.grid, data_.C.materials());
    Vector isMeasured(ofMaterials.size(), 1);
    leaveOutMissing(isMeasured);
    std::vector<Field> fields = layOut(layers::hann, backProjected(RampWindow::Hann, stop));
    for (Field& field : layOut(layers::sirt, sirt(R, ofMaterials, isMeasured, iterations, stop)))
        fields.push_back(std::move(field));
    const std::scoped_lock lock(rivalsMutex_);
    rivals_ = {iterations, fields};
    return fields;
}

}  // namespace ipmscope
