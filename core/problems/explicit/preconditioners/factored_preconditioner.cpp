#include "core/problems/explicit/preconditioners/factored_preconditioner.hpp"

#include <algorithm>

#include "core/ipm/newton/newton_system.hpp"

namespace ipmscope {
namespace {

/// After a long solve the tuning shrinks, so that more columns are factorised, and after a short one it grows.
constexpr int longSolve = 60;
constexpr int shortSolve = 10;
constexpr double tuningShrinks = 4;
constexpr double tuningGrows = 2;
constexpr double mostTuning = 10;
/// It only keeps the tuning from underflow. Zero stands for the whole matrix.
constexpr double leastTuning = 1e-30;

/// Between these tunings, a long solve brings in the whole matrix. Below them, that has been tried.
constexpr double wholeFrom = 0.1;
constexpr double wholeDownTo = 1e-20;

/// In the time of an inner iteration's multiplications: assembling an entry, and a multiplication in a large
/// factor's dense blocks.
constexpr double timeOfEntry = 100;
constexpr double timeInBlocks = 0.1;

}  // namespace

FactoredPreconditioner::FactoredPreconditioner(const StandardForm& form, Choice choice)
    : form_(form),
      choice_(choice),
      diagonalQ_(form.Q->diagonal()),
      theta_(diagonalQ_.size()),
      schur_(*form.A, form.program.dualRegularisation) {}

AugmentedFactor& FactoredPreconditioner::whole() const {
    return whole_ ? *whole_ : whole_.emplace(form_.program);
}

void FactoredPreconditioner::update(ConstSpan D, double mu, double tuning) {
    for (std::size_t j = 0; j < D.size(); ++j) theta_[j] = 1 / (std::max(0.0, diagonalQ_[j]) + D[j]);
    const double threshold =
        choice_.threshold == infinity ? infinity : choice_.threshold * (choice_.adapts ? tuning : 1);
    isWhole_ = threshold == 0 && !form_.program.diagonalQ && whole().factor(D);
    if (isWhole_) {
        const FactorWork& work = whole_->ldlt().work();
        effort_ = {0, work.ofFactorising, work.ofSolving, work.entries};
        entriesFactored_ = 0;
        return;
    }
    const bool isFactored = schur_.factor(theta_, threshold == infinity ? infinity : threshold * std::min(mu, 1.0));
    const FactorWork& work = schur_.work();
    entriesFactored_ = static_cast<double>(schur_.entries());
    const double primalEntries = form_.program.Q ? static_cast<double>(D.size()) : 0;
    effort_ = {0, work.ofFactorising + entriesFactored_, work.ofSolving, work.entries + primalEntries, !isFactored};
}

void FactoredPreconditioner::applyToPrimal(ConstSpan r, Span z) const {
    // With the whole factor, only a problem without equalities comes here.
    if (isWhole_) return applyToAugmented(r, z, 0);
    for (std::size_t j = 0; j < r.size(); ++j) z[j] = theta_[j] * r[j];
}

void FactoredPreconditioner::applyToSchur(ConstSpan r, Span z) const {
    schur_.solve(r, z);
}

void FactoredPreconditioner::applyToAugmented(ConstSpan r, Span z, std::size_t equalities) const {
    if (!isWhole_) return Preconditioner::applyToAugmented(r, z, equalities);
    copy(r, z);
    whole_->ldlt().solveDefinite(z);
}

double FactoredPreconditioner::retuned(double tuning, int iterationsOfLastSolve) const {
    if (!choice_.adapts || choice_.threshold == infinity) return tuning;
    // Where even the whole factor leaves long solves, its rounding is the cause, and the blocks do better.
    if (tuning == 0) return isWhole_ && iterationsOfLastSolve > longSolve ? leastTuning : 0;
    if (iterationsOfLastSolve <= longSolve)
        return iterationsOfLastSolve < shortSolve ? std::min(tuningGrows * tuning, mostTuning) : tuning;
    // More columns alone do not make up for what is left out of Q.
    if (!form_.program.diagonalQ && tuning <= wholeFrom && tuning > wholeDownTo &&
        iterationsOfLastSolve * multiplicationsOfProduct(form_.program) >
            timeInBlocks * whole().work().ofFactorising)
        return 0;
    return std::max(tuning / tuningShrinks, leastTuning);
}

double FactoredPreconditioner::costOfUpdate() const {
    return (effort_.multiplications + timeOfEntry * entriesFactored_) /
           (effort_.ofApplying + multiplicationsOfProduct(form_.program));
}

}  // namespace ipmscope
