#pragma once

#include <functional>
#include <memory>
#include <stop_token>

#include "core/ipm/program.hpp"
#include "core/ipm/settings.hpp"

namespace ipmscope {

class OwnSystem;

/// What making a preconditioner or a factor took. It is counted, as a clock would make runs differ.
struct Effort {
    /// With the Newton matrix or Q.
    long long products = 0;
    /// Beyond those in the products.
    double multiplications = 0;
    /// The multiplications in applying it once, and how many numbers it holds.
    double ofApplying = 0;
    double size = 0;
    /// Whether it could not be made, so that a diagonal stands in for it.
    bool hasFailed = false;
};

/// Approximate inverses of the two blocks from which all three Newton systems are preconditioned.
class Preconditioner {
public:
    virtual ~Preconditioner() = default;

    /// Called once in each outer iteration, with the barrier's diagonal D, which stays valid until the next.
    virtual void update(ConstSpan D, double mu, double tuning) = 0;
    /// z ≈ (Q + D)⁻¹r
    virtual void applyToPrimal(ConstSpan r, Span z) const = 0;
    /// z ≈ (A(Q + D)⁻¹Aᵀ)⁻¹r
    virtual void applyToSchur(ConstSpan r, Span z) const { copy(r, z); }

    /// For MINRES, whose vectors have the equalities' part first: by default, each block by itself.
    virtual void applyToAugmented(ConstSpan r, Span z, std::size_t equalities) const {
        if (equalities > 0) applyToSchur(r.first(equalities), z.first(equalities));
        applyToPrimal(r.subspan(equalities), z.subspan(equalities));
    }
    /// An adaptive preconditioner's memory is this one number, which starts at 1. The solver keeps it, so that a
    /// run can be resumed from a checkpoint.
    virtual double retuned(double tuning, int /*iterationsOfLastSolve*/) const { return tuning; }
    /// How many inner iterations the last update was worth. It is counted, as a clock would make runs differ.
    virtual double costOfUpdate() const { return 0; }
    /// What the last update took, and the work that is done only once in a run. Both count towards its totals.
    virtual Effort lastUpdate() const { return {}; }
    virtual Effort onlyOnce() const { return {}; }
};

/// Divides by Q's diagonal plus D.
std::unique_ptr<Preconditioner> makeJacobiPreconditioner(Vector diagonalQ);

/// A point measured against the outer test. The four measures are met when they are at most `tol`.
struct Assessment {
    double objective = 0;
    double mu = 0;
    /// Absolute, with the residuals' share in it, and relative to the objective.
    double gap = 0;
    double relativeGap = 0;

    double primal = 0;
    double bounds = 0;
    double dual = 0;
    double complementarity = 0;  ///< μ in the paper's test, else the relative gap

    /// False where the residuals are only reported, because `complementarity` proves optimality by itself.
    bool residualsCount = true;

    bool meets(double tol) const {
        return complementarity <= tol && (!residualsCount || (primal <= tol && bounds <= tol && dual <= tol));
    }
};

/// Where large terms cancel to an optimum of zero, the gap is measured against this share of them: at the default
/// `tol`, that asks for 1e-13 of the terms, which rounding still allows.
constexpr double cancelledShare = 1e-5;

struct Start {
    Point point;
    /// Products with Q that finding it took.
    long long products = 0;
};

/// What a search for a certificate starts from, and whom it tells how far it has come.
struct Search {
    const SolverSettings& settings;
    const Point& last;
    std::stop_token stop;
    std::function<void(const SearchRecord&)> progress;
    /// Gets the certificate: a weight for each of the user's rows, or a ray in the user's variables.
    std::function<void(ConstSpan)> found{};
};

/// A program with what the solver needs to solve it well. Only `program` has to be given.
class Problem {
public:
    virtual ~Problem() = default;

    virtual const QuadraticProgram& program() const = 0;
    /// Jacobi's by default. With that one, `solve` refuses a `settings.preconditioner` that names another.
    virtual std::unique_ptr<Preconditioner> preconditioner(const SolverSettings& settings) const;
    virtual Start start(const BoundPairs& pairs, const SolverSettings& settings) const;
    virtual Assessment assess(const BoundPairs& pairs, const Point& point, const Residuals& residuals,
                              Preset preset) const;

    /// Another start for `standard` to try once its run has stalled for the `attempt`th time, if there is one.
    virtual std::optional<Start> restart(const BoundPairs& /*pairs*/, int /*attempt*/) const {
        return std::nullopt;
    }

    /// Asked after a run without an optimum. Answers only with a checked certificate.
    virtual std::optional<Verdict> diagnose(const SolverSettings& /*settings*/,
                                            const std::stop_token& /*stop*/) const {
        return std::nullopt;
    }

    /// The same, for a search that uses the last point or reports its progress.
    virtual std::optional<Verdict> certify(const Search& search) const {
        return diagnose(search.settings, search.stop);
    }

    /// Sets what belongs to the way this problem is solved, whatever the caller chose.
    virtual void adjust(SolverSettings& /*settings*/) const {}
    /// For a problem whose program is a scaled form of the caller's: the last point in the caller's terms.
    virtual Point asResult(Point last) const { return last; }
    /// Whether it has checked what it was built from, so that `solve` leaves its program and start alone.
    virtual bool checksItself() const { return false; }

    /// What CG and MINRES multiply by: Q, or under `singlePrecision` something quicker and nearly the same.
    virtual OperatorPtr innerQ(const SolverSettings& /*settings*/) const { return program().Q; }
    /// Null unless its structure gives it a smaller Newton system than the general ones.
    virtual const OwnSystem* ownSystem() const { return nullptr; }

protected:
    /// The size of the terms that form Ax − b, against which `standard` measures it.
    virtual double primalScale(const Point& point, const Residuals& residuals) const;
};

}  // namespace ipmscope
