#include "core/problems/tomography/noise/image_sensitivity.hpp"

#include "core/krylov/conjugate_gradient.hpp"
#include "core/problems/tomography/noise/data_noise.hpp"
#include "core/problems/tomography/penalties/edge_preconditioner.hpp"
#include "core/problems/tomography/scan/robust.hpp"
#include "core/support/error.hpp"

namespace ipmscope {
namespace {

// How near to its bound a pixel, a cap and an edge count as held, in shares of a pixel's jitter. They were
// calibrated against repeated draws of the noise.
constexpr double shareOfBound = 0.02;
constexpr double shareOfCap = 0.03;
constexpr double shareOfEdge = 0.007;

SolverSettings quickSettings() {
    SolverSettings settings;
    settings.preconditioner = "fourier";
    settings.singlePrecision = true;
    return settings;
}

/// Newton's matrix K = Q + D + HᵀWH on the central path, a little before its end. At the very end, a pixel or an
/// edge is either held or free, while from one draw of the noise to the next many change sides. The barrier
/// averages over those. It is made from the image alone, so every rule and preset gives the same.
class CentralMatrix final : private KrylovSystem {
public:
    /// `jitter` is for each material the noise of a pixel whose neighbours stand still.
    CentralMatrix(const TomographyProblem& smooth, const Additions& additions, ConstSpan x, const Vector& jitter,
                  const std::stop_token& stop)
        : H_(smooth.data().grid.level, jitter.size(), !additions.lambda.empty(), additions.isCapped),
          Q_(smooth.innerQ(quickSettings())),
          D_(H_.n),
          W_(H_.rows()) {
        const Vector nu = smooth.dataDiagonal();
        const std::size_t pixels = smooth.data().grid.pixels();
        const auto ofBound = [&](std::size_t m, double slack, double share) {
            const double delta = share * jitter[m];
            return nu[m] * jitter[m] * delta / std::pow(std::max(0.0, slack) + delta, 2);
        };
        forEachIndex(H_.n, [&](std::size_t j) { D_[j] = ofBound(j / pixels, x[j], shareOfBound); });
        if (H_.edges > 0) H_.G.apply(x, Span(W_).first(H_.edges));
        forEachIndex(H_.edges, [&](std::size_t e) {
            const double delta = shareOfEdge * jitter[e / H_.G.edgesOfImage()];
            const double h = std::hypot(delta, W_[e]);
            W_[e] = additions.lambda[e] * delta / (h * (h + delta));
        });
        forEachIndex(H_.caps, [&, noisier = jitter.front() > jitter.back() ? 0U : 1U](std::size_t j) {
            W_[H_.edges + j] = ofBound(noisier, 1 - x[j] - x[pixels + j], shareOfCap);
        });
        if (H_.rows() > 0) {
            ofEdges_ = makeEdgePreconditioner(smooth, H_, stop);
            ofEdges_->update(D_, W_);
        } else {
            ofPixels_ = smooth.preconditioner(quickSettings());
            ofPixels_->update(D_, 0, 1);
        }
    }

    /// K⁻¹f. As in the inner solves, CG stops once its steps no longer change what is wanted.
    Vector solve(ConstSpan f, const std::stop_token& stop) {
        constexpr double leastGain = 0.05;
        constexpr int fewestSteps = 4;
        constexpr int mostSteps = 500;
        Vector u(f.size());
        ConjugateGradient cg;
        if (cg.start(*this, f, u, {})) return u;
        for (int step = 1; step <= mostSteps && !cg.step(); ++step) {
            throwIfCancelled(stop);
            if (step >= fewestSteps && step * *cg.shareOfFall() < leastGain) break;
        }
        return u;
    }

private:
    void multiply(ConstSpan v, Span product, Span /*byproduct*/) override {
        scratch_.resize(v.size());
        Q_->apply(v, product);
        H_.applyNegativeGram(W_, v, scratch_);
        forEachIndex(v.size(), [&](std::size_t j) { product[j] += D_[j] * v[j] - scratch_[j]; });
    }

    void precondition(ConstSpan r, Span z) override {
        ofEdges_ ? ofEdges_->apply(r, z) : ofPixels_->applyToPrimal(r, z);
    }

    Constraints H_;
    OperatorPtr Q_;
    Vector D_;
    Vector W_;
    Vector scratch_;
    std::unique_ptr<EdgePreconditioner> ofEdges_;
    std::unique_ptr<Preconditioner> ofPixels_;
};

class ImageSensitivity final : public Sensitivity {
public:
    ImageSensitivity(const TomographyProblem& smooth, const Additions& additions, ConstSpan x,
                     std::optional<double> noise, const std::stop_token& stop)
        : smooth_(smooth), noise_(smooth.data(), noise), K_(smooth, additions, x, jitterAt(x), stop) {}

    Vector responseOf(ConstSpan m, const std::stop_token& stop) const override {
        const Vector u = K_.solve(m, stop);
        const DataTerm& term = smooth_.dataTerm();
        Vector response(noise_.deviations.size());
        {
            const auto lock = term.projection().lock();
            term.projection().R().applyInSingle(u, response);
        }
        term.weigh(response);
        smooth_.data().C.inverse().transposed().mix(response);
        scaleByNoise(response);
        return response;
    }

    Vector drawChange(Random& random, const std::stop_token& stop) const override {
        return K_.solve(drawForce(random), stop);
    }

    std::string describeNoise() const override { return noise_.sentence; }

private:
    void scaleByNoise(Span sinograms) const {
        forEachIndex(sinograms.size(), [&](std::size_t k) { sinograms[k] *= noise_.deviations[k]; });
        smooth_.dataTerm().leaveOutMissing(sinograms);
    }

    /// What a draw of the noise takes from the objective's gradient.
    Vector drawForce(Random& random) const {
        Vector sinograms(noise_.deviations.size());
        for (double& each : sinograms) each = random.sign();
        scaleByNoise(sinograms);
        smooth_.data().C.inverse().mix(sinograms);
        const DataTerm& term = smooth_.dataTerm();
        term.weigh(sinograms);
        Vector force(smooth_.program().variables());
        const auto lock = term.projection().lock();
        term.projection().R().addAdjointInSingle(sinograms, force);
        return force;
    }

    Vector jitterAt(ConstSpan x) const {
        Random random(1);
        const Vector force = drawForce(random);
        Vector jitter = smooth_.dataDiagonal();
        const std::size_t pixels = force.size() / jitter.size();
        for (std::size_t m = 0; m < jitter.size(); ++m) {
            // In clean data, the floor keeps the solver's own inexactness from counting as edges.
            constexpr double leastShare = 0.003;
            jitter[m] = std::max({rootMeanSquare(ConstSpan(force).subspan(m * pixels, pixels)) / jitter[m],
                                  leastShare * rootMeanSquare(x.subspan(m * pixels, pixels)), 1e-100});
        }
        return jitter;
    }

    const TomographyProblem& smooth_;
    DataNoise noise_;
    mutable CentralMatrix K_;
};

}  // namespace

std::unique_ptr<Sensitivity> makeSensitivity(const TomographyProblem& smooth, const Additions& additions,
                                             ConstSpan x, std::optional<double> noise,
                                             const std::stop_token& stop) {
    return std::make_unique<ImageSensitivity>(smooth, additions, x, noise, stop);
}

}  // namespace ipmscope
