#pragma once

#include <optional>
#include <string>

#include "core/io/dataset.hpp"
#include "core/ipm/direction.hpp"
#include "core/ipm/problem.hpp"

namespace ipmscope {

/// The system that CG, MINRES or the factorisation is given.
enum class NewtonForm {
    Primal,           ///< without equalities: (Q + D)Δx = −h
    NormalEquations,  ///< AΘAᵀΔy = r_P + AΘh
    Augmented,        ///< both equations as they stand
    Reduced,          ///< a problem's own, with its equalities eliminated
};

NewtonForm newtonFormOf(const Problem& problem, Method method);

/// One solve's equations, −(Q + D)Δx + AᵀΔy = h and AΔx = r_P.
struct NewtonPicture {
    /// A small system is written out, if it has no more variables and equalities than this together.
    static constexpr std::size_t mostWrittenOut = 16;

    /// For an LP or QP, in its author's units. Each matrix is a list of its rows.
    struct Numbers {
        std::vector<Vector> augmented;
        Vector rightHandSide;  ///< h, then r_P
        Vector solution;       ///< Δx, then Δy, as the solve left them
        /// Only where the normal equations are solved.
        std::vector<Vector> normal{};
        Vector normalRightHandSide{};
        /// Of the variables, then of the equalities.
        std::vector<std::string> names{};
    };

    NewtonForm form = NewtonForm::Primal;
    std::size_t variables = 0;
    std::size_t equalities = 0;
    std::size_t bounds = 0;
    /// Of the system that is solved.
    std::size_t unknowns = 0;
    bool hasQ = false;
    double normOfH = 0;
    double normOfRp = 0;
    std::optional<Numbers> numbers{};
};

/// Of the solve that has just ended with this trial. A corrector has the direction that it started from as
/// `before`.
NewtonPicture newtonPicture(const Problem& problem, Method method, const Trial& trial, ConstSpan D,
                            const std::optional<Direction>& before);

/// K·d = f as the method is given it, in the solver's scaling, with the d at which the solve stopped. A problem
/// with a reduced system of its own gives the augmented one.
struct NewtonEquations {
    SparseArray K;
    Vector f;
    Vector d;
};

/// Throws InputError if a matrix-free operator is too large to write out, as `newtonEquations` does.
void checkWrittenOutSize(const Problem& problem);
NewtonEquations newtonEquations(const Problem& problem, Method method, const Trial& trial, ConstSpan D,
                                const std::optional<Direction>& before);

}  // namespace ipmscope
