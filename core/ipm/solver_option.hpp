#pragma once

#include "core/ipm/settings.hpp"
#include "core/support/typed_value.hpp"

namespace ipmscope {

inline std::vector<std::string> wordsOf(Method /*any*/) {
    return {"cg", "minres", "direct"};
}

inline std::vector<std::string> wordsOf(CorrectorKind /*any*/) {
    return {"centrality", "mehrotra", "both"};
}

/// An option of the solver or of a rule, with the way into the settings.
struct SolverOption {
    Parameter parameter;
    /// Without one, the value goes into `ruleOptions` under the option's name.
    std::function<void(const Value&, SolverSettings&)> store{};

    void storeIn(SolverSettings& settings, const Options& options) const;
};

/// An option for the number that `field` picks from the settings, whose default is also the option's.
template <class Field>
SolverOption optionFor(const Field& field, Parameter parameter) {
    SolverSettings usual;
    using Number = std::remove_reference_t<std::invoke_result_t<Field, SolverSettings&>>;
    parameter.fallback = std::invoke(field, usual);
    parameter.kind = std::is_integral_v<Number> ? Parameter::Kind::Integer : Parameter::Kind::Real;
    return {parameter, [field, parameter](const Value& value, SolverSettings& settings) {
                std::invoke(field, settings) = valueAs<Number>(parameter, value);
            }};
}

}  // namespace ipmscope
