#pragma once

#include "core/ipm/problem.hpp"
#include "core/linalg/composite.hpp"

namespace ipmscope {

/// A preconditioner as its user writes it: for their own variables and rows C, in their own units. Each function
/// is called once in an outer iteration, and returns what applies an inverse. Either may be empty.
struct OwnInverses {
    /// Of Q + D.
    std::function<Product(ConstSpan D)> primal{};
    /// Of C(Q + D)⁻¹Cᵀ + E, where the diagonal E comes from the inequalities' slacks.
    std::function<Product(ConstSpan D, ConstSpan E)> schur{};
};

/// How the variables, or the rows, of a program stand for its user's.
struct UsersTerms {
    /// How many the user has.
    std::size_t size = 0;
    /// Which of those each of the program's is; empty where they are the same, in the same units.
    std::vector<std::size_t> origin{};
    /// The user's block of the Newton matrix is the program's with its rows and columns multiplied by these.
    Vector factors{};

    std::size_t ofProgram() const { return origin.empty() ? size : origin.size(); }
};

struct UsersForm {
    UsersTerms variables;
    UsersTerms rows;
    /// The program's row of each slack. Slacks follow the variables, and enter their rows with −1.
    std::vector<std::size_t> rowOfSlack{};
    double dualRegularisation = 0;
};

/// `usual` serves the block that `own` has nothing for.
std::unique_ptr<Preconditioner> makeOwnPreconditioner(std::shared_ptr<const OwnInverses> own, UsersForm form,
                                                      std::unique_ptr<Preconditioner> usual);

}  // namespace ipmscope
