#pragma once

#include "tests/core/differential/exact_solver.hpp"

namespace ipmscope::test {

struct KnownModel {
    Model model;
    Answer answer;
};

/// A small LP or QP as people write them: plans, transports, chains and plain random ones, with penalties to 1e9,
/// capacities to 1e10, empty rows and columns, mixed units and rounded zeros. Some are infeasible, and some
/// unbounded.
KnownModel randomModel(std::uint64_t seed);

enum class HardKind { RedundantEquations, CancellingConstant, BigM };
KnownModel randomModel(std::uint64_t seed, HardKind kind);

}  // namespace ipmscope::test
