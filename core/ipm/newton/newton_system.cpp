#include "core/ipm/newton/newton_system.hpp"

#include "core/ipm/newton/direct_system.hpp"
#include "core/ipm/preconditioner_kind.hpp"
#include "core/krylov/conjugate_gradient.hpp"
#include "core/krylov/minres.hpp"
#include "core/linalg/parallel.hpp"
#include "core/linalg/sparse_matrix.hpp"
#include "core/support/error.hpp"

namespace ipmscope {
namespace {

template <class Method>
class IterativeSystem : public NewtonSystem, protected KrylovSystem {
public:
    IterativeSystem(const Problem& problem, const SolverSettings& settings)
        : program_(problem.program()),
          preconditioner_(makePreconditioner(problem, settings)),
          Q_(problem.innerQ(settings)) {}

    void update(ConstSpan D, double mu, double tuning) override {
        D_ = D;
        preconditioner_->update(D, mu, tuning);
    }

    std::optional<Breakdown> step() override { return method_.step(); }
    double residual() const override { return method_.residual(); }
    std::optional<double> shareOfFall() const override { return method_.shareOfFall(); }
    std::optional<double> lastFall() const override { return method_.lastFall(); }
    std::optional<double> rhsNorm() const override { return method_.rhsNorm(); }
    LanczosColumn lanczos() const override { return method_.lanczos(); }
    double retuned(double tuning, int iterations) const override {
        return preconditioner_->retuned(tuning, iterations);
    }
    double costOfUpdate() const override { return preconditioner_->costOfUpdate(); }
    Effort lastUpdate() const override { return preconditioner_->lastUpdate(); }
    Effort onlyOnce() const override { return preconditioner_->onlyOnce(); }

protected:
    /// The unknowns are the first `f_.size()` numbers of the direction.
    std::optional<Breakdown> startOn(Direction& direction, bool carryRest) {
        const Span all = direction.storage();
        return method_.start(*this, f_, all.first(f_.size()), carryRest ? all.subspan(f_.size()) : Span());
    }

    void applyQ(ConstSpan x, Span Qx) const {
        if (Q_) {
            Q_->apply(x, Qx);
        } else {
            fill(Qx, 0);
        }
    }

    const QuadraticProgram& program_;
    std::unique_ptr<Preconditioner> preconditioner_;
    ConstSpan D_;
    Vector f_;

private:
    OperatorPtr Q_;
    Method method_;
};

/// (Q + D)Δx = −h, with the byproduct QΔx.
class PrimalSystem final : public IterativeSystem<ConjugateGradient> {
public:
    using IterativeSystem::IterativeSystem;

    std::optional<Breakdown> start(const NewtonRhs& rhs, Direction& direction, bool withProducts) override {
        f_ = rhs.h;
        scale(-1, f_);
        return startOn(direction, withProducts);
    }

private:
    void multiply(ConstSpan v, Span product, Span byproduct) override {
        countProducts(1);
        const Span Qv = byproduct.empty() ? product : byproduct;
        applyQ(v, Qv);
        forEachIndex(v.size(), [=, D = D_](std::size_t j) { product[j] = Qv[j] + D[j] * v[j]; });
    }

    void precondition(ConstSpan r, Span z) override { preconditioner_->applyToPrimal(r, z); }
};

/// AΘAᵀΔy = r_P + AΘh, where Θ = (Q + D)⁻¹ is diagonal and Δx = Θ(AᵀΔy − h).
class NormalEquations final : public IterativeSystem<ConjugateGradient> {
public:
    using IterativeSystem::IterativeSystem;

    void update(ConstSpan D, double mu, double tuning) override {
        IterativeSystem::update(D, mu, tuning);
        theta_.resize(D.size());
        for (std::size_t j = 0; j < D.size(); ++j) theta_[j] = 1 / (diagonalQ(j) + D[j]);
        delta_.assign(program_.equalities(), program_.dualRegularisation);
        const auto* stored = dynamic_cast<const SparseMatrix*>(program_.A.get());
        // No factor resolves less than this share of a diagonal entry. Without it, CG would spend hundreds of
        // iterations on nearly dependent rows. A small problem can afford those, and now and then needs them.
        constexpr std::size_t leastLarge = 10'000;
        if (stored == nullptr || program_.dualRegularisation == 0 || stored->entries().size() < leastLarge) return;
        constexpr double rounding = 1e-15;
        for (const auto& [i, j, value] : stored->entries()) delta_[i] += rounding * theta_[j] * value * value;
    }

    std::optional<Breakdown> start(const NewtonRhs& rhs, Direction& direction, bool /*withProducts*/) override {
        // The part of Δx that does not depend on Δy goes in at once. The rest is always carried, as Δx is needed.
        const auto parts = direction.parts();
        constantPart_.resize(theta_.size());
        for (std::size_t j = 0; j < theta_.size(); ++j) {
            constantPart_[j] = -theta_[j] * rhs.h[j];
            parts.dx[j] += constantPart_[j];
            parts.Qdx[j] += diagonalQ(j) * constantPart_[j];
        }
        f_.resize(program_.equalities());
        program_.A->apply(constantPart_, f_);
        addScaled(1, f_, parts.Adx);
        combine(1, rhs.rP, -1, f_);
        return startOn(direction, true);
    }

    double primalErrorOfUnitResidual() const override { return norm(f_); }

private:
    double diagonalQ(std::size_t j) const { return program_.diagonalQ ? (*program_.diagonalQ)[j] : 0; }

    void multiply(ConstSpan v, Span product, Span byproduct) override {
        countProducts(1);
        const std::size_t n = program_.variables();
        const Span dx = byproduct.first(n);
        const Span Qdx = byproduct.subspan(n, n);
        const Span Adx = byproduct.subspan(2 * n, v.size());
        const Span ATv = byproduct.last(n);
        program_.A->applyAdjoint(v, ATv);
        for (std::size_t j = 0; j < n; ++j) {
            dx[j] = theta_[j] * ATv[j];
            Qdx[j] = diagonalQ(j) * dx[j];
        }
        program_.A->apply(dx, Adx);
        for (std::size_t i = 0; i < v.size(); ++i) product[i] = Adx[i] + delta_[i] * v[i];
    }

    void precondition(ConstSpan r, Span z) override { preconditioner_->applyToSchur(r, z); }

    Vector theta_;
    Vector delta_;
    Vector constantPart_;
};

/// Both equations as they stand, for the unknowns (Δy, Δx), with the byproducts QΔx, AΔx and AᵀΔy.
class AugmentedSystem final : public IterativeSystem<Minres> {
public:
    using IterativeSystem::IterativeSystem;

    std::optional<Breakdown> start(const NewtonRhs& rhs, Direction& direction, bool withProducts) override {
        f_ = rhs.rP;
        f_.insert(f_.end(), rhs.h.begin(), rhs.h.end());
        ownProducts_.resize(withProducts ? 0 : direction.storage().size() - f_.size());
        return startOn(direction, withProducts);
    }

private:
    void multiply(ConstSpan v, Span product, Span byproduct) override {
        countProducts(1);
        const std::size_t n = program_.variables();
        const std::size_t m = program_.equalities();
        const Span products = byproduct.empty() ? Span(ownProducts_) : byproduct;
        const ConstSpan vy = v.first(m);
        const ConstSpan vx = v.last(n);
        const Span Qv = products.first(n);
        const Span Av = products.subspan(n, m);
        const Span ATv = products.subspan(n + m);
        applyQ(vx, Qv);
        if (m > 0) {
            program_.A->apply(vx, Av);
            program_.A->applyAdjoint(vy, ATv);
        }
        forEachIndex(
            m, [=, delta = program_.dualRegularisation](std::size_t i) { product[i] = Av[i] + delta * vy[i]; });
        forEachIndex(n,
                     [=, D = D_](std::size_t j) { product[m + j] = (m > 0 ? ATv[j] : 0) - Qv[j] - D[j] * vx[j]; });
    }

    void precondition(ConstSpan r, Span z) override {
        preconditioner_->applyToAugmented(r, z, program_.equalities());
    }

    Vector ownProducts_;
};

}  // namespace

double multiplicationsOfProduct(const QuadraticProgram& program) {
    constexpr double vectorWork = 10;
    // What a projector with some sixty views takes for each pixel.
    constexpr double perVariableIfMatrixFree = 200;
    const auto of = [&](const OperatorPtr& matrix) {
        const auto* stored = dynamic_cast<const SparseMatrix*>(matrix.get());
        if (stored != nullptr) return static_cast<double>(stored->entries().size());
        return matrix ? perVariableIfMatrixFree * static_cast<double>(program.variables()) : 0;
    };
    return of(program.Q) + 2 * of(program.A) +
           vectorWork * static_cast<double>(1 + program.variables() + program.equalities());
}

bool suitsCg(const QuadraticProgram& program) {
    return program.equalities() == 0 || !program.Q || program.diagonalQ;
}

void checkMethodSuits(const Problem& problem, Method method) {
    if (const auto* own = problem.ownSystem()) {
        if (method == Method::Direct) checkDenseSize(own->unknowns());
        return;
    }
    const QuadraticProgram& program = problem.program();
    if (method == Method::Cg && !suitsCg(program)) {
        throw InputError("--method cg needs a diagonal Q when there are equalities; use minres or direct",
                         "method");
    }
    if (method == Method::Direct) checkDirectSize(program);
}

std::unique_ptr<NewtonSystem> makeNewtonSystem(const Problem& problem, const SolverSettings& settings,
                                               const std::stop_token& stop) {
    checkMethodSuits(problem, settings.method);
    if (const auto* own = problem.ownSystem()) return own->system(settings, stop);
    if (settings.method == Method::Direct) return makeDirectSystem(problem.program(), stop);
    if (settings.method == Method::Minres) return std::make_unique<AugmentedSystem>(problem, settings);
    if (problem.program().equalities() > 0) return std::make_unique<NormalEquations>(problem, settings);
    return std::make_unique<PrimalSystem>(problem, settings);
}

}  // namespace ipmscope
