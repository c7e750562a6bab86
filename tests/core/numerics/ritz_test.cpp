#include <Eigen/Dense>

#include "core/krylov/conjugate_gradient.hpp"
#include "core/krylov/minres.hpp"
#include "core/krylov/ritz.hpp"
#include "core/linalg/eigen.hpp"
#include "core/support/random.hpp"
#include "tests/support/suite.hpp"

namespace ipmscope::test {

class KrylovRitzTest : public QObject {
    Q_OBJECT

    /// K with a diagonal P, made so that P⁻¹K has just these eigenvalues.
    struct KnownSystem final : KrylovSystem {
        KnownSystem(const Eigen::VectorXd& spectrum, std::uint64_t seed) : root(spectrum.size()), f(root.size()) {
            Random random(seed);
            Eigen::MatrixXd any(root.size(), root.size());
            for (double& entry : any.reshaped()) entry = random.normal();
            for (double& entry : root) entry = std::exp(random.normal());
            for (double& entry : f) entry = random.normal();
            const Eigen::MatrixXd U = any.householderQr().householderQ();
            preconditioned = U * spectrum.asDiagonal() * U.transpose();
        }
        void multiply(ConstSpan v, Span product, Span /*byproduct*/) override {
            asEigen(product) = root.cwiseProduct(preconditioned * root.cwiseProduct(asEigen(v)));
        }
        void precondition(ConstSpan r, Span z) override { asEigen(z) = asEigen(r).cwiseQuotient(root.cwiseAbs2()); }

        /// An orthonormal basis of the Krylov space, by Gram–Schmidt done twice.
        Eigen::MatrixXd basis(int steps) const {
            Eigen::MatrixXd V = Eigen::MatrixXd::Zero(root.size(), steps);
            Eigen::VectorXd v = asEigen(ConstSpan(f)).cwiseQuotient(root);
            for (int j = 0; j < steps; ++j) {
                for (int pass = 0; pass < 2; ++pass) v -= V * (V.transpose() * v);
                V.col(j) = v.normalized();
                v = preconditioned * V.col(j);
            }
            return V;
        }

        Eigen::VectorXd root;
        Vector f;
        Eigen::MatrixXd preconditioned;
    };

    template <class Method>
    static LanczosMatrix after(int steps, KnownSystem& system) {
        Method method;
        Vector x(system.f.size());
        method.start(system, system.f, x, {});
        LanczosMatrix T;
        for (int j = 0; j < steps && !method.step(); ++j) T.add(method.lanczos());
        return T;
    }

    static Eigen::VectorXd twoIntervals() {
        Eigen::VectorXd spectrum(40);
        spectrum << Eigen::VectorXd::LinSpaced(15, -7, -0.5), Eigen::VectorXd::LinSpaced(25, 0.2, 3);
        return spectrum;
    }

private slots:
    void bothMethodsGiveTheRitzValuesOfTheirKrylovSpace() {
        KnownSystem system(Eigen::VectorXd::LinSpaced(40, 0.5, 30), 1);
        for (const int steps : {1, 2, 7}) {
            const Eigen::MatrixXd V = system.basis(steps);
            const Eigen::VectorXd exact =
                (V.transpose() * system.preconditioned * V).eval().selfadjointView<Eigen::Lower>().eigenvalues();
            for (const LanczosMatrix& T : {after<ConjugateGradient>(steps, system), after<Minres>(steps, system)}) {
                VERIFY_AT_MOST((toEigen(T.ritzValues()) - exact).norm(), 1e-9);
                VERIFY_AT_MOST(std::abs(T.ends().least / exact.minCoeff() - 1) +
                                   std::abs(T.ends().most / exact.maxCoeff() - 1),
                               1e-9);
            }
        }
    }

    void theEndsAreFoundAcrossManyDecades() {
        KnownSystem system(Eigen::pow(10, Eigen::ArrayXd::LinSpaced(12, -13, -7)), 2);
        const Interval ends = after<ConjugateGradient>(40, system).ends();
        VERIFY_AT_MOST(std::abs(ends.least / 1e-13 - 1) + std::abs(ends.most / 1e-7 - 1), 1e-6);
    }

    void harmonicValuesMeetTheirDefinitionAndKeepOutOfTheGap() {
        int ritzValuesInGap = 0;
        for (int steps = 2; steps <= 14; ++steps) {
            KnownSystem system(twoIntervals(), static_cast<std::uint64_t>(steps));
            const Eigen::MatrixXd V = system.basis(steps);
            const Eigen::MatrixXd KV = system.preconditioned * V;
            const Eigen::VectorXd inverses =
                Eigen::GeneralizedSelfAdjointEigenSolver<Eigen::MatrixXd>(V.transpose() * KV, KV.transpose() * KV)
                    .eigenvalues();
            const LanczosMatrix T = after<Minres>(steps, system);
            const auto [below, above] = T.gap();
            VERIFY_AT_MOST(std::abs(below.value() * inverses.minCoeff() - 1) +
                               std::abs(above.value() * inverses.maxCoeff() - 1),
                           1e-7);
            QVERIFY(*below <= -0.5 && *above >= 0.2);
            for (const double value : T.ritzValues()) ritzValuesInGap += value > -0.5 && value < 0.2 ? 1 : 0;
        }
        QVERIFY(ritzValuesInGap > 0);
    }

    void minresFindsAllFourEnds() {
        KnownSystem system(twoIntervals(), 3);
        const LanczosMatrix T = after<Minres>(60, system);
        VERIFY_AT_MOST(std::abs(T.ends().least + 7) + std::abs(T.ends().most - 3), 1e-6);
        VERIFY_AT_MOST(std::abs(T.gap().below.value() + 0.5) + std::abs(T.gap().above.value() - 0.2), 1e-6);
    }

    void aDefiniteSpectrumHasOneSide() {
        KnownSystem system(Eigen::VectorXd::LinSpaced(10, -4, -1), 4);
        const auto [below, above] = after<Minres>(5, system).gap();
        QVERIFY(below.value() <= -1 && !above);
    }
};

IPMSCOPE_SUITE(KrylovRitzTest)

}  // namespace ipmscope::test

#include "ritz_test.moc"
