#pragma once

#include <array>
#include <string_view>

#include "core/ipm/records.hpp"

namespace ipmscope {

/// A number of a SolveContext, under the name that formulas and traces give it.
struct ContextField {
    std::string_view name;
    std::string_view meaning;
    double& (*in)(SolveContext&);

    double of(SolveContext context) const { return in(context); }
};

inline constexpr std::array<ContextField, 14> contextFields{
    {{"current_mu", "μ before this outer iteration", [](SolveContext& c) -> double& { return c.mu; }},
     {"initial_mu", "μ at the start of the run", [](SolveContext& c) -> double& { return c.initialMu; }},
     {"primal_current", "The primal infeasibility before this outer iteration",
      [](SolveContext& c) -> double& { return c.primal.current; }},
     {"primal_initial", "The primal infeasibility at the start",
      [](SolveContext& c) -> double& { return c.primal.initial; }},
     {"primal_scale", "The starting primal infeasibility plus the bounds' residual",
      [](SolveContext& c) -> double& { return c.primal.scale; }},
     {"primal_asked", "The primal infeasibility that the outer test asks for",
      [](SolveContext& c) -> double& { return c.primal.asked; }},
     {"dual_current", "The dual infeasibility before this outer iteration",
      [](SolveContext& c) -> double& { return c.dual.current; }},
     {"dual_initial", "The dual infeasibility at the start",
      [](SolveContext& c) -> double& { return c.dual.initial; }},
     {"dual_scale", "The starting dual infeasibility plus the starting ‖s‖",
      [](SolveContext& c) -> double& { return c.dual.scale; }},
     {"dual_asked", "The dual infeasibility that the outer test asks for",
      [](SolveContext& c) -> double& { return c.dual.asked; }},
     {"tightening", "The thresholds' factor: 1, or less once the outer iterations have stalled",
      [](SolveContext& c) -> double& { return c.tightening; }},
     {"residual_ceiling", "The largest residual that cannot spoil primal feasibility",
      [](SolveContext& c) -> double& { return c.residualCeiling; }},
     {"gain_before", "For a corrector, the gain that it starts from",
      [](SolveContext& c) -> double& { return c.gainBefore; }},
     {"cost_of_update", "The cost of updating the preconditioner, measured in inner iterations",
      [](SolveContext& c) -> double& { return c.costOfUpdate; }}}};

/// The same for a number that may be absent.
template <class Record>
struct OptionalField {
    std::string_view name;
    std::string_view meaning;
    std::optional<double> Record::*field;
};

inline constexpr std::array<OptionalField<SolveContext>, 2> optionalContextFields{
    {{"rhs_norm", "The norm of the right-hand side, which the residual is relative to", &SolveContext::rhsNorm},
     {"objective", "The objective before this outer iteration", &SolveContext::objective}}};

/// Those of an InnerRecord that are no Quantity.
inline constexpr std::array<OptionalField<InnerRecord>, 3> optionalRecordFields{
    {{"ritz_min", "The least Ritz value of the preconditioned matrix so far", &InnerRecord::ritzMin},
     {"ritz_max", "The greatest Ritz value of the preconditioned matrix so far", &InnerRecord::ritzMax},
     {"fall", "How far this step of CG lowered its quadratic model", &InnerRecord::fall}}};

}  // namespace ipmscope
