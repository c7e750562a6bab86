#pragma once

#include <map>

#include "core/linalg/grid/differences.hpp"
#include "core/linalg/grid/dissection.hpp"
#include "core/linalg/grid/front_kernels.hpp"

namespace ipmscope {

/// Multifrontal LDLᵀ of diag(d) + GᵀWG for one image, with d > 0 and W ≥ 0.
///
/// It only ever adds weights, as in the method of Grassmann, Taksar and Heyman, so single precision holds the
/// factor although W spans twenty orders of magnitude. A general Cholesky loses d to cancellation there, and
/// CHOLMOD's supernodal one took five times as long to factor at level 256, and three times to solve.
class GridFactor {
public:
    explicit GridFactor(std::shared_ptr<const Dissection> dissection);

    /// G must have an image for each layer of the dissection. With two, ties_j·(x_j − its partner)² is added, and
    /// one of two partners may have a negative d as long as the matrix stays positive definite.
    void factor(const Differences& G, ConstSpan d, ConstSpan W, ConstSpan ties = {});
    void solve(ConstSpan r, Span z) const;

private:
    using Matrices = std::vector<std::vector<float>>;

    /// The fronts down to this depth are tasks of their own, and each at this depth takes all inside it.
    static constexpr std::size_t taskDepth = 2;

    template <class Work>
    void forTasksAt(std::size_t depth, const Work& work) const;
    Panel panelOf(std::size_t index) const;
    FrontMatrix matrixOf(std::size_t index, Matrices& own);
    void eliminate(std::size_t index, ConstSpan d, Matrices& own);
    void sweepForward(std::size_t index, ConstSpan r) const;
    void sweepBackward(std::size_t index, Span z) const;

    std::shared_ptr<const Dissection> dissection_;
    /// For each depth down to `taskDepth`, its fronts.
    std::array<std::vector<std::size_t>, taskDepth + 1> tasks_;
    /// The panels are stored last front first, which is the order of the forward sweep.
    std::vector<std::size_t> entriesBefore_;
    std::vector<std::size_t> firstValue_;
    /// The matrix is divided by this, to lie well within the range of a float.
    double unit_ = 1;
    std::vector<float> weights_;
    /// For each front that is a task, a matrix for each depth.
    std::map<std::size_t, Matrices> matrices_;
    mutable std::vector<float> entries_;
    mutable Vector inversePivots_;
    mutable Vector values_;
};

}  // namespace ipmscope
