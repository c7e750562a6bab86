#include "core/problems/explicit/preconditioners/approximate_preconditioner.hpp"

#include <algorithm>

#include "core/ipm/newton/newton_system.hpp"
#include "core/problems/explicit/preconditioners/schur_factor.hpp"

namespace ipmscope {
namespace {

class ApproximatePreconditioner : public Preconditioner {
public:
    ApproximatePreconditioner(const StandardForm& form, std::unique_ptr<Approximation> approximation)
        : form_(form),
          approximation_(std::move(approximation)),
          diagonalQ_(form.Q->diagonal()),
          theta_(diagonalQ_.size()),
          schur_(*form.A, form.program.dualRegularisation) {
        for (double& entry : diagonalQ_) entry = std::max(0.0, entry);
    }

    Effort lastUpdate() const final { return effort_; }

    double costOfUpdate() const final {
        const double product = multiplicationsOfProduct(form_.program);
        return (static_cast<double>(effort_.products) * product + effort_.multiplications) /
               (product + effort_.ofApplying);
    }

protected:
    void beginUpdate(ConstSpan D) {
        effort_ = {};
        for (std::size_t j = 0; j < D.size(); ++j) theta_[j] = 1 / (diagonalQ_[j] + D[j]);
    }

    Effort fit(SymmetricMatrix M) {
        Effort effort;
        M.multiply = [&effort, multiply = M.multiply](ConstSpan x, Span y) {
            ++effort.products;
            multiply(x, y);
        };
        effort.multiplications = approximation_->fit(M);
        return effort;
    }

    void count(const FactorWork& work) {
        effort_.multiplications += work.ofFactorising;
        effort_.ofApplying += work.ofSolving;
        effort_.size += work.entries;
    }

    void applyTheta(ConstSpan r, Span z) const {
        for (std::size_t j = 0; j < r.size(); ++j) z[j] = theta_[j] * r[j];
    }

    const StandardForm& form_;
    std::unique_ptr<Approximation> approximation_;
    Vector diagonalQ_;
    Vector theta_;
    SchurFactor schur_;
    Effort effort_;
};

/// AΘAᵀ is another matrix in each outer iteration, and is approximated anew.
class OfNormalEquations final : public ApproximatePreconditioner {
public:
    using ApproximatePreconditioner::ApproximatePreconditioner;

    void update(ConstSpan D, double /*mu*/, double /*tuning*/) override {
        beginUpdate(D);
        effort_ = fit(schur_.normal().with(theta_));
        effort_.hasFailed = !approximation_->addDiagonal(Vector(form_.A->rows(), form_.program.dualRegularisation));
        count(approximation_->work());
        if (effort_.hasFailed) schur_.factor(theta_, infinity);
    }

    void applyToPrimal(ConstSpan r, Span z) const override { applyTheta(r, z); }
    void applyToSchur(ConstSpan r, Span z) const override {
        effort_.hasFailed ? schur_.solve(r, z) : approximation_->solve(r, z);
    }
};

/// Q is approximated once, and each outer iteration adds its D.
class OfQ final : public ApproximatePreconditioner {
public:
    OfQ(const StandardForm& form, std::unique_ptr<Approximation> approximation)
        : ApproximatePreconditioner(form, std::move(approximation)),
          once_(fit({diagonalQ_, [&](ConstSpan x, Span y) { form.Q->apply(x, y); },
                     [&] { return form.Q->belowDiagonal(); }})) {}

    Effort onlyOnce() const override { return once_; }

    void update(ConstSpan D, double /*mu*/, double /*tuning*/) override {
        beginUpdate(D);
        isApproximated_ = approximation_->addDiagonal(D);
        count(approximation_->work());
        // Each row takes a solve with the approximation.
        constexpr std::size_t mostRowsOfOwnComplement = 100;
        hasOwnComplement_ = form_.A->rows() <= mostRowsOfOwnComplement && factorOwnComplement();
        const bool hasComplement = hasOwnComplement_ || schur_.factor(theta_, 0);
        count(hasOwnComplement_ ? complement_.work() : schur_.work());
        effort_.hasFailed = !isApproximated_ || !hasComplement;
    }

    void applyToPrimal(ConstSpan r, Span z) const override {
        isApproximated_ ? approximation_->solve(r, z) : applyTheta(r, z);
    }

    void applyToSchur(ConstSpan r, Span z) const override {
        if (!hasOwnComplement_) return schur_.solve(r, z);
        copy(r, z);
        complement_.solve(z);
    }

private:
    /// A P⁻¹ Aᵀ + δI, with the approximation P.
    bool factorOwnComplement() {
        const SparseMatrix& A = *form_.A;
        std::vector<Triplet> below;
        Vector diagonal(A.rows(), form_.program.dualRegularisation);
        Vector solved(A.columns());
        for (std::size_t i = 0; i < A.rows(); ++i) {
            Vector row(A.columns());
            for (const Triplet& entry : A.row(i)) row[entry.column] = entry.value;
            applyToPrimal(row, solved);
            const Vector products = A.times(solved);
            diagonal[i] += products[i];
            for (std::size_t k = 0; k < i; ++k) below.emplace_back(i, k, products[k]);
            effort_.multiplications += effort_.ofApplying + static_cast<double>(A.entries().size());
        }
        return factorWithLeastShift(complement_, std::move(below), diagonal);
    }

    Effort once_;
    bool isApproximated_ = false;
    bool hasOwnComplement_ = false;
    SparseLdlt complement_;
};

}  // namespace

std::unique_ptr<Preconditioner> makeApproximatePreconditioner(const StandardForm& form,
                                                              std::unique_ptr<Approximation> approximation) {
    if (form.program.diagonalQ) return std::make_unique<OfNormalEquations>(form, std::move(approximation));
    return std::make_unique<OfQ>(form, std::move(approximation));
}

}  // namespace ipmscope
