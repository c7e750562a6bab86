#include "core/problems/tomography/penalties/edge_systems.hpp"

#include <cmath>

#include "core/krylov/conjugate_gradient.hpp"
#include "core/krylov/minres.hpp"
#include "core/linalg/factorisation.hpp"
#include "core/problems/tomography/penalties/edge_preconditioner.hpp"

namespace ipmscope {
namespace {

class EdgeSystem : public NewtonSystem, protected KrylovSystem {
public:
    explicit EdgeSystem(SmoothPart smooth)
        : smooth_(std::move(smooth)), edges_(smooth_.G), f_(smooth_.G.columns()) {}

    void update(ConstSpan D, double /*mu*/, double /*tuning*/) override {
        edges_.update(D);
        D_ = D.first(f_.size());
    }

    void complete() final { edges_.complete(); }

    bool measure(const Trial& trial, bool commonStep, InnerRecord& record) const final {
        edges_.measure(trial, commonStep, record);
        return true;
    }

protected:
    void multiply(ConstSpan v, Span product, Span byproduct) final {
        countProducts(1);
        const Span Qv = byproduct.first(v.size());
        const Span ofEdges = byproduct.last(v.size());
        smooth_.Q->apply(v, Qv);
        fill(ofEdges, 0);
        smooth_.G.addLaplacian(-1, edges_.W(), v, ofEdges);
        forEachIndex(v.size(), [=, D = D_](std::size_t j) { product[j] = Qv[j] + D[j] * v[j] - ofEdges[j]; });
    }

    SmoothPart smooth_;
    EdgeElimination edges_;
    ConstSpan D_;
    Vector f_;
};

template <class Method>
class IterativeEdgeSystem final : public EdgeSystem {
public:
    IterativeEdgeSystem(const SmoothPart& smooth, const SolverSettings& settings, const std::stop_token& stop)
        : EdgeSystem(smooth) {
        if (!isUnpreconditioned(settings)) preconditioner_.emplace(smooth, stop);
    }

    void update(ConstSpan D, double mu, double tuning) override {
        EdgeSystem::update(D, mu, tuning);
        if (preconditioner_) preconditioner_->update(D_, edges_.W());
    }

    std::optional<Breakdown> start(const NewtonRhs& rhs, Direction& direction, bool /*withProducts*/) override {
        edges_.begin(rhs, direction, f_);
        return method_.start(*this, f_, edges_.dx(), edges_.products());
    }

    std::optional<Breakdown> step() override { return method_.step(); }
    double residual() const override { return method_.residual(); }
    std::optional<double> shareOfFall() const override { return method_.shareOfFall(); }
    LanczosColumn lanczos() const override { return method_.lanczos(); }

private:
    void precondition(ConstSpan r, Span z) override { preconditioner_ ? preconditioner_->apply(r, z) : copy(r, z); }

    std::optional<EdgePreconditioner> preconditioner_;
    Method method_;
};

class DirectEdgeSystem final : public EdgeSystem {
public:
    DirectEdgeSystem(const SmoothPart& smooth, const std::stop_token& stop)
        : EdgeSystem(smooth), cholesky_(*smooth.Q, stop) {
        countProducts(std::ssize(f_));
    }

    void update(ConstSpan D, double mu, double tuning) override {
        EdgeSystem::update(D, mu, tuning);
        std::vector<Triplet> lower;
        for (std::size_t line = 0; line < smooth_.G.images() * smooth_.G.level(); ++line) {
            for (const auto& [edge, from, to, count, omega] : smooth_.G.runsFrom(line)) {
                for (std::size_t k = 0; k < count; ++k) {
                    const double weight = omega * omega * edges_.W()[edge + k];
                    lower.emplace_back(from + k, from + k, weight);
                    lower.emplace_back(to + k, to + k, weight);
                    lower.emplace_back(to + k, from + k, -weight);
                }
            }
        }
        isFactored_ = cholesky_.factor(D_, lower);
    }

    std::optional<Breakdown> start(const NewtonRhs& rhs, Direction& direction, bool /*withProducts*/) override {
        edges_.begin(rhs, direction, f_);
        if (!isFactored_) return Breakdown::NonPositiveCurvature;
        Vector dx(f_.size());
        Vector product(f_.size());
        Vector byproduct(2 * f_.size());
        // The factor has lost digits of Q beside the largest weights, which refinement brings back.
        constexpr int rounds = 3;
        for (int round = 0; round < rounds; ++round) {
            precondition(f_, dx);
            if (!std::isfinite(norm(dx))) return Breakdown::NonFinite;
            multiply(dx, product, byproduct);
            addScaled(1, dx, edges_.dx());
            addScaled(1, byproduct, edges_.products());
            addScaled(-1, product, f_);
        }
        return std::nullopt;
    }

    std::optional<Breakdown> step() override { return Breakdown::ExactSolution; }
    double residual() const override { return 0; }
    bool isDirect() const override { return true; }

private:
    void precondition(ConstSpan r, Span z) override {
        copy(r, z);
        cholesky_.solve(z);
    }

    DenseCholesky cholesky_;
    bool isFactored_ = false;
};

}  // namespace

std::unique_ptr<NewtonSystem> makeEdgeSystem(const SmoothPart& smooth, const SolverSettings& settings,
                                             const std::stop_token& stop) {
    if (settings.method == Method::Direct) return std::make_unique<DirectEdgeSystem>(smooth, stop);
    if (settings.method == Method::Minres)
        return std::make_unique<IterativeEdgeSystem<Minres>>(smooth, settings, stop);
    return std::make_unique<IterativeEdgeSystem<ConjugateGradient>>(smooth, settings, stop);
}

}  // namespace ipmscope
