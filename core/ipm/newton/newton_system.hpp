#pragma once

#include <memory>

#include "core/ipm/direction.hpp"
#include "core/ipm/problem.hpp"
#include "core/krylov/krylov.hpp"

namespace ipmscope {

/// −(Q + D)Δx + AᵀΔy = h and AΔx = r_P: what is left of Newton's equations once Δt and Δs are eliminated.
struct NewtonRhs {
    Vector h;
    Vector rP;
};

/// One way of solving Newton's equations, an iteration at a time.
class NewtonSystem {
public:
    virtual ~NewtonSystem() = default;

    /// Moves to a new outer iteration. `D` must outlive its solves.
    virtual void update(ConstSpan D, double mu, double tuning) = 0;
    /// Begins a solve whose iterates are added to `direction`; so are their products, if `withProducts`.
    virtual std::optional<Breakdown> start(const NewtonRhs& rhs, Direction& direction, bool withProducts) = 0;
    virtual std::optional<Breakdown> step() = 0;
    virtual double residual() const = 0;
    /// As a KrylovMethod's.
    virtual std::optional<double> shareOfFall() const { return std::nullopt; }
    virtual std::optional<double> lastFall() const { return std::nullopt; }
    virtual std::optional<double> rhsNorm() const { return std::nullopt; }
    virtual LanczosColumn lanczos() const { return {}; }

    /// A system may leave the parts of the direction that it has eliminated behind, until this is called.
    virtual void complete() {}
    /// Such a system fills in the indicators itself, and returns true.
    virtual bool measure(const Trial& /*trial*/, bool /*commonStep*/, InnerRecord& /*record*/) const {
        return false;
    }

    /// Whether `start` does the whole solve.
    virtual bool isDirect() const { return false; }
    /// The primal infeasibility that a relative residual of 1 leaves, where the residual is just that; else zero.
    virtual double primalErrorOfUnitResidual() const { return 0; }
    virtual double retuned(double tuning, int /*iterationsOfLastSolve*/) const { return tuning; }
    /// As a Preconditioner's.
    virtual double costOfUpdate() const { return 0; }
    virtual Effort lastUpdate() const { return {}; }
    virtual Effort onlyOnce() const { return {}; }

    /// Applications of the Newton matrix or of Q so far.
    long long products() const { return products_; }

protected:
    void countProducts(long long count) { products_ += count; }

private:
    long long products_ = 0;
};

/// A Newton system that a problem's structure makes smaller than the general ones.
class OwnSystem {
public:
    virtual ~OwnSystem() = default;

    /// So many of the first variables are left in it.
    virtual std::size_t unknowns() const = 0;
    /// After a clipped step: makes the equations of the other variables hold again.
    virtual void restoreEqualities(Point& point) const = 0;
    virtual std::unique_ptr<NewtonSystem> system(const SolverSettings& settings,
                                                 const std::stop_token& stop) const = 0;
};

/// CG works on the primal system without equalities and on the normal equations with them; MINRES on the augmented
/// system. Throws InputError if the method does not suit the problem.
std::unique_ptr<NewtonSystem> makeNewtonSystem(const Problem& problem, const SolverSettings& settings,
                                               const std::stop_token& stop);

/// The unit of a run's work: the multiplications in a product, with the vector work of its iteration.
double multiplicationsOfProduct(const QuadraticProgram& program);
/// With equalities, CG needs the inverse of Q + D.
bool suitsCg(const QuadraticProgram& program);

/// The check that `makeNewtonSystem` makes, at no cost.
void checkMethodSuits(const Problem& problem, Method method);

}  // namespace ipmscope
