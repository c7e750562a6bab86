#pragma once

#include "core/linalg/sparse/supernodes.hpp"
#include "core/linalg/vector.hpp"

namespace ipmscope {

/// What a factorisation expects of its pivots.
struct Pivots {
    /// So many of the last rows have negative ones, and the others positive.
    std::size_t negative = 0;
    /// A row whose pivot is below this share of its diagonal entry depends on the rows before it. It is left out,
    /// and its unknown is zero.
    double leastShare = 0;
};

/// LDLᵀ without pivoting, for positive definite and quasi-definite matrices. It is supernodal and left-looking. It
/// is our own because Eigen's has no supernodes, and CHOLMOD's supernodal one no negative pivots; neither can leave
/// a row out, or be stopped.
class SparseLdlt {
public:
    /// For matrices that share most of a pattern, which then need no ordering of their own. Empty for none.
    void keepOrder(Indices order) { keptOrder_ = std::move(order); }
    /// Takes the lower triangle, and fails if a pivot has the wrong sign. It is quicker if the entries have the
    /// places that they had the last time. Within a StopScope it may throw Cancelled.
    bool factor(std::size_t size, std::span<const Triplet> lower, Pivots pivots = {});
    /// Overwrites the right-hand side with the solution.
    void solve(Span vector) const { substitute(vector, false); }
    /// The same for L|D|Lᵀ, which is positive definite.
    void solveDefinite(Span vector) const { substitute(vector, true); }

    bool isLeftOut(std::size_t row) const { return inversePivots_[pattern_.places[row]] == 0; }
    const FactorWork& work() const { return pattern_.work; }

private:
    using Node = Supernodes::Node;

    void analyse(std::size_t size, std::span<const Triplet> lower);
    /// Of the node's first `columns`: its rows from `row` on, times D, times `count` of them transposed.
    const double* products(const Node& node, std::size_t columns, std::size_t row, std::size_t count);
    /// Subtracts what the source's rows from `row` on give to the target, and returns the first row beyond that.
    std::uint32_t update(const Node& target, const Node& source, std::uint32_t row);
    /// `column` begins with its diagonal entry, and is up to date.
    bool takePivot(std::size_t j, Span column, Pivots expected);
    bool eliminate(const Node& node, Pivots expected);
    void substitute(Span vector, bool dropsSigns) const;
    void solveForward(const Node& node) const;
    void solveBackward(const Node& node) const;

    Indices keptOrder_;
    std::vector<std::pair<std::uint32_t, std::uint32_t>> analysed_;
    Supernodes pattern_;
    Vector values_;
    /// Until a column is eliminated: its diagonal entry in the matrix, with the sign that its pivot should have.
    Vector pivots_;
    Vector inversePivots_;
    Indices placeInTarget_;
    Vector weights_;
    Vector products_;
    mutable Vector permuted_;
    mutable Vector gathered_;
};

}  // namespace ipmscope
