#include <Eigen/Cholesky>
#include <Eigen/QR>

#include "core/linalg/approximate/approximation.hpp"
#include "core/linalg/eigen.hpp"
#include "core/support/limits.hpp"
#include "core/support/random.hpp"
#include "core/support/stop_scope.hpp"

namespace ipmscope {
namespace {

/// What LLᵀ leaves of a diagonal entry is rounding below this share of it.
constexpr double leastRemainingShare = 1e-12;

Span columnOf(Eigen::MatrixXd& matrix, Eigen::Index j) {
    return {matrix.col(j).data(), static_cast<std::size_t>(matrix.rows())};
}

Eigen::MatrixXd orthonormalColumns(const Eigen::HouseholderQR<Eigen::MatrixXd>& qr) {
    return qr.householderQ() * Eigen::MatrixXd::Identity(qr.rows(), qr.cols());
}

class LowRank : public Approximation {
public:
    explicit LowRank(std::size_t rank) : rank_(rank) {}

    double fit(const SymmetricMatrix& M) final {
        const std::size_t size = M.diagonal.size();
        const std::size_t rank = std::min(rank_, size);
        // L, its factors, and the copies on the way.
        requireMemory(static_cast<double>(6 * size * rank * sizeof(double)), "a preconditioner of this --rank");
        L_.setZero(static_cast<Eigen::Index>(size), static_cast<Eigen::Index>(rank));
        const double passes = size > 0 ? findColumns(M, L_) : 0;
        remaining_ =
            (asEigen(M.diagonal) - L_.rowwise().squaredNorm()).cwiseMax(leastRemainingShare * asEigen(M.diagonal));
        return passes * static_cast<double>(L_.size() * L_.cols());
    }

    /// With E the whole diagonal and E^(-1/2) L = UR, the inverse is E^(-1/2) (I − UUᵀ + U (I + RRᵀ)⁻¹ Uᵀ)
    /// E^(-1/2). Woodbury's identity says the same, but its rounding makes it indefinite once E is small.
    bool addDiagonal(ConstSpan added) final {
        scales_ = (remaining_ + asEigen(added)).cwiseSqrt().cwiseInverse();
        const Eigen::HouseholderQR<Eigen::MatrixXd> qr(scales_.asDiagonal() * L_);
        throwIfScopeStops();
        U_ = orthonormalColumns(qr);
        const Eigen::MatrixXd R = qr.matrixQR().topRows(L_.cols()).triangularView<Eigen::Upper>();
        core_.compute(Eigen::MatrixXd::Identity(R.rows(), R.rows()) + R * R.transpose());
        return core_.info() == Eigen::Success && scales_.allFinite() && U_.allFinite();
    }

    void solve(ConstSpan r, Span z) const final {
        Eigen::VectorXd scaled = scales_.cwiseProduct(asEigen(r));
        const Eigen::VectorXd within = U_.transpose() * scaled;
        scaled += U_ * (core_.solve(within) - within);
        asEigen(z) = scales_.cwiseProduct(scaled);
    }

    FactorWork work() const final {
        const auto entries = static_cast<double>(L_.size());
        return {2 * entries * static_cast<double>(L_.cols()), 2 * entries,
                entries + static_cast<double>(L_.rows())};
    }

protected:
    /// L comes as zeros. Returns the multiplications, in units of its rows times its columns squared.
    virtual double findColumns(const SymmetricMatrix& M, Eigen::MatrixXd& L) const = 0;

private:
    std::size_t rank_;
    Eigen::MatrixXd L_;
    Eigen::VectorXd remaining_;
    Eigen::VectorXd scales_;
    Eigen::MatrixXd U_;
    Eigen::LLT<Eigen::MatrixXd> core_;
};

class PartialCholesky final : public LowRank {
public:
    using LowRank::LowRank;

private:
    double findColumns(const SymmetricMatrix& M, Eigen::MatrixXd& L) const override {
        Eigen::ArrayXd left = asEigen(M.diagonal);
        Vector unit(M.diagonal.size());
        for (Eigen::Index k = 0; k < L.cols(); ++k) {
            throwIfScopeStops();
            left = (left > leastRemainingShare * asEigen(M.diagonal).array()).select(left, 0);
            Eigen::Index pivot = 0;
            if (!(left.maxCoeff(&pivot) > 0)) break;
            asEigen(unit).setUnit(pivot);
            M.multiply(unit, columnOf(L, k));
            L.col(k) -= L.leftCols(k) * L.row(pivot).head(k).transpose();
            L.col(k) = (left > 0).select(L.col(k) / std::sqrt(left[pivot]), 0);
            left -= L.col(k).array().square();
            left[pivot] = 0;
        }
        return 0.5;
    }
};

/// M ≈ Y (ΩᵀY)⁻¹ Yᵀ with Y = MΩ, after scaling M to a unit diagonal, which the barrier would else dominate.
class Nystrom final : public LowRank {
public:
    using LowRank::LowRank;

private:
    double findColumns(const SymmetricMatrix& M, Eigen::MatrixXd& L) const override {
        const Eigen::ArrayXd sizes = asEigen(M.diagonal).array().sqrt();
        const Eigen::VectorXd scales = (sizes > 0).select(sizes.inverse(), 0);
        // The same each time, so that a run repeats.
        const Vector random = Random(1).normals(static_cast<std::size_t>(L.size()));
        const Eigen::MatrixXd omega =
            orthonormalColumns(Eigen::HouseholderQR<Eigen::MatrixXd>(asEigen(random).reshaped(L.rows(), L.cols())));
        for (Eigen::Index k = 0; k < L.cols(); ++k) {
            throwIfScopeStops();
            M.multiply(toVector(scales.cwiseProduct(omega.col(k))), columnOf(L, k));
        }
        L = scales.asDiagonal() * L;
        // The shift keeps ΩᵀY definite where M has a lower rank.
        L += leastRemainingShare * (1 + L.norm()) * omega;
        const Eigen::LLT<Eigen::MatrixXd> core(omega.transpose() * L);
        if (core.info() != Eigen::Success) L.setConstant(std::numeric_limits<double>::quiet_NaN());
        core.matrixU().solveInPlace<Eigen::OnTheRight>(L);
        L = sizes.matrix().asDiagonal() * L;
        return 3.5;
    }
};

}  // namespace

std::unique_ptr<Approximation> makePartialCholesky(std::size_t rank) {
    return std::make_unique<PartialCholesky>(rank);
}

std::unique_ptr<Approximation> makeNystrom(std::size_t rank) {
    return std::make_unique<Nystrom>(rank);
}

}  // namespace ipmscope
