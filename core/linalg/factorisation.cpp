#include "core/linalg/factorisation.hpp"

#include <Eigen/Cholesky>
#include <Eigen/SparseCholesky>

#include "core/linalg/eigen.hpp"
#include "core/linalg/stoppable.hpp"
#include "core/support/error.hpp"
#include "core/support/stop_scope.hpp"

namespace ipmscope {
namespace {

using EigenSparse = Eigen::SparseMatrix<Stoppable>;
using StoppableVector = Eigen::VectorX<Stoppable>;

bool samePattern(const EigenSparse& a, const EigenSparse& b) {
    return a.cols() == b.cols() && a.nonZeros() == b.nonZeros() &&
           std::equal(a.outerIndexPtr(), a.outerIndexPtr() + a.cols(), b.outerIndexPtr()) &&
           std::equal(a.innerIndexPtr(), a.innerIndexPtr() + a.nonZeros(), b.innerIndexPtr());
}

}  // namespace

struct SparseLdlt::Factors {
    EigenSparse matrix;
    Eigen::SimplicialLDLT<EigenSparse> ldlt;
    Eigen::VectorXd inversePivots;
    StoppableVector permuted;
};

SparseLdlt::SparseLdlt() : factors_(std::make_shared<Factors>()) {}

bool SparseLdlt::factor(std::size_t size, std::span<const Triplet> lower, std::size_t negativePivots) {
    if (size == 0) return true;
    std::vector<Eigen::Triplet<Stoppable>> entries;
    entries.reserve(lower.size());
    for (const Triplet& entry : lower) entries.emplace_back(entry.row, entry.column, entry.value);
    EigenSparse matrix(static_cast<Eigen::Index>(size), static_cast<Eigen::Index>(size));
    matrix.setFromTriplets(entries.begin(), entries.end());

    const bool isNewPattern = !samePattern(matrix, factors_->matrix);
    factors_->matrix.swap(matrix);
    const auto factorise = [factors = factors_, isNewPattern](const std::stop_token& stop) {
        if (isNewPattern) factors->ldlt.analyzePattern(factors->matrix);
        // Only a thread of its own has a token that can stop, and it ends with this call.
        Stoppable::stop = stop.stop_possible() ? &stop : nullptr;
        factors->ldlt.factorize(factors->matrix);
    };
    // Even a full factor of fewer rows takes only a moment.
    constexpr std::size_t leastWorthAbandoning = 1000;
    size < leastWorthAbandoning ? factorise({}) : runAbandonably(factorise);
    if (factors_->ldlt.info() != Eigen::Success) return false;
    factors_->inversePivots = factors_->ldlt.vectorD().cast<double>().cwiseInverse();
    return factors_->inversePivots.allFinite() && (factors_->inversePivots.array() != 0).all() &&
           static_cast<std::size_t>((factors_->inversePivots.array() < 0).count()) == negativePivots;
}

void SparseLdlt::solve(Span vector) const {
    if (vector.empty()) return;
    // Step by step, because Eigen's own solve allocates for its last permutation.
    const auto& ldlt = factors_->ldlt;
    StoppableVector& permuted = factors_->permuted;
    const auto& places = ldlt.permutationP().indices();
    permuted.resize(places.size());
    for (Eigen::Index i = 0; i < places.size(); ++i) permuted[places[i]] = asEigen(vector)[i];
    ldlt.matrixL().solveInPlace(permuted);
    for (Eigen::Index i = 0; i < places.size(); ++i) permuted[i] *= factors_->inversePivots[i];
    ldlt.matrixU().solveInPlace(permuted);
    for (Eigen::Index i = 0; i < places.size(); ++i) asEigen(vector)[i] = permuted[places[i]].value;
}

SparseLdlt::Work SparseLdlt::work() const {
    Work work;
    if (factors_->inversePivots.size() == 0) return work;
    const EigenSparse& L = factors_->ldlt.matrixL().nestedExpression();
    for (Eigen::Index j = 0; j < L.cols(); ++j) {
        const double length = 1 + L.outerIndexPtr()[j + 1] - L.outerIndexPtr()[j];
        work.ofFactorising += length * length / 2;
        work.ofSolving += 2 * length;
    }
    return work;
}

/// The strict upper triangle keeps the operator's entries, and the lower one takes the factor.
struct DenseCholesky::Factors {
    Eigen::MatrixXd matrix;
    Eigen::VectorXd diagonal;
};

DenseCholesky::DenseCholesky(const LinearOperator& matrix, std::stop_token stop)
    : factors_(std::make_unique<Factors>()), stop_(std::move(stop)) {
    const std::size_t size = matrix.rows();
    factors_->matrix.resize(static_cast<Eigen::Index>(size), static_cast<Eigen::Index>(size));
    Vector unit(size);
    for (std::size_t j = 0; j < size; ++j) {
        throwIfCancelled(stop_);
        unit[j] = 1;
        matrix.apply(unit, {factors_->matrix.data() + j * size, size});
        unit[j] = 0;
    }
    factors_->diagonal = factors_->matrix.diagonal();
}

DenseCholesky::~DenseCholesky() = default;

bool DenseCholesky::factor(ConstSpan addedDiagonal, std::span<const Triplet> addedLower) {
    Eigen::MatrixXd& matrix = factors_->matrix;
    const Eigen::Index size = matrix.rows();
    for (Eigen::Index j = 0; j < size; ++j) {
        matrix(j, j) = factors_->diagonal[j] + addedDiagonal[static_cast<std::size_t>(j)];
        for (Eigen::Index i = j + 1; i < size; ++i) matrix(i, j) = matrix(j, i);
    }
    for (const Triplet& entry : addedLower) matrix(entry.row, entry.column) += entry.value;
    // Panel by panel, so that a request to stop need not wait for the whole factorisation.
    constexpr Eigen::Index panelWidth = 64;
    for (Eigen::Index first = 0; first < size; first += panelWidth) {
        throwIfCancelled(stop_);
        const Eigen::Index width = std::min(panelWidth, size - first);
        const Eigen::Index rest = size - first - width;
        Eigen::Ref<Eigen::MatrixXd> corner = matrix.block(first, first, width, width);
        if (Eigen::LLT<Eigen::Ref<Eigen::MatrixXd>>(corner).info() != Eigen::Success) return false;
        if (rest == 0) break;
        auto panel = matrix.block(first + width, first, rest, width);
        corner.adjoint().triangularView<Eigen::Upper>().solveInPlace<Eigen::OnTheRight>(panel);
        matrix.bottomRightCorner(rest, rest).selfadjointView<Eigen::Lower>().rankUpdate(panel, -1);
    }
    return true;
}

void DenseCholesky::solve(Span vector) const {
    auto x = asEigen(vector);
    factors_->matrix.triangularView<Eigen::Lower>().solveInPlace(x);
    factors_->matrix.adjoint().triangularView<Eigen::Upper>().solveInPlace(x);
}

}  // namespace ipmscope
