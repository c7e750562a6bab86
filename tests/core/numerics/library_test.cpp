#include "core/ipm/solver.hpp"
#include "core/linalg/composite.hpp"
#include "core/linalg/eigen.hpp"
#include "core/problems/matrix_problem.hpp"
#include "tests/support/models.hpp"
#include "tests/support/numerics.hpp"
#include "tests/support/suite.hpp"

namespace ipmscope::test {

/// The solver as a program of someone else's meets it.
class LibraryTest : public QObject {
    Q_OBJECT

    struct Plain final : Problem {
        const QuadraticProgram& program() const override { return qp; }
        QuadraticProgram qp;
    };

    /// min ½‖x‖² − 2x₀ with Σx = 1 and x ≥ 0, whose solution is (1, 0, 0).
    static Plain simplex() {
        Plain problem;
        problem.qp.Q = makeOperator(Eigen::Matrix3d::Identity());
        problem.qp.diagonalQ = Vector(3, 1);
        problem.qp.A = makeOperator(Eigen::RowVector3d::Ones());
        problem.qp.c = {-2, 0, 0};
        problem.qp.b = {1};
        problem.qp.lower = Vector(3, 0);
        problem.qp.upper = Vector(3, infinity);
        return problem;
    }

    /// The field that the error names, which must also be in its message.
    static std::string fieldRefused(const std::function<void()>& act) {
        try {
            act();
        } catch (const InputError& error) {
            return std::string(error.what()).find(error.option()) == std::string::npos ? "unnamed" : error.option();
        }
        return "none";
    }

private slots:
    void aProgramThatIsNotWellFormedIsRefusedByItsField() {
        const double nan = std::nan("");
        const OperatorPtr spoilt = makeSymmetricOperator(3, [=](ConstSpan, Span out) { fill(out, nan); });
        using Change = std::function<void(QuadraticProgram&)>;
        const std::vector<std::pair<std::string, Change>> faults{
            {"none", [](auto&) {}},
            {"lower", [](auto& qp) { qp.lower.clear(); }},
            {"upper", [](auto& qp) { qp.upper.push_back(1); }},
            {"b", [](auto& qp) { qp.b.clear(); }},
            {"A", [](auto& qp) { qp.A = nullptr; }},
            {"A", [](auto& qp) { qp.A = makeOperator(Eigen::RowVector2d::Ones()); }},
            {"A", [=](auto& qp) { qp.A = makeOperator(Eigen::RowVector3d(1, nan, 1)); }},
            {"Q", [](auto& qp) { qp.Q = identity(4); }},
            {"Q", [&](auto& qp) { qp.Q = spoilt; }},
            {"Q",
             [](auto& qp) {
                 qp.Q = makeOperator(Eigen::Matrix3d{{2, 1, 0}, {0, 2, 0}, {0, 0, 2}});
             }},
            {"diagonalQ", [](auto& qp) { qp.diagonalQ->pop_back(); }},
            {"c", [=](auto& qp) { qp.c[1] = nan; }},
            {"b", [](auto& qp) { qp.b[0] = infinity; }},
            {"constant", [=](auto& qp) { qp.constant = nan; }},
            {"upper", [=](auto& qp) { qp.upper[2] = nan; }},
            {"lower", [](auto& qp) { qp.lower[2] = infinity; }},
            {"lower", [](auto& qp) { qp.upper[2] = -1; }},
            {"smallVariable", [](auto& qp) { qp.smallVariable = 0; }}};
        for (const auto& [field, change] : faults) {
            Plain problem = simplex();
            change(problem.qp);
            QCOMPARE(fieldRefused([&] { solve(problem, {}); }), field);
            QCOMPARE(fieldRefused([&] { solve(MatrixProblem(problem.qp), {}); }), field);
        }
        QCOMPARE(fieldRefused([] {
                     MatrixProblem(simplex().qp, {identity(3), {0, 0}, {1, 1, 1}});
                 }),
                 "inequalities.lower");
    }

    void aSettingOutOfRangeIsRefusedByItsField() {
        const std::vector<std::pair<std::string, std::function<void(SolverSettings&)>>> faults{
            {"none", [](auto& settings) { settings.innerTol = 0; }},
            {"eps", [](auto& settings) { settings.eps = std::nan(""); }},
            {"itstart", [](auto& settings) { settings.itstart = -1; }},
            {"window", [](auto& settings) { settings.window = 0; }},
            {"innerTol", [](auto& settings) { settings.innerTol = 2; }},
            {"tol", [](auto& settings) { settings.tol = -1e-8; }},
            {"correctors", [](auto& settings) { settings.correctors = -1; }},
            {"maxOuter", [](auto& settings) { settings.maxOuter = -1; }},
            {"maxInner", [](auto& settings) { settings.maxInner = 0; }},
            {"threads", [](auto& settings) { settings.threads = -2; }},
            {"rule", [](auto& settings) { settings.rule = "best"; }},
            {"ruleOptions", [](auto& settings) { settings.ruleOptions["epsilon"] = "0.1"; }},
            {"ruleOptions", [](auto& settings) { settings.ruleOptions["eps"] = "0.1"; }},
            {"indicators", [](auto& settings) { settings.indicators = {Quantity::Mu}; }},
            {"centring.sigma", [](auto& settings) { settings.centring.sigma = 1.5; }},
            {"ipmI.gamma", [](auto& settings) { settings.ipmI.gamma = 0; }}};
        for (const auto& [field, change] : faults) {
            SolverSettings settings;
            change(settings);
            QCOMPARE(fieldRefused([&] { solve(simplex(), settings); }), field);
        }
    }

    void aMisspeltPreconditionerIsRefusedWithTheChoices() {
        SolverSettings settings;
        settings.preconditioner = "diagnal";
        VERIFY_CONTAINS(errorOf([&] { solve(simplex(), settings); }),
                        "'diagnal', but must be diagonal, jacobi or none");
        QCOMPARE(fieldRefused([&] { solve(simplex(), settings); }), "preconditioner");
        for (const Method method : {Method::Cg, Method::Direct}) {
            settings.method = method;
            VERIFY_CONTAINS(errorOf([&] { solve(MatrixProblem(simplex().qp), settings); }),
                            "factored, diagonal, incomplete, partial, nystrom or none");
        }
        settings.method = Method::Cg;
        for (const char* name : {"", "diagonal", "none"}) {
            settings.preconditioner = name;
            QCOMPARE(solve(simplex(), settings).summary.verdict.status, Status::Optimal);
            QCOMPARE(solve(MatrixProblem(simplex().qp), settings).summary.verdict.status, Status::Optimal);
        }
    }

    void aProblemMayHaveItsOwnNamesForPreconditioners() {
        struct Named final : Problem {
            const QuadraticProgram& program() const override { return qp; }
            std::unique_ptr<Preconditioner> preconditioner(const SolverSettings& settings) const override {
                asked = settings.preconditioner;
                return asked == "mine" ? makeJacobiPreconditioner(Vector(3, 2)) : Problem::preconditioner(settings);
            }
            QuadraticProgram qp = simplex().qp;
            mutable std::string asked;
        };
        const Named problem;
        SolverSettings settings;
        for (const char* name : {"mine", "jacobi", ""}) {
            settings.preconditioner = name;
            QCOMPARE(solve(problem, settings).summary.verdict.status, Status::Optimal);
            QCOMPARE(problem.asked, name);
        }
    }

    void matricesOfTheWrongSizeCannotBeMade() {
        QCOMPARE(fieldRefused([] { SparseMatrix(1, 2, {{1, 1, 1}, {1, 2, 1}}); }), "entries");
        QCOMPARE(fieldRefused([] { DenseMatrix(1, 2, {1}); }), "values");
        QCOMPARE(fieldRefused([] { compose(identity(3), identity(2)); }), "left");
        const Checkpoint empty;
        QCOMPARE(fieldRefused([&] { solve(MatrixProblem(simplex().qp), {}, {.resumeFrom = &empty}); }), "start.x");
    }

    void operatorsThatContradictThemselvesAreNoticed() {
        Plain problem = simplex();
        problem.qp.diagonalQ = Vector(3, 200);
        QCOMPARE(fieldRefused([&] { solve(problem, {}); }), "diagonalQ");

        SolverSettings minres;
        minres.method = Method::Minres;
        problem = simplex();
        problem.qp.Q = makeSymmetricOperator(3, [](ConstSpan x, Span y) {
            copy(Vector{x[0], x[1] + x[0], x[2] + x[0]}, y);
        });
        QCOMPARE(fieldRefused([&] { solve(problem, minres); }), "Q");
        problem = simplex();
        problem.qp.A = makeOperator(
            1, 3, [](ConstSpan x, Span y) { y[0] = x[0] + x[1] + x[2]; },
            [](ConstSpan y, Span x) { fill(x, 2 * y[0]); });
        QCOMPARE(fieldRefused([&] { solve(problem, minres); }), "A");
    }

    void anLpWithAFreeVariableNeedsNoRegularisationFromItsCaller() {
        Plain problem;
        problem.qp.A = makeOperator(Eigen::RowVector2d(1, -1));
        std::tie(problem.qp.b, problem.qp.c) = std::pair(Vector{1}, Vector{0, 1});
        std::tie(problem.qp.lower, problem.qp.upper) = std::pair(Vector{-infinity, 2}, Vector(2, infinity));
        const Result result = solve(problem, {});
        QCOMPARE(statusName(result.summary.verdict.status), "optimal");
        VERIFY_AT_MOST(relativeError(result.point.x, Vector{3, 2}), 1e-6);
    }

    void equalBoundsFixAVariable() {
        Plain problem = simplex();
        problem.qp.lower[1] = problem.qp.upper[1] = 0.25;
        const Result result = solve(problem, {});
        QCOMPARE(statusName(result.summary.verdict.status), "optimal");
        VERIFY_AT_MOST(relativeError(result.point.x, Vector{0.75, 0.25, 0}), 1e-6);
    }

    void eigensMatricesBecomeOperatorsThatOwnTheirCopy() {
        Eigen::MatrixXd dense{{1, 0, 2}, {0, 3, 4}};
        Eigen::SparseMatrix<double> sparse = dense.sparseView();
        const Eigen::SparseMatrix<float, Eigen::RowMajor> narrow = sparse.cast<float>();
        const std::vector all{makeOperator(dense), makeOperator(sparse), makeOperator(narrow),
                              makeOperator(0.5 * (dense + dense)), makeOperator(sparse.transpose().transpose())};
        dense.setZero();
        sparse.setZero();
        for (const OperatorPtr& A : all) {
            QCOMPARE(A->times(Vector{1, 10, 100}), Vector({201, 430}));
            QCOMPARE(A->adjointTimes(Vector{1, 10}), Vector({1, 30, 42}));
        }
        const Eigen::MatrixXd upper{{1, 2}, {0, 3}};
        const Eigen::SparseMatrix<double> sparseUpper = upper.sparseView();
        QCOMPARE(makeOperator(upper.selfadjointView<Eigen::Upper>())->times(Vector{1, 10}), Vector({21, 32}));
        QCOMPARE(makeOperator(sparseUpper.selfadjointView<Eigen::Upper>())->times(Vector{1, 10}), Vector({21, 32}));
        QCOMPARE(makeOperator(Eigen::Vector2d(2, 3).asDiagonal())->times(Vector{1, 10}), Vector({2, 30}));
        QCOMPARE(toVector(upper.row(0)), Vector({1, 2}));
        QCOMPARE(toVector(2 * toEigen(Vector{1, 2})), Vector({2, 4}));
    }

    void aMatrixProblemAnswersInTheCallersUnits() {
        const Eigen::Vector4d units(1e-3, 1, 1e2, 1e4);
        const Eigen::Matrix4d B = Eigen::Matrix4d::Map(Random(1).normals(16).data()) * units.asDiagonal();
        const Eigen::Matrix4d Q = B.transpose() * B;
        const Eigen::RowVector4d a = 1e3 * units.transpose();
        const Eigen::Vector4d x(2e3, 0, -1e-2, 3e-4);
        // The multipliers are planted: 0.5 for the equality, −2 for the inequality, and 7 for x₁ ≥ 0.
        const Eigen::RowVector4d g(1e-3, 0, -1e2, 0);
        QuadraticProgram qp;
        qp.Q = makeOperator(Q);
        qp.A = makeOperator(a);
        qp.b = {a.dot(x)};
        qp.c = toVector(0.5 * a.transpose() - 2 * g.transpose() + 7 * Eigen::Vector4d::UnitY() - Q * x);
        qp.lower = {-infinity, 0, -infinity, -infinity};
        qp.upper = Vector(4, infinity);
        const MatrixProblem problem(qp, {makeOperator(g), {-infinity}, {g.dot(x)}});
        for (const SolverSettings& settings : {problem.usualSettings(), SolverSettings()}) {
            const auto [summary, point] = solve(problem, settings);
            QCOMPARE(statusName(summary.verdict.status), "optimal");
            VERIFY_AT_MOST((toEigen(point.x) - x).cwiseProduct(units).norm(), 1e-4);
            VERIFY_AT_MOST(relativeError(point.y, Vector{0.5, -2}), 1e-4);
            VERIFY_AT_MOST(relativeError(point.s, Vector{7}), 1e-4);
        }
    }

    void aMatrixProblemRunsAsItsFileDoes() {
        for (const char* name : {"nearest.qps", "polygon.mps", "overbooked.mps"}) {
            Model model = exampleModel(name);
            model.maximise = false;
            const std::size_t n = model.c.size();
            QuadraticProgram qp;
            qp.Q = std::make_shared<SparseMatrix>(n, n, model.Q);
            std::tie(qp.c, qp.lower, qp.upper, qp.constant) =
                std::tie(model.c, model.lower, model.upper, model.constant);
            const MatrixProblem problem(qp, {std::make_shared<SparseMatrix>(model.rowLower.size(), n, model.A),
                                             model.rowLower, model.rowUpper});
            const Result result = solve(problem, problem.usualSettings());
            const Run file = solveModel(model);
            QCOMPARE(result.summary.verdict.status, file.summary->verdict.status);
            QCOMPARE(result.summary.last.innerIterations, file.innerIterations());
            QVERIFY(result.point.x == file.solution->values);
        }
    }
};

IPMSCOPE_SUITE(LibraryTest)

}  // namespace ipmscope::test

#include "library_test.moc"
