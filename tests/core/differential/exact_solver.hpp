#pragma once

#include "core/io/models/model.hpp"
#include "core/ipm/records.hpp"

namespace ipmscope::test {

struct Answer {
    Status status = Status::Optimal;
    double objective = 0;
};

/// The truth about a small LP or convex QP, by Lemke's method in rational arithmetic. It shares no code with the
/// solver, and has no tolerance.
Answer solveExactly(const Model& model);

}  // namespace ipmscope::test
