#pragma once

#include <functional>
#include <limits>

#include "core/ipm/stopping_rule.hpp"

namespace ipmscope {

/// In a formula, what is absent is NaN.
constexpr double absentValue = std::numeric_limits<double>::quiet_NaN();

/// A formula's own parameters, which mean whatever it makes them mean.
constexpr std::array<std::string_view, 3> freeParameters{"a", "b", "c"};

/// What a formula may know besides the records.
struct FormulaScope {
    const SolverSettings& settings;
    const SolveContext& context;
    std::array<double, freeParameters.size()> parameters;
};

struct FormulaName {
    enum class Source { Iteration, OuterIteration, Setting };

    std::string name;
    Source source;
    /// Empty for a quantity, which the glossary explains.
    std::string meaning;
    std::function<double(const InnerRecord&, const FormulaScope&)> value;
    std::optional<Quantity> quantity{};
    /// The option whose value it is.
    std::string option{};
};

const std::vector<FormulaName>& formulaNames();

/// A heading without case, blanks and punctuation, so that "M_x", "mx" and "M x" are one.
std::string bareName(std::string_view heading);
/// Comes before the bare name of a trace's own column, among the names that a rule reads and in a trace's data.
constexpr std::string_view ownColumnPrefix = "column:";

}  // namespace ipmscope
