#include <iostream>

#include "core/ipm/solver.hpp"
#include "core/linalg/eigen.hpp"
#include "core/problems/matrix_problem.hpp"

using namespace ipmscope;

/// The least variance of three holdings that sum to 1 and return at least 0.07.
int main() {
    const Eigen::Matrix3d covariance{{4, 1, 0}, {1, 2, 0}, {0, 0, 1}};
    const Eigen::RowVector3d returns(0.1, 0.06, 0.02);

    QuadraticProgram program;
    program.Q = makeOperator(2 * covariance);
    program.A = makeOperator(Eigen::RowVector3d::Ones());
    program.b = {1};
    program.c = program.lower = toVector(Eigen::Vector3d::Zero());
    program.upper = Vector(3, infinity);

    const MatrixProblem problem(program, {makeOperator(returns), {0.07}, {infinity}});
    const Result result = solve(problem, problem.usualSettings());
    const Eigen::VectorXd holdings = toEigen(result.point.x);
    std::cout << result.summary.verdict.message << '\n' << holdings << '\n';

    const Eigen::Vector3d exact(16.0 / 36, 13.0 / 36, 7.0 / 36);
    return result.summary.verdict.status == Status::Optimal && holdings.isApprox(exact, 1e-6) ? 0 : 1;
}
