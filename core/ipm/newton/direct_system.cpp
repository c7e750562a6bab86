#include "core/ipm/newton/direct_system.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/ipm/newton/augmented_factor.hpp"
#include "core/linalg/dense_cholesky.hpp"
#include "core/linalg/sparse_matrix.hpp"
#include "core/support/error.hpp"
#include "core/support/text.hpp"

namespace ipmscope {
namespace {

bool isMatrixFree(const OperatorPtr& matrix) {
    return matrix && dynamic_cast<const SparseMatrix*>(matrix.get()) == nullptr;
}

class DirectSystem : public NewtonSystem {
public:
    explicit DirectSystem(const QuadraticProgram& program) : program_(program) {
        if (isMatrixFree(program.Q)) countProducts(static_cast<long long>(program.variables()));
    }

    std::optional<Breakdown> start(const NewtonRhs& rhs, Direction& direction, bool withProducts) final {
        if (!factored_) return Breakdown::NonPositiveCurvature;
        Vector solution = rhs.rP;
        solution.insert(solution.end(), rhs.h.begin(), rhs.h.end());
        solve(solution);
        if (!std::isfinite(norm(solution))) return Breakdown::NonFinite;
        addScaled(1, solution, direction.storage().first(solution.size()));
        if (withProducts) addProducts(direction);
        return std::nullopt;
    }

    std::optional<Breakdown> step() final { return Breakdown::ExactSolution; }
    double residual() const final { return 0; }
    bool isDirect() const final { return true; }

protected:
    /// Overwrites (r_P, h) with (Δy, Δx).
    virtual void solve(Vector& vector) = 0;

    const QuadraticProgram& program_;
    bool factored_ = false;

private:
    void addProducts(Direction& direction) {
        const auto parts = direction.parts();
        if (program_.Q) {
            program_.Q->apply(parts.dx, parts.Qdx);
            countProducts(1);
        }
        if (program_.equalities() > 0) {
            program_.A->apply(parts.dx, parts.Adx);
            program_.A->applyAdjoint(parts.dy, parts.ATdy);
        }
    }
};

/// A matrix-free Q, such as tomography's, is dense once it is written out.
class DensePrimalSystem final : public DirectSystem {
public:
    DensePrimalSystem(const QuadraticProgram& program, const std::stop_token& stop)
        : DirectSystem(program), cholesky_(*program.Q, stop) {}

    void update(ConstSpan D, double /*mu*/, double /*tuning*/) override { factored_ = cholesky_.factor(D); }
    Effort lastUpdate() const override { return effortOfDenseFactor(program_.variables()); }

private:
    void solve(Vector& vector) override {
        cholesky_.solve(vector);
        scale(-1, vector);
    }

    DenseCholesky cholesky_;
};

class SparseAugmentedSystem final : public DirectSystem {
public:
    explicit SparseAugmentedSystem(const QuadraticProgram& program) : DirectSystem(program), matrix_(program) {}

    void update(ConstSpan D, double /*mu*/, double /*tuning*/) override { factored_ = matrix_.factor(D); }

    Effort lastUpdate() const override {
        const FactorWork& work = matrix_.ldlt().work();
        return {0, work.ofFactorising, rounds_ * work.ofSolving, work.entries};
    }

private:
    Vector times(const Vector& v) {
        countProducts(1);
        return matrix_.times(v);
    }

    /// Refines by the generalised conjugate residual method, since plain refinement fails once the factor has lost
    /// all the digits of a few directions.
    void solve(Vector& vector) override {
        constexpr int mostRounds = 20;
        constexpr double enoughShare = 1e-13;
        const std::size_t m = program_.equalities();
        // The equation of a variable at its bound has huge terms, and would hide all others.
        Vector weights(vector.size(), 1);
        for (std::size_t i = m; i < weights.size(); ++i) weights[i] = 1 / std::max(1.0, -matrix_.diagonal()[i]);
        const auto weighted = [&](Vector v) {
            std::ranges::transform(v, weights, v.begin(), std::multiplies());
            return v;
        };
        Vector residual = vector;
        matrix_.ldlt().solve(vector);
        addScaled(-1, times(vector), residual);
        residual = weighted(residual);
        const double enough = enoughShare * norm(vector);
        std::vector<std::pair<Vector, Vector>> earlier;
        for (rounds_ = 1; rounds_ <= mostRounds && norm(residual) > enough; ++rounds_) {
            Vector step = residual;
            std::ranges::transform(step, weights, step.begin(), std::divides());
            matrix_.ldlt().solve(step);
            Vector product = weighted(times(step));
            for (const auto& [itsStep, itsProduct] : earlier) {
                const double share = dot(product, itsProduct);
                addScaled(-share, itsProduct, product);
                addScaled(-share, itsStep, step);
            }
            const double inverse = 1 / norm(product);
            if (!std::isfinite(inverse)) break;
            scale(inverse, product);
            scale(inverse, step);
            const double length = dot(residual, product);
            addScaled(length, step, vector);
            addScaled(-length, product, residual);
            earlier.emplace_back(std::move(step), std::move(product));
        }
    }

    AugmentedFactor matrix_;
    int rounds_ = 0;
};

}  // namespace

Effort effortOfDenseFactor(std::size_t size) {
    const auto n = static_cast<double>(size);
    return {0, n * n * n / 6, n * n, n * (n + 1) / 2};
}

void checkDenseSize(std::size_t variables) {
    // Half a gigabyte when dense.
    constexpr std::size_t mostVariables = 8192;
    if (variables > mostVariables) {
        throw InputError(
            fmt::format("--method direct must write out this problem's matrix, and does so for at most {} "
                        "variables; there are {}",
                        grouped(mostVariables), grouped(static_cast<long long>(variables))),
            "method");
    }
}

void checkDirectSize(const QuadraticProgram& program) {
    if (isMatrixFree(program.Q) || isMatrixFree(program.A)) checkDenseSize(program.variables());
}

std::unique_ptr<NewtonSystem> makeDirectSystem(const QuadraticProgram& program, const std::stop_token& stop) {
    if (program.equalities() == 0 && isMatrixFree(program.Q))
        return std::make_unique<DensePrimalSystem>(program, stop);
    return std::make_unique<SparseAugmentedSystem>(program);
}

}  // namespace ipmscope
