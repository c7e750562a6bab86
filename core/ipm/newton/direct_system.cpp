#include "core/ipm/newton/direct_system.hpp"

#include <fmt/core.h>

#include <cmath>

#include "core/linalg/eigen.hpp"
#include "core/linalg/factorisation.hpp"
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

private:
    void solve(Vector& vector) override {
        cholesky_.solve(vector);
        scale(-1, vector);
    }

    DenseCholesky cholesky_;
};

class SparseAugmentedSystem final : public DirectSystem {
public:
    explicit SparseAugmentedSystem(const QuadraticProgram& program) : DirectSystem(program) {
        const std::size_t m = program.equalities();
        const SparseMatrix A = m > 0 ? SparseMatrix::of(*program.A) : SparseMatrix();
        const SparseMatrix Q = program.Q ? SparseMatrix::of(*program.Q) : SparseMatrix();
        for (const Triplet& entry : A.entries())
            constantPart_.emplace_back(m + entry.column, entry.row, entry.value);
        for (const Triplet& entry : Q.entries()) {
            if (entry.row >= entry.column)
                constantPart_.emplace_back(m + entry.row, m + entry.column, -entry.value);
        }
    }

    void update(ConstSpan D, double /*mu*/, double /*tuning*/) override {
        const std::size_t m = program_.equalities();
        std::vector<Triplet> lower = constantPart_;
        for (std::size_t i = 0; i < m; ++i) lower.emplace_back(i, i, program_.dualRegularisation);
        for (std::size_t j = 0; j < D.size(); ++j) lower.emplace_back(m + j, m + j, -D[j]);
        matrix_ = toEigen(SparseMatrix(m + D.size(), m + D.size(), lower));

        // Without pivoting the factors need a quasi-definite matrix. Refinement takes the shift out again.
        factored_ = false;
        constexpr int leastShiftPower = -12;
        for (int power = leastShiftPower; power < 0 && !factored_; power += 1) {
            std::vector<Triplet> shifted = lower;
            const double shift = std::pow(10.0, power);
            for (std::size_t i = 0; i < m + D.size(); ++i) shifted.emplace_back(i, i, i < m ? shift : -shift);
            factored_ = ldlt_.factor(m + D.size(), shifted, D.size());
        }
    }

private:
    Vector residualOf(const Vector& rhs, const Vector& solution) {
        countProducts(1);
        return toVector(asEigen(rhs) - matrix_.selfadjointView<Eigen::Lower>() * asEigen(solution));
    }

    void solve(Vector& vector) override {
        const Vector rhs = vector;
        ldlt_.solve(vector);
        Vector residual = residualOf(rhs, vector);
        // Refinement ends once it has reached the rounding, and gains next to nothing.
        constexpr int mostRefinements = 20;
        constexpr double leastFall = 0.9;
        for (int round = 0; round < mostRefinements; ++round) {
            Vector refined = residual;
            ldlt_.solve(refined);
            addScaled(1, vector, refined);
            Vector next = residualOf(rhs, refined);
            if (!(norm(next) < leastFall * norm(residual))) break;
            vector = std::move(refined);
            residual = std::move(next);
        }
    }

    std::vector<Triplet> constantPart_;
    Eigen::SparseMatrix<double> matrix_;
    SparseLdlt ldlt_;
};

}  // namespace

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
