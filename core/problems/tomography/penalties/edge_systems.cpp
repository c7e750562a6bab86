#include "core/problems/tomography/penalties/edge_systems.hpp"

#include <cmath>

#include "core/ipm/newton/direct_system.hpp"
#include "core/ipm/preconditioner_kind.hpp"
#include "core/krylov/conjugate_gradient.hpp"
#include "core/krylov/minres.hpp"
#include "core/linalg/dense_cholesky.hpp"
#include "core/problems/tomography/penalties/edge_preconditioner.hpp"

namespace ipmscope {
namespace {

class EdgeSystem : public NewtonSystem, protected KrylovSystem {
public:
    EdgeSystem(OperatorPtr Q, const Constraints& H) : Q_(std::move(Q)), H_(H), edges_(H), f_(H.n) {}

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
        Q_->apply(v, Qv);
        H_.applyNegativeGram(edges_.W(), v, ofEdges);
        forEachIndex(v.size(), [=, D = D_](std::size_t j) { product[j] = Qv[j] + D[j] * v[j] - ofEdges[j]; });
    }

    OperatorPtr Q_;
    const Constraints& H_;
    EdgeElimination edges_;
    ConstSpan D_;
    Vector f_;
};

template <class Method>
class IterativeEdgeSystem final : public EdgeSystem {
public:
    IterativeEdgeSystem(const TomographyProblem& smooth, const Constraints& H, const SolverSettings& settings,
                        const std::stop_token& stop)
        : EdgeSystem(smooth.innerQ(settings), H) {
        if (!isUnpreconditioned(settings)) preconditioner_ = makeEdgePreconditioner(smooth, H, stop);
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
    std::optional<double> lastFall() const override { return method_.lastFall(); }
    std::optional<double> rhsNorm() const override { return method_.rhsNorm(); }
    LanczosColumn lanczos() const override { return method_.lanczos(); }

private:
    void precondition(ConstSpan r, Span z) override { preconditioner_ ? preconditioner_->apply(r, z) : copy(r, z); }

    std::unique_ptr<EdgePreconditioner> preconditioner_;
    Method method_;
};

class DirectEdgeSystem final : public EdgeSystem {
public:
    DirectEdgeSystem(const OperatorPtr& Q, const Constraints& H, const std::stop_token& stop)
        : EdgeSystem(Q, H), cholesky_(*Q, stop) {
        countProducts(std::ssize(f_));
    }

    void update(ConstSpan D, double mu, double tuning) override {
        EdgeSystem::update(D, mu, tuning);
        std::vector<Triplet> lower;
        const auto addRow = [&](std::size_t first, std::size_t second, double weight, double sign) {
            lower.emplace_back(first, first, weight);
            lower.emplace_back(second, second, weight);
            lower.emplace_back(second, first, sign * weight);
        };
        for (std::size_t line = 0; H_.edges > 0 && line < H_.G.images() * H_.G.level(); ++line) {
            for (const auto& [edge, from, to, count, omega] : H_.G.runsFrom(line)) {
                for (std::size_t k = 0; k < count; ++k)
                    addRow(from + k, to + k, omega * omega * edges_.W()[edge + k], -1);
            }
        }
        for (std::size_t j = 0; j < H_.caps; ++j) addRow(j, H_.caps + j, edges_.W()[H_.edges + j], 1);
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
    Effort lastUpdate() const override { return effortOfDenseFactor(f_.size()); }

private:
    void precondition(ConstSpan r, Span z) override {
        copy(r, z);
        cholesky_.solve(z);
    }

    DenseCholesky cholesky_;
    bool isFactored_ = false;
};

}  // namespace

std::unique_ptr<NewtonSystem> makeEdgeSystem(const TomographyProblem& smooth, const Constraints& H,
                                             const SolverSettings& settings, const std::stop_token& stop) {
    if (settings.method == Method::Direct) return std::make_unique<DirectEdgeSystem>(smooth.program().Q, H, stop);
    if (settings.method == Method::Minres)
        return std::make_unique<IterativeEdgeSystem<Minres>>(smooth, H, settings, stop);
    return std::make_unique<IterativeEdgeSystem<ConjugateGradient>>(smooth, H, settings, stop);
}

}  // namespace ipmscope
