#include "core/problems/pde/control_problem.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "core/linalg/composite.hpp"
#include "core/problems/pde/control_preconditioner.hpp"
#include "core/support/error.hpp"

namespace ipmscope {
namespace {

/// At a point measured from the centre of the unit square.
double desiredState(DesiredState shape, double x, double y) {
    if (shape == DesiredState::Wave) return std::cos(std::numbers::pi * x) * std::cos(std::numbers::pi * y);
    if (shape == DesiredState::Plateau) return std::max(std::abs(x), std::abs(y)) <= 0.25 ? 1 : 0;
    return std::exp(-64 * (std::pow(x, 2) + std::pow(y, 2)));
}

template <int ChebyshevSteps, bool FollowsBarrier>
std::unique_ptr<Preconditioner> makeControlPreconditioner(const ControlProblem& problem,
                                                          const SolverSettings& /*settings*/) {
    return std::make_unique<ControlPreconditioner>(problem.grid(), problem.beta(), ChebyshevSteps, FollowsBarrier);
}

}  // namespace

ControlProblem::ControlProblem(const ControlOptions& options)
    : title_(fmt::format("PDE control, nc = {}, β = {:g}", options.nc, options.beta)),
      grid_(options.nc),
      beta_(options.beta),
      controlMin_(options.controlMin),
      controlMax_(options.controlMax.value()) {
    if (controlMin_ >= controlMax_) {
        throw InputError(
            fmt::format("--control-min is {}, but must be below --control-max, {}", controlMin_, controlMax_),
            "control-min");
    }
    const auto fromCentre = [&](std::size_t index) { return static_cast<double>(index + 1) * grid_.h() - 0.5; };
    for (std::size_t i = 0; i < grid_.side(); ++i) {
        for (std::size_t j = 0; j < grid_.side(); ++j) {
            desired_.push_back(desiredState(options.desired, fromCentre(i), fromCentre(j)));
        }
    }
    const std::size_t n = grid_.nodes();
    buildOperators();
    program_.c.resize(2 * n);
    grid_.apply(0, -1, desired_, 0, Span(program_.c).first(n));
    program_.constant = -dot(desired_, program_.c) / 2;
    program_.b.resize(n);
    program_.lower.assign(n, -infinity);
    program_.lower.resize(2 * n, controlMin_);
    program_.upper.assign(n, infinity);
    program_.upper.resize(2 * n, controlMax_);
}

void ControlProblem::buildOperators() {
    const std::size_t n = grid_.nodes();
    program_.Q = makeSymmetricOperator(2 * n, [this, n](ConstSpan x, Span Qx) {
        grid_.apply(0, 1, x.first(n), 0, Qx.first(n));
        grid_.apply(0, beta_, x.last(n), 0, Qx.last(n));
    });
    program_.A = makeOperator(
        n, 2 * n,
        [this, n](ConstSpan x, Span Ax) {
            grid_.apply(1, 0, x.first(n), 0, Ax);
            grid_.apply(0, -1, x.last(n), 1, Ax);
        },
        [this, n](ConstSpan lambda, Span x) {
            grid_.apply(1, 0, lambda, 0, x.first(n));
            grid_.apply(0, -1, lambda, 0, x.last(n));
        });
}

const Preconditioners<ControlProblem>& ControlProblem::preconditioners() {
    // On a spectrum of [1/4, 9/4], these leave about an eighth of the error.
    constexpr int steps = 4;
    static const Preconditioners<ControlProblem> all{
        {"paper", "is the paper's block preconditioner", makeControlPreconditioner<1, false>},
        {"chebyshev", "adds Chebyshev solves for the mass matrices", makeControlPreconditioner<steps, false>},
        {"adaptive", "also adapts to the active bounds", makeControlPreconditioner<steps, true>}};
    return all;
}

Start ControlProblem::start(const BoundPairs& pairs, const SolverSettings& settings) const {
    Vector x(grid_.nodes());
    x.resize(2 * grid_.nodes(), (controlMin_ + controlMax_) / 2);
    // The size of the control's gradient βMu − Mp across its range. The adjoint p does not shrink with β, and
    // multipliers that start far below it would take many short steps to grow.
    constexpr double adjointSize = 2e-4;
    const double gradient = grid_.h() * grid_.h() *
                            std::max({beta_ * std::abs(controlMin_), beta_ * std::abs(controlMax_), adjointSize});
    return {interiorPoint(program_, pairs, std::move(x),
                          settings.choices().start == StartChoice::Paper ? 1 : gradient)};
}

double ControlProblem::primalScale(const Point& point, const Residuals& /*residuals*/) const {
    const std::size_t n = grid_.nodes();
    Vector Ky(n);
    Vector Mu(n);
    grid_.apply(1, 0, ConstSpan(point.x).first(n), 0, Ky);
    grid_.apply(0, 1, ConstSpan(point.x).last(n), 0, Mu);
    // ‖My₀‖ is the floor, for bounds that hold the control at zero.
    return std::max({norm(Ky), norm(Mu), norm(program_.c)});
}

std::vector<Field> ControlProblem::layOut(const std::string& layer, ConstSpan perVariable) const {
    return {{layer, "State", grid_.side(), perVariable.first(grid_.nodes()), grid_.h()},
            {layer, "Control", grid_.side(), perVariable.last(grid_.nodes()), grid_.h()}};
}

std::vector<Field> ControlProblem::show(ConstSpan x) const {
    const ConstSpan control = x.last(grid_.nodes());
    // Only for the picture: this near a bound, a control is shown as held by it.
    constexpr double activeWithin = 1e-4;
    const double near = activeWithin * std::min(controlMax_ - controlMin_, std::max(1.0, maxAbs(control)));
    Vector active;
    for (const double u : control)
        active.push_back((u > controlMax_ - near ? 1 : 0) - (u < controlMin_ + near ? 1 : 0));
    std::vector<Field> fields = layOut(layers::solution, x);
    fields.insert(fields.begin() + 1, Field(layers::solution, "Desired state", grid_.side(), desired_, grid_.h()));
    fields.emplace_back(layers::solution, "Active bounds", grid_.side(), active, grid_.h());
    return fields;
}

}  // namespace ipmscope
