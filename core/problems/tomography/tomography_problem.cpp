#include "core/problems/tomography/tomography_problem.hpp"

#include <cmath>

#include "core/linalg/composite.hpp"
#include "core/linalg/grid/differences.hpp"
#include "core/linalg/parallel.hpp"
#include "core/problems/pair_preconditioner.hpp"
#include "core/problems/quality.hpp"
#include "core/problems/tomography/material_doubts.hpp"
#include "core/problems/tomography/noise/image_sensitivity.hpp"
#include "core/problems/tomography/preconditioners/coarse_preconditioner.hpp"
#include "core/problems/tomography/preconditioners/fourier_preconditioner.hpp"
#include "core/problems/tomography/preconditioners/scaled_preconditioner.hpp"
#include "core/problems/tomography/projector/sirt.hpp"
#include "core/problems/tomography/tomography_options.hpp"

namespace ipmscope {
namespace {

/// The multiple of Rᵀ·filtered that fits w best, since the units of a supplied R are not known.
Vector backProjectedBy(const LinearOperator& R, ConstSpan filtered, ConstSpan w) {
    Vector image = R.adjointTimes(filtered);
    const Vector projected = R.times(image);
    if (const double size = dot(projected, projected); size > 0) scale(dot(projected, w) / size, image);
    return image;
}

}  // namespace

TomographyProblem::TomographyProblem(TomographyData data, const Fit& fit, SmoothPenalty penalty)
    : data_(std::move(data)), dataTerm_(data_, fit), penalty_(std::move(penalty)) {
    const std::size_t n = dataTerm_.linear().size();
    program_.Q = makeSymmetricOperator(n, [this](ConstSpan x, Span Qx) { applyQ(x, Qx, false); });
    program_.constant = dataTerm_.constant();
    program_.c = dataTerm_.linear();
    if (!penalty_.cost.empty()) addScaled(1, penalty_.cost, program_.c);
    program_.lower.assign(n, 0);
    program_.upper.assign(n, infinity);
    if (program_.constant > 0) program_.smallObjective = negligibleMisfit * program_.constant;
}

Vector TomographyProblem::dataDiagonal() const {
    Vector diagonal(data_.C.materials());
    for (std::size_t m = 0; m < diagonal.size(); ++m) diagonal[m] = dataTerm_.gram()(m, m) * projection().nu();
    return diagonal;
}

void TomographyProblem::applyQ(ConstSpan x, Span Qx, bool inSingle) const {
    penalty_.applyToPixels(data_.grid.level, x, Qx);
    dataTerm_.addProduct(x, Qx, inSingle);
    penalty_.addDifferences(data_.grid.level, x, Qx);
}

OperatorPtr TomographyProblem::innerQ(const SolverSettings& settings) const {
    if (!settings.singlePrecision || settings.method == Method::Direct) return program_.Q;
    return makeSymmetricOperator(program_.variables(), [this](ConstSpan x, Span Qx) { applyQ(x, Qx, true); });
}

const Preconditioners<TomographyProblem>& TomographyProblem::preconditioners() {
    static const Preconditioners<TomographyProblem> all{
        {"paper", "is the paper's block for each pixel",
         [](const TomographyProblem& problem, const SolverSettings&) { return problem.pixelwisePreconditioner(); }},
        {"coarse", "adds a term for the image's smooth part",
         [](const TomographyProblem& problem, const SolverSettings&) {
             return withCoarseTerm(problem.pixelwisePreconditioner(),
                                   CoarseSpace(problem.data_.geometry, problem.data_.grid),
                                   problem.projection().coarseGram({}), problem.dataTerm_.gram());
         },
         [](const TomographyProblem& problem, const std::stop_token& stop) {
             problem.projection().coarseGram(stop);
         }},
        {"fourier", "is a ramp filter", [](const TomographyProblem& problem, const SolverSettings&) {
             const SmoothPenalty& penalty = problem.penalty_;
             return makeFourierPreconditioner({problem.data_.grid.level, problem.dataTerm_.gram(),
                                               problem.projection().nu(), problem.projection().flatGain(),
                                               penalty.rho, penalty.eta, penalty.gradient, penalty.mixedGradient});
         }}};
    return all;
}

std::unique_ptr<Preconditioner> TomographyProblem::preconditioner(const SolverSettings& settings) const {
    auto unweighted = preconditioners().chosenBy(settings).make(*this, settings);
    if (dataTerm_.certainty().empty()) return unweighted;
    Vector factors = dataTerm_.certainty();
    const Vector ofData = dataDiagonal();
    forEachIndex(factors.size(), [&](std::size_t j) {
        const std::size_t m = j / data_.grid.pixels();
        factors[j] = (factors[j] * ofData[m] + penalty_.diagonal(m)) / diagonalOf(m);
    });
    return withScaledDiagonal(std::move(unweighted), factors);
}

void TomographyProblem::prepareFor(const SolverSettings& settings, const std::stop_token& stop) const {
    const auto prepare = preconditioners().chosenBy(settings).prepare;
    if (prepare != nullptr && settings.method != Method::Direct) prepare(*this, stop);
}

std::unique_ptr<Preconditioner> TomographyProblem::pixelwisePreconditioner() const {
    if (data_.C.materials() == 1) return makeJacobiPreconditioner(Vector(data_.grid.pixels(), diagonalOf(0)));
    return std::make_unique<PairPreconditioner>(
        diagonalOf(0), dataTerm_.gram()(0, 1) * projection().nu() + penalty_.mixed(), diagonalOf(1));
}

double TomographyProblem::diagonalOf(std::size_t material) const {
    return dataTerm_.gram()(material, material) * projection().nu() + penalty_.diagonal(material);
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

std::vector<Field> TomographyProblem::multipliers(const Point& last) const {
    // Of x and s, one tends to zero. They are compared by how far s would move the pixel if it were let go.
    Vector held(program_.variables());
    forEachIndex(held.size(), [&](std::size_t j) {
        held[j] = last.s[j] > diagonalOf(j / data_.grid.pixels()) * last.x[j] ? last.s[j] : 0;
    });
    return layOut(layers::multipliers, held);
}

std::unique_ptr<Sensitivity> TomographyProblem::sensitivity(ConstSpan solution, std::optional<double> noise,
                                                            const std::stop_token& stop) const {
    return makeSensitivity(*this, {}, solution, noise, stop);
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
    const auto lock = projection().lock();
    Vector residual = projection().R().times(x);
    data_.C.mix(residual);
    combine(1, data_.w, -1, residual);
    dataTerm_.leaveOutMissing(residual);
    return residual;
}

std::vector<Field> TomographyProblem::show(ConstSpan x) const {
    std::vector<Field> fields = layOut(layers::solution, x);
    addSinograms(fields, layers::sinogramResidual, residualOf(x));
    return fields;
}

double TomographyProblem::dataNorm() const {
    const Vector measured = weighed(data_, data_.w);
    return std::sqrt(dot(measured, measured));
}

std::optional<double> TomographyProblem::misfit(ConstSpan x) const {
    const double size = dataNorm();
    return size > 0 ? norm(weighed(data_, residualOf(x))) / size : 0;
}

Remarks TomographyProblem::remarksOn(ConstSpan x, bool isCapped) const {
    const Vector projected = [&] {
        const auto lock = projection().lock();
        return projection().R().times(x);
    }();
    const bool mayShrink = data_.C.materials() == 2 && !dataTerm_.isOfMaterials();
    const Vector unshrunk = mayShrink || isCapped ? backProjected(RampWindow::Hann, {}) : Vector();
    return remarksOnImage(data_, {x, projected, *misfit(x), mayShrink, isCapped, unshrunk});
}

std::vector<Figure> TomographyProblem::quality(ConstSpan x) const {
    const std::size_t pixels = data_.grid.pixels();
    const std::size_t materials = data_.truth.size() / pixels;
    // The means come last, since scripts may know the others by their places.
    std::vector<Figure> figures(4 * materials);
    const auto measure = [&](std::size_t m) {
        const ConstSpan image = x.subspan(m * pixels, pixels);
        const ConstSpan truth = ConstSpan(data_.truth).subspan(m * pixels, pixels);
        const std::string& name = data_.materialNames[m];
        figures[3 * m] = Figure::of(Figure::Kind::Error, name, relativeError(image, truth));
        figures[3 * m + 1] =
            Figure::of(Figure::Kind::Similarity, name, structuralSimilarity(image, truth, data_.grid.level));
        figures[3 * m + 2] = Figure::of(Figure::Kind::Misclassified, name, misclassifiedShare(image, truth));
        figures[3 * materials + m] =
            Figure::of(Figure::Kind::Mean, name, meanInside(image, truth, data_.grid.level));
    };
    forTasks(materials, measure, data_.grid.level > 128);
    return figures;
}

Vector TomographyProblem::backProjected(RampWindow window, const std::stop_token& stop) const {
    const std::size_t rays = data_.geometry.rays();
    Vector images;
    for (std::size_t e = 0; e < data_.C.materials(); ++e) {
        const ConstSpan w = ConstSpan(data_.w).subspan(e * rays, rays);
        const Vector image =
            data_.projector
                ? backProjectedBy(*data_.projector, rampFiltered(w, data_.geometry, data_.grid, window), w)
                : filteredBackProjection(w, data_.geometry, data_.grid, stop, window);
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

std::vector<Field> TomographyProblem::classicalImages(const Options& options, const std::stop_token& stop) const {
    const auto [isWanted, iterations] = classicalOptions().read(options);
    if (!isWanted) return {};
    if (const std::scoped_lock lock(classicalMutex_); classical_.first == iterations) return classical_.second;

    Vector ofMaterials = data_.w;
    data_.C.inverse().mix(ofMaterials);
    // Its own projector, so that a run of this problem need not wait for the lock.
    const std::unique_ptr<RayTransform> R = makeRayTransform(data_);
    Vector isMeasured(ofMaterials.size(), 1);
    dataTerm_.leaveOutMissing(isMeasured);
    std::vector<Field> fields = layOut(layers::hann, backProjected(RampWindow::Hann, stop));
    for (Field& field : layOut(layers::sirt, sirt(*R, ofMaterials, isMeasured, iterations, stop)))
        fields.push_back(std::move(field));
    const std::scoped_lock lock(classicalMutex_);
    classical_ = {iterations, fields};
    return fields;
}

}  // namespace ipmscope
